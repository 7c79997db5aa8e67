"""One call of wc_grid_create."""

from __future__ import annotations

import ctypes
import math
import weakref
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _layers, _library as library
from .._layers import PRISM
from .._library import Error, core
from ..simplices import Simplices
from .arrays import Faces, Group, Loops
from .grid import Grid

_NOTHING = np.zeros(0, np.int32)


@dataclass
class Source:
    """A mesh to build a grid on. Each group lists its elements by their type."""

    mesh: Simplices
    materials: np.ndarray
    groups: dict[Any, dict[int, np.ndarray]] = field(default_factory=dict)

    @property
    def cell_type(self) -> int:
        """That of the grid's `cell_elements`."""
        return PRISM if self.mesh.has_prisms else self.mesh.dimension

    def well_points(self, wells: Any) -> np.ndarray:
        """From names of groups, text with commas, or indices of points."""
        if isinstance(wells, str):
            wells = (
                [wells] if wells in self.groups else filter(None, map(str.strip, wells.split(",")))
            )
        points = [_NOTHING]
        for well in wells:
            if not isinstance(well, str):
                points.append(np.array([well]))
            elif well in self.groups:
                points += [self.mesh.corners[t][e].ravel() for t, e in self.groups[well].items()]
            else:
                raise Error(f'wells: no group is called "{well}"')
        return np.concatenate(points).astype(np.int32, casting="same_kind")


def _shared(grid: _layers.Grid, address: int | None, dtype: Any, *shape: int) -> np.ndarray:
    """One of the grid's arrays, which keeps the grid alive. A copy would double the memory."""
    if not address:
        return np.zeros(shape, dtype)
    block: Any = (
        ctypes.c_char * (math.prod(map(int, shape)) * np.dtype(dtype).itemsize)
    ).from_address(address)
    block.owner = grid
    return np.frombuffer(block, dtype).reshape(shape)


def _read_faces(grid: _layers.Grid) -> tuple[Faces, Faces]:
    count, inner = grid.face_count, grid.connection_count
    cells = _shared(grid, grid.face_cells, np.int32, count, 2)
    areas = _shared(grid, grid.areas, np.float64, count)
    distances = _shared(grid, grid.distances, np.float64, count, 2)
    points = _shared(grid, grid.face_points, np.float64, count, 3)
    normals = _shared(grid, grid.normals, np.float64, count, 3)
    offsets = _shared(grid, grid.first_face_vertex, np.int64, count + 1)
    vertices = _shared(grid, grid.face_vertices, np.int32, offsets[-1])

    def part(first: int, end: int, sides: Any) -> Faces:
        rows, span = slice(first, end), offsets[first : end + 1]
        loops = Loops(span - span[0] if first else span, vertices[span[0] : span[-1]])
        return Faces(
            cells[rows, sides],
            areas[rows],
            distances[rows, sides],
            points[rows],
            normals[rows],
            loops,
        )

    return part(0, inner, slice(None)), part(inner, count, 0)


def _read_groups(grid: _layers.Grid, source: Source, elements: np.ndarray) -> dict[Any, Group]:
    cell_pairs, face_pairs = (
        [_shared(grid, pairs.indices, np.int32, pairs.count, 2) for pairs in lists]
        for lists in (grid.element_cells, grid.element_faces)
    )
    groups, inner = {}, grid.connection_count
    for name, members in source.groups.items():
        cells, faces = np.zeros(grid.cell_count, bool), [_NOTHING]
        for kind, listed in members.items():
            is_member = np.zeros(len(source.mesh.corners[kind]), bool)
            is_member[listed] = True
            if kind == source.cell_type:
                cells |= is_member[elements]
            cells[cell_pairs[kind][is_member[cell_pairs[kind][:, 0]], 1]] = True
            faces.append(face_pairs[kind][is_member[face_pairs[kind][:, 0]], 1])
        found = np.unique(np.concatenate(faces))
        groups[name] = Group(
            np.flatnonzero(cells),
            found[found < inner],
            found[found >= inner] - inner,
            source.cell_type in members,
        )
    return groups


def _read(grid: _layers.Grid, source: Source, kind: str, wells: Any, is_plan: bool = False) -> Grid:
    count = grid.cell_count
    elements = _shared(grid, grid.cell_elements, np.int32, count)
    offsets = _shared(
        grid, grid.first_cell_vertex, np.int64, count + 1 if grid.dimension == 2 else 1
    )
    polygons = Loops(offsets, _shared(grid, grid.cell_vertices, np.int32, offsets[-1]))
    plan, elevations = None, None
    if grid.plan:
        flat = _layers.Grid.from_address(grid.plan)
        flat.owner = grid
        plan = _read(flat, source, kind, wells, True)
        elevations = _shared(
            grid, grid.elevations, np.float64, grid.layer_count + 1, len(plan.volumes)
        )
    return Grid(
        kind,
        grid.dimension,
        source.mesh.coordinate_system,
        _shared(grid, grid.centers, np.float64, count, 3),
        _shared(grid, grid.volumes, np.float64, count),
        source.materials[elements],
        _shared(grid, grid.cell_points, np.int32, count),
        elements,
        *_read_faces(grid),
        {} if is_plan else _read_groups(grid, source, elements),
        _shared(grid, grid.vertices, np.float64, grid.vertex_count, 3),
        polygons if grid.dimension == 2 else None,
        plan,
        elevations,
        lambda thickness: build(source, kind, wells, thickness),
    )


def build(
    source: Source, kind: str, wells: Any = (), thickness: float = 0, threads: int = 0
) -> Grid:
    """With a thickness, a plane mesh becomes one layer."""
    mesh, points = source.mesh.view(), source.well_points(wells)
    options = _layers.GridOptions(
        ctypes.sizeof(_layers.GridOptions),
        library.parse_choice("grid_kind", kind),
        threads,
        len(points),
        points.ctypes.data,
        thickness,
    )
    made = ctypes.c_void_p()
    library.call(
        core.wc_grid_create,
        ctypes.byref(mesh),
        mesh.layers,
        ctypes.byref(options),
        ctypes.byref(made),
    )
    grid = _layers.Grid.from_address(made.value or 0)
    weakref.finalize(grid, core.wc_grid_free, made).atexit = False
    return _read(grid, source, kind, points)
