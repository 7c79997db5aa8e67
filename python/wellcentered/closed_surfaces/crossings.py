"""Finds where a surface crosses or touches itself. Gmsh cannot be asked: it meshes each body by
itself, and overlooks some facets that overlap in one plane."""

from __future__ import annotations

from typing import Iterator

import numpy as np

from .surface import SAME_POINT, SIDES, Surface

# An edge that leaves a triangle's corner lies on it if it stays within the tolerance for this many
# times that length. The angle is 0.06 degrees, and Gmsh refuses any under 0.1.
_REACH = 1e3
_PAIRS_AT_ONCE = 1 << 14  # bounds the memory


def _near_pairs(lows: np.ndarray, highs: np.ndarray) -> Iterator[np.ndarray]:
    """Batches of the pairs of boxes that overlap, from a tree of boxes around boxes."""
    depth, order = int(len(lows) - 1).bit_length(), np.arange(len(lows))
    for level in range(depth, 0, -1):  # each node is halved along its longest side
        nodes, middles = np.arange(len(order)) >> level, (lows + highs)[order]
        firsts = np.arange(0, len(order), 1 << level)
        sides = np.maximum.reduceat(middles, firsts) - np.minimum.reduceat(middles, firsts)
        order = order[np.lexsort([middles[np.arange(len(order)), sides.argmax(1)[nodes]], nodes])]
    padding = np.full(((1 << depth) - len(order), 3), np.inf)
    tree = [(np.r_[lows[order], padding], np.r_[highs[order], -padding])]
    for _ in range(depth):
        low, high = tree[-1]
        tree.append((np.minimum(low[::2], low[1::2]), np.maximum(high[::2], high[1::2])))
    pending = [(depth, np.zeros((1, 2), int))]
    while pending:
        level, pairs = pending.pop()
        if level == 0:
            yield order[pairs[pairs[:, 0] < pairs[:, 1]]]
            continue
        pairs = (2 * pairs[:, None] + [[0, 0], [0, 1], [1, 0], [1, 1]]).reshape(-1, 2)
        (low, high), (a, b) = tree[level - 1], pairs.T
        pairs = pairs[(a <= b) & (low[a] <= high[b]).all(1) & (low[b] <= high[a]).all(1)]
        for first in range(0, len(pairs), _PAIRS_AT_ONCE):
            pending.append((level - 1, pairs[first : first + _PAIRS_AT_ONCE]))


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _contacts(
    ends: np.ndarray, corners: np.ndarray, is_joined: np.ndarray, gap: float
) -> np.ndarray:
    """A point of each edge that comes within the gap of its triangle.

    ends: (n, 2, 3). corners: (n, 3, 3). is_joined: (n,) whether the edge starts at a corner.
    """
    spans = np.roll(corners, -1, axis=1) - corners
    normals = _unit(np.cross(spans[:, :1], spans[:, 1:2]))
    # The edge is clipped by the planes above and below the triangle, and through its sides.
    outward = np.concatenate([normals, -normals, _unit(np.cross(spans, normals))], axis=1)
    bases = corners[:, [0, 0, 0, 1, 2]]
    # From a corner, it must enter the triangle, and not only run beside it.
    margins = np.where(is_joined[:, None], [gap, gap, -gap, -gap, -gap], gap)
    start, end = (((ends[:, i, None] - bases) * outward).sum(2) - margins for i in (0, 1))
    cuts, along = start / (start - end), ends[:, 1] - ends[:, 0]
    first, last = np.where(start > 0, cuts, 0).max(1), np.where(end > 0, cuts, 1).min(1)
    first = np.maximum(first, is_joined * _REACH * gap / np.linalg.norm(along, axis=1))
    is_met = (first <= last) & ((start <= 0) | (end <= 0)).all(1)
    places = ends[:, 0] + ((first + last) / 2)[:, None] * along
    # The planes through a needle's sides meet far beyond its tip.
    is_near = (corners.min(1) - 2 * gap <= places) & (places <= corners.max(1) + 2 * gap)
    return places[is_met & is_near.all(1)]


def find_crossing(surface: Surface) -> np.ndarray | None:
    """A point where two triangles meet other than in a common corner or edge, if there is one."""
    points, triangles, gap = surface.points, surface.triangles, SAME_POINT * surface.diagonal
    for pairs in _near_pairs(points[triangles].min(1) - gap, points[triangles].max(1) + gap):
        edges = triangles[pairs.ravel()][:, SIDES].reshape(-1, 2)
        others = np.repeat(triangles[pairs[:, ::-1].ravel()], 3, axis=0)
        is_shared = (edges[:, :, None] == others[:, None]).any(2)
        edges = np.where(is_shared[:, 1:], edges[:, ::-1], edges)
        at = ~is_shared.all(1)
        with np.errstate(divide="ignore", invalid="ignore"):  # of edges parallel to a plane
            places = _contacts(points[edges[at]], points[others[at]], is_shared[at].any(1), gap)
        if len(places):
            return places[0]
    return None
