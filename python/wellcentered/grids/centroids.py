"""One call of wc_grid_fit_centroids."""

from __future__ import annotations

import ctypes
import warnings

import numpy as np

from .. import _layers, _library as library
from .._library import core
from .arrays import GridArrays


def fit_centroids(grid: GridArrays) -> np.ndarray:
    """The (v, 3) vertices from wc_grid_fit_centroids."""
    inner, outer, loops = grid.connections.cells, grid.boundary.cells, grid.all_loops()
    arrays = {
        "centers": np.ascontiguousarray(grid.centers, np.float64),
        "face_cells": np.r_[inner, np.c_[outer, np.full_like(outer, -1)]].astype(np.int32),
        "vertices": np.ascontiguousarray(grid.vertices, np.float64),
        "first_face_vertex": loops.offsets.astype(np.int64),
        "face_vertices": loops.vertices.astype(np.int32),
    }
    view = _layers.Grid(
        dimension=grid.dimension,
        cell_count=len(grid.volumes),
        connection_count=len(inner),
        face_count=len(inner) + len(outer),
        vertex_count=len(grid.vertices),
        **{name: array.ctypes.data for name, array in arrays.items()},
    )
    fitted, unmended = np.zeros(grid.vertices.shape), ctypes.c_int64()
    library.call(
        core.wc_grid_fit_centroids, ctypes.byref(view), fitted.ctypes, ctypes.byref(unmended)
    )
    if unmended.value:
        warnings.warn(
            f"{unmended.value} faces have their cell's centroid in front of them, which checkMesh "
            "reports; try a finer mesh or another seed"
        )
    return fitted
