"""From arrays, or from what a file holds, to a mesh with groups."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._layers import CORNER_COUNTS, PRISM, QUADRANGLE
from .._library import Error
from ..formats.contents import Cells, Contents, grouped
from ..simplices import Simplices, as_corners, as_labels, as_points
from .building import Source

_TYPES = {"vertex": 0, "line": 1, "triangle": 2, "tetra": 3, "quad": QUADRANGLE, "wedge": PRISM}


def _add_labels(source: Source, kind: int, labels: Any) -> None:
    numbers = source.mesh.labels[kind] = as_labels(len(source.mesh.corners[kind]), labels)
    values = np.ravel(labels)
    for _, members in grouped(numbers):
        source.groups.setdefault(values[members[:1]].tolist()[0], {})[kind] = members


def from_arrays(points: Any, cells: Any, labels: Any, facets: Any, facet_labels: Any) -> Source:
    """Each label names a group. Where a facet's equals a cell's, the group holds both."""
    corners = as_corners(cells, "cells", (3, 4, 6))
    top = {3: 2, 4: 3, 6: PRISM}[corners.shape[1]]
    mesh = Simplices(as_points(points), {top: corners}, merges_soup=True)
    source = Source(mesh, np.zeros(len(corners), int) if labels is None else np.ravel(labels))
    if labels is not None:
        _add_labels(source, top, labels)
    if facets is not None:
        rows = as_corners(facets, "facets", (3, 4) if top == PRISM else (top,))
        kind = QUADRANGLE if rows.shape[1] == 4 else rows.shape[1] - 1
        mesh.corners[kind] = rows
        _add_labels(
            source, kind, np.zeros(len(rows), int) if facet_labels is None else facet_labels
        )
    return source


def contents_of(mesh: Any) -> Contents:
    """Of a meshio mesh or a VTK dataset."""
    if hasattr(mesh, "GetCellData"):
        from ..formats.by_vtk import from_dataset

        return from_dataset(mesh)
    if not hasattr(mesh, "cells_dict"):
        raise TypeError(
            f"give points and cells, or a meshio or PyVista mesh, not {type(mesh).__name__}"
        )
    made = Contents(as_points(mesh.points), [Cells.of(b.type, b.data) for b in mesh.cells])
    made.cell_data = {name: np.concatenate(parts) for name, parts in mesh.cell_data.items()}
    made.point_sets = {name: np.asarray(members) for name, members in mesh.point_sets.items()}
    for name, parts in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            spans = zip(made.spans(), parts)
            rows = [s.start + np.asarray(p, np.int64) for (_, s), p in spans if p is not None]
            made.cell_sets[name] = np.concatenate([np.zeros(0, np.int64), *rows])
    tags, dimensions = made.cell_data.get("gmsh:physical"), made.for_each_cell(lambda b: b.dim)
    for name, value in mesh.field_data.items():
        if tags is not None and np.shape(value) == (2,) and name not in made.cell_sets:
            made.cell_sets[name] = np.flatnonzero((tags == value[0]) & (dimensions == value[1]))
    return made


def _type_of(block: Cells) -> int:
    if block.type not in _TYPES:
        raise Error(
            f"a grid needs linear triangles, tetrahedra or prisms, not {block.type} cells"
        )
    return _TYPES[block.type]


def from_contents(contents: Contents, region_array: str | None = None) -> Source:
    """The sets are the groups. A facet in none goes by the number of its region, if it has one."""
    if region_array and region_array not in contents.cell_data:
        raise Error(f'the mesh has no cell array "{region_array}"')
    regions = contents.cell_data[region_array] if region_array else contents.regions()
    types = contents.for_each_cell(lambda block: _type_of(block) if len(block) else 0)
    sets = {name: members for name, members in contents.cell_sets.items() if len(members)}
    if regions is not None:
        is_named = contents.mask(np.concatenate([np.zeros(0, int), *sets.values()]))
        dimensions = contents.for_each_cell(lambda block: block.dim)
        for value in np.unique(regions[~is_named]).tolist():
            for d in np.unique(dimensions[~is_named & (regions == value)]).tolist():
                name = f"{('point', 'curve', 'surface', 'volume')[d]}_{value}"
                if value and name not in sets:
                    sets[name] = np.flatnonzero(~is_named & (regions == value) & (dimensions == d))
    columns = [contents.mask(members) for members in sets.values()]
    labels = as_labels(len(types), *columns, *([] if regions is None else [regions]))

    mesh, index = Simplices(as_points(contents.points), {}, merges_soup=True), types.copy()
    for kind, which in grouped(types):
        rows = [block.data for block in contents.blocks if len(block) and _type_of(block) == kind]
        mesh.corners[kind] = as_corners(np.concatenate(rows), "cells", (CORNER_COUNTS[kind],))
        mesh.labels[kind], index[which] = labels[which], np.arange(len(which))
    source = Source(mesh, labels)
    is_cell = types == source.cell_type
    source.materials = (
        np.unique(labels[is_cell], return_inverse=True)[1] + 1
        if regions is None
        else regions[is_cell]
    )
    for name, members in sets.items():
        source.groups[name] = {t: index[members[at]] for t, at in grouped(types[members])}
    for name, points in contents.point_sets.items():
        known = mesh.corners.get(0, np.zeros((0, 1), np.int32))
        mesh.corners[0] = np.r_[known, np.reshape(points, (-1, 1))].astype(np.int32)
        mesh.labels.pop(0, None)
        source.groups.setdefault(name, {}).setdefault(0, len(known) + np.arange(len(points)))
    return source
