"""Look-alikes of publishers' downloads across both changes of the clocks. Each hour's value is its number."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

HOUR = dt.timedelta(hours=1)
CHICAGO, NEW_YORK, PACIFIC = "America/Chicago", "America/New_York", "America/Los_Angeles"
BERLIN, LONDON = "Europe/Berlin", "Europe/London"
WINDOWS = {"America": ("2024-03-09", "2024-11-02"), "Europe": ("2024-03-30", "2024-10-26")}


def utc(time):
    return time.astimezone(dt.UTC)


def later(time, minutes):
    return (utc(time) + dt.timedelta(minutes=minutes)).astimezone(time.tzinfo)


def count_in_day(time, minutes=60):
    midnight = time.replace(hour=0, minute=0, fold=0)
    return (utc(time) - utc(midnight)) // dt.timedelta(minutes=minutes) + 1


def yes_if_repeated(time):
    return "Y" if time.fold else "N"


def entsoe_range(t):
    return f"{t:%d.%m.%Y %H:%M} - {t.replace(tzinfo=None) + HOUR:%d.%m.%Y %H:%M}"


# The zone of the data, whether the user must name it, minutes per row, the header, and a row.
LAYOUTS = {
    "ercot_load": (
        CHICAGO, True, 60, "HourEnding,v",
        lambda t, v: f"{t:%m/%d/%Y} {t.hour + 1:02}:00{' DST' * t.fold},{v}",
    ),
    "ercot_day_ahead": (
        CHICAGO, True, 60, "Delivery Date,Hour Ending,Repeated Hour Flag,Settlement Point,v",
        lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1:02}:00,{yes_if_repeated(t)},HB_NORTH,{v}",
    ),
    "ercot_real_time": (
        CHICAGO, True, 15, "DeliveryDate,DeliveryHour,DeliveryInterval,v,DSTFlag",
        lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1},{t.minute // 15 + 1},{v},{yes_if_repeated(t)}",
    ),
    "true_local_ends": (
        CHICAGO, True, 60, "Local Time at End of Hour,v", lambda t, v: f"{later(t, 60):%Y-%m-%d %H:%M},{v}",
    ),
    "pjm": (
        NEW_YORK, False, 60, "datetime_beginning_utc,datetime_beginning_ept,zone,v",
        lambda t, v: f"{utc(t):%m/%d/%Y %I:%M:%S %p},{t:%m/%d/%Y %I:%M:%S %p},RTO,{v}",
    ),
    "nyiso": (
        NEW_YORK, False, 5, '"Time Stamp","Time Zone","Name","PTID","v"',
        lambda t, v: f'"{t:%m/%d/%Y %H:%M:%S}","{t:%Z}","N.Y.C.",61761,{v}',
    ),
    "iso_new_england": (
        NEW_YORK, True, 60, '"C","Hourly demand"\n"H","Date","Hour Ending","v"\n"H","Date","HE","MWh"',
        lambda t, v: f'"D","{t:%m/%d/%Y}","{t.hour + 1:02}{"X" * t.fold}",{v}',
    ),
    "caiso_oasis": (
        PACIFIC, False, 60, "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,OPR_INTERVAL,v",
        lambda t, v: f"{utc(t):%FT%T}-00:00,{utc(t) + HOUR:%FT%T}-00:00,{t:%F},{count_in_day(t)},0,{v}",
    ),
    "eia_930": (
        PACIFIC, False, 60,
        "Balancing Authority,Data Date,Hour Number,Local Time at End of Hour,UTC Time at End of Hour,v",
        lambda t, v: f"CISO,{t:%m/%d/%Y},{count_in_day(t)},{later(t, 60):%m/%d/%Y %I:%M:%S %p},"
        f"{utc(t) + HOUR:%m/%d/%Y %I:%M:%S %p},{v}",
    ),
    "hours_to_25": (
        BERLIN, True, 60, "Data;Ora;v", lambda t, v: f"{t:%Y%m%d};{count_in_day(t)};{v}",
    ),
    "entsoe": (
        BERLIN, False, 60, '"MTU (CET/CEST)","v","Currency"', lambda t, v: f'"{entsoe_range(t)}","{v}","EUR"',
    ),
    "entsoe_quarters": (
        BERLIN, False, 15, "MTU (CET/CEST),Area,v",
        lambda t, v: f"{t:%d/%m/%Y %T}{f' ({t:%Z})' * (t.hour == 2)} - {later(t, 15):%d/%m/%Y %T},BZN|FR,{v}",
    ),
    "smard": (
        BERLIN, True, 15, "Datum;Anfang;Ende;v",
        lambda t, v: f"{t:%d.%m.%Y;%H:%M};{later(t, 15):%H:%M};{v},00",
    ),
    "nord_pool": (
        BERLIN, True, 60, "Elspot prices\n;Hours;v",
        lambda t, v: f"{t:%d-%m-%Y};{t:%H}\xa0-\xa0{(t.hour + 1) % 24:02};{v}",
    ),
    "elexon": (
        LONDON, True, 30, "SETTLEMENT_DATE,SETTLEMENT_PERIOD,v",
        lambda t, v: f"{t:%d-%b-%Y},{count_in_day(t, 30)},{v}".upper(),
    ),
    "elexon_insights": (
        LONDON, False, 30, "PublishTime,StartTime,SettlementDate,SettlementPeriod,v",
        lambda t, v: f"{utc(t) + HOUR:%FT%TZ},{utc(t):%FT%TZ},{t:%F},{count_in_day(t, 30)},{v}",
    ),
    "opsd": (
        BERLIN, False, 60, "utc_timestamp,cet_cest_timestamp,v",
        lambda t, v: f"{utc(t):%FT%TZ},{t:%FT%T%z},{v}",
    ),
    "renewables_ninja": (
        BERLIN, False, 60,
        '# Wind, at a point\n# Units: time in UTC, v in kW\n# {"units": {"v": "kW"}, "a": 1}\n'
        'time,local_time,v',
        lambda t, v: f"{utc(t):%F %H:%M},{t:%F %H:%M},{v}",
    ),
    "eia_api": (
        CHICAGO, False, 60, "period,respondent,type,v", lambda t, v: f"{utc(t) + HOUR:%FT%H},ERCO,D,{v}",
    ),
    "eia_api_local": (
        CHICAGO, False, 60, "period,respondent,v", lambda t, v: f"{later(t, 60):%FT%H%z}"[:-2] + f",ERCO,{v}",
    ),
    "eia_workbook": (
        CHICAGO, False, 60, "BA,UTC time,Local date,Hour,Local time,Time zone,v",
        lambda t, v: f"ERCO,{utc(t) + HOUR:%F %T},{t:%F},{count_in_day(t)},{later(t, 60):%F %T},Central,{v}",
    ),
    "hour_beside_beginnings": (
        BERLIN, True, 60, "time,hour,v", lambda t, v: f"{t:%F %T},{t.hour + 1},{v}",
    ),
    "caiso_repeat_as_25": (
        PACIFIC, True, 60, "OPR_DT,OPR_HR,v", lambda t, v: f"{t:%F},{25 if t.fold else t.hour + 1},{v}",
    ),
    "spp": (
        CHICAGO, False, 60, "Interval,GMTIntervalEnd,v",
        lambda t, v: f"{later(t, 60):%m/%d/%Y %T},{utc(t) + HOUR:%m/%d/%Y %T},{v}",
    ),
    "spp_load": (
        CHICAGO, False, 60, "MarketHour, CSWS, v", lambda t, v: f"{utc(t) + HOUR:%m/%d/%Y %T},1,{v}",
    ),
    "entsoe_generation": (BERLIN, False, 60, "MTU,v", lambda t, v: f"{entsoe_range(t)} (CET/CEST),{v}"),
    "entsoe_generation_utc": (
        BERLIN, False, 60, "Area,MTU,v", lambda t, v: f"FR,{entsoe_range(utc(t))} (UTC),{v}",
    ),
    "netztransparenz": (
        BERLIN, False, 15, "Datum;von;Zeitzone von;bis;Zeitzone bis;v",
        lambda t, v: f"{utc(t):%d.%m.%Y;%H:%M};UTC;{utc(later(t, 15)):%H:%M};UTC;{v},0",
    ),
    "apg": (
        BERLIN, False, 60, "Time from [CET/CEST],v",
        lambda t, v: f"{t:%d.%m.%Y} {t.hour}{'AB'[t.fold] * ((t.day, t.hour) == (27, 2))}:00:00,{v}",
    ),
    "wind_toolkit": (
        CHICAGO, False, 60, "SiteID,1,Site Timezone,-6,Data Timezone,0\nYear,Month,Day,Hour,Minute,v",
        lambda t, v: f"{utc(t):%Y,%m,%d,%H},30,{v}",
    ),
    "open_meteo": (
        BERLIN, False, 60, "latitude,utc_offset_seconds,timezone\n52.5,3600,Europe/Berlin\n\ntime,v",
        lambda t, v: f"{utc(t) + HOUR:%FT%H:%M},{v}",
    ),
    "nasa_power": (
        BERLIN, False, 60, "Dates (month/day/year): 03/30/2024 through 04/01/2024 in UTC\nYEAR,MO,DY,HR,v",
        lambda t, v: f"{utc(t):%Y,%m,%d,%H},{v}",
    ),
    "unix": (BERLIN, False, 60, "timestamp,v", lambda t, v: f"{t.timestamp():.0f},{v}"),
}  # fmt: skip


def three_days(first_day, zone, minutes):
    start = dt.datetime.fromisoformat(first_day).replace(tzinfo=zone)
    steps = (utc(start + dt.timedelta(days=3)) - utc(start)) // dt.timedelta(minutes=minutes)
    return [(later(start, step * minutes), step * minutes // 60) for step in range(steps)]


def assert_reads(series, rows):
    hours = rows[-1][1] + 1
    assert series.values["v"] == pytest.approx(np.arange(hours), abs=1e-12)
    assert list(series.timestamps.tz_convert("UTC")) == [
        utc(rows[0][0]) + hour * HOUR for hour in range(hours)
    ]
    assert series.warnings == ()


@pytest.mark.parametrize("season", [0, 1], ids=["spring", "autumn"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(read, layout, season):
    zone, needs_zone, minutes, header, line = LAYOUTS[layout]
    rows = three_days(WINDOWS[zone.split("/")[0]][season], ZoneInfo(zone), minutes)
    text = "\n".join([header, *(line(*row) for row in rows)])
    assert_reads(read(text, "v", timezone=zone), rows)
    if not needs_zone:
        assert_reads(read(text, "v"), rows)


def test_aemo_stamps_end_their_intervals_in_market_time(read):
    rows = three_days("2024-01-01", dt.timezone(10 * HOUR), 5)
    lines = [f"NSW1,{later(t, 5):%Y/%m/%d %T},{v},TRADE" for t, v in rows]
    assert_reads(read("\n".join(["REGION,SETTLEMENTDATE,v,PERIODTYPE", *lines]), "v"), rows)


def test_nsrdb_has_its_zone_above_the_header_and_stamps_mid_hour(read):
    rows = three_days("2024-03-09", dt.timezone(-6 * HOUR), 60)
    top = "Source,Location ID,Time Zone,Elevation,Local Time Zone,Version,GHI Units\nNSRDB,1,-6,200,-6,4,w/m2"
    lines = [f"{t.year},{t.month},{t.day},{t.hour},30,{v}," for t, v in rows]
    assert_reads(read("\n".join([top, "Year,Month,Day,Hour,Minute,v,", *lines]), "v"), rows)


def test_miso_has_a_column_per_hour(read, refusal):
    rows = three_days("2024-03-09", dt.timezone(-5 * HOUR), 60)
    lines = ["Day-ahead prices", "All Hours-Ending are Eastern Standard Time (EST)"]
    lines.append("MARKET_DAY,NODE,VALUE," + ",".join(f"HE {hour}" for hour in range(1, 25)))
    for day in range(3):
        for kind in ("LMP", "MCC"):
            values = ",".join(str(v if kind == "LMP" else 0) for _, v in rows[24 * day : 24 * day + 24])
            lines.append(f"03/{9 + day}/2024,HUB,{kind},{values}")
    assert_reads(read("\n".join(lines), "v", where={"VALUE": "LMP"}, rename={"hourly": "v"}), rows)
    assert "ask for them all as 'hourly'" in refusal("\n".join(lines), "price")
    assert_reads(read("\n".join(lines), "v", rename={"LMP": "v"}), rows)


def test_aemo_traces_have_a_column_per_half_hour(read):
    header = "Year,Month,Day," + ",".join(f"{period:02}" for period in range(1, 49))
    days = [f"2024,1,{day + 1}," + ",".join(str(48 * day + half) for half in range(48)) for day in range(2)]
    series = read("\n".join([header, *days]), "hourly")
    assert list(series.values["hourly"]) == [2 * hour + 0.5 for hour in range(48)]
    assert series.timestamps[0] == pd.Timestamp("2024-01-01")


def test_entsoe_keeps_an_empty_row_for_the_skipped_hour(read):
    times = pd.date_range("2024-03-31", periods=4, freq="h")
    lines = [f"{entsoe_range(t)},{v}" for t, v in zip(times, ["1", "2", "", "3"], strict=True)]
    assert list(read("\n".join(["MTU (CET/CEST),load", *lines])).values["load"]) == [1, 2, 3]


def test_a_flag_tells_the_repeated_hour_whatever_the_order(read):
    text = "Date,Hour Ending,DSTFlag,load\n" + "".join(
        f"11/03/2024,{row}\n" for row in ("02:00,Y,3", "03:00,N,4", "01:00,N,1", "02:00,N,2")
    )
    assert list(read(text, timezone=CHICAGO, date_order="month_first").values["load"]) == [1, 2, 3, 4]


@pytest.mark.parametrize("ending", [False, True])
def test_a_market_may_move_to_a_finer_step(read, ending):
    starts = [
        *pd.date_range("2025-09-29", periods=48, freq="h"),
        *pd.date_range("2025-10-01", periods=97, freq="15min"),
    ]
    stamps = starts[1:] if ending else starts[:-1]
    values = [*range(48), *(48 + step / 4 for step in range(96))]
    text = "t,load\n" + "".join(f"{t},{v}\n" for t, v in zip(stamps, values, strict=True))
    series = read(text, hour_ending=ending)
    assert list(series.values["load"]) == [*range(48), *(hour + 0.375 for hour in range(48, 72))]
    assert series.timestamps[0] == starts[0]
