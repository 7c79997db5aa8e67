"""An unstructured grid or polydata as simplices, and back. Other cells pass through."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import vtkVersion

from .._layers import CORNER_COUNTS, PRISM, QUADRANGLE
from .._library import POINT_FIXED, POINT_FROZEN, Error
from ..high_order import Layout
from ..optimizer import Outcome
from ..regions import USUAL_NAMES
from ..simplices import Simplices, as_corners, as_labels, as_points
from . import arrays

__all__ = ["Dataset"]

Roles = model.vtkDataSetAttributes
_SIMPLEX_TYPES = model.VTK_VERTEX, model.VTK_LINE, model.VTK_TRIANGLE, model.VTK_TETRA
_POLYDATA_PARTS = "Verts", "Lines", "Polys", "Strips"
_HIGH_ORDER_TYPES = (
    (),
    (model.VTK_QUADRATIC_EDGE, model.VTK_LAGRANGE_CURVE),
    (model.VTK_QUADRATIC_TRIANGLE, model.VTK_BIQUADRATIC_TRIANGLE, model.VTK_LAGRANGE_TRIANGLE),
    (model.VTK_QUADRATIC_TETRA, model.VTK_LAGRANGE_TETRAHEDRON),
)
_REFUSED = {
    model.VTK_POLYHEDRON: "polyhedra",
    model.VTK_TRIANGLE_STRIP: "strips; apply Triangulate first",
}


def _read_cell_array(cells: Any) -> tuple[np.ndarray, np.ndarray]:
    if cells is None or cells.GetNumberOfCells() == 0:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    return (
        np.diff(arrays.to_numpy(cells.GetOffsetsArray())),
        arrays.to_numpy(cells.GetConnectivityArray()),
    )


def read_cells(data: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The type and size of each cell, and all their points."""
    if data.IsA("vtkUnstructuredGrid") and data.GetNumberOfCells() > 0:
        types = data.GetCellTypesArray() if _is_before_9_6() else data.GetCellTypes()
        return (arrays.to_numpy(types), *_read_cell_array(data.GetCells()))
    if data.IsA("vtkUnstructuredGrid"):
        raise Error("the mesh has no triangles or tetrahedra")
    if not data.IsA("vtkPolyData"):
        raise Error(
            f"{data.GetClassName()} is no unstructured grid or polydata; for several "
            "blocks, apply Merge Blocks first"
        )
    parts = [_read_cell_array(getattr(data, f"Get{part}")()) for part in _POLYDATA_PARTS]
    others = model.VTK_POLY_VERTEX, model.VTK_POLY_LINE, model.VTK_POLYGON, model.VTK_TRIANGLE_STRIP
    types = [
        np.where((sizes == d + 1) & (d < 3), _SIMPLEX_TYPES[d], others[d])
        for d, (sizes, _) in enumerate(parts)
    ]
    return (
        np.concatenate(types),
        np.concatenate([part[0] for part in parts]),
        np.concatenate([part[1] for part in parts]),
    )


def cell_of(data: Any, index: int) -> Any:
    """VTK's own cell, also from a subclass that gives another."""
    kind = model.vtkPolyData if data.IsA("vtkPolyData") else model.vtkUnstructuredGrid
    return kind.GetCell(data, index)


def _is_before_9_6() -> bool:
    return (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) < (9, 6)


def _scalar_array(attributes: Any, name: str, option: str) -> Any:
    array = attributes.GetAbstractArray(name)
    if array is None or array.GetNumberOfComponents() != 1:
        raise Error(f'{option} is "{name}", but the input has no such array of one component')
    return array


