"""The co-variation of an output with a price or a tariff, by year, season and day."""

from dataclasses import asdict
from pathlib import Path

from expansion.calculators.answer import (
    NO_OUTPUT,
    ZERO_MEAN_PRICE,
    Answer,
    Heading,
    Record,
    Sheet,
    Undefined,
    defined,
)
from expansion.calculators.inputs import part_year_warnings, read_columns
from expansion.calculators.tariff import Tariff, read_tariff
from expansion.case.fields import LARGEST_NUMBER
from expansion.economics.covariation import Span, adjusted_lcoe, mean_of_daily_values, span, spans_by
from expansion.errors import InputError
from expansion.reading import HourlySeries, SeriesSource

_QUARTERS = ("Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov")
_SUMMARY = {
    "covariation": Heading("Γ, exact", 3),
    "daily_mean_covariation": Heading("Γ, mean of daily values", 3),
    "defined_days_mean_covariation": Heading("Γ, mean of the days that have one", 3),
    "mean_price_usd_per_mwh": Heading("Mean price, $/MWh"),
    "captured_price_usd_per_mwh": Heading("Captured price, $/MWh"),
    "mean_output": Heading("Mean output", 3),
    "lcoe_usd_per_mwh": Heading("LCOE, $/MWh"),
    "adjusted_lcoe_usd_per_mwh": Heading("LCOE/Γ, the break-even mean price"),
    "hours": Heading("Hours", 0),
}
_SPAN = {
    "hours": Heading("Hours", 0),
    "mean_price_usd_per_mwh": Heading("Mean price"),
    "captured_price_usd_per_mwh": Heading("Captured price"),
    "mean_output": Heading("Mean output", 3),
    "covariation": Heading("Γ", 3),
}


def calculate_covariation(
    source: SeriesSource,
    *,
    output: str,
    price: str | Path,
    lcoe_usd_per_mwh: float | None = None,
    show_days: bool = False,
) -> Answer:
    """`price` is the name of a column, or the path of a tariff."""
    if lcoe_usd_per_mwh is not None and not 0 <= lcoe_usd_per_mwh <= LARGEST_NUMBER:
        raise InputError(f"--lcoe: {lcoe_usd_per_mwh:g} is not a cost in $/MWh.")
    tariff = read_tariff(price) if isinstance(price, Path) else None
    series = read_columns(source, [("--price", price), ("--output", output)], Path())
    file_name, stamps = Path(source.file).name, series.timestamps
    if tariff is None:
        prices = series.values[str(price)]
    elif stamps is None:
        raise InputError(f"{file_name} has no dates and times, which a tariff needs.")
    else:
        prices = tariff.prices_usd_per_mwh(stamps)
    outputs = series.values[output]
    day_labels, season_labels, calendar_notes = _calendar(series, tariff)
    days = spans_by(day_labels, prices, outputs)
    seasons = spans_by(season_labels, prices, outputs)
    whole = span(prices, outputs)

    warnings = [*series.warnings, *part_year_warnings(series.hours, file_name)]
    if whole.mean_price_usd_per_mwh < 0:
        warnings.append("the mean price is negative, so a Γ above 1 means a lower price captured.")
    summary = {"output": output, **_cells(whole), **_daily_mean(days), **_adjusted(lcoe_usd_per_mwh, whole)}
    return Answer(
        title=f"Co-variation of {output} with {tariff.name if tariff else price}",
        sheets=[
            Sheet("summary", "", [summary], {"output": Heading("Output")} | _SUMMARY, sideways=True),
            _sheet("seasons", "season", seasons, shown=True),
            _sheet("days", "day", days, shown=show_days),
        ],
        notes=[*series.notes, *calendar_notes],
        warnings=warnings,
        inputs=[Path(source.file), *([price] if isinstance(price, Path) else [])],
    )


def _calendar(series: HourlySeries, tariff: Tariff | None) -> tuple[list[str], list[str], list[str]]:
    """The day and the season of each hour, and notes on how they were found."""
    stamps = series.timestamps
    if stamps is None:
        note = "Without dates, each 24 rows are a day and there are no seasons."
        return [str(row // 24 + 1) for row in range(series.hours)], [], [note]
    notes = []
    seasons = [_QUARTERS[month % 12 // 3] for month in stamps.month]
    if tariff is not None:
        seasons = tariff.seasons(stamps) if len(tariff.weeks) > 1 else seasons
        stamps = tariff.on_its_clock(stamps)
        clock = "the file's own clock" if stamps.tz is None else f"the clock of {stamps.tz}"
        notes.append(f"The tariff's hours are read on {clock}.")
    return [date.isoformat() for date in stamps.date], seasons, notes


def _cells(hours: Span) -> Record:
    return asdict(hours) | {
        "captured_price_usd_per_mwh": defined(hours.captured_price_usd_per_mwh, NO_OUTPUT),
        "covariation": defined(hours.covariation, _why_undefined(hours)),
    }


def _why_undefined(hours: Span) -> Undefined:
    return NO_OUTPUT if hours.captured_price_usd_per_mwh is None else ZERO_MEAN_PRICE


def _daily_mean(days: dict[str, Span]) -> Record:
    lacking = [label for label, day in days.items() if day.covariation is None]
    mean = mean_of_daily_values(day for day in days.values() if day.covariation is not None)
    if not lacking:
        return {"daily_mean_covariation": mean, "defined_days_mean_covariation": None}
    first = _why_undefined(days[lacking[0]]).reason
    reason = f"{len(lacking)} of {len(days)} days have no Γ of their own (on day {lacking[0]}, {first})"
    return {"daily_mean_covariation": Undefined(reason), "defined_days_mean_covariation": mean}


def _adjusted(lcoe: float | None, whole: Span) -> Record:
    if lcoe is None:
        return {"lcoe_usd_per_mwh": None, "adjusted_lcoe_usd_per_mwh": None}
    why = _why_undefined(whole) if whole.covariation is None else Undefined("Γ is not positive")
    adjusted = defined(adjusted_lcoe(lcoe, whole.covariation), why)
    return {"lcoe_usd_per_mwh": lcoe, "adjusted_lcoe_usd_per_mwh": adjusted}


def _sheet(name: str, label: str, spans: dict[str, Span], *, shown: bool) -> Sheet:
    records = [{label: key, **_cells(hours)} for key, hours in spans.items()]
    headings = {label: Heading(label.title())} | _SPAN if shown else {}
    return Sheet(name, f"Each {label} against its own mean price, in $/MWh", records, headings)
