"""A first case for a region, from a published list of plants and the user's series."""

import json
import re
import textwrap
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from expansion.case.case_file import CASE_FILE
from expansion.case.first_case.plants import Plants, read_plants
from expansion.case.first_case.profiles import LOAD, Profiles, read_profiles
from expansion.case.first_case.publishers import FORM_860M
from expansion.case.shipped import check_free, write_new_files
from expansion.reading.remarks import counted
from expansion.wording import large, listed

_PLANTS_FILE = "plants.csv"
_STAND_IN_LOAD_PER_MW = 0.45
_WEATHER_DRIVEN = ("wind", "offshore_wind", "solar")
_LINE_LENGTH = 110


@dataclass(frozen=True)
class FirstCase:
    files: list[str]
    source: str
    assumed: list[str]
    missing: list[str]
    warnings: list[str]


def write_first_case(
    folder: Path,
    fleet: Path,
    series: Sequence[Path],
    *,
    where: Mapping[str, Any],
    sheet: str | None,
    columns: Mapping[str, str],
    time_zone: str | None,
) -> FirstCase:
    """The case holds what it needs of the downloads, so it stands alone and is quick to read."""
    check_free(folder, [CASE_FILE, _PLANTS_FILE])
    plants = read_plants(fleet, sheet, where)
    profiles = read_profiles(series, columns, time_zone, plants.time_zone)
    shapes = {name: profiles.columns[name] for name in _WEATHER_DRIVEN if name in profiles.columns}
    if "wind" in shapes:
        shapes.setdefault("offshore_wind", shapes["wind"])
    size = f"{counted(len(plants.rows), 'unit')} and {large(plants.mw(plants.rows))} MW"
    source = f"{_PLANTS_FILE} has {size} of {fleet.name}, which is {plants.publisher.title}."
    assumed, missing = list(_assumed(plants, profiles, shapes)), list(_missing(plants, profiles, shapes))
    legend, *tables = _standard_tables({*plants.technologies().values()}, shapes)
    remarks = [source, "", "Assumed:", *assumed, "", "Still missing:", *missing]
    blocks = [
        _comment(remarks),
        legend,
        _top(plants, profiles),
        *_fleet_tables(plants),
        _zone(plants, profiles),
    ]
    files = {
        CASE_FILE: "\n\n".join([*blocks, *tables]) + "\n",
        _PLANTS_FILE: plants.as_csv(),
    } | profiles.files
    write_new_files(folder, {name: text.encode(errors="replace") for name, text in files.items()})
    return FirstCase(list(files), source, assumed, missing, [*plants.warnings, *profiles.warnings])


def _assumed(plants: Plants, profiles: Profiles, shapes: Mapping[str, str]) -> Iterator[str]:
    yield from profiles.assumed
    if "offshore_wind" in plants.technologies().values() and shapes.get("offshore_wind") == "wind":
        yield "Offshore wind has the shape of the wind on land."
    for remark, _ in plants.out_of_service():
        yield f"The fleet includes {remark}. A line in [fleet] leaves them out, if you remove its #."
    yield plants.publisher.caveat
    yield (
        "Costs, fuel prices and the heat rates that the list lacks are general figures for the USA, each "
        "marked with its source. Fossil plant closes if it does not cover its fixed cost."
    )
    yield "The cost of capital is 6%, the planning reserve is 15%, and CO2 has no price."


def _missing(plants: Plants, profiles: Profiles, shapes: Mapping[str, str]) -> Iterator[str]:
    if LOAD in profiles.columns:
        yield "Load growth (load_scale), and a check that the load and the fleet cover the same area."
    else:
        yield (
            f"The load. A constant {large(_stand_in_load_mw(plants))} MW stands in, so the results mean "
            "little until you give a file with --series, or in timeseries."
        )
    if lacking := [name for name in ("wind", "solar") if name not in shapes]:
        yield (
            f"Hourly shapes of {listed(lacking)}. Until availability names a column, existing plants run "
            "evenly and new ones are not enabled."
        )
    if plants.publisher is not FORM_860M:
        yield "Europe's own fuel and carbon prices, which are well above these, and any ban on a technology."
    yield "Imports, lines within the region, limits on what can be built, and taxes and tax credits."


def _stand_in_load_mw(plants: Plants) -> float:
    return float(f"{_STAND_IN_LOAD_PER_MW * plants.mw(plants.rows):.2g}")


def _standard_tables(in_fleet: set[str], shapes: Mapping[str, str]) -> Iterator[str]:
    """The legend of `standard.toml`, and those of its tables that the case uses, with their comments."""
    text = Path(__file__).with_name("standard.toml").read_text(encoding="utf-8")
    keys = tomllib.loads(text)
    used = in_fleet | {plant["technology"] for plant in (keys["generators"] | keys["storage"]).values()}
    burnt = {keys["technologies"][name].get("fuel") for name in used}
    for block in text.strip().split("\n\n"):
        table, _, name = block.partition("]")[0].removeprefix("[").partition(".")
        if table == "technologies" and name in shapes and name in used:
            yield re.sub(r"(?m)^availability = .*", f'availability = "{shapes[name]}"', block)
        elif table == "generators" and keys[table][name]["technology"] in {*_WEATHER_DRIVEN} - shapes.keys():
            yield f"{block}\nenabled = false  # until its technology's availability names a column"
        elif name in {"technologies": used, "fuels": burnt}.get(table, {name}):
            yield block


def _comment(remarks: list[str]) -> str:
    paragraphs = (
        textwrap.fill(
            "".join(filter(str.isprintable, remark)),
            _LINE_LENGTH,
            initial_indent="# ",
            subsequent_indent="#   ",
        )
        for remark in remarks
    )
    return "\n".join(paragraph or "#" for paragraph in paragraphs)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (
            f"{key if re.fullmatch('[A-Za-z_]+', key) else _toml(key)} = {_toml(value[key])}" for key in value
        )
        return f"{{ {', '.join(pairs)} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "")


def _top(plants: Plants, profiles: Profiles) -> str:
    lines = [f"name = {_toml(plants.title)}"]
    if profiles.sources:
        lines += ["timeseries = [", *(f"    {_toml(source)}," for source in profiles.sources), "]"]
    return "\n".join(lines)


def _fleet_tables(plants: Plants) -> list[str]:
    options = {"file": _PLANTS_FILE, "rename": plants.rename, "group_by": ["technology"]}
    lines = ["[fleet]", *(f"{key} = {_toml(value)}" for key, value in options.items())]
    lines += [f"# where = {{ {condition} }}" for _, condition in plants.out_of_service()]
    labels = (f"{_toml(label)} = {_toml(name)}" for label, name in plants.technologies().items())
    return ["\n".join(lines), "\n".join(["[fleet.technologies]", *labels])]


def _zone(plants: Plants, profiles: Profiles) -> str:
    name = re.sub("[^a-z0-9]+", "_", plants.title.lower()).strip("_")[:40] or "region"
    load = profiles.columns.get(LOAD)
    stated = _toml(load) if load else f"{_stand_in_load_mw(plants):.12g}  # a stand-in: name a column here"
    return f"[zones.{name}]\nload = {stated}\nload_scale = 1"
