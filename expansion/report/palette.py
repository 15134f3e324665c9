"""A technology's colour, which follows from its name alone and so is the same in every report."""

import re
import zlib

# From the bottom of a stack to its top. Every pair stays apart under the three kinds of colour blindness.
COLOURS = {
    "nuclear": "#8c275a",
    "coal": "#323539",
    "coal with capture": "#6d7985",
    "geothermal": "#a1170e",
    "biomass": "#2e813b",
    "biomass with capture": "#a3c558",
    "gas with capture": "#ce80b1",
    "gas": "#d65e00",
    "gas turbine": "#f2a27f",
    "oil": "#67412c",
    "hydro": "#1f5fa8",
    "wind with backup": "#37a083",
    "wind": "#57b5ea",
    "solar": "#f5c517",
    "storage": "#8e70e0",
}
NEUTRAL = "#d1d0d5"
INK, MUTED, GRID = "#1c2430", "#5b6675", "#e8ebef"
BLUE, ORANGE, RED = COLOURS["hydro"], COLOURS["gas"], "#e00034"
SERIES = tuple(
    COLOURS[name]
    for name in ("hydro", "gas", "wind with backup", "gas with capture", "solar", "storage", "oil", "wind")
)
"""For what is not a technology, such as zones and scenarios."""

# The first that matches wins, so that `pumped_hydro` is storage and `gas_ct` a turbine.
_WORDS = {
    "storage": "battery batteries bess storage store pumped psh phs caes ldes lithium",
    "wind": "wind onshore offshore onwind offwind",
    "solar": "solar pv upv rtpv csp photovoltaic",
    "hydro": "hydro hydropower ror",
    "nuclear": "nuclear nuke uranium smr",
    "geothermal": "geothermal",
    "coal": "coal lignite igcc",
    "biomass": "biomass bio biogas beccs wood",
    "oil": "oil diesel",
    "gas turbine": "ct ocgt gt ngct peaker turbine",
    "gas": "gas ngcc ccgt cc lng ccs",
}
_CAPTURE_WORDS = {"ccs", "ccus", "beccs", "capture"}
_BACKUP_WORDS = {"gas", "bio", "biomass", "backup", "backed", "firm"}


def family_of(name: str) -> str | None:
    """The key of `COLOURS` that the words of a name point to."""
    words = {word.casefold() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)}
    family = next((family for family, known in _WORDS.items() if words & {*known.split()}), None)
    if family == "wind" and words & _BACKUP_WORDS:
        return "wind with backup"
    with_capture = f"{family} with capture"
    return with_capture if words & _CAPTURE_WORDS and with_capture in COLOURS else family


def colour_of(name: str) -> str:
    if family := family_of(name):
        return COLOURS[family]
    return list(COLOURS.values())[zlib.crc32(name.encode(errors="replace")) % len(COLOURS)]


def shades(count: int) -> list[str]:
    """From light to dark blue, for things that have an order, such as periods."""
    light, dark = (158, 202, 236), (8, 38, 92)
    steps = [index / (count - 1) if count > 1 else 0.7 for index in range(count)]
    return [
        "#" + bytes(round(a + step * (b - a)) for a, b in zip(light, dark, strict=True)).hex()
        for step in steps
    ]
