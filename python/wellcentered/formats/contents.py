"""What a mesh file holds, in no format's terms."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any, Callable, Iterable, Iterator, NamedTuple, Sequence

import numpy as np

from ..regions import GROUP, USUAL_NAMES

# By the start of a type's name: its dimension and its corners.
SHAPES = {
    "vertex": (0, 1),
    "line": (1, 2),
    "triangle": (2, 3),
    "quad": (2, 4),
    "polygon": (2, 0),
    "tetra": (3, 4),
    "hexahedron": (3, 8),
    "wedge": (3, 6),
    "pyramid": (3, 5),
}
CELLS = "cells"
# The members of `Contents` that hold named things, and what messages call one.
NOUNS = {
    "cell_sets": "group",
    "point_sets": "point set",
    "cell_data": "cell data",
    "point_data": "point data",
    "field_data": "field data",
}


class Item(NamedTuple):
    """Something that a file can lose: the cells of one type, an array, or a set."""

    member: str  # CELLS, or a key of NOUNS
    name: str

    def __str__(self) -> str:
        if self.member == CELLS:
            return f"{self.name.partition(':')[0]} cells"
        return f'{NOUNS[self.member]} "{self.name}"'


@dataclass
class Cells:
    """Cells of one type, with meshio's name for it and order of nodes."""

    type: str
    data: np.ndarray  # (cells, nodes) indices of points
    dim: int

    @classmethod
    def of(cls, kind: str, rows: Any) -> Cells:
        """With the dimension that the name tells; 3 if it tells none."""
        known = [d for shape, (d, _) in SHAPES.items() if kind.startswith(shape)]
        return cls(kind, np.asarray(rows, np.int64), known[0] if known else 3)

    @property
    def is_simplex(self) -> bool:
        """Of any order."""
        return self.type.startswith(("vertex", "line", "triangle", "tetra"))

    def __len__(self) -> int:
        return len(self.data)


