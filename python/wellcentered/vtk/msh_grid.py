"""A .msh file as an unstructured grid."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules import vtkCommonDataModel as model

from .. import msh
from .._library import Error
from ..regions import GROUP
from . import arrays

__all__ = ["read_grid"]

_LINEAR = {
    "point": model.VTK_VERTEX,
    "line": model.VTK_LINE,
    "triangle": model.VTK_TRIANGLE,
    "quadrangle": model.VTK_QUAD,
    "tetrahedron": model.VTK_TETRA,
    "hexahedron": model.VTK_HEXAHEDRON,
    "prism": model.VTK_WEDGE,
    "pyramid": model.VTK_PYRAMID,
}
# By Gmsh's type: VTK's, and its nodes in Gmsh's numbers. The others are shown by their corners.
_CURVED = {
    8: (model.VTK_QUADRATIC_EDGE, range(3)),
    9: (model.VTK_QUADRATIC_TRIANGLE, range(6)),
    16: (model.VTK_QUADRATIC_QUAD, range(8)),
    10: (model.VTK_BIQUADRATIC_QUAD, range(9)),
    11: (model.VTK_QUADRATIC_TETRA, (*range(8), 9, 8)),
}


def _find(known: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The index of each wanted tag, or -1."""
    order = np.r_[np.argsort(known, kind="stable"), -1]
    found = order[np.searchsorted(known[order[:-1]], wanted)]
    return np.where(np.r_[known, 0][found] == wanted, found, -1)


def _add_groups(grid: Any, file: msh.Msh) -> None:
    """A cell may be in several groups, so each name is also an array of 0 and 1."""
    dimensions = np.repeat(
        [msh.SHAPES[msh.SHAPE_OF[block.kind]][0] for block in file.blocks],
        [len(block.tags) for block in file.blocks],
    )
    physical = np.concatenate([block.physical for block in file.blocks]).astype(np.int32)
    elementary = np.concatenate([block.elementary for block in file.blocks]).astype(np.int32)
    arrays.add_arrays(
        grid.GetCellData(), {"gmsh:physical": physical, "gmsh:geometrical": elementary}
    )
    members: dict[str, np.ndarray] = {}
    for (dimension, group), name in file.names.items():
        entities = [
            tag for (d, tag), groups in file.groups.items() if d == dimension and group in groups
        ]
        is_in = (dimensions == dimension) & ((physical == group) | np.isin(elementary, entities))
        members[GROUP + name] = members.get(GROUP + name, 0) | is_in.astype(np.uint8)
    arrays.add_arrays(grid.GetCellData(), members)


def _add_data(grid: Any, file: msh.Msh) -> None:
    """Of several steps, the last is shown. It may come in parts, one for each partition."""
    element_tags = np.concatenate([block.tags for block in file.blocks])
    fields: dict[tuple[str, bool], list[msh.Data]] = {}
    for data in file.data:
        fields.setdefault((data.name, data.on_nodes), []).append(data)
    for (name, on_nodes), parts in fields.items():
        last = max(part.step for part in parts)
        parts = [part for part in parts if part.step == last]
        tags = file.tags if on_nodes else element_tags
        values = np.full((len(tags), max(part.values.shape[1] for part in parts)), np.nan)
        for part in parts:
            found = _find(part.tags, tags)
            values[found >= 0, : part.values.shape[1]] = part.values[found[found >= 0]]
        arrays.add_arrays(grid.GetPointData() if on_nodes else grid.GetCellData(), {name: values})


def read_grid(path: str) -> Any:
    """Returns the mesh of a .msh file as a vtkUnstructuredGrid, without needing Gmsh.

    Groups and fields become arrays. Of a field with several steps, the last is taken.

    path: the file, in version 1 to 4 of the format, as text or binary.
    """
    file = msh.read(path)
    types, rows = [], []
    for block in file.blocks:
        shape = msh.SHAPE_OF[block.kind]
        corners = arrays.WEDGE_ORDER if shape == "prism" else range(msh.SHAPES[shape][1])
        kind, nodes = _CURVED.get(block.kind, (_LINEAR[shape], corners))
        types.append(kind)
        rows.append(block.nodes[:, list(nodes)])
    connectivity = _find(file.tags, np.concatenate([r.ravel() for r in rows]))
    if (connectivity < 0).any():
        raise Error(f"{path}: an element has a node that the file lacks")
    counts = [len(r) for r in rows]
    grid = arrays.make_grid(
        file.points,
        np.repeat(types, counts),
        np.repeat([r.shape[1] for r in rows], counts),
        connectivity,
    )
    _add_groups(grid, file)
    _add_data(grid, file)
    return grid
