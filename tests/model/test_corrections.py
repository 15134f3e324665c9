import pandas as pd
import pytest

from expansion.model.corrections import corrections_to
from tests.model.by_hand import candidate, draft, existing

STORE = existing(10, duration_hours=2, round_trip_efficiency=0.8)
WIND = {"wind": candidate(100, ptc_usd_per_mwh=20)}


def corrected(generators, series=None, **tables):
    return sorted(
        name
        for names in corrections_to(draft(generators, series, **tables).load()).values()
        for name in names
    )


@pytest.mark.parametrize(
    ("periods", "end_year", "finance", "names"),
    [
        ([2030, 2035], 2044, {}, ["wind"]),
        ([2030, 2035], 2049, {}, []),
        ([2030, 2035], 2049, {"discount_rate": 0.03}, ["wind"]),
        ([2030], 2034, {"discount_rate": 0.03}, []),
    ],
)
def test_a_credit_is_corrected_where_the_horizon_or_the_discount_rate_misweighed_it(
    periods, end_year, finance, names
):
    assert corrected(WIND, time={"periods": periods, "end_year": end_year}, finance=finance) == names


def test_stores_are_corrected_for_reserve_credits_and_stamps_alone():
    def stamped(frequency):
        return {"time": pd.date_range("2030-01-01", periods=4, freq=frequency), "hours": [2190] * 4}

    reserve = {"spinning_share_of_load": 0.1}
    offering = {"store": STORE | {"max_reserve_share": 1}}
    assert corrected(WIND, stamped("h"), storage={"store": STORE}, reserves=reserve) == []
    assert corrected(WIND, stamped("2h"), storage={"store": STORE}) == ["store"]
    assert corrected(WIND, storage=offering, reserves=reserve) == ["store"]
    assert corrected(WIND, storage=offering, reserves=reserve | {"spinning_hours": 0}) == []
    credited = candidate(50, duration_hours=2, round_trip_efficiency=0.8, ptc_usd_per_mwh=5)
    assert corrected(WIND, storage={"store": credited}) == ["store"]
