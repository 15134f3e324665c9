"""Names beside the points of a scatter chart, where they cover neither each other nor a point."""

from collections.abc import Sequence

from expansion.report.document import Figure
from expansion.report.palette import MUTED
from expansion.report.text import label

_MOST_LABELS = 24
# The plot on a phone. What fits there fits on any wider screen.
_WIDTH_PX, _AXES_PX = 280, 60
_LETTER_PX, _LINE_PX, _POINT_PX = 6.2, 13, 4.5
_STRAIGHT, _DIAGONAL = ((1, 0), (-1, 0), (0, -1), (0, 1)), ((1, -1), (-1, 1), (1, 1), (-1, -1))
# Directions and distances, the best first. Plotly draws a leader only straight out.
_SPOTS = [(*way, px) for px, ways in ((7, _STRAIGHT), (5, _DIAGONAL), (22, _STRAIGHT)) for way in ways]

_Box = tuple[float, float, float, float]


def with_labels(figure: Figure, points: Sequence[tuple[str, float, float]]) -> Figure:
    """Both axes need a range. If any name finds no room, the figure keeps its legend."""
    layout = figure["layout"]
    if len(points) > _MOST_LABELS:
        return figure
    (left, right), (bottom, top) = layout["xaxis"]["range"], layout["yaxis"]["range"]
    height_px = layout["height"] - _AXES_PX
    places = [
        (_WIDTH_PX * (x - left) / (right - left), height_px * (y - bottom) / (top - bottom))
        for _, x, y in points
    ]
    taken = [(x - _POINT_PX, y - _POINT_PX, x + _POINT_PX, y + _POINT_PX) for x, y in places]
    notes = []
    for (name, x, y), place in zip(points, places, strict=True):
        if spot := _free_spot(place, _LETTER_PX * len(label(name)), taken, height_px):
            across, up, distance_px = spot
            anchors = {
                "xanchor": ("center", "left", "right")[across],
                "yanchor": ("middle", "bottom", "top")[up],
            }
            line = {"ax": across * distance_px, "ay": -up * distance_px, "standoff": 5, "arrowwidth": 0.6}
            style = {"font": {"size": 11}, "arrowcolor": MUTED, "arrowhead": 0, "borderpad": 0}
            notes.append({"x": round(x, 6), "y": round(y, 6), "text": label(name)} | anchors | line | style)
    layout["annotations"] = [*layout.get("annotations", []), *notes]
    layout["showlegend"] &= len(notes) < len(points)
    return figure


def _free_spot(
    place: tuple[float, float], width_px: float, taken: list[_Box], height_px: float
) -> tuple[int, int, int] | None:
    """A direction and a distance. The room that the label needs is added to `taken`."""
    for across, up, distance_px in _SPOTS:
        left = place[0] + across * distance_px + width_px * (across - 1) / 2
        bottom = place[1] + up * distance_px + _LINE_PX * (up - 1) / 2
        box = (left, bottom, left + width_px, bottom + _LINE_PX)
        is_inside = min(box) >= 0 and box[2] <= _WIDTH_PX and box[3] <= height_px
        if is_inside and not any(_overlap(box, other) for other in taken):
            taken.append(box)
            return across, up, distance_px
    return None


def _overlap(one: _Box, other: _Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
