"""A file's triangles as one surface without repeats, whose parts remember their groups."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .._library import Error
from ..formats.by_gmsh import ELEMENTARY, PHYSICAL
from ..formats.contents import CELLS, Cells, Contents, Item, grouped, split_labels, unused_name
from ..gmsh.model import KINDS
from ..simplices import as_labels

TYPES = "vertex", "line", "triangle", "tetra"
SIDES = [[0, 1], [1, 2], [2, 0]]
# Points this near, over the surface's diagonal, are one. It is Gmsh's own tolerance, by which it
# welds STL files, and under which it could not tell them apart.
SAME_POINT = 1e-8


def number_rows(rows: np.ndarray) -> np.ndarray:
    """A number from 0 for each row, the same for rows that hold the same points."""
    return as_labels(len(rows), *np.sort(rows, axis=1).T)


def components(count: int, pairs: np.ndarray) -> np.ndarray:
    """A number from 0 for each of `count` items, the same for those that pairs connect."""
    roots = np.arange(count)
    while len(pairs := pairs[roots[pairs[:, 0]] != roots[pairs[:, 1]]]):
        np.minimum.at(roots, roots[pairs].max(1), roots[pairs].min(1))
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return np.unique(roots, return_inverse=True)[1]


def twins(numbers: np.ndarray) -> np.ndarray:
    """The two places of each number that occurs exactly twice."""
    at = np.flatnonzero(np.bincount(numbers)[numbers] == 2)
    return at[np.argsort(numbers[at], kind="stable")].reshape(-1, 2)


@dataclass
class Surface:
    """The lists are by dimension: tagged vertices and edges of the triangles, and the triangles.

    Elements with one label are in the same groups. `members` has, for each label, a cell of the
    file that is in those, or several cells if the file has the element several times.
    """

    points: np.ndarray
    corners: list[np.ndarray]
    labels: list[np.ndarray]
    members: list[tuple[int, ...]]
    joint_labels: dict[tuple[int, ...], int] = field(default_factory=dict)  # by their members

    @property
    def triangles(self) -> np.ndarray:
        return self.corners[2]

    @property
    def sides(self) -> np.ndarray:
        """The ends of the three sides of one triangle after another."""
        return self.triangles[:, SIDES].reshape(-1, 2)

    @property
    def diagonal(self) -> float:
        """Of the bounding box."""
        return float(np.linalg.norm(np.ptp(self.points[self.triangles.ravel()], axis=0)))

    def joint_label(self, labels: np.ndarray) -> int:
        """The label of an element that is in the groups of all those."""
        cells = tuple(dict.fromkeys(cell for label in labels for cell in self.members[label]))
        if cells == self.members[labels[0]]:
            return int(labels[0])
        if cells not in self.joint_labels:
            self.joint_labels[cells] = len(self.members)
            self.members.append(cells)
        return self.joint_labels[cells]

    def keep(self, dimension: int, which: np.ndarray) -> None:
        self.corners[dimension] = self.corners[dimension][which]
        self.labels[dimension] = self.labels[dimension][which]


def _weld(points: np.ndarray, used: np.ndarray) -> np.ndarray:
    """For each point, the first at its place."""
    gap = SAME_POINT * np.linalg.norm(np.ptp(points[used], axis=0))
    steps = np.zeros(points.shape, int)
    for axis, order in enumerate(np.argsort(points, axis=0).T):
        steps[order[1:], axis] = np.cumsum(np.diff(points[order, axis]) > gap)
    places = as_labels(len(points), *steps.T)
    return np.unique(places, return_index=True)[1][places]


def _merge_repeats(surface: Surface, dimension: int) -> None:
    """Each body of a file may bring its own copy of a wall."""
    rows = surface.corners[dimension]
    surface.keep(dimension, np.diff(np.sort(rows, axis=1), axis=1).all(1))
    numbers, labels = number_rows(surface.corners[dimension]), surface.labels[dimension]
    firsts = np.unique(numbers, return_index=True)[1]
    differing = np.flatnonzero(labels != labels[firsts[numbers]])
    for number, copies in grouped(numbers[differing]):
        labels[firsts[number]] = surface.joint_label(labels[[firsts[number], *differing[copies]]])
    surface.keep(dimension, np.sort(firsts))


def _tags(contents: Contents) -> list[np.ndarray]:
    """The physical and the elementary tag of each cell, or 0."""
    regions = contents.regions()
    if regions is None or regions.min() < 0 or regions.max() >= 2**31:
        regions = np.zeros(contents.cell_count, int)
    return [contents.cell_data.get(name, regions) for name in (PHYSICAL, ELEMENTARY)]


def from_contents(contents: Contents) -> tuple[Surface, list[str]]:
    """The surface, and what the contents have besides."""
    if contents.dimension != 2:
        raise Error(
            "it has solid cells already; leave out --dimension"
            if contents.dimension == 3
            else "it has no triangles"
        )
    if others := {b.type for b in contents.blocks if b.dim == 2} - {"triangle"}:
        raise Error(f"it has {Item(CELLS, min(others))}, and only linear triangles can be filled")
    if not np.isfinite(contents.points).all():
        raise Error("a point has a coordinate that is not a number")
    types = contents.for_each_cell(lambda block: block.type)
    labels = as_labels(len(types), types, *_tags(contents))
    labels = as_labels(len(types), split_labels(labels, contents.cell_sets.values()))
    corners = [
        np.vstack([np.zeros((0, d + 1), int), *(b.data for b in contents.blocks if b.type == name)])
        for d, name in enumerate(TYPES[:3])
    ]
    first_at_place = _weld(contents.points, corners[2].ravel())
    surface = Surface(
        contents.points,
        [first_at_place[rows] for rows in corners],
        [labels[types == name] for name in TYPES[:3]],
        [(int(cell),) for cell in np.unique(labels, return_index=True)[1]],
    )
    for d in range(3):
        _merge_repeats(surface, d)
    if not len(surface.triangles):
        raise Error("its triangles have no area")
    kept = [Item(CELLS, name) for name in TYPES] + list(contents.made_up)
    kept += [Item("cell_sets", name) for name in contents.cell_sets]
    kept += [
        Item("cell_data", name)
        for name, values in contents.cell_data.items()
        if any(values is tags for tags in _tags(contents))
    ]
    rest = [f"the surface's {item}" for item in contents.items() if item not in kept]
    for d, parts in enumerate([surface.triangles.reshape(-1, 1), surface.sides]):
        numbers = number_rows(np.r_[parts, surface.corners[d]])
        is_on_surface = np.isin(numbers[len(parts) :], numbers[: len(parts)])
        rest += [f"the {TYPES[d]} cells that are not on the surface"] * (not is_on_surface.all())
        surface.keep(d, is_on_surface)
    return surface, rest


def to_contents(
    surface: Surface, given: Contents, tetrahedra: np.ndarray, regions: np.ndarray
) -> Contents:
    """The surface in the groups of `given`, and the tetrahedra of each region, from 1, in a new
    group. Points that no cell has are left out."""
    corners, labels = [*surface.corners, tetrahedra], np.concatenate(surface.labels)
    used = np.unique(np.concatenate([rows.ravel() for rows in corners]))
    blocks = [Cells.of(name, np.searchsorted(used, rows)) for name, rows in zip(TYPES, corners)]
    made = Contents(surface.points[used], [block for block in blocks if len(block)])
    physical, elementary = _tags(given)
    firsts = np.array([cells[0] for cells in surface.members])[labels]
    # Some formats have one series of tags for all dimensions.
    known = given.notes.get("gmsh:tags", {})
    last = max([int(physical.max()), *known.values()])
    made.cell_data = {
        PHYSICAL: np.r_[physical[firsts], last + regions],
        ELEMENTARY: np.r_[elementary[firsts], regions],
    }
    made.notes["gmsh:tags"] = known
    label_sets: dict[str, list[int]] = {}
    dimensions = given.for_each_cell(lambda block: block.dim)
    for label, (_, *copies) in enumerate(surface.members):
        for cell in copies:
            if physical[cell]:
                name = f"Physical {KINDS[dimensions[cell]]} {physical[cell]}"
                label_sets.setdefault(name, []).append(label)
    labels_of: dict[int, list[int]] = {}
    for label, cells in enumerate(surface.members):
        for cell in cells:
            labels_of.setdefault(cell, []).append(label)
    is_listed = given.mask(np.array(list(labels_of)))
    for name, members in given.cell_sets.items():
        listed = members[is_listed[members]].tolist()
        label_sets.setdefault(name, []).extend(label for c in listed for label in labels_of[c])
    elements_of = dict(grouped(labels))
    for name, chosen in label_sets.items():
        if parts := [elements_of[label] for label in set(chosen) if label in elements_of]:
            made.cell_sets[name] = np.sort(np.concatenate(parts))
    for region, members in grouped(regions):
        name = unused_name(f"region_{region}", given.cell_sets)
        made.cell_sets[name] = len(labels) + members
    return made
