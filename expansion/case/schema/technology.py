"""The keys of `[technologies.NAME]`, which are those of the entries that can name a technology."""

import operator
from collections import defaultdict
from functools import reduce
from typing import Annotated, Any

from pydantic import BaseModel, create_model
from pydantic.fields import FieldInfo

from expansion.case.fields import key, varies_by_year
from expansion.reading.validation import StrictModel

TECHNOLOGY = "technology"


def shared_keys(*members: type[BaseModel]) -> Any:
    """A model with every key of the members, none of them required."""
    forms: dict[str, list[FieldInfo]] = defaultdict(list)
    for member in members:
        for name, field in member.model_fields.items():
            if name != TECHNOLOGY:
                forms[f"{field.alias}_" if field.alias else name].append(field)
    fields: dict[str, Any] = {
        name: (
            reduce(operator.or_, (Annotated[each.annotation, None, *each.metadata] for each in same)),
            key(str(same[0].description), None, by_year=any(map(varies_by_year, same)), alias=same[0].alias),
        )
        for name, same in forms.items()
    }
    return create_model("SharedKeys", __base__=StrictModel, **fields)