@dataclass
class Contents:
    """Cells are numbered through all blocks. Arrays have a row for each point or cell, with NaN
    where a value is missing. Sets are ascending indices, and may overlap."""

    points: np.ndarray  # (n, 3)
    blocks: list[Cells]
    point_data: dict[str, np.ndarray] = field(default_factory=dict)
    cell_data: dict[str, np.ndarray] = field(default_factory=dict)
    field_data: dict[str, np.ndarray] = field(default_factory=dict)
    point_sets: dict[str, np.ndarray] = field(default_factory=dict)
    cell_sets: dict[str, np.ndarray] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)  # what the file has, and this does not
    made_up: set[Item] = field(default_factory=set)  # what this has, and the file does not
    notes: dict[str, Any] = field(default_factory=dict)  # for writing the same format again

    @property
    def dimension(self) -> int:
        """The highest of the cells."""
        return max((block.dim for block in self.blocks if len(block)), default=0)

    @property
    def cell_count(self) -> int:
        """Of all dimensions."""
        return sum(map(len, self.blocks))

    @property
    def is_planar(self) -> bool:
        """Whether z is 0 everywhere."""
        return not self.points[:, 2].any()

    def spans(self) -> Iterator[tuple[Cells, slice]]:
        """Each block, with the numbers of its cells."""
        first = 0
        for block in self.blocks:
            yield block, slice(first, first + len(block))
            first += len(block)

    def for_each_cell(self, value: Callable[[Cells], Any]) -> np.ndarray:
        """An array with the value of each cell's block."""
        return np.repeat([value(b) for b in self.blocks], [len(b) for b in self.blocks])

    def mask(self, members: np.ndarray) -> np.ndarray:
        """A truth value for each cell, from the indices of some."""
        is_member = np.zeros(self.cell_count, bool)
        is_member[members] = True
        return is_member

    def regions(self) -> np.ndarray | None:
        """The first array of integers under a usual name for regions that is not all 0."""
        names = (n for n in USUAL_NAMES if Item("cell_data", n) not in self.made_up)
        arrays = (self.cell_data[name] for name in names if name in self.cell_data)
        return next((a for a in arrays if a.ndim == 1 and a.dtype.kind in "iu" and a.any()), None)

    def items(self) -> list[Item]:
        """All that it holds, what matters most first."""
        blocks = sorted(self.blocks, key=lambda block: -block.dim)
        kinds = dict.fromkeys(Item(CELLS, block.type) for block in blocks if len(block))
        return [*kinds, *(Item(member, name) for member in NOUNS for name in getattr(self, member))]

    def with_cells(self, blocks: list[Cells], sources: np.ndarray) -> Contents:
        """With other cells, each of which has the data and sets of an old one."""
        sets = {name: np.flatnonzero(self.mask(s)[sources]) for name, s in self.cell_sets.items()}
        return replace(
            self,
            blocks=[block for block in blocks if len(block)],
            cell_data={name: values[sources] for name, values in self.cell_data.items()},
            cell_sets={name: members for name, members in sets.items() if len(members)},
        )

    def select(self, is_kept: np.ndarray) -> Contents:
        """With the cells of a mask, and all points."""
        if is_kept.all():
            return self
        blocks = [replace(block, data=block.data[is_kept[span]]) for block, span in self.spans()]
        return self.with_cells(blocks, np.flatnonzero(is_kept))

    def without(self, items: Iterable[Item]) -> Contents:
        """A set goes too if none of its cells is left."""
        gone = set(items)
        rest = self.select(self.for_each_cell(lambda block: Item(CELLS, block.type) not in gone))
        named: dict[str, Any] = {
            member: {n: v for n, v in getattr(rest, member).items() if Item(member, n) not in gone}
            for member in NOUNS
        }
        return replace(rest, **named)

    def sorted_by(self, keys: np.ndarray) -> tuple[Contents, list[int]]:
        """With one block for each type and key of a cell, and the key of each block."""
        parts: dict[tuple[int, int, str, int], list[tuple[Cells, np.ndarray, int]]] = {}
        for block, span in self.spans():
            for key, rows in grouped(keys[span]):
                place = -block.dim, key, block.type, block.data.shape[1]
                parts.setdefault(place, []).append((block, rows, span.start))
        lists = [parts[place] for place in sorted(parts)]
        blocks = [
            replace(part[0][0], data=np.concatenate([b.data[rows] for b, rows, _ in part]))
            for part in lists
        ]
        sources = np.concatenate([rows + first for part in lists for _, rows, first in part])
        return self.with_cells(blocks, sources), [place[1] for place in sorted(parts)]

    def merged(self) -> Contents:
        """With one block for each type, the highest dimension first."""
        return self.sorted_by(np.zeros(self.cell_count, int))[0]

    def with_sets_as_arrays(self) -> Contents:
        """For formats that have only arrays."""
        made = replace(self, point_sets={}, cell_sets={})
        made.point_data, made.cell_data = dict(self.point_data), dict(self.cell_data)
        for sets, arrays, count in (
            (self.point_sets, made.point_data, len(self.points)),
            (self.cell_sets, made.cell_data, self.cell_count),
        ):
            for name, members in sets.items():
                arrays[GROUP + name] = np.zeros(count, np.uint8)
                arrays[GROUP + name][members] = 1
        return made

    def with_arrays_as_sets(self) -> Contents:
        """Undoes `with_sets_as_arrays`, in place."""
        for sets, arrays in (self.point_sets, self.point_data), (self.cell_sets, self.cell_data):
            for name in [name for name in arrays if name.startswith(GROUP)]:
                if arrays[name].ndim == 1 and np.isin(arrays[name], (0, 1)).all():
                    sets[name[len(GROUP) :]] = np.flatnonzero(arrays.pop(name))
        return self


