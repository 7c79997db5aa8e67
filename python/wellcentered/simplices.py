"""A mesh in the core's terms. Every host converts to and from it."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass, field
from typing import Any, Callable, Optional, Sequence

import numpy as np

from . import _library as library
from ._layers import PRISM, QUADRANGLE, ElementList, Layers
from ._library import Error
from .high_order import HighOrder

# From the dimension and index of a curved element and a point, the nearest point on its true shape.
Projection = Callable[[int, int, Sequence[float]], Optional[Sequence[float]]]


def as_points(points: Any) -> np.ndarray:
    """Rows of x, y and z, from rows of two or three numbers."""
    array = np.asarray(points, np.float64)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise Error(f"points must have the shape (n, 2) or (n, 3), not {array.shape}")
    return np.ascontiguousarray(np.pad(array, ((0, 0), (0, 3 - array.shape[1]))))


def as_corners(rows: Any, name: str, widths: Sequence[int]) -> np.ndarray:
    array = np.asarray(rows)
    if array.ndim != 2 or array.shape[1] not in widths:
        shapes = " or ".join(f"(n, {width})" for width in widths)
        raise Error(f"{name} must have the shape {shapes}, not {array.shape}")
    corners = np.ascontiguousarray(array, np.int32)
    if array.dtype != np.int32 and not np.array_equal(corners, array):
        raise Error(f"{name} must hold indices of points")
    return corners


def as_labels(count: int, *columns: Any) -> np.ndarray:
    """A number for each different row of some arrays, which may hold any type."""
    labels = np.zeros(count, np.int64)
    for column in map(np.asarray, columns):
        if column.size != count:
            raise Error(f"there are {column.size} labels for {count} elements")
        values, numbers = np.unique(column.ravel(), return_inverse=True)
        labels = np.unique(labels * len(values) + numbers, return_inverse=True)[1]
    return labels.astype(np.int32)


@dataclass
class Simplices:
    """As wc_mesh. The dictionaries are by dimension, and for layers by QUADRANGLE and PRISM."""

    points: np.ndarray
    corners: dict[int, np.ndarray]
    labels: dict[int, np.ndarray] = field(default_factory=dict)
    point_flags: np.ndarray | None = None
    element_flags: dict[int, np.ndarray] = field(default_factory=dict)
    point_ids: np.ndarray | None = None
    element_ids: dict[int, np.ndarray] = field(default_factory=dict)
    links: np.ndarray = field(default_factory=lambda: np.zeros((0, 3), np.int32))
    transforms: np.ndarray = field(default_factory=lambda: np.zeros((0, 12)))
    project: Projection | None = None
    coordinate_system: str = "Cartesian"
    merges_soup: bool = False
    high_order: HighOrder = field(default_factory=HighOrder)
    cell_arrays: Sequence[str] = ()  # the names of the host's cell data that Conserve may list
    other_dimension: int = 0  # the highest of the host's cells that are no simplices
    names: dict[tuple[int, int], str] = field(default_factory=dict)  # by dimension and label

    @property
    def dimension(self) -> int:
        return max((d for d, rows in self.corners.items() if len(rows) and d <= 3), default=0)

    @property
    def has_prisms(self) -> bool:
        return len(self.corners.get(PRISM, ())) > 0

    @property
    def cells(self) -> np.ndarray:
        return self.corners[self.dimension]

    def points_of(self, d: int) -> np.ndarray:
        """The corners of each element and then its other nodes, filled up with -1."""
        nodes = self.high_order.nodes.get(d)
        return self.corners[d] if nodes is None else np.c_[self.corners[d], nodes]

    def flag_points(self, which: Any, flag: int) -> None:
        if self.point_flags is None:
            self.point_flags = np.zeros(len(self.points), np.uint8)
        try:
            self.point_flags[which] |= flag
        except IndexError as error:
            raise Error(f"the mesh lacks some of the points to keep: {error}") from None

    def name_labels(self, d: int, noun: str, values: Any) -> None:
        """Has the report call each label by the user's value for one of its elements."""
        labels = self.labels[d]
        samples = np.full(labels.max(initial=-1) + 1, -1)
        samples[labels] = np.arange(len(labels))
        for label, value in enumerate(np.ravel(values)[samples].tolist()):
            self.names[d, label] = f"{noun} {value}"

    def attach_names(self, mesh: library.Mesh) -> None:
        """The other labels get an empty name, as their numbers are ours and not the user's."""
        names = dict(self.names)
        for d, labels in self.labels.items():
            for label in np.unique(np.r_[labels[:1], labels[1:][labels[1:] != labels[:-1]]]):
                names.setdefault((d, int(label)), "")
        listed = [library.LabelName(*key, names[key].encode(errors="replace")) for key in names]
        mesh.name_array = (library.LabelName * len(listed))(*listed)
        mesh.name_count, mesh.names = len(names), ctypes.addressof(mesh.name_array)

    def require_only_simplices(self, purpose: str) -> None:
        """Raises if the simplices are only a part of the cells, or only their faces."""
        if self.other_dimension >= max(self.dimension, 2):
            raise Error(
                f"{purpose} needs a mesh of only triangles or tetrahedra, and this one has other "
                "cells, such as quadrangles or prisms; split them first"
            )

    def view(self) -> library.Mesh:
        """The struct for the core, which keeps its arrays alive."""
        mesh = library.Mesh(
            struct_size=ctypes.sizeof(library.Mesh),
            point_count=len(self.points),
            link_count=len(self.links),
            transform_count=len(self.transforms),
        )
        mesh.coordinate_system = library.parse_choice("coordinate_system", self.coordinate_system)
        mesh.merges_soup = self.merges_soup
        mesh.arrays = arrays = []

        def address(array: np.ndarray | None, dtype: Any) -> int | None:
            if array is None or array.size == 0:
                return None
            arrays.append(np.ascontiguousarray(array, dtype))
            return arrays[-1].ctypes.data

        mesh.points = address(self.points, np.float64)
        mesh.point_flags = address(self.point_flags, np.uint8)
        mesh.point_ids = address(self.point_ids, np.int64)
        mesh.links = address(self.links, np.int32)
        mesh.transforms = address(self.transforms, np.float64)
        mesh.layers = Layers()
        for d, rows in self.corners.items():
            if d >= QUADRANGLE:
                mesh.layers[d - QUADRANGLE] = ElementList(
                    len(rows),
                    address(rows, np.int32),
                    address(self.labels.get(d), np.int32),
                    address(self.element_ids.get(d), np.int64),
                )
                continue
            mesh.element_count[d] = len(rows)
            mesh.corners[d] = address(rows, np.int32)
            mesh.labels[d] = address(self.labels.get(d), np.int32)
            mesh.element_flags[d] = address(self.element_flags.get(d), np.uint8)
            mesh.element_ids[d] = address(self.element_ids.get(d), np.int64)
        layouts = [layout.struct for layout in self.high_order.layouts]
        mesh.layout_array = (library.NodeLayout * len(layouts))(*layouts)
        mesh.layout_count, mesh.layouts = len(layouts), ctypes.addressof(mesh.layout_array)
        for d, rows in self.high_order.nodes.items():
            mesh.layout_of[d] = address(self.high_order.layout_of[d], np.int32)
            mesh.nodes[d] = address(rows[rows >= 0], np.int32)
        return mesh
