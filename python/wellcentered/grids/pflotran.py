"""PFLOTRAN's explicit unstructured grid. Cells count from 1."""

from __future__ import annotations

from itertools import chain

import numpy as np

from .arrays import GridArrays
from .text import Files, legal_names, require_lengths, table

_WORD = 32  # characters in a name
# PFLOTRAN divides by the distance from a center to a boundary face. A Voronoi cell's center lies on
# the face, whose point therefore moves outward by this share of the root of its area.
_OFFSET = 1e-6


def files(grid: GridArrays, stem: str) -> Files:
    """NAME.uge, NAME.mat, and for each group NAME_GROUP.ex of faces or NAME_GROUP.txt of cells."""
    require_lengths(grid, "PFLOTRAN")
    numbers, inner, outer = np.arange(len(grid.volumes)) + 1, grid.connections, grid.boundary
    yield f"{stem}.uge", chain(
        [f"CELLS {len(numbers)}"],
        table(numbers, grid.centers, grid.volumes),
        [f"CONNECTIONS {len(inner.areas)}"],
        table(inner.cells + 1, inner.points, inner.areas),
    )
    yield f"{stem}.mat", table(numbers, grid.materials)
    offsets = np.where(outer.distances > 0, 0, _OFFSET * np.sqrt(outer.areas))
    points = outer.points + offsets[:, None] * outer.normals
    for name, word in legal_names(grid.groups, _WORD).items():
        group = grid.groups[name]
        if len(faces := group.boundary):
            yield f"{stem}_{word}.ex", chain(
                [f"CONNECTIONS {len(faces)}"],
                table(outer.cells[faces] + 1, points[faces], outer.areas[faces]),
            )
        if len(group.cells):
            yield f"{stem}_{word}.txt", table(group.cells + 1)