def grouped(keys: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each value of an array of integers, with its ascending indices."""
    order = np.argsort(keys, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else ():
        yield int(keys[rows[0]]), rows


def split_labels(labels: np.ndarray, groups: Iterable[np.ndarray]) -> np.ndarray:
    """Splits them until each lies wholly inside or outside each group. Of the parts of a label,
    those outside a group come first. Only the cells of a group are touched for it."""
    labels = labels.copy()
    keys: list[tuple[int, ...]] = [(label,) for label in range(labels.max() + 1)]
    for index, cells in enumerate(groups):
        old, which = np.unique(labels[cells], return_inverse=True)
        labels[cells] = len(keys) + which
        keys += [(*keys[label], -index) for label in old]
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))[labels]


def as_column(values: Any) -> np.ndarray:
    """An array with one value in each row has one dimension."""
    array = np.asarray(values)
    return array.reshape(len(array)) if array.ndim > 1 and array.size == len(array) else array


def unused_name(name: str, *taken: Any) -> str:
    """The name, with a number if one of some containers has it."""
    names = (name if i == 1 else f"{name} ({i})" for i in range(1, sum(map(len, taken)) + 2))
    return next(name for name in names if not any(name in container for container in taken))


def add_steps(
    contents: Contents, member: str, name: str, steps: Sequence[np.ndarray], times: Sequence[float]
) -> None:
    """Adds the steps of a field as arrays: "u@0", "u@1", ... and the last as "u", with their
    times as the field data "u:times"."""
    arrays = getattr(contents, member)
    name = unused_name(name, arrays)
    for i, values in enumerate(steps):
        arrays[name if i == len(steps) - 1 else f"{name}@{i}"] = as_column(values)
    if len(steps) > 1 or any(times):
        contents.field_data[f"{name}:times"] = np.array(times, float)


def list_steps(contents: Contents, member: str) -> Iterator[tuple[str, list[Any], np.ndarray]]:
    """Undoes `add_steps`: each field of numbers, its steps, and their times."""
    arrays = {n: a for n, a in getattr(contents, member).items() if a.dtype.kind in "biuf"}
    earlier: dict[str, list[str]] = {name: [] for name in arrays}
    for name in arrays:
        while f"{name}@{len(earlier[name])}" in arrays and not re.search(r"@\d+$", name):
            earlier[name].append(f"{name}@{len(earlier[name])}")
    taken = {name for names in earlier.values() for name in names}
    for name in [name for name in arrays if name not in taken]:
        steps = [arrays[step] for step in (*earlier[name], name)]
        times = np.ravel(contents.field_data.get(f"{name}:times", ()))
        is_timed = len(times) == len(steps) and times.dtype.kind in "iuf"
        yield name, steps, times if is_timed else np.arange(len(steps))


def only_tagged_facets(contents: Contents) -> Contents:
    """For formats in which a lower cell exists only as a member of a set of facets. A facet in no
    such set gets one from its region; any other is added to `unread`."""
    top, dimensions = contents.dimension, contents.for_each_cell(lambda block: block.dim)
    is_facet, sets = dimensions == top - 1, dict(contents.cell_sets)
    is_kept = dimensions != top - 1
    for members in sets.values():
        is_kept[members] |= is_facet[members].all()
    regions, made_up = contents.regions(), set(contents.made_up)
    if regions is not None:
        for tag, members in grouped(np.where(is_kept, 0, regions)):
            if tag:
                name = unused_name(str(tag), sets)
                sets[name], is_kept[members] = members, True
                made_up.add(Item("cell_sets", name))
    kinds = {block.type for block, span in contents.spans() if not is_kept[span].all()}
    unread = contents.unread + [f"{kind} cells in no group" for kind in sorted(kinds)]
    unread += [str(Item("cell_sets", n)) for n, s in sets.items() if not is_kept[s].all()]
    sets = {name: members for name, members in sets.items() if is_kept[members].all()}
    return replace(contents, cell_sets=sets, unread=unread, made_up=made_up).select(is_kept)


def merge_copies(contents: Contents) -> Contents:
    """Makes one cell of the lower cells that have the same nodes, in all their sets."""
    top, first_copy = contents.dimension, np.arange(contents.cell_count)
    for block, span in contents.spans():
        if block.dim < top:
            _, firsts, copies = np.unique(
                np.sort(block.data, 1), axis=0, return_index=True, return_inverse=True
            )
            first_copy[span] = span.start + firsts[copies.ravel()]
    sets = {name: np.unique(first_copy[s]) for name, s in contents.cell_sets.items()}
    return replace(contents, cell_sets=sets).select(first_copy == np.arange(len(first_copy)))


class Codec(NamedTuple):
    """How one format is read and written."""

    read: Callable[[Any], Contents]
    write: Callable[[Contents, Any], None]
    prepare: Callable[[Contents], Contents] = lambda contents: contents  # before `write`
    precision: float = 1e-13  # of a coordinate in the file, relative to its size
