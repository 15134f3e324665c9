"""Where the zones of a network stand in its diagram."""

from collections.abc import Mapping, Sequence

import numpy as np

from expansion.arrays import Floats

_ROUNDS = 300
_LEAST_GAP = 0.07
"""Between two zones on a map, as a share of its size."""


def places(
    zones: Sequence[str], joints: Sequence[tuple[str, str]], coordinates: Mapping[str, tuple[float, float]]
) -> Floats:
    """An x and a y for each zone, on one scale.

    With two or more longitudes and latitudes it is a map, on which a zone without them stands beside its
    nearest neighbour. Otherwise the distances follow the number of lines between the zones.
    """
    hops = _hops(zones, joints)
    known = np.array([zone in coordinates for zone in zones])
    if len({*coordinates.values()}) < 2:
        return _scaled_to(hops)
    points = _projected(np.array([coordinates[zone] for zone in zones if zone in coordinates]))
    return _apart(points[hops[:, known].argmin(axis=1)])


def _hops(zones: Sequence[str], joints: Sequence[tuple[str, str]]) -> Floats:
    """The fewest lines between each two zones. Islands lie a little beyond the furthest."""
    index, hops = {zone: row for row, zone in enumerate(zones)}, np.where(np.eye(len(zones)), 0.0, np.inf)
    for one, other in joints:
        hops[index[one], index[other]] = hops[index[other], index[one]] = one != other
    # Floyd and Warshall's method. Importing SciPy's would take longer than the rest of the diagram.
    for via in range(len(zones)):
        hops = np.minimum(hops, hops[:, [via]] + hops[via])
    return np.where(np.isfinite(hops), hops, hops[np.isfinite(hops)].max() + 1)


def _projected(degrees: Floats) -> Floats:
    """Equirectangular about the mean latitude, and unbroken across the date line."""
    east = (degrees[:, 0] - degrees[0, 0] + 180) % 360 - 180
    return np.column_stack([east * np.cos(np.radians(degrees[:, 1].mean())), degrees[:, 1]])


def _apart(points: Floats) -> Floats:
    """Zones at one place, such as a town's power and its heat, are set round the first of them."""
    gap, moved = _LEAST_GAP * np.ptp(points, axis=0).max(), points.copy()
    for row, point in enumerate(points):
        if turn := int((points[:row] == point).all(axis=1).sum()):
            moved[row] += gap * np.array([np.cos(1.2 * turn - 1.6), np.sin(1.2 * turn - 1.6)])
    return moved


def _scaled_to(hops: Floats) -> Floats:
    """Stress majorization (Gansner, Koren and North, 2004) from classical scaling, long side across."""
    count = len(hops)
    centring, turns = np.eye(count) - 1 / count, 2.4 * np.arange(count)
    sizes, axes = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    # Zones with the same neighbours would start, and so stay, on one spot.
    nudges = 0.05 * np.column_stack([np.cos(turns), np.sin(turns)])
    points: Floats = axes[:, -2:] * np.sqrt(sizes[-2:].clip(min=0)) + nudges
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(_ROUNDS):
        pulls = weights * hops / np.linalg.norm(points[:, None] - points, axis=2).clip(min=1e-9)
        points = inverse @ (pulls.sum(axis=1)[:, None] * points - pulls @ points)
    turned: Floats = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return turned
