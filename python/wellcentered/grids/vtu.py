"""A grid as VTK's polygons or polyhedra."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._library import require
from ..regions import GROUP
from .arrays import GridArrays, Loops


def _faces_by_cell(grid: GridArrays) -> tuple[np.ndarray, Loops]:
    """Offsets of each cell's faces, and those faces turned outward."""
    inner, outer = grid.connections, grid.boundary
    count = len(inner.areas)
    cells = np.r_[inner.cells[:, 1], inner.cells[:, 0], outer.cells]
    order = np.argsort(cells, kind="stable")
    faces = grid.all_loops().take(np.where(order < count, order, order - count), order < count)
    return np.r_[0, np.cumsum(np.bincount(cells))], faces


def to_vtk(grid: GridArrays) -> Any:
    """A vtkUnstructuredGrid."""
    model = require("vtkmodules.vtkCommonDataModel", "A grid for ParaView")
    from ..vtk import arrays, filters

    if grid.polygons:
        sizes = np.diff(grid.polygons.offsets)
        data = arrays.make_grid(grid.vertices, model.VTK_POLYGON, sizes, grid.polygons.vertices)
    else:
        first_face, faces = _faces_by_cell(grid)
        data = filters.make_polyhedra(grid.vertices, first_face, *faces)
    fields = {"Volume": grid.volumes, "Center": grid.centers, "Material": grid.materials}
    for name, group in grid.groups.items():
        fields[f"{GROUP}{name}"] = np.zeros(len(grid.volumes), np.uint8)
        fields[f"{GROUP}{name}"][group.cells] = 1
    arrays.add_arrays(data.GetCellData(), fields)
    return data
