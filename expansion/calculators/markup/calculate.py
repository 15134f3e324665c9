"""The markups of chosen technologies in chosen regions."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from functools import partial
from pathlib import Path

from expansion.calculators.answer import NO_OUTPUT, Answer, Cell, Heading, Record, Sheet, Undefined, defined
from expansion.calculators.markup.schema import Catalogue, Sensitivity, read_catalogue, sensitivity_with
from expansion.calculators.markup.tornado import PARAMETERS, Swing, tornado_page, value_label
from expansion.economics.markup import Markup, Region, Technology, markup, varied
from expansion.errors import InputError, suggest
from expansion.reading import problems

_Tried = dict[str, dict[float, float | Undefined]]
"""The markup at each value of each parameter."""

_BREAKDOWN = {
    "technology": Heading("$/MWh"),
    "capital_usd_per_mwh": Heading("Capital", 1),
    "om_usd_per_mwh": Heading("O&M", 1),
    "fuel_usd_per_mwh": Heading("Fuel", 1),
    "co2_usd_per_mwh": Heading("CO2", 1),
    "lcoe_usd_per_mwh": Heading("LCOE", 1),
    "transmission_usd_per_mwh": Heading("Grid", 1),
    "electricity_usd_per_mwh": Heading("Price", 1),
    "markup": Heading("Markup"),
}
_UNKNOWN_SHARE = Undefined(
    "the paper does not say what BECCS pays or earns under a carbon price. Set its priced_emissions_share"
)


@dataclass(frozen=True)
class _Pair:
    """A technology in a region."""

    names: tuple[str, str]
    technology: Technology
    region: Region
    full_backup_fuel: bool

    @property
    def title(self) -> str:
        return " in ".join(self.names)

    @property
    def labels(self) -> Record:
        return {"region": self.names[1], "technology": self.names[0]}

    def varied(self, parameter: str, value: float) -> "_Pair":
        technology, region = varied(self.technology, self.region, parameter, value)
        return replace(self, technology=technology, region=region)

    def result(self) -> Markup | Undefined:
        for fuel, _ in self.technology.fuel_shares:
            if fuel not in self.region.fuel_usd_per_gj:
                return Undefined(f"{self.names[1]} has no price for {fuel}")
        found = markup(self.technology, self.region, full_backup_fuel=self.full_backup_fuel)
        return found or (_UNKNOWN_SHARE if self.technology.capacity_factor else NO_OUTPUT)

    def markup(self) -> float | Undefined:
        found = self.result()
        if isinstance(found, Undefined):
            return found
        return defined(found.markup, Undefined("the electricity price is not positive"))

    def record(self) -> Record:
        found = self.result()
        if isinstance(found, Undefined):
            return self.labels | {step.name: found for step in fields(Markup)}
        return self.labels | asdict(found) | {"markup": self.markup()}

    def tried(self, sensitivity: Sensitivity) -> _Tried:
        applies = {"backup_share": self.technology.backup, "fuel_price_change": self.technology.fuel}
        return {
            parameter: {value: self.varied(parameter, value).markup() for value in values}
            for parameter, values in sensitivity
            if values and applies.get(parameter, True)
        }


def calculate_markup(
    path: Path | None = None,
    *,
    technologies: Sequence[str] = (),
    regions: Sequence[str] = (),
    settings: Mapping[str, tuple[str, float]] | None = None,
    vary: list[str] | None = None,
    full_backup_fuel: bool = False,
) -> Answer:
    """`settings` maps an option to the parameter and value it sets. With `vary`, sensitivities are added."""
    catalogue = read_catalogue(path)
    chosen_regions = _chosen(regions or [*catalogue.given.regions] or ["USA"], catalogue.regions, "--region")
    chosen_technologies = _chosen(technologies or ["all"], catalogue.technologies, "--technology")
    pairs = [
        _Pair((name, region), catalogue.technologies[name], catalogue.regions[region], full_backup_fuel)
        for region in chosen_regions
        for name in chosen_technologies
    ]
    set_notes = []
    for option, (parameter, value) in (settings or {}).items():
        for _, problem in problems(Sensitivity, {parameter: [value]}):
            raise InputError(f"{option}: {problem}")
        pairs = [pair.varied(parameter, value) for pair in pairs]
        set_notes.append(f"{PARAMETERS[parameter].label}: {value_label(parameter, value)}.")

    records = [pair.record() for pair in pairs]
    title = catalogue.given.name or "Markups after Morris et al. (2019), in 2015 dollars"
    answer = Answer(
        title=title,
        sheets=[Sheet("markups", "", records), _overview(records, chosen_regions)],
        notes=[*set_notes, *_notes(pairs, catalogue)],
        warnings=catalogue.warnings,
        inputs=[path] if path else [],
    )
    if vary is None:
        return answer
    return _with_sensitivities(answer, pairs, sensitivity_with(catalogue.given.sensitivity, vary))


def _chosen(asked: Sequence[str], known: Collection[str], option: str) -> list[str]:
    by_folded = {name.casefold(): name for name in known}
    chosen: list[str] = []
    for text in asked:
        for name in [text] if text in known else map(str.strip, text.split(",")):
            if name in known or name.casefold() in by_folded:
                chosen.append(name if name in known else by_folded[name.casefold()])
            elif name.casefold() == "all":
                chosen += known
            else:
                raise InputError(f"{option}: unknown name {name!r}. {suggest(name, known)}")
    return list(dict.fromkeys(chosen))


def _overview(records: list[Record], regions: list[str]) -> Sheet:
    """The parts of the cost in one region, or the markups alone in several."""

    def total(first: Cell, second: Cell) -> Cell:
        return first + second if isinstance(first, float) and isinstance(second, float) else first

    if len(regions) == 1:
        merged = [
            record
            | {"om_usd_per_mwh": total(record["fixed_om_usd_per_mwh"], record["variable_om_usd_per_mwh"])}
            | {"co2_usd_per_mwh": total(record["co2_storage_usd_per_mwh"], record["carbon_usd_per_mwh"])}
            for record in records
        ]
        return Sheet(None, f"{regions[0]}: markup = (LCOE + grid) / price", merged, _BREAKDOWN)
    rows: dict[Cell, Record] = {}
    for record in records:
        rows.setdefault(record["technology"], {"": record["technology"]})[str(record["region"])] = record[
            "markup"
        ]
    return Sheet(None, "Markup", list(rows.values()), {name: Heading(name) for name in ["", *regions]})


def _with_sensitivities(answer: Answer, pairs: list[_Pair], sensitivity: Sensitivity) -> Answer:
    trials = [(pair, pair.markup(), pair.tried(sensitivity)) for pair in pairs]
    records = [
        pair.labels | {"parameter": parameter, "value": value, "markup": found, "base_markup": base}
        for pair, base, tried in trials
        for parameter, markups in tried.items()
        for value, found in markups.items()
    ]
    views = []
    for parameter, values in sensitivity:
        rows: list[Record] = [
            {
                "": pair.title,
                "Base": base,
                **{repr(value): found for value, found in tried[parameter].items()},
            }
            for pair, base, tried in trials
            if parameter in tried
        ]
        headings = {"": Heading(""), "Base": Heading("Base")}
        headings |= {repr(value): Heading(value_label(parameter, value)) for value in values}
        views.append(Sheet(None, f"Markup by {PARAMETERS[parameter].label.lower()}", rows, headings))
    panels = [
        (pair.title, base, _swings(tried)) for pair, base, tried in trials if not isinstance(base, Undefined)
    ]
    return replace(
        answer,
        sheets=[Sheet("sensitivities", "", records), *answer.sheets, *views],
        chart=partial(tornado_page, answer.title, panels),
    )


def _swings(tried: _Tried) -> list[Swing]:
    """Each parameter's lowest and highest markup, the widest first."""
    swings = []
    for parameter, markups in tried.items():
        points = [(found, value) for value, found in markups.items() if not isinstance(found, Undefined)]
        if len(points) == len(markups):
            (low, low_value), (high, high_value) = min(points), max(points)
            swings.append(Swing(parameter, low_value, low, high_value, high))
    return sorted(swings, key=lambda swing: swing.low_markup - swing.high_markup)


def _notes(pairs: list[_Pair], catalogue: Catalogue) -> list[str]:
    notes = []
    published = {pair.names[1] for pair in pairs} - {"USA", *catalogue.given.regions}
    if published:
        notes.append("Regional prices are those of the paper's Table 3, raised by 3% to 2015 dollars.")
    if "RUS" in published:
        notes.append("RUS has the electricity price of Table 3. The paper's Table C1 implies twice that.")
    if any(pair.technology.backup and not pair.full_backup_fuel for pair in pairs):
        notes.append("As in the paper, a backup pays for about half of its fuel. See --full-backup-fuel.")
    return notes
