"""The nodes that elements have besides their corners."""
from __future__ import annotations

import ctypes
from dataclasses import dataclass, field

import numpy as np

from . import _library as library


class Layout:
    """As wc_node_layout, from the coordinates of those nodes in the unit simplex."""

    def __init__(self, coordinates: np.ndarray) -> None:
        count, dimension = coordinates.shape
        self.places = np.zeros((count, 4))
        self.places[:, : dimension + 1] = np.c_[1 - coordinates.sum(1), coordinates]
        self.struct = library.NodeLayout(dimension, count, self.places.ctypes.data)

    def shape_functions(self, places: np.ndarray) -> np.ndarray:
        """For each row of four barycentric weights, the weights of the corners and the nodes."""
        rows = np.ascontiguousarray(places, np.float64)
        values = np.zeros((len(rows), self.struct.dimension + 1 + len(self.places)))
        library.call(
            library.core.wc_shape_functions,
            ctypes.byref(self.struct),
            len(rows),
            ctypes.c_void_p(rows.ctypes.data),
            ctypes.c_void_p(values.ctypes.data),
        )
        return values


@dataclass
class HighOrder:
    """The dictionaries are by dimension, and lack those in which all elements are linear."""

    layouts: list[Layout] = field(default_factory=list)
    layout_of: dict[int, np.ndarray] = field(default_factory=dict)  # -1 for a linear element
    nodes: dict[int, np.ndarray] = field(default_factory=dict)  # rows are filled up with -1

    def add(self, count: int, which: np.ndarray, layout: Layout, nodes: np.ndarray) -> None:
        """Gives their nodes to some of the `count` elements of the layout's dimension."""
        d = layout.struct.dimension
        known = [
            np.array_equal(layout.places, other.places) and other.struct.dimension == d
            for other in self.layouts
        ]
        if not any(known):
            self.layouts.append(layout)
        if d not in self.layout_of:
            self.layout_of[d] = np.full(count, -1, np.int32)
        self.layout_of[d][which] = [*known, True].index(True)
        rows = self.nodes.get(d, np.zeros((count, 0), np.int32))
        if rows.shape[1] < nodes.shape[1]:
            rows = np.pad(rows, ((0, 0), (0, nodes.shape[1] - rows.shape[1])), constant_values=-1)
        rows[which, : nodes.shape[1]] = nodes
        self.nodes[d] = rows

    def of_result(self, mesh: library.Mesh, sources: dict[int, np.ndarray]) -> HighOrder:
        made = HighOrder(self.layouts)
        for d in self.nodes:
            made.layout_of[d] = self.layout_of[d][sources[d]]
            rows = made.nodes[d] = self.nodes[d][sources[d]]
            rows[rows >= 0] = library.copy_array(mesh.nodes[d], np.int32, int((rows >= 0).sum()))
        return made
