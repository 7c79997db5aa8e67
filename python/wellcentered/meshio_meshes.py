"""meshio's meshes. Blocks of other cell types pass through, and still conform."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np

from ._layers import CORNER_COUNTS, PRISM, QUADRANGLE
from ._library import POINT_FROZEN, Error
from .densities import numeric
from .high_order import Layout
from .optimizer import Outcome
from .periodic import Linker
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
_ATTRIBUTES = "info", "cell_tags", "point_tags"  # that some readers add, such as MED's group names
_SHAPES_IN_3D = "hexahedron", "wedge", "pyramid"
_BULGE = 0.2  # the weight that a new point on a curved side may have off that side


class Blocks:
    def __init__(self, mesh: Any, region_array: str | None, takes_layers: bool = False) -> None:
        present = {block.type for block in mesh.cells if len(block)}
        types = dict(_DIMENSIONS)
        if takes_layers and "wedge" in present and not present & set(_SECOND_ORDER):
            types.update(quad=QUADRANGLE, wedge=PRISM)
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
            if block.type in types:
                self.by_dimension.setdefault(types[block.type], []).append(index)
        self.simplices = Simplices(as_points(mesh.points), {}, merges_soup=True)
        arrays = {name: parts[0] for name, parts in mesh.cell_data.items() if len(parts)}
        self.simplices.cell_arrays = numeric(arrays)
        for d, indices in self.by_dimension.items():
            width = CORNER_COUNTS[d]
            rows = np.concatenate(
                [mesh.cells[i].data[:, :width] for i in indices if len(mesh.cells[i])]
                + [np.zeros((0, width), int)]
            )
            self.simplices.corners[d] = as_corners(rows, "cells", (width,))
            self.simplices.labels[d] = self._labels(indices)
            for name in self.regions[:1] if indices else ():
                values = np.concatenate([mesh.cell_data[name][i] for i in indices])
                self.simplices.name_labels(d, name, values)
            self._add_nodes(indices)
        for block in mesh.cells:
            if block.type.startswith("polyhedron"):
                raise Error("polyhedra cannot be carried through meshio")
            if block.type not in types:
                self.simplices.flag_points(block.data.ravel(), POINT_FROZEN)
                dimension = getattr(block, "dim", 3 if block.type.startswith(_SHAPES_IN_3D) else 2)
                self.simplices.other_dimension = max(self.simplices.other_dimension, dimension)
        # Each is a dimension, the tags of the copy and the original, a matrix, and their nodes.
        self.sides = list(getattr(mesh, "gmsh_periodic", None) or ())
        self.transforms = self._link_sides() if self.sides else {}

    def _link_sides(self) -> dict[int, int]:
        """The core's transform for each side that has nodes, the highest dimension first."""
        linker, transforms = Linker(self.simplices), {}
        for i in sorted(range(len(self.sides)), key=lambda i: -self.sides[i][0]):
            _, tags, affine, pairs = self.sides[i]
            if len(pairs):
                transforms[i] = linker.add(
                    f"periodic entity {tags[0]}",
                    np.asarray(pairs, np.int64)[:, ::-1],
                    () if affine is None else affine,
                )
        linker.finish()
        return transforms

    def _carry_sides(self, outcome: Outcome) -> list[Any]:
        """A new pair goes to each side that it lies within, or else to the first of its kind."""
        links, new_indices = outcome.mesh.links, outcome.new_indices()
        links = links[outcome.point_source[links[:, 1]] < 0]
        sides, is_listed = copy.deepcopy(self.sides), np.zeros(len(links), bool)
        is_on = {}
        for i, transform in self.transforms.items():
            copies = outcome.carry_point_set(np.asarray(self.sides[i][3], np.int64)[:, 0], _BULGE)
            is_on[i] = (links[:, 2] == transform) & copies[links[:, 1]] & (self.sides[i][0] > 0)
            is_listed |= is_on[i]
        for i, transform in self.transforms.items():
            is_on[i] |= (links[:, 2] == transform) & ~is_listed
            is_listed |= is_on[i]
            pairs = new_indices[np.asarray(self.sides[i][3], np.int64)]
            sides[i] = [*sides[i][:3], np.r_[pairs[(pairs >= 0).all(1)], links[is_on[i], 1::-1]]]
        return sides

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

    def new_cells(self, outcome: Outcome) -> tuple[list[tuple[str, np.ndarray]], list[np.ndarray]]:
        """For each block, its type with its new rows, and the old row that each comes from."""
        mesh, new_indices = self.mesh, outcome.new_indices()
        cells = [(block.type, new_indices[block.data]) for block in mesh.cells]
        sources = [np.arange(len(block)) for block in mesh.cells]
        for d, indices in self.by_dimension.items():
            source, first = outcome.element_source[d], 0
            for i in indices:
                is_here = (source >= first) & (source < first + len(mesh.cells[i]))
                kind = mesh.cells[i].type
                width = CORNER_COUNTS[d] + len(_SECOND_ORDER.get(kind, ()))
                cells[i] = kind, outcome.mesh.points_of(d)[is_here, :width]
                sources[i] = source[is_here] - first
                first += len(mesh.cells[i])
        return cells, sources

    def conserved(self, name: str, outcome: Outcome, sources: list[np.ndarray]) -> list[np.ndarray]:
        """A density on each block of `new_cells`."""
        sizes = [len(block) for block in self.mesh.cells]
        firsts = np.cumsum(sizes) - sizes
        carried = outcome.transfer.carry_all(
            np.concatenate(self.mesh.cell_data[name]),
            {
                d: np.concatenate([firsts[i] + np.arange(sizes[i]) for i in indices])
                for d, indices in self.by_dimension.items()
            },
            np.concatenate([first + rows for first, rows in zip(firsts, sources)]),
        )
        return np.split(carried, np.cumsum([len(rows) for rows in sources])[:-1])

    def rebuild(self, outcome: Outcome) -> Any:
        mesh, (cells, sources) = self.mesh, self.new_cells(outcome)
        cell_sets = {
            name: (
                listed
                if name == _NOT_A_SET
                else [np.flatnonzero(self._members(name, i)[s]) for i, s in enumerate(sources)]
            )
            for name, listed in mesh.cell_sets.items()
        }
        made = type(mesh)(
            outcome.mesh.points[:, : mesh.points.shape[1]],
            cells,
            point_data={name: outcome.carry_point_data(v) for name, v in mesh.point_data.items()},
            cell_data={
                name: self.conserved(name, outcome, sources)
                if name in outcome.densities
                else [np.asarray(v)[s] for v, s in zip(values, sources)]
                for name, values in mesh.cell_data.items()
            },
            field_data=dict(mesh.field_data),
            cell_sets=cell_sets,
            point_sets={
                name: np.flatnonzero(outcome.carry_point_set(np.asarray(members, int)))
                for name, members in mesh.point_sets.items()
            },
        )
        made.gmsh_periodic = self._carry_sides(outcome) if self.sides else None
        for name in _ATTRIBUTES:
            if hasattr(mesh, name):
                setattr(made, name, copy.deepcopy(getattr(mesh, name)))
        return made
