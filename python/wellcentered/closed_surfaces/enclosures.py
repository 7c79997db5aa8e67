"""Which parts of space a closed surface encloses. Gmsh needs to be told what bounds each volume."""

from __future__ import annotations

import numpy as np

from ..formats.contents import grouped
from .surface import Surface, components, number_rows

OUTSIDE = 0


def _shells(surface: Surface) -> np.ndarray:
    """(triangles, 2): the connected boundary of a part of space that lies in front of each
    triangle, where its normal points, and behind it."""
    sides, points = surface.sides, surface.points
    edges, is_backward = number_rows(sides), sides[:, 0] > sides[:, 1]
    start, end = points[np.sort(sides, axis=1).T]
    axes = (end - start) / np.linalg.norm(end - start, axis=1)[:, None]
    spokes = np.cross(axes, points[surface.triangles[:, [2, 0, 1]].ravel()] - start)
    zero = spokes[np.unique(edges, return_index=True)[1][edges]]
    angles = np.arctan2((np.cross(zero, spokes) * axes).sum(1), (zero * spokes).sum(1))
    # Each triangle faces the next one around their edge, and the last faces the first.
    order = np.lexsort([angles, edges])
    is_last = np.r_[np.diff(edges[order]) > 0, True]
    following = np.roll(order, -1)
    following[is_last] = order[np.roll(is_last, 1)]
    pairs = np.c_[
        2 * (order // 3) + is_backward[order], 2 * (following // 3) + ~is_backward[following]
    ]
    return components(2 * len(surface.triangles), pairs).reshape(-1, 2)


def _winding_number(corners: np.ndarray) -> float:
    """Of triangles around the origin: the sum of their solid angles, over that of a sphere."""
    a, b, c = (corners / np.linalg.norm(corners, axis=2)[..., None]).transpose(1, 0, 2)
    angles = np.arctan2((np.cross(a, b) * c).sum(1), 1 + (a * b + b * c + c * a).sum(1))
    return float(angles.sum() / (2 * np.pi))


def parts_beside(surface: Surface) -> np.ndarray:
    """(triangles, 2): the part of space on each side. Enclosed parts count from 1. The surface
    must be closed, and not cross itself."""
    shells, corners = _shells(surface), surface.points[surface.triangles]
    members = [at for _, at in grouped(shells.ravel())]
    # Turned away from the part that they bound, so that an outer boundary has a positive volume.
    faces = np.stack([corners[:, ::-1], corners], axis=1).reshape(-1, 3, 3)
    turned = [faces[at] for at in members]
    volumes = np.array([np.linalg.det(rows - rows[0, 0]).sum() for rows in turned])
    parts = np.cumsum(volumes > 0) * (volumes > 0)
    bodies = components(len(members), shells)
    lows = np.array([rows.min((0, 1)) for rows in turned])
    highs = np.array([rows.max((0, 1)) for rows in turned])
    for hole in np.flatnonzero(volumes <= 0):
        place = turned[hole][0].mean(0)
        is_around = (lows < place).all(1) & (place < highs).all(1) & (bodies != bodies[hole])
        for shell in sorted(np.flatnonzero(is_around & (volumes > 0)), key=volumes.__getitem__):
            if _winding_number(turned[shell] - place) > 0.5:
                parts[hole] = parts[shell]
                break
    return parts[shells]
