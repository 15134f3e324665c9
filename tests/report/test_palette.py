from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from expansion.report.palette import COLOURS, NEUTRAL, colour_of
from expansion.report.technologies import Technologies

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISION = {
    "normal": np.eye(3),
    "protanopia": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deuteranopia": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    "tritanopia": [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
}
XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def lab(colour, vision):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = XYZ @ np.clip(VISION[vision] @ linear, 0, 1) / XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
def test_every_two_colours_are_far_apart(vision):
    """A distance of about 2.3 in CIELAB is just noticeable."""
    for one, other in combinations([*COLOURS.values(), NEUTRAL], 2):
        assert np.linalg.norm(lab(one, vision) - lab(other, vision)) > 14, (one, other)


def test_a_plant_has_one_colour_in_every_chart_of_every_report(saved, names):
    for each in saved.values():
        drawn = [trace for figure in each.figures.values() for trace in figure.data]
        own = [trace for trace in drawn if trace.name == "&lt;script&gt;alert(1)&lt;/script&gt;"]
        assert {trace.marker.color or trace.fillcolor for trace in own} == {colour_of(names.gas)}


def _technologies(names, technologies):
    rows = {"resource": names, "technology": technologies, "kind": "generator", "status": "built"}
    return Technologies(pd.DataFrame(rows | {"capacity_mw": range(len(names))}), None)


def test_technologies_of_one_colour_differ_in_pattern_and_symbol():
    names = ["wind_a", "wind_b", "wind_c", "wind_d"]
    looks = _technologies(names, names).looks.values()
    assert len({look.colour for look in looks}) == 1
    assert len({look.pattern for look in looks}) == len({look.symbol for look in looks}) == 4


def test_of_many_technologies_the_smallest_are_pooled_whole():
    """The first ten plants are the smallest, but together they have 45 MW, which is more than any other."""
    names = [f"unit{index}" for index in range(40)]
    pooled = _technologies(names, ["solar"] * 10 + names[10:])
    assert {*pooled.looks} == {"all others", "solar", *names[18:]}
    assert {pooled.label(name) for name in names[:10]} == {"solar"}
