"""The type of text columns, which pandas 3 calls `str`. In pandas 2, that name turns NaN into "nan"."""

import numpy as np
import pandas as pd

try:
    TEXT = pd.StringDtype(na_value=np.nan)
except TypeError:  # Before pandas 2.3.
    TEXT = pd.StringDtype("pyarrow_numpy")  # type: ignore[call-overload]