class Dataset:
    """A VTK dataset, read for the filters.

    data: a vtkUnstructuredGrid or vtkPolyData, or PyVista's subclass. It is never changed.
    region_array: the name of the cell array of regions; "Automatic" tries the usual names, and
        "None" takes no array.
    merge_points: when points at the same place are one: "Always", "Never", or "Automatic" for when
        no two cells share a point.
    takes_layers: let prisms change with the triangles that they stand on.
    """

    def __init__(
        self,
        data: Any,
        region_array: str = "Automatic",
        merge_points: str = "Automatic",
        takes_layers: bool = False,
    ) -> None:
        self.data = data
        self.types, self.sizes, self.connectivity = read_cells(data)
        for kind in set(np.unique(self.types).tolist()) & set(_REFUSED):
            raise Error(f"the mesh has {_REFUSED[kind]}")
        self.firsts = np.cumsum(self.sizes) - self.sizes
        points = as_points(
            arrays.to_numpy(data.GetPoints().GetData()) if data.GetPoints() else np.zeros((0, 3))
        )
        if len(
            self.connectivity
        ) and not 0 <= self.connectivity.min() <= self.connectivity.max() < len(points):
            raise Error("a cell has a point index that is out of range")
        self.simplices = mesh = Simplices(points, {})
        self.regions = self._find_regions(region_array)
        ghosts = data.GetCellData().GetArray(Roles.GhostArrayName())
        # Hidden cells and those of other pieces pass through.
        is_own = True if ghosts is None else arrays.to_numpy(ghosts) == 0
        self.is_taken = np.isin(self.types, sum(_HIGH_ORDER_TYPES, _SIMPLEX_TYPES)) & is_own
        mesh.cell_arrays = [
            array.GetName()
            for array in map(
                data.GetCellData().GetArray, range(data.GetCellData().GetNumberOfArrays())
            )
            if array is not None and array.GetName()
        ]
        self.node_of = self._merge(merge_points)
        self.connectivity = self.node_of[self.connectivity]
        for d, kind in enumerate(_SIMPLEX_TYPES):
            cells = np.flatnonzero(
                self.is_taken & np.isin(self.types, (kind, *_HIGH_ORDER_TYPES[d]))
            )
            sizes = self.sizes[cells]
            if ((sizes <= d) | (sizes > d + 1) & (self.types[cells] == kind)).any():
                raise Error(f"a cell of type {kind} does not have {d + 1} points")
            rows = self.connectivity[self.firsts[cells, None] + np.arange(d + 1)]
            mesh.corners[d], mesh.element_ids[d] = as_corners(rows, "cells", (d + 1,)), cells
            self._add_nodes(d, cells)
            if self.regions is not None:
                values = arrays.to_numpy(self.regions)[cells]
                mesh.labels[d] = as_labels(len(cells), values)
                mesh.name_labels(d, self.regions.GetName(), values)
        if takes_layers and not mesh.high_order.layouts:
            self._take_layers(is_own)
        mesh.flag_points(self.connectivity[np.repeat(~self.is_taken, self.sizes)], POINT_FROZEN)
        others = np.flatnonzero(~np.isin(self.types, sum(_HIGH_ORDER_TYPES, _SIMPLEX_TYPES)))
        for cell in others[np.unique(self.types[others], return_index=True)[1]].tolist():
            mesh.other_dimension = max(mesh.other_dimension, cell_of(data, cell).GetCellDimension())

    def _take_layers(self, is_own: Any) -> None:
        mesh = self.simplices
        for kind, vtk_type in (PRISM, model.VTK_WEDGE), (QUADRANGLE, model.VTK_QUAD):
            width = CORNER_COUNTS[kind]
            cells = np.flatnonzero((self.types == vtk_type) & (self.sizes == width) & is_own)
            if not len(cells):
                return
            rows = self.connectivity[self.firsts[cells, None] + np.arange(width)]
            mesh.corners[kind], mesh.element_ids[kind] = as_corners(rows, "cells", (width,)), cells
            self.is_taken[cells] = True
            if self.regions is not None:
                mesh.labels[kind] = as_labels(len(cells), arrays.to_numpy(self.regions)[cells])

    def _add_nodes(self, d: int, cells: np.ndarray) -> None:
        kinds = np.c_[self.types[cells], self.sizes[cells]]
        for kind, size in np.unique(kinds[kinds[:, 1] > d + 1], axis=0).tolist():
            which = np.flatnonzero((kinds == (kind, size)).all(1))
            cell = cell_of(self.data, int(cells[which[0]]))
            places = np.reshape(cell.GetParametricCoords(), (-1, 3))
            if len(places) != size:
                raise Error(f"a cell of type {kind} does not have {len(places)} points")
            nodes = self.connectivity[self.firsts[cells[which], None] + np.arange(d + 1, size)]
            self.simplices.high_order.add(len(cells), which, Layout(places[d + 1 :, :d]), nodes)

    def _find_regions(self, name: str) -> Any:
        attributes = self.data.GetCellData()
        if name != "Automatic":
            return None if name == "None" else _scalar_array(attributes, name, "RegionArray")
        found = (attributes.GetAbstractArray(usual) for usual in USUAL_NAMES)
        return next((a for a in found if a is not None and a.GetNumberOfComponents() == 1), None)

    def _merge(self, when: str) -> np.ndarray:
        """For each point, the one that stands for it."""
        points = self.simplices.points
        is_soup = len(self.sizes) > 1 and np.bincount(self.connectivity).max() == 1
        if when == "Never" or (when == "Automatic" and not is_soup):
            return np.arange(len(points))
        _, firsts, groups = np.unique(points + 0.0, axis=0, return_index=True, return_inverse=True)
        return firsts[groups.ravel()]

    def fix_points(self, name: str) -> None:
        """Keeps some points from moving or going away.

        name: that of a point array with one component, which is not 0 at those points.
        """
        if name not in ("", "None"):
            values = arrays.to_numpy(
                _scalar_array(self.data.GetPointData(), name, "FixedPointArray")
            )
            self.simplices.flag_points(self.node_of[values != 0], POINT_FIXED)

    def _new_cells(self, outcome: Outcome) -> tuple[np.ndarray, np.ndarray]:
        """The source of each cell, ascending, and all their points."""
        others = np.flatnonzero(~self.is_taken)
        sources = np.concatenate(
            [others]
            + [
                self.simplices.element_ids[d][source]
                for d, source in outcome.element_source.items()
            ]
        )
        points = np.concatenate(
            [outcome.new_indices()[self.connectivity[np.repeat(~self.is_taken, self.sizes)]]]
            + [rows[rows >= 0] for rows in map(outcome.mesh.points_of, outcome.element_source)]
        )
        sizes, order = self.sizes[sources], np.argsort(sources, kind="stable")
        return sources[order], points[arrays.runs((np.cumsum(sizes) - sizes)[order], sizes[order])]

    def _make_shape(self, points: np.ndarray, sources: np.ndarray, connectivity: np.ndarray) -> Any:
        made, sizes = self.data.NewInstance(), self.sizes[sources]
        if made.IsA("vtkUnstructuredGrid"):
            made.ShallowCopy(arrays.make_grid(points, self.types[sources], sizes, connectivity))
            return made
        made.SetPoints(arrays.make_points(points))
        ends = np.cumsum([getattr(self.data, f"GetNumberOf{part}")() for part in _POLYDATA_PARTS])
        part_of = np.searchsorted(ends, sources, "right")
        for index, part in enumerate(_POLYDATA_PARTS):
            is_here = part_of == index
            getattr(made, f"Set{part}")(
                arrays.make_cells(sizes[is_here], connectivity[np.repeat(is_here, sizes)])
            )
        return made

    def rebuild(self, outcome: Outcome) -> Any:
        """Returns a new dataset of the input's class, with its arrays carried over.

        outcome: what the optimizer has made of this dataset's cells.
        """
        if not outcome.changed:
            made = self.data.NewInstance()
            made.DeepCopy(self.data)
        else:
            made = self._rebuild_changed(outcome)
        made.GetFieldData().DeepCopy(self.data.GetFieldData())
        arrays.add_arrays(made.GetFieldData(), {**outcome.summary, "Report": outcome.report})
        made = made if isinstance(made, type(self.data)) else type(self.data)(made)
        if hasattr(made, "copy_meta_from"):  # PyVista notes which arrays are bool or complex
            made.copy_meta_from(self.data, deep=True)
        return made

    def _cell_normals(self, given: np.ndarray, outcome: Outcome, sources: np.ndarray) -> np.ndarray:
        """Those of the new triangles, each on the side that its source's was."""
        normals, triangles = given[sources], self.simplices.element_ids[2]
        rows = np.flatnonzero(np.isin(sources, triangles))
        order = np.argsort(outcome.element_source[2], kind="stable")
        a, b, c = outcome.mesh.points[outcome.mesh.corners[2][order].T]
        new = np.cross(b - a, c - a)
        new /= np.maximum(np.linalg.norm(new, axis=1, keepdims=True), 1e-300)
        normals[rows] = np.where((new * normals[rows]).sum(1, keepdims=True) < 0, -new, new)
        return normals

    def _rebuild_changed(self, outcome: Outcome) -> Any:
        sources, connectivity = self._new_cells(outcome)
        was = outcome.point_source
        kept = np.flatnonzero((was < 0) | (self.node_of[was] == was))
        made = self._make_shape(
            outcome.mesh.points[kept], sources, np.searchsorted(kept, connectivity)
        )
        nearest = outcome.carry_point_data(np.arange(len(self.node_of)))[kept]

        def renumbered(array: Any, taken: np.ndarray) -> Any:
            return arrays.gather(array, taken, arrays.to_numpy(array).min() + np.arange(len(taken)))

        def at_points(array: Any, role: int) -> Any:
            if role == Roles.GLOBALIDS:
                return renumbered(array, nearest)
            if not arrays.is_numeric(array) or role == Roles.PEDIGREEIDS:
                return arrays.gather(array, nearest)
            values = outcome.carry_point_data(arrays.to_numpy(array))[kept]
            if role == Roles.NORMALS:
                values /= np.maximum(np.linalg.norm(values, axis=1, keepdims=True), 1e-30)
            return arrays.gather(array, nearest, values)

        def at_cells(array: Any, role: int) -> Any:
            if array.GetName() in outcome.densities:
                values, numbers = arrays.to_numpy(array), self.simplices.element_ids
                carried = outcome.transfer.carry_all(values, numbers, sources)
                if values.dtype.kind == "f":
                    return arrays.gather(array, sources, carried)
                holder = model.vtkFieldData()
                arrays.add_arrays(holder, {array.GetName(): carried})
                return holder.GetAbstractArray(0)
            if role == Roles.NORMALS:
                normals = self._cell_normals(arrays.to_numpy(array), outcome, sources)
                return arrays.gather(array, sources, normals)
            if role == Roles.GLOBALIDS:
                return renumbered(array, sources)
            return arrays.gather(array, sources)

        arrays.carry_arrays(self.data.GetPointData(), made.GetPointData(), at_points)
        arrays.carry_arrays(self.data.GetCellData(), made.GetCellData(), at_cells)
        return made
