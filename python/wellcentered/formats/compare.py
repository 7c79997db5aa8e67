"""Tells what a file has lost. Writers renumber, sort and round, so things are compared by sums over
the cells, weighted by their measure and place."""

from __future__ import annotations

import math
import zlib

import numpy as np

from .. import quality
from ..regions import USUAL_NAMES
from ..simplices import Simplices
from .contents import CELLS, Cells, Contents, Item

_SLOPE = np.array([0.37, 0.61, 0.83])  # of the weight across the mesh; no symmetry cancels it
_TOLERANCE = 1e-6  # text formats keep seven digits or more
_MOST_TOLERANCE = 1e-2


def _measures(points: np.ndarray, block: Cells) -> np.ndarray:
    """Those of simplices; for other cells, a size that does not depend on the order of nodes."""
    if not block.is_simplex:
        return np.linalg.norm(np.ptp(points[block.data], axis=1), axis=1) ** block.dim
    if block.dim == 0:
        return np.ones(len(block))
    origin = points.take(block.data[:, 0], 0)
    edges = [points.take(block.data[:, i + 1], 0) - origin for i in range(block.dim)]
    span = edges[0] if block.dim == 1 else np.cross(edges[0], edges[1])
    if block.dim == 3:
        return abs(np.einsum("ij,ij->i", span, edges[2])) / 6
    return np.sqrt(np.einsum("ij,ij->i", span, span)) / math.factorial(block.dim)


def _as_numbers(values: np.ndarray) -> np.ndarray:
    """Rows of reals, from an array of any type and shape."""
    if values.dtype.kind in "OSU":
        texts = [v if isinstance(v, bytes) else str(v).encode() for v in values.ravel().tolist()]
        values = np.reshape([zlib.crc32(text) for text in texts], values.shape)
    return np.asarray(values, float).reshape(len(values), -1)


class _Sums:
    """Each sum comes as two rows: its values, and the sizes that their errors scale with."""

    def __init__(self, contents: Contents, low: np.ndarray, extent: float, kinds: list[str]):
        self.contents, self.kinds = contents, kinds
        points = (contents.points - low) / extent
        height = 1 + points @ _SLOPE
        self.kind_of = np.full(contents.cell_count, len(kinds))
        self.weights = np.zeros(contents.cell_count)
        self.point_weights = np.zeros(len(points))
        for block, span in contents.spans():
            if block.type in kinds and len(block):
                self.kind_of[span] = kinds.index(block.type)
                self.weights[span] = _measures(points, block) * height[block.data].mean(1)
        if contents.point_data or contents.point_sets:
            for block, span in contents.spans():
                np.add.at(self.point_weights, block.data, self.weights[span, None])
            self.point_weights *= height

    def of_cells(self, members: np.ndarray | slice) -> np.ndarray:
        kinds, size = self.kind_of[members], len(self.kinds) + 1
        counts = np.bincount(kinds, minlength=size)[:-1]
        sums = np.bincount(kinds, self.weights[members], size)[:-1]
        return np.array([np.c_[counts, sums], np.c_[0 * counts, sums]])

    def of(self, item: Item) -> np.ndarray:
        values = getattr(self.contents, item.member)[item.name]
        if item.member == "cell_sets":
            return self.of_cells(values)
        if item.member == "point_sets":
            return np.full((2, 1), self.point_weights[values].sum())
        rows = _as_numbers(np.atleast_1d(values)) if np.size(values) else np.zeros((0, 1))
        is_known = np.isfinite(rows)
        rows = np.where(is_known, rows, 0)
        if item.member == "field_data":
            return np.array([rows.ravel(), abs(rows.ravel())])
        weights = self.point_weights[None]
        if item.member == "cell_data":
            weights = self.weights * (self.kind_of == np.arange(len(self.kinds))[:, None])
        # The roots tell regions apart whose numbers have the same mean.
        roots, known = weights @ np.sqrt(abs(rows)), weights @ is_known
        return np.array([[weights @ rows, roots, known], [weights @ abs(rows), roots, known]])


class Comparison:
    """`found` is what a file gave back of `expected`. `precision` is that of its coordinates."""

    def __init__(self, expected: Contents, found: Contents, precision: float) -> None:
        low, extent = expected.points.min(0), float(np.ptp(expected.points, axis=0).max()) or 1.0
        size = extent / max(1, expected.cell_count) ** (1 / max(1, expected.dimension))
        rounding = precision * abs(expected.points).max() / size
        self.tolerance = min(_TOLERANCE + 10 * rounding, _MOST_TOLERANCE)
        self.kinds = [item.name for item in expected.items() if item.member == CELLS]
        self.expected, self.found = (_Sums(c, low, extent, self.kinds) for c in (expected, found))

    def _agree(self, wanted: np.ndarray, got: np.ndarray) -> bool:
        return wanted.shape == got.shape and bool(
            (abs(wanted[0] - got[0]) <= self.tolerance * wanted[1]).all()
        )

    def _is_kept(self, item: Item) -> bool:
        """Each format has its own name for the array of regions."""
        present = getattr(self.found.contents, item.member)
        names = [item.name, *(USUAL_NAMES if item.name in USUAL_NAMES else ())]
        wanted = self.expected.of(item)
        return any(
            self._agree(wanted, self.found.of(Item(item.member, name)))
            for name in names
            if name in present
        )

    def lost_cells(self) -> list[Item]:
        """The types whose count, measure or place differs."""
        wanted, got = self.expected.of_cells(slice(None)), self.found.of_cells(slice(None))
        return [
            Item(CELLS, kind)
            for i, kind in enumerate(self.kinds)
            if not self._agree(wanted[:, i], got[:, i])
        ]

    def lost_data(self) -> list[Item]:
        """The arrays and sets that differ, if no cells do."""
        items = self.expected.contents.items()
        return [item for item in items if item.member != CELLS and not self._is_kept(item)]


def faults(contents: Contents, coordinate_system: str) -> tuple[int, int]:
    """The cells that are not well-centered, and the facets that are not Delaunay."""
    top = max((block.dim for block in contents.blocks if block.is_simplex), default=0)
    rows = [b.data[:, : top + 1] for b in contents.blocks if b.is_simplex and b.dim == top]
    mesh = Simplices(contents.points, {top: np.concatenate(rows)}, merges_soup=True)
    mesh.coordinate_system = coordinate_system
    summary = quality.summarize(mesh, threads=1)
    return int(summary["NotWellCentered"]), int(summary["NonDelaunayFacets"])
