"""Each resource's technology and carrier."""

import pandas as pd

from expansion.case.case import Case
from expansion.case.consistency import REINFORCEMENT_SUFFIX
from expansion.case.technologies import technologies_of
from expansion.dtypes import TEXT


def with_labels(rows: pd.DataFrame, case: Case) -> pd.DataFrame:
    """Rows of `resources` or `vintages`, with those two columns filled in."""
    spec, names = case.spec, rows["resource"].str.removesuffix(REINFORCEMENT_SUFFIX)
    zones = rows["zone"].fillna(
        names.map({name: line.to_zone for name, line in spec.lines.items()}).astype(TEXT)
    )
    return rows.assign(
        technology=names.map(technologies_of(spec)).astype(TEXT),
        carrier=zones.map({name: zone.carrier for name, zone in spec.zones.items()}).astype(TEXT),
    )
