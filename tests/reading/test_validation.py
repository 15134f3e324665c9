from typing import Annotated, Literal

import pytest
from pydantic import Field, model_validator

from expansion.errors import InputError
from expansion.reading import SeriesSource, StrictModel, problems, validate

Fraction = Annotated[float, Field(ge=0, le=1)]


class Plant(StrictModel):
    capital_cost_usd_per_kw: float = 0.0
    availability: Fraction | str = 1.0
    life_years: int | None = Field(default=None, ge=1, le=100)
    depreciation: Literal["macrs_5", "bonus_100"] | tuple[Fraction, ...] = "macrs_5"
    origin: str = Field(default="a", alias="from")

    @model_validator(mode="after")
    def _is_not_from_nowhere(self):
        if self.origin == "nowhere":
            raise ValueError("a plant must be somewhere")
        return self


class Case(StrictModel):
    name: str
    generators: dict[str, Plant] = Field(default={})
    timeseries: str | list[str | SeriesSource] = ""


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("capitol_cost", 1, "unknown key. Did you mean 'capital_cost_usd_per_kw'?"),
        ("form", "b", "unknown key. Did you mean 'from'?"),
        ("availability", 6, "a fraction is due: write 0.06 for 6%."),
        ("availability", True, "expected a number or text, not true."),
        ("life_years", 0, "0 is out of range: it must be at least 1 and at most 100."),
        ("life_years", 30.5, "expected a whole number, not 30.5."),
        ("life_years", True, "expected a whole number, not true."),
        ("capital_cost_usd_per_kw", "900", "expected a number, not '900'. Write the number without quotes."),
        ("capital_cost_usd_per_kw", float("nan"), "expected a finite number, not nan."),
        ("depreciation", "macrs5", "Did you mean 'macrs_5'?"),
    ],
)
def test_one_message_at_the_users_key(key, value, message):
    [(path, found)] = problems(Case, {"name": "a", "generators": {"wind": {key: value}}})
    assert path == ("generators", "wind", key)
    assert found.endswith(message)


def test_all_problems_come_at_once():
    data = {
        "generators": {"a": {"from": "nowhere"}, "b": {"depreciation": [0.5, -1]}},
        "timeseries": ["a.csv", {"file": "b.csv", "timzone": "UTC"}, {"fle": "c.csv"}],
    }
    with pytest.raises(InputError) as error:
        validate(Case, data, "case.toml")
    assert error.value.problems == (
        "case.toml: name: this key is required.",
        "case.toml: generators.a: a plant must be somewhere",
        "case.toml: generators.b.depreciation[2]: -1 is out of range: it must be at least 0 and at most 1.",
        "case.toml: timeseries[2].timzone: unknown key. Did you mean 'timezone'?",
        "case.toml: timeseries[3].fle: unknown key. Did you mean 'file'?",
    )


def test_whole_floats_and_lists_are_welcome():
    plant = validate(Plant, {"life_years": 30.0, "depreciation": [1], "availability": "0.5"}, "")
    assert (repr(plant.life_years), plant.depreciation, plant.availability) == ("30", (1.0,), "0.5")
    assert problems(Plant, {}) == []


def test_a_wrong_zone_gets_the_nearest_name():
    [(path, message)] = problems(SeriesSource, {"file": "a", "timezone": "Chicago"})
    assert path == ("timezone",)
    assert "Did you mean 'America/Chicago'?" in message
