"""A finite-volume grid as arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np


def runs(firsts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The indices of runs of those sizes, one after another."""
    return np.repeat(firsts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())


class Loops(NamedTuple):
    """m lists of vertices, of any lengths. List i is `vertices[offsets[i]:offsets[i + 1]]`.

    offsets: (m + 1,) where each list begins, and where the last ends.
    vertices: (offsets[-1],) indices of `Grid.vertices`.
    """

    offsets: np.ndarray
    vertices: np.ndarray

    def take(self, which: np.ndarray, is_reversed: Any = False) -> Loops:
        """Returns some of the lists, as `Loops`.

        which: (w,) their indices.
        is_reversed: a bool, or (w,) of them, for those to give in the opposite order.
        """
        firsts, sizes = self.offsets[which], np.diff(self.offsets)[which]
        at = runs(firsts, sizes)
        mirrored = np.repeat(2 * firsts + sizes - 1, sizes) - at
        turns = np.repeat(np.broadcast_to(is_reversed, sizes.shape), sizes)
        return Loops(np.r_[0, np.cumsum(sizes)], self.vertices[np.where(turns, mirrored, at)])

    def tolist(self) -> list[list[int]]:
        """Returns a Python list of m lists of indices."""
        flat, offsets = self.vertices.tolist(), self.offsets.tolist()
        return [flat[first:end] for first, end in zip(offsets, offsets[1:])]


@dataclass
class Faces:
    """The m faces between cells, or those on the boundary. Lengths are in the unit of the `Grid`.

    cells: (m, 2) the cells on the two sides; on the boundary (m,).
    areas: (m,) in that unit squared. Between polygons, they are lengths.
    distances: (m, 2) from each cell's center to the face; on the boundary (m,), and 0 for Voronoi
        cells, whose centers lie there.
    points: (m, 3) where the line between the centers, or the normal from the one, meets the face.
    normals: (m, 3) unit vectors out of the first cell; on the globe east, north and up.
    loops: `Loops` of each face's vertices, anticlockwise as seen from outside the first cell.
    """

    cells: np.ndarray
    areas: np.ndarray
    distances: np.ndarray
    points: np.ndarray
    normals: np.ndarray
    loops: Loops


@dataclass
class Group:
    """What the grid has of a named part of the mesh. Each array is a row of ascending indices.

    cells: the cells of a region, or those that touch a point, a curve or a surface.
    connections: the faces of `Grid.connections` on a fault or an interface; among Voronoi cells,
        those along a curve.
    boundary: its faces in `Grid.boundary`.
    is_region: whether it holds cells of the mesh.
    """

    cells: np.ndarray
    connections: np.ndarray
    boundary: np.ndarray
    is_region: bool


@dataclass
class GridArrays:
    """The fields of a `Grid`, which describes them. They are all that a writer needs."""

    kind: str
    dimension: int
    coordinate_system: str
    centers: np.ndarray
    volumes: np.ndarray
    materials: np.ndarray
    cell_points: np.ndarray
    cell_elements: np.ndarray
    connections: Faces
    boundary: Faces
    groups: dict[Any, Group]
    vertices: np.ndarray
    polygons: Loops | None
    plan: GridArrays | None
    elevations: np.ndarray | None

    def all_loops(self) -> Loops:
        """Returns the `Loops` of the connections, followed by those of the boundary's faces."""
        inner, outer = self.connections.loops, self.boundary.loops
        offsets = np.r_[inner.offsets[:-1], inner.offsets[-1] + outer.offsets]
        return Loops(offsets, np.r_[inner.vertices, outer.vertices])
