"""The circumcentric dual: its measures, and shapes to draw it with."""
from __future__ import annotations

import ctypes
import math
from dataclasses import dataclass
from typing import Any, Iterable

import numpy as np

from . import _library as library
from ._library import copy_array, core
from .simplices import Simplices

CELLS, EDGES, NEGATIVE_PARTS = range(3)


@dataclass
class Dual:
    """Signed measures, clipped at the boundary. Lists are by the dimension k of primal simplices.

    The 0-simplices are the mesh's points, and the highest are its cells, both in their order.
    """

    simplices: list[np.ndarray]
    centers: list[np.ndarray]
    primal_measure: list[np.ndarray]
    dual_measure: list[np.ndarray]
    cell_faces: list[np.ndarray]  # the k-faces of each cell
    cell_parts: list[np.ndarray]  # the part of each one's dual measure that lies in the cell
    edge_ratio: np.ndarray  # for each facet: its dual edge's length over its size

    def hodge_star(self, k: int, coefficient: Any = None) -> Any:
        """The diagonal Hodge star of k-forms as a SciPy matrix, weighted by cell values."""
        sparse = library.require("scipy.sparse", "A Hodge star")
        measure = self.dual_measure[k]
        if coefficient is not None:
            parts = self.cell_parts[k] * np.asarray(coefficient, float).reshape(-1, 1)
            measure = np.bincount(self.cell_faces[k].ravel(), parts.ravel(), len(measure))
        return sparse.diags(measure / self.primal_measure[k], format="csr")


@dataclass
class Shapes:
    """As wc_shapes."""

    points: np.ndarray
    first_loop: np.ndarray
    first_point: np.ndarray
    loop_points: np.ndarray
    primal: np.ndarray
    cell: np.ndarray
    measure: np.ndarray


def _read_dual(dual: library.Dual) -> Dual:
    top = dual.dimension
    counts, cells = list(enumerate(dual.count[: top + 1])), dual.count[top]
    return Dual(
        [copy_array(dual.corners[k], np.int32, n, k + 1) for k, n in counts],
        [copy_array(dual.centers[k], np.float64, n, 3) for k, n in counts],
        [copy_array(dual.primal_measure[k], np.float64, n) for k, n in counts],
        [copy_array(dual.dual_measure[k], np.float64, n) for k, n in counts],
        [
            copy_array(dual.cell_faces[k], np.int32, cells, math.comb(top + 1, k + 1))
            for k, _ in counts
        ],
        [
            copy_array(dual.cell_parts[k], np.float64, cells, math.comb(top + 1, k + 1))
            for k, _ in counts
        ],
        copy_array(dual.edge_ratio, np.float64, dual.count[top - 1]),
    )


def _make_shapes(view: library.Mesh, dual: Any, kind: int) -> Shapes:
    made = ctypes.POINTER(library.Shapes)()
    library.call(core.wc_shapes_create, ctypes.byref(view), dual, kind, ctypes.byref(made))
    try:
        shapes = made.contents
        first_loop = copy_array(shapes.first_loop, np.int64, shapes.count + 1)
        first_point = copy_array(shapes.first_point, np.int64, first_loop[-1] + 1)
        return Shapes(
            copy_array(shapes.points, np.float64, shapes.point_count, 3),
            first_loop,
            first_point,
            copy_array(shapes.loop_points, np.int64, first_point[-1]),
            copy_array(shapes.primal, np.int32, shapes.count),
            copy_array(shapes.cell, np.int32, shapes.count),
            copy_array(shapes.measure, np.float64, shapes.count),
        )
    finally:
        core.wc_shapes_free(made)


def make_dual(mesh: Simplices, kinds: Iterable[int] = ()) -> tuple[Dual, list[Shapes]]:
    view, made = mesh.view(), ctypes.POINTER(library.Dual)()
    library.call(core.wc_dual_create, ctypes.byref(view), ctypes.byref(made))
    try:
        return _read_dual(made.contents), [_make_shapes(view, made, kind) for kind in kinds]
    finally:
        core.wc_dual_free(made)
