"""The areas that hold a reserve: the whole system, regions, and the zones outside the regions."""

from dataclasses import dataclass
from typing import Literal

from expansion.case.document import dotted
from expansion.case.schema.spec import Spec

Reserve = Literal["planning_reserve", "spinning_reserve"]
_KEYS = {"planning_reserve": "planning_margin", "spinning_reserve": "spinning_share_of_load"}


@dataclass(frozen=True)
class Area:
    """Zones within which a reserve moves freely."""

    name: str
    case_key: str
    zones: frozenset[str]
    share: float | None
    """The margin, or the share of load. None for a zone outside the regions, which only sells reserve."""
    is_regional: bool


def areas_of(spec: Spec, reserve: Reserve) -> list[Area]:
    """The regional areas divide the electric zones among them. The whole system's overlaps them all."""
    key, electric = _KEYS[reserve], [name for name, zone in spec.zones.items() if zone.is_electric]
    areas = [
        Area(
            f"{reserve}.{name}",
            dotted(("reserves", "regions", name, key)),
            frozenset(region.zones),
            share,
            True,
        )
        for name, region in spec.reserves.regions.items()
        if (share := getattr(region, key)) is not None
    ]
    covered = {zone for area in areas for zone in area.zones}
    areas += [
        Area(f"{reserve} from {zone}", dotted(("zones", zone, reserve)), frozenset([zone]), None, True)
        for zone in electric
        if covered and zone not in covered
    ]
    share = getattr(spec.reserves, key)
    return (
        areas
        if share is None
        else [Area(reserve, f"reserves.{key}", frozenset(electric), share, False), *areas]
    )
