"""The part of wellcentered.h that is about layers, grids and densities, as ctypes sees it."""

from __future__ import annotations

import ctypes as c
from typing import Any

from ._library import Result, _array, _fields, _index

QUADRANGLE, PRISM = 4, 5  # beside the simplices, whose type is their dimension
CORNER_COUNTS = 1, 2, 3, 4, 4, 6


class ElementList(c.Structure):
    _fields_ = _fields((_index, "count"), (_array, "corners labels ids"))


Layers: Any = ElementList * 2


class LayeredResult(c.Structure):
    _fields_ = _fields(
        (Result, "result"), (Layers, "layers"), (_array * 2, "sources"), (_array, "moved_corners")
    )


class GridOptions(c.Structure):
    _fields_ = _fields(
        (c.c_size_t, "struct_size"),
        (c.c_int, "kind threads"),
        (_index, "well_count"),
        (_array, "wells"),
        (c.c_double, "thickness"),
    )


class Pairs(c.Structure):
    _fields_ = _fields((c.c_int64, "count"), (_array, "indices"))


class Grid(c.Structure):
    _fields_ = _fields(
        (c.c_int, "dimension"),
        (_index, "cell_count"),
        (_array, "centers volumes cell_points cell_elements"),
        (_index, "connection_count face_count"),
        (_array, "face_cells areas distances face_points normals"),
        (_index, "vertex_count"),
        (_array, "vertices first_face_vertex face_vertices first_cell_vertex cell_vertices"),
        (Pairs * 6, "element_cells element_faces"),
        (c.c_int, "layer_count"),
        (_array, "plan elevations"),
    )
