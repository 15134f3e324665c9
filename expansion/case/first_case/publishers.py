"""The published lists of plants that are known by their columns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from expansion.errors import InputError
from expansion.reading.cells import folded
from expansion.reading.table import table_headers


@dataclass(frozen=True)
class Publisher:
    title: str
    rename: Mapping[str, str]
    """Its columns that give keys. A file with all of them is this publisher's."""
    sheets: tuple[str, ...]
    """Those that hold the plants in service."""
    technologies: Mapping[str, tuple[str, ...]]
    """For each standard technology, the publisher's labels."""
    region: tuple[str, ...]
    """The column that says where a plant stands, by each name that it has had."""
    others: tuple[str, ...]
    """Further columns that are worth keeping."""
    caveat: str


FORM_860M = Publisher(
    title="EIA's Form 860M",
    rename={"Plant Name": "name", "Technology": "technology", "Nameplate Capacity (MW)": "existing_mw"},
    sheets=("Operating", "Operable"),
    technologies={
        "nuclear": ("Nuclear",),
        "coal": ("Conventional Steam Coal", "Coal Integrated Gasification Combined Cycle", "Petroleum Coke"),
        "ngcc": ("Natural Gas Fired Combined Cycle",),
        "gas_ct": (
            "Natural Gas Fired Combustion Turbine",
            "Natural Gas Internal Combustion Engine",
            "Natural Gas with Compressed Air Storage",
            "Other Natural Gas",
        ),
        "gas_steam": ("Natural Gas Steam Turbine",),
        "oil": ("Petroleum Liquids",),
        "biomass": ("Wood/Wood Waste Biomass", "Other Waste Biomass", "Landfill Gas"),
        "other": ("Municipal Solid Waste", "Other Gases", "All Other"),
        "geothermal": ("Geothermal",),
        "hydro": ("Conventional Hydroelectric",),
        "wind": ("Onshore Wind Turbine",),
        "offshore_wind": ("Offshore Wind Turbine",),
        "solar": (
            "Solar Photovoltaic",
            "Solar Thermal with Energy Storage",
            "Solar Thermal without Energy Storage",
        ),
        "pumped_hydro": ("Hydroelectric Pumped Storage",),
        "battery": ("Batteries", "Flywheels"),
    },
    region=("Plant State", "State"),
    others=("Status", "County", "Balancing Authority Code", "Operating Year"),
    caveat="Form 860M leaves out plants under 1 MW, and so rooftop solar. Sizes are nameplate MW.",
)
POWERPLANTMATCHING = Publisher(
    title="powerplantmatching's list",
    rename={
        "Name": "name",
        "Fueltype": "technology",
        "Technology": "technology",
        "Capacity": "existing_mw",
        "Efficiency": "efficiency",
        "Duration": "duration_hours",
    },
    sheets=(),
    technologies={
        "nuclear": ("Nuclear",),
        "lignite": ("Lignite",),
        "coal": ("Hard Coal",),
        "ngcc": ("Natural Gas / CCGT",),
        "gas_ct": ("Natural Gas",),
        "gas_steam": ("Natural Gas / Steam Turbine",),
        "oil": ("Oil",),
        "biomass": ("Solid Biomass", "Biogas", "Bioenergy"),
        "other": ("Waste", "Other"),
        "geothermal": ("Geothermal",),
        "hydro": ("Hydro / Reservoir",),
        "hydro_river": ("Hydro",),
        "wind": ("Wind",),
        "offshore_wind": ("Wind / Offshore",),
        "solar": ("Solar",),
        "pumped_hydro": ("Hydro / Pumped Storage",),
        "battery": ("Battery",),
    },
    region=("Country",),
    others=("Set", "DateIn", "DateOut"),
    caveat="The list may lack small wind and solar plants: hold their MW against national figures. "
    "Its efficiencies are taken as they stand, and plants that also supply heat run for power alone.",
)
PUBLISHERS = (FORM_860M, POWERPLANTMATCHING)
_OPTIONAL_KEYS = ("efficiency", "duration_hours")

# The clock of most of each state or country.
_REGIONS_BY_TIME_ZONE = {
    "America/New_York": "CT,DC,DE,FL,GA,IN,KY,MA,MD,ME,MI,NC,NH,NJ,NY,OH,PA,RI,SC,VA,VT,WV",
    "America/Chicago": "AL,AR,IA,IL,KS,LA,MN,MO,MS,ND,NE,OK,SD,TN,TX,WI",
    "America/Denver": "CO,ID,MT,NM,UT,WY",
    "America/Phoenix": "AZ",
    "America/Los_Angeles": "CA,NV,OR,WA",
    "America/Anchorage": "AK",
    "Pacific/Honolulu": "HI",
    "Europe/London": "Ireland,Portugal,United Kingdom",
    "Europe/Berlin": "Albania,Austria,Belgium,Bosnia and Herzegovina,Croatia,Czech Republic,Czechia,Denmark,"
    "France,Germany,Hungary,Italy,Kosovo,Luxembourg,Montenegro,Netherlands,North Macedonia,Norway,Poland,"
    "Serbia,Slovakia,Slovenia,Spain,Sweden,Switzerland",
    "Europe/Athens": "Bulgaria,Estonia,Finland,Greece,Latvia,Lithuania,Romania,Ukraine",
}


def time_zone_of(region: str) -> str | None:
    zones = (
        zone for zone, names in _REGIONS_BY_TIME_ZONE.items() if folded(region) in folded(names).split(",")
    )
    return next(zones, None)


def recognised(path: Path, sheet: str | None) -> tuple[Publisher, str | None, list[str]]:
    """The file's publisher, the sheet to read, and its columns."""
    headers = table_headers(path, [column for each in PUBLISHERS for column in each.rename])
    for publisher in PUBLISHERS:
        sheets = list(_sheets_of(publisher, headers))
        wanted = {folded(name) for name in ([sheet] if sheet else publisher.sheets)}
        chosen = [name for name in sheets if folded(name) in wanted] or ([] if sheet else sheets)
        if len(chosen) == 1:
            return publisher, chosen[0] or None, headers[chosen[0]]
        if sheets:
            remedy = f"choose a sheet with --sheet, from {', '.join(map(repr, sheets))}"
            raise InputError(
                f"{path.name}: {remedy if any(sheets) else 'no workbook, so leave out --sheet'}."
            )
    known = " nor ".join(f"{each.title} ({', '.join(_required(each))})" for each in PUBLISHERS)
    raise InputError(
        f"{path.name}: its columns are those of neither {known}. A case can still take any list of plants: "
        'give it a [fleet] table with file, and rename = { "its column of MW" = "existing_mw", ... }.'
    )


def _required(publisher: Publisher) -> list[str]:
    return [column for column, key in publisher.rename.items() if key not in _OPTIONAL_KEYS]


def _sheets_of(publisher: Publisher, headers: Mapping[str, list[str]]) -> Iterator[str]:
    for name, columns in headers.items():
        if {*map(folded, _required(publisher))} <= {*map(folded, columns)}:
            yield name
