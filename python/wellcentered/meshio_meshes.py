"""meshio's meshes. Blocks of other cell types pass through, and still conform."""
from __future__ import annotations

from typing import Any

import numpy as np

from ._library import POINT_FROZEN, Error
from .high_order import Layout
from .optimizer import Outcome
from .regions import USUAL_NAMES
from .simplices import Simplices, as_corners, as_labels, as_points

_MIDDLES = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]]) / 2
# Above second order, meshio leaves the nodes in the order of the file that it read.
_SECOND_ORDER = {"line3": _MIDDLES[:1, :1], "triangle6": _MIDDLES[:3, :2], "tetra10": _MIDDLES}
_DIMENSIONS = {
    "vertex": 0,
    "line": 1,
    "triangle": 2,
    "tetra": 3,
    **{name: places.shape[1] for name, places in _SECOND_ORDER.items()},
}
# meshio keeps Gmsh's topology among the sets, and these hold no cells.
_NOT_A_SET = "gmsh:bounding_entities"


class Blocks:
    def __init__(self, mesh: Any, region_array: str | None) -> None:
        if region_array is not None and region_array not in mesh.cell_data:
            raise Error(f'the mesh has no cell array "{region_array}"')
        for block in mesh.cells:
            if block.type not in _DIMENSIONS and block.type.startswith(("triangle", "tetra")):
                raise Error(
                    f"cells of type {block.type} have no one order of nodes in meshio; "
                    "optimize them in Gmsh or VTK"
                )
        self.mesh = mesh
        self.regions = (
            [region_array]
            if region_array
            else [name for name in USUAL_NAMES if name in mesh.cell_data]
        )
        self.by_dimension: dict[int, list[int]] = {}
        for index, block in enumerate(mesh.cells):
            if block.type in _DIMENSIONS:
                self.by_dimension.setdefault(_DIMENSIONS[block.type], []).append(index)
        self.simplices = Simplices(as_points(mesh.points), {}, merges_soup=True)
        for d, indices in self.by_dimension.items():
            rows = np.concatenate(
                [mesh.cells[i].data[:, : d + 1] for i in indices if len(mesh.cells[i])]
                + [np.zeros((0, d + 1), int)]
            )
            self.simplices.corners[d] = as_corners(rows, "cells", (d + 1,))
            self.simplices.labels[d] = self._labels(indices)
            self._add_nodes(indices)
        for block in mesh.cells:
            if block.type.startswith("polyhedron"):
                raise Error("polyhedra cannot be carried through meshio")
            if block.type not in _DIMENSIONS:
                self.simplices.flag_points(block.data.ravel(), POINT_FROZEN)

    def _add_nodes(self, indices: list[int]) -> None:
        blocks = [self.mesh.cells[i] for i in indices]
        ends = np.cumsum([len(block) for block in blocks])
        for block, end in zip(blocks, ends):
            if block.type in _SECOND_ORDER and len(block):
                places = _SECOND_ORDER[block.type]
                self.simplices.high_order.add(
                    ends[-1],
                    np.arange(end - len(block), end),
                    Layout(places),
                    as_corners(block.data[:, places.shape[1] + 1 :], "nodes", (len(places),)),
                )

    def _members(self, name: str, index: int) -> np.ndarray:
        is_member = np.zeros(len(self.mesh.cells[index]), bool)
        for listed in self.mesh.cell_sets[name][index : index + 1]:
            is_member[np.asarray([] if listed is None else listed, int)] = True
        return is_member

    def _labels(self, indices: list[int]) -> np.ndarray:
        """Each block, region and combination of sets has its own."""
        blocks = np.repeat(indices, [len(self.mesh.cells[i]) for i in indices])
        regions = [
            np.concatenate([self.mesh.cell_data[name][i] for i in indices]) for name in self.regions
        ]
        sets = [
            np.concatenate([self._members(name, i) for i in indices])
            for name in self.mesh.cell_sets
            if name != _NOT_A_SET
        ]
        return as_labels(len(blocks), blocks, *regions, *sets)

    def rebuild(self, outcome: Outcome) -> Any:
        mesh, new_indices = self.mesh, outcome.new_indices()
        cells = [(block.type, new_indices[block.data]) for block in mesh.cells]
        sources = [np.arange(len(block)) for block in mesh.cells]
        for d, indices in self.by_dimension.items():
            source, first = outcome.element_source[d], 0
            for i in indices:
                is_here = (source >= first) & (source < first + len(mesh.cells[i]))
                kind = mesh.cells[i].type
                width = d + 1 + len(_SECOND_ORDER.get(kind, ()))
                cells[i] = kind, outcome.mesh.points_of(d)[is_here, :width]
                sources[i] = source[is_here] - first
                first += len(mesh.cells[i])
        cell_sets = {
            name: listed
            if name == _NOT_A_SET
            else [np.flatnonzero(self._members(name, i)[s]) for i, s in enumerate(sources)]
            for name, listed in mesh.cell_sets.items()
        }
        return type(mesh)(
            outcome.mesh.points[:, : mesh.points.shape[1]],
            cells,
            point_data={name: outcome.carry_point_data(v) for name, v in mesh.point_data.items()},
            cell_data={
                name: [np.asarray(v)[s] for v, s in zip(values, sources)]
                for name, values in mesh.cell_data.items()
            },
            field_data=dict(mesh.field_data),
            cell_sets=cell_sets,
            point_sets={
                name: np.flatnonzero(outcome.carry_point_set(np.asarray(members, int)))
                for name, members in mesh.point_sets.items()
            },
        )
