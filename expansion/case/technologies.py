"""The technology of each plant, line and converter: as stated, or else guessed."""

import re
from collections import defaultdict
from collections.abc import Iterable

from expansion.case.schema.resources import Generator
from expansion.case.schema.spec import Spec

_MOST_TECHNOLOGIES = 20
# The first that matches wins, so that `pumped_hydro` is storage and `gas_ct` a turbine. A star stands for the
# rest of a word, since published names run words together.
_WORDS = {
    "storage": "batt* bess *storage* store pumped* psh phs caes ldes lithium",
    "wind": "*wind windfarm* onshore* offshore*",
    "solar": "*solar* *pv csp photovolt*",
    "hydrogen": "hydrogen electroly*",
    "hydro": "hydro* ror reservoir",
    "nuclear": "nuclear* nuc nuke uranium smr",
    "geothermal": "geothermal*",
    "coal": "*coal lignite lig hc igcc",
    "biomass": "biomass* bio biogas bioenergy beccs wood",
    "oil": "oil diesel petroleum",
    "gas turbine": "ct ocgt gt ngct peaker turbine ctavg*",
    "gas": "gas naturalgas ngcc ccgt cc lng ccs",
}
_PATTERNS = {
    family: re.compile(words.replace("*", ".*").replace(" ", "|")) for family, words in _WORDS.items()
}
_CAPTURE_WORDS = {"ccs", "ccus", "beccs", "capture"}
_BACKUP_WORDS = {"gas", "bio", "biomass", "backup", "backed", "firm"}
_WITH_CAPTURE = ("coal", "biomass", "gas")


def technologies_of(spec: Spec) -> dict[str, str]:
    """The technology of every generator, store, converter and line, by name, whether enabled or not.

    A plant that states none goes by its name in a small case, by its name less zone and number in a larger
    one, and by its family, such as `solar`, where those are still too many. Wherever a family's own name is
    in use, it holds all the plants of that family that state no technology.
    """
    plants = spec.generators | spec.storage | spec.converters
    stated = {name: entry.technology for name, entry in (plants | spec.lines).items() if entry.technology}
    families = {name: _family(spec, name) for name in plants if name not in stated}
    stems = _stems(spec, families)
    labels = {name: name for name in families}
    for coarser in (stems, {name: family or _stem(name, spec.zones) for name, family in families.items()}):
        if len({*labels.values(), *stated.values()}) > _MOST_TECHNOLOGIES:
            labels = coarser
    spelling = {label.casefold(): label for label in (*labels.values(), *spec.technologies, *stated.values())}
    guessed = {
        name: spelling.get(families[name] or "") or spelling[label.casefold()]
        for name, label in labels.items()
    }
    unnamed = dict.fromkeys(spec.lines, "line")
    found = unnamed | guessed | stated
    return {name: found[name] for name in (*plants, *unnamed)}


def family_of(name: str) -> str | None:
    """The common technology that the words of a name point to."""
    words = {word.casefold() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)}
    if "steam" in words:
        words.discard("turbine")
    family = next((family for family, known in _PATTERNS.items() if any(map(known.fullmatch, words))), None)
    if family == "wind" and words & _BACKUP_WORDS:
        return "wind with backup"
    return f"{family} with capture" if words & _CAPTURE_WORDS and family in _WITH_CAPTURE else family


def _family(spec: Spec, name: str) -> str | None:
    """By its name or, failing that, by what it runs on."""
    plant, family = spec.generators.get(name), family_of(name)
    if name in spec.converters:
        return None
    if not isinstance(plant, Generator):
        return family if family in ("hydro", "hydrogen") else "storage"
    if plant.fuel is None:
        return family or (family_of(plant.availability) if isinstance(plant.availability, str) else None)
    family = family or family_of(plant.fuel) or plant.fuel
    return f"{family} with capture" if plant.capture_rate and not family.endswith(" with capture") else family


def _stems(spec: Spec, families: dict[str, str | None]) -> dict[str, str]:
    """A name that tells nothing gives way to the family, unless stores of several zones share it."""
    stems = {name: _stem(name, spec.zones) for name in families}
    zones = defaultdict(set)
    for name in (stores := stems.keys() & spec.storage.keys()):
        zones[stems[name]].add(spec.storage[name].zone)
    shared = {name for name in stores if len(zones[stems[name]]) > 1}
    return {
        name: family if family and not family_of(name) and name not in shared else stems[name]
        for name, family in families.items()
    }


def _stem(name: str, zones: Iterable[str]) -> str:
    """`old_wind` for `old_wind_3` or `old_wind_north`."""
    zone = "|".join(map(re.escape, sorted(zones, key=len, reverse=True)))
    bare = re.sub(rf"(?<![^\W_])(?:{zone})(?![^\W_])", "", name, flags=re.IGNORECASE)
    gaps = r"[\s_.:]+" if "_" in name else r"[\s.:-]+"
    words = (word.rstrip("0123456789").strip("-") for word in re.split(gaps, bare))
    stem = ("_" if "_" in name else " ").join(filter(None, words))
    return stem if stem and family_of(stem) == family_of(name) else name
