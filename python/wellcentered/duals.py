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
    """The circumcentric dual of a mesh of m cells: triangles (d = 2) or tetrahedra (d = 3).

    A k-simplex is a point (k = 0), an edge (1), a triangle (2) or a tetrahedron (3) of the mesh.
    Its dual joins the circumcenters of the cells around it, has d - k dimensions, and ends at the
    boundary. Each field but the last is a list with an array for each k from 0 to d, where n[k] is
    the number of k-simplices. L is the mesh's unit of length; on the globe it is the metre.

    simplices: (n[k], k + 1) indices of points. Points and cells are those of the mesh, in its
        order. Edges, and the faces of tetrahedra, are sorted and have ascending corners.
    centers: (n[k], 3) the circumcenter of each simplex, in the mesh's coordinates.
    primal_measure: (n[k],) its length, area or volume, in L^k; 1 for a point.
    dual_measure: (n[k],) that of its dual, in L^(d - k); 1 for a cell. It is signed: a part counts
        as negative where a circumcenter lies outside its simplex.
    cell_faces: (m, c) the k-simplices of each cell, as rows of `simplices[k]`. By the cell's
        corners, edges come as 01, 02, 12, 03, 13, 23, and triangles as 012, 013, 023, 123.
    cell_parts: (m, c) the part of each one's dual measure that lies in that cell, in L^(d - k).
        The parts of a simplex add up to its `dual_measure`.
    edge_ratio: (n[d - 1],) the length of each facet's dual edge over the facet's size, which is an
        edge's length, or the side of the equilateral triangle with a face's area. Near 0, two
        circumcenters nearly meet.
    """

    simplices: list[np.ndarray]
    centers: list[np.ndarray]
    primal_measure: list[np.ndarray]
    dual_measure: list[np.ndarray]
    cell_faces: list[np.ndarray]
    cell_parts: list[np.ndarray]
    edge_ratio: np.ndarray

    def hodge_star(self, k: int, coefficient: Any = None) -> Any:
        """The dual over primal measure, in L^(d - 2k), as a diagonal SciPy matrix of n[k] rows.

        k: the dimension of the simplices. 0 gives the volume around each point, 1 the conductance
            of each edge, and d - 1 the resistance across each facet.
        coefficient: (m,) a value for each cell, such as a conductivity, which multiplies the
            parts of the dual in that cell. Its unit multiplies the result's.
        """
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
