"""A technology's usual colour, which follows from its name alone and so is the same in every report."""

import zlib

from expansion.case.technologies import family_of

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
    "hydrogen": "#2b1a8c",
}
NEUTRAL = "#d1d0d5"
INK, MUTED, GRID = "#1c2430", "#5b6675", "#e8ebef"
BLUE, ORANGE, RED = COLOURS["hydro"], COLOURS["gas"], "#e00034"
SERIES = tuple(
    COLOURS[name]
    for name in ("hydro", "gas", "wind with backup", "gas with capture", "solar", "storage", "oil", "wind")
)
"""For what is not a technology, such as zones and scenarios."""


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
