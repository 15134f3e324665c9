import pytest

import expansion
from expansion.case.shipped import shipped_cases


def test_the_reservoirs_inflow_is_the_output_of_the_plant_that_it_replaces():
    folder = shipped_cases()["southwest_flexible"]
    stored, flowing = expansion.load_case(folder), expansion.load_case(folder, "no_reservoir")
    hydro = flowing.spec.generators["old_hydro"]
    assert stored.series["inflow_mw"] == pytest.approx(hydro.existing_mw * flowing.hourly(hydro.availability))
