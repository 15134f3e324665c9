import numpy as np
import pytest

from expansion.timeline.days import representative_days
from expansion.timeline.matching import match_days, match_totals
from expansion.timeline.scaling import series_errors
from tests.small_cases import HOURS, town, windy_town


@pytest.fixture(scope="module")
def case():
    return windy_town(90).load()


@pytest.mark.parametrize("count", [1, 2, 5, 24, 89, 90, 200])
def test_days_keep_the_year(case, count):
    timeline = representative_days(case, count)
    assert len(timeline.days) == min(count, 90)
    assert case.series["load"].argmax() // 24 in timeline.days
    assert timeline.weight_hours.sum() == pytest.approx(8760)
    for column, full in case.series.items():
        assert np.average(timeline.series[column], weights=timeline.weight_hours) == pytest.approx(
            full.mean()
        )
        assert timeline.series[column].min() >= 0
        assert timeline.series[column].max() <= full.max()


def test_the_peak_is_kept_as_it_was(case):
    assert representative_days(case, 6).series["load"].max() == case.series["load"].max()


def test_weights_agree_with_the_calendar(case):
    timeline = representative_days(case, 12)
    assert timeline.weight_hours[::24] == pytest.approx(np.bincount(timeline.calendar) * 365 / 90)
    assert list(timeline.calendar[timeline.days]) == list(range(12))


def test_a_year_of_three_kinds_of_day_needs_four_days():
    kinds = np.array([50 + HOURS, 80 - HOURS, np.full(24, 20)])
    case = town(kinds[np.arange(30) % 3].ravel()).load()
    timeline = representative_days(case, 4)
    assert timeline.series["load"][timeline.calendar_steps()] == pytest.approx(case.series["load"])
    assert series_errors(case, timeline)[0].duration_curve_error == pytest.approx(0, abs=1e-12)


def test_the_remaining_error_by_hand():
    case = town(np.repeat([100.0, 50.0], 24)).load()
    (error,) = series_errors(case, representative_days(case, 1))
    assert error.duration_curve_error == pytest.approx(25 / 100)


def test_identical_days_are_no_obstacle():
    assert representative_days(town(np.full(240, 7.0)).load(), 3).weight_hours.sum() == pytest.approx(8760)


def test_handing_over_days_meets_a_total():
    amounts = np.array([[0.0], [10], [4], [5], [5], [6]])
    matched = match_totals(np.array([0, 1, 0, 0, 0, 0]), [], amounts, amounts, amounts.sum(axis=0))
    assert amounts[matched].sum() == 30
    assert (matched[2], matched[5]) == (0, 1)


def test_another_day_stands_for_a_group_where_no_weights_can_meet_the_totals():
    amounts = np.array([[10.0, 0.0], [0.0, 10.0], [5.0, 5.0], [99.0, 99.0]])
    matched = match_days(np.array([0, 0, 0, 3]), [3], np.zeros((4, 1)), amounts, amounts.sum(axis=0))
    assert matched.tolist() == [2, 2, 2, 3]
