"""Technologies whose keys reach no plant, and plants whose technology gives them none."""

from collections import defaultdict
from collections.abc import Iterator

from expansion.case.document import KeyPath, Problem
from expansion.case.inheritance import MEMBER_TABLES, TECHNOLOGIES
from expansion.case.keys import keys_of
from expansion.case.schema.resources import Generator
from expansion.case.schema.spec import Spec
from expansion.case.technologies import technologies_of
from expansion.errors import suggest
from expansion.reading.cells import folded

_DESCRIPTIVE_KEYS = {"existing_mw", "zone", "technology", "tags", "enabled", "can_retire", "retirement_year"}


def technology_warnings(spec: Spec) -> Iterator[Problem]:
    members: dict[str, list[KeyPath]] = defaultdict(list)
    for table in MEMBER_TABLES:
        for name, entry in getattr(spec, table).items():
            if entry.technology:
                members[entry.technology].append((table, name))
    for name, technology in spec.technologies.items():
        shared = technology.model_dump(exclude_unset=True, by_alias=True, exclude={"colour"})
        if name in members:
            for key in shared:
                if not any(key in keys_of(path) for path in members[name]):
                    tables = " or ".join(dict.fromkeys(f"[{path[0]}]" for path in members[name]))
                    yield (TECHNOLOGIES, name, key), f"has no effect on what stands in {tables}"
        elif shared or name not in technologies_of(spec).values():
            yield (TECHNOLOGIES, name), f'no plant has technology = "{name}", so these keys have no effect'
    defined = {folded(name).replace("-", ""): name for name in spec.technologies}
    for name, paths in members.items():
        if name in spec.technologies:
            continue
        at = (*paths[0], "technology")
        if other := defined.get(folded(name).replace("-", "")):
            yield at, f"{name!r} differs from {other!r} only in case or spacing, but takes none of its keys"
        elif any(_is_bare(spec.generators[str(path[1])]) for path in paths if path[0] == "generators"):
            hint = f". {suggest(name, spec.technologies)}" if spec.technologies else ""
            yield (
                at,
                f"there is no [technologies] table {name!r}, so its plants can always run at no cost{hint}",
            )


def _is_bare(plant: Generator) -> bool:
    return plant.enabled and plant.model_fields_set <= _DESCRIPTIVE_KEYS
