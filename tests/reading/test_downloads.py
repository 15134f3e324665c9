"""Real downloads, against answers that were computed from their raw cells."""

import csv
import datetime as dt

import pandas as pd
import pytest

from expansion.errors import InputError
from expansion.reading import SeriesSource, read_series

GAS = "Henry Hub Natural Gas Spot Price Dollars per Million Btu"


@pytest.fixture
def download(shared):
    def read(file, column, **options):
        return read_series([SeriesSource(file=file, **options)], {column: "--column"}, shared / "wild")

    return read


@pytest.mark.parametrize(
    ("file", "column", "options", "hours", "first_hour", "total"),
    [
        (
            "solaranywhere_typical.csv", "Global Horizontal Irradiance (GHI) W/m2", {},
            72, "2000-01-01 05:00Z", 2766,
        ),
        (
            "miso_da_expost_excerpt.csv", "hourly", {"where": {"Node": "INDIANA.HUB", "Value": "LMP"}},
            24, "2026-07-14 05:00Z", 3381.37,
        ),
        (
            "miso_da_expost_excerpt.csv", "INDIANA.HUB", {"where": {"Value": "LMP"}},
            24, "2026-07-14 05:00Z", 3381.37,
        ),
        (
            "nyiso_20171122pal.csv", "Load", {"where": {"Name": "N.Y.C."}},
            24, "2017-11-22 05:00Z", pytest.approx(131_133, rel=5e-4),
        ),
        ("caiso_20171106_DailyRenewablesWatch.txt", "WIND TOTAL", {}, 24, None, 32_985),
        (
            "caiso_20171106_DailyRenewablesWatch.txt", "NUCLEAR", {"date_order": "month_first"},
            24, "2017-11-06", 54_228,
        ),
        ("pvgis_tmy_2005_2023.csv", "G(h)", {}, 8760, "2018-01-01 00:00Z", 1_435_861),
        ("pvwatts_hourly_b.csv", "AC System Output (W)", {}, 8760, None, 1_657_322.682),
        (
            "ercot_IntGenbyFuel2021.xlsx", "Wind", {"timezone": "America/Chicago"},
            8760, "2021-01-01 06:00Z", pytest.approx(95_403_162, abs=0.5),
        ),
    ],
    ids=["solaranywhere", "miso", "miso_node", "nyiso", "caiso", "caiso_second", "pvgis", "pvwatts", "ercot"],
)  # fmt: skip
def test_download(download, file, column, options, hours, first_hour, total):
    series = download(file, column, **options)
    assert series.hours == hours
    assert (series.timestamps[0] if first_hour else series.timestamps) == (
        first_hour and pd.Timestamp(first_hour)
    )
    expected = pytest.approx(total, abs=1e-3) if isinstance(total, int | float) else total
    assert series.values[column].sum() == expected
    assert series.rated_output(column) == (1000 if "pvwatts" in file else None)


def test_miso_price_components_are_not_further_days(download):
    with pytest.raises(InputError, match=r"all for 07/14/2026.*'Value' \('LMP', 'MCC'\)"):
        download("miso_da_expost_excerpt.csv", "hourly", where={"Node": "INDIANA.HUB"})


def test_iso_new_england_has_a_filler_for_the_skipped_hour(download):
    series = download("isone_2017_smd_hourly.xls", "DEMAND", sheet="ISO NE CA", timezone="America/New_York")
    demand = pd.Series(series.values["DEMAND"], series.timestamps)
    assert len(demand) == 2879
    assert list(demand["2017-03-12"][:3]) == [13434.236, 13071.85, 12931.932]
    assert demand.index[-1] == pd.Timestamp("2017-04-30 23:00-04:00")


def test_each_hour_has_the_last_gas_price_quoted(download, shared):
    with (shared / "wild/eia_Henry_Hub_daily.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))[5:]
    quotes = {dt.datetime.strptime(day, "%m/%d/%Y").date(): float(price) for day, price in rows if price}
    series = download("eia_Henry_Hub_daily.csv", GAS, start="2018-01-01", end="2019-01-01")
    days = pd.date_range("2018-01-01", "2018-12-31").date
    expected = [quotes[max(quoted for quoted in quotes if quoted <= day)] for day in days]
    assert list(series.values[GAS]) == [price for price in expected for _ in range(24)]
