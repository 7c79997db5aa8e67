"""Has Gmsh mesh the flat facets of a surface again, where their triangles are too large or thin.

A facet is a connected set of triangles in one plane and in the same groups. Its outline stays, so
the surface keeps its shape exactly.
"""

from __future__ import annotations

from typing import Iterator

import numpy as np

from ..formats.by_gmsh import other_model
from ..formats.contents import grouped
from ..gmsh.api import gmsh
from ..gmsh.generating import LINE, TRIANGLE, generate
from .surface import Surface, components, number_rows, twins

# A point this near to a plane, over the surface's diagonal, is in it. STL's single precision rounds
# by a tenth of that.
_IN_PLANE = 1e-6
# A whole facet may leave the plane of its largest triangle by this many times as much, since that
# plane tilts with the rounding of its corners.
_WARP = 10
# A triangle or a facet that is over this many times as long as it is wide is a needle.
_NEEDLE = 8
# Its long edges are cut into pieces of this many widths. From longer ones the search is slow to get
# anywhere, and shorter ones only add cells.
_PIECE = 4
# But no piece is under this share of the size, or a facet of nearly no width would give millions.
_FINEST = 0.2
# A side may be this much longer than the size, as in Gmsh's own meshes.
_SLACK = 1.4


class _Facets:
    """Sides are numbered as in `Surface.sides`, and an edge is the sides with the same ends."""

    def __init__(self, surface: Surface) -> None:
        self.surface, self.sides, places = surface, surface.sides, surface.points[surface.triangles]
        self.normals = np.cross(places[:, 1] - places[:, 0], places[:, 2] - places[:, 0])
        self.areas = np.linalg.norm(self.normals, axis=1) / 2
        self.lengths = np.linalg.norm(np.diff(surface.points[self.sides], axis=1)[:, 0], axis=1)
        self.longest = self.lengths.reshape(-1, 3).max(1)
        self.heights = 2 * self.areas / self.longest
        numbers = number_rows(np.r_[self.sides, surface.corners[1]])
        self.edges, self.tagged_edges = np.split(numbers, [len(self.sides)])
        self.tolerance = _IN_PLANE * surface.diagonal
        inner = self._coplanar_twins()
        self.of_triangle = components(len(self.areas), inner // 3)
        # Many slight bends add up to a curved surface.
        inner = inner[~self._is_warped()[self.of_triangle[inner[:, 0] // 3]]]
        self.of_triangle = components(len(self.areas), inner // 3)
        self.of_side = np.repeat(self.of_triangle, 3)
        self.is_outline = np.ones(len(self.sides), bool)
        self.is_outline[inner] = False

    def _coplanar_twins(self) -> np.ndarray:
        """The pairs of sides that lie within a facet."""
        pairs, labels = twins(self.edges), self.surface.labels[2]
        is_larger = self.areas[pairs[:, 0] // 3] >= self.areas[pairs[:, 1] // 3]
        large, small = np.where(is_larger[:, None], pairs, pairs[:, ::-1]).T
        points, tips = self.surface.points, self.surface.triangles[:, [2, 0, 1]].ravel()
        start, end = points[self.sides[large].T]
        normals = self.normals[large // 3]
        offsets = abs(((points[tips[small]] - start) * normals).sum(1))
        is_level = offsets <= 2 * self.areas[large // 3] * self.tolerance
        is_unfolded = (np.cross(end - start, points[tips[small]] - start) * normals).sum(1) < 0
        # A triangle without area, which mends a T-junction, lies in the planes on both its sides.
        is_line = self.heights[small // 3] <= self.tolerance
        is_base = self.lengths[small] == self.longest[small // 3]
        return pairs[
            np.where(is_line, is_base, is_level & is_unfolded)
            & (labels[large // 3] == labels[small // 3])
            & ~np.isin(self.edges[large], self.tagged_edges)
        ]

    def largest_triangles(self) -> np.ndarray:
        """That of each facet, which tells its plane best."""
        order = np.argsort(-self.areas, kind="stable")
        return order[np.unique(self.of_triangle[order], return_index=True)[1]]

    def _is_warped(self) -> np.ndarray:
        places, bases = self.surface.points[self.surface.triangles], self.largest_triangles()
        spans = places - places[bases[self.of_triangle], :1]
        offsets = abs(np.einsum("tcx,tx->tc", spans, self.normals[bases[self.of_triangle]])).max(1)
        limits = 2 * self.areas[bases[self.of_triangle]] * _WARP * self.tolerance
        return np.bincount(self.of_triangle, offsets > limits) > 0

    def outlines(self, is_wanted: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        """Each facet of a mask, and the sides of its outline."""
        sides = np.flatnonzero(self.is_outline & is_wanted[self.of_side])
        return ((facet, sides[at]) for facet, at in grouped(self.of_side[sides]))

    def piece_counts(self, size: float) -> np.ndarray:
        """For each edge, into how many pieces it is cut."""
        perimeters = np.bincount(self.of_side, self.lengths * self.is_outline)
        widths = (2 * np.bincount(self.of_triangle, self.areas) / perimeters)[self.of_side]
        is_needle = self.lengths > _NEEDLE * widths
        sizes = np.where(is_needle, np.clip(_PIECE * widths, _FINEST * size, size), size)
        counts = np.where(self.lengths > _SLACK * sizes, np.ceil(self.lengths / sizes), 1)
        pieces = np.ones(self.edges.max() + 1, int)
        np.maximum.at(pieces, self.edges[self.is_outline], counts[self.is_outline].astype(int))
        return pieces


def merge_walls(surface: Surface) -> None:
    """Bodies that share a wall may each have cut it into other triangles. One copy stays."""
    facets = _Facets(surface)
    is_plain = facets.is_outline & (np.bincount(facets.edges)[facets.edges] < 3)
    is_wall = np.bincount(facets.of_side, is_plain) == 0
    is_kept, labels = np.ones(len(is_wall), bool), surface.labels[2]
    first_with: dict[bytes, int] = {}
    bases = facets.largest_triangles()
    for facet, sides in facets.outlines(is_wall):
        first = first_with.setdefault(np.sort(facets.edges[sides]).tobytes(), facet)
        if first != facet:
            is_kept[facet] = False
            labels[bases[first]] = surface.joint_label(labels[bases[[first, facet]]])
    labels[:] = labels[bases[facets.of_triangle]]
    surface.keep(2, is_kept[facets.of_triangle])


def _loops(lines: dict[int, list[int]]) -> Iterator[list[int]]:
    """Chains lines, given by their tags with their two ends. A line that is run backward has the
    negative of its tag."""
    leaving: dict[int, dict[int, int]] = {}
    for tag, (a, b) in lines.items():
        leaving.setdefault(a, {})[tag] = b
        leaving.setdefault(b, {})[-tag] = a
    for point in leaving:
        loop = []
        while leaving[point]:
            tag, point = leaving[point].popitem()
            del leaving[point][-tag]
            loop.append(tag)
        if loop:
            yield loop


def _add_geometry(facets: _Facets, is_chosen: np.ndarray, pieces: np.ndarray) -> None:
    """Points, lines and plane surfaces have the index of their point, edge and facet, plus 1."""
    geo, surface = gmsh.model.geo, facets.surface
    sides = np.flatnonzero(facets.is_outline & is_chosen[facets.of_side])
    sides = sides[np.unique(facets.edges[sides], return_index=True)[1]]
    ends = dict(zip((facets.edges[sides] + 1).tolist(), (facets.sides[sides] + 1).tolist()))
    # Within a facet, a vertex stays if it is tagged, or if another facet touches it there.
    uses = np.unique(np.c_[facets.sides[:, 0], facets.of_side], axis=0)
    is_needed = np.bincount(uses[:, 0], minlength=len(surface.points)) > 1
    is_needed[surface.corners[0]] = True
    uses = uses[is_needed[uses[:, 0]] & is_chosen[uses[:, 1]]]
    for point in np.union1d(facets.sides[sides], uses[:, 0]).tolist():
        geo.addPoint(*surface.points[point], 0, point + 1)
    for tag, (a, b) in ends.items():
        geo.addLine(a, b, tag)
        geo.mesh.setTransfiniteCurve(tag, int(pieces[tag - 1]) + 1)
    needed = {facet: uses[at, 0] for facet, at in grouped(uses[:, 1])}
    embedded = []
    for facet, sides in facets.outlines(is_chosen):
        tags, counts = np.unique(facets.edges[sides] + 1, return_counts=True)
        loops = list(_loops({tag: ends[tag] for tag in tags[counts == 1].tolist()}))
        if len(loops) > 1:  # the outer one comes first
            points = [np.array([ends[abs(tag)] for tag in loop]).ravel() - 1 for loop in loops]
            extents = [np.ptp(surface.points[each], axis=0) for each in points]
            loops.insert(0, loops.pop(int(np.linalg.norm(extents, axis=1).argmax())))
        geo.addPlaneSurface([geo.addCurveLoop(loop) for loop in loops], facet + 1)
        inside = np.setdiff1d(needed[facet], facets.sides[sides])
        embedded += [(0, inside + 1, facet), (1, tags[counts > 1], facet)]
    geo.synchronize()
    for dimension, inner, facet in embedded:
        if len(inner):
            gmsh.model.mesh.embed(dimension, inner, 2, facet + 1)


def _direction(corners: np.ndarray) -> np.ndarray:
    """Of each line, or of each triangle's normal."""
    spans = corners[:, 1:] - corners[:, :1]
    return spans[:, 0] if spans.shape[1] == 1 else np.cross(spans[:, 0], spans[:, 1])


def _replace(
    surface: Surface, dimension: int, is_old: np.ndarray, parts: list[np.ndarray], like: np.ndarray
) -> None:
    """Puts parts in place of some elements. Each part is turned and labelled like an old one."""
    old, labels = surface.corners[dimension], surface.labels[dimension]
    new = np.concatenate([np.zeros(0, int), *parts]).reshape(-1, dimension + 1)
    sources = np.repeat(like, [len(part) // (dimension + 1) for part in parts])
    turns = _direction(surface.points[new]) * _direction(surface.points[old[sources]])
    new = np.where(turns.sum(1)[:, None] < 0, new[:, ::-1], new)
    surface.corners[dimension] = np.r_[old[~is_old], new]
    surface.labels[dimension] = np.r_[labels[~is_old], labels[sources]]


def remesh(surface: Surface, size: float) -> None:
    """Leaves triangles of up to about that size. If Gmsh fails, as on a facet that overlaps
    itself, the surface stays as it was."""
    facets = _Facets(surface)
    pieces = facets.piece_counts(size)
    is_poor = facets.longest > np.minimum(_SLACK * size, _NEEDLE * facets.heights)
    is_chosen = np.bincount(facets.of_triangle, is_poor) > 0
    is_chosen &= np.bincount(facets.of_triangle) > 1
    is_chosen[facets.of_side[pieces[facets.edges] > 1]] = True
    chosen, is_cut = np.flatnonzero(is_chosen), pieces[facets.tagged_edges] > 1
    if not len(chosen):
        return
    with other_model():
        _add_geometry(facets, is_chosen, pieces)
        errors, mesh = generate(2, {"Mesh.MeshSizeMax": size}), gmsh.model.mesh
        tags, places, _ = mesh.getNodes()
        index = np.zeros(int(tags.max()) + 1, int)
        index[tags] = len(surface.points) + np.arange(len(tags))
        for _, tag in gmsh.model.getEntities(0):
            index[mesh.getNodes(0, tag)[0]] = tag - 1
        lines = [mesh.getElementsByType(LINE, e + 1)[1] for e in facets.tagged_edges[is_cut]]
        triangles = [mesh.getElementsByType(TRIANGLE, facet + 1)[1] for facet in chosen]
    if errors or not all(map(len, triangles)):
        return
    surface.points = np.r_[surface.points, places.reshape(-1, 3)]
    _replace(surface, 1, is_cut, [index[nodes] for nodes in lines], np.flatnonzero(is_cut))
    bases = facets.largest_triangles()[chosen]
    _replace(surface, 2, is_chosen[facets.of_triangle], [index[n] for n in triangles], bases)
