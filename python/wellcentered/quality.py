"""wc_measure."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _library as library
from .simplices import Simplices

_CORNERS = -1  # in place of a width: one value for each
_CELL_FIELDS = {
    "HOverR": ("h_over_r", np.float64, 0),
    "HOverRCorners": ("h_over_r_corners", np.float64, _CORNERS),
    "WellCentered": ("well_centered", np.uint8, 0),
    "CompletelyWellCentered": ("completely_well_centered", np.uint8, 0),
    "MaxAngle": ("max_angle", np.float64, 0),
    "MinAngle": ("min_angle", np.float64, 0),
    "Circumcenter": ("circumcenter", np.float64, 3),
    "Circumradius": ("circumradius", np.float64, 0),
    "Energy": ("energy", np.float64, 0),
}
_POINT_FIELDS = {
    "MinHOverR": ("min_h_over_r", np.float64, 0),
    "Lonely": ("lonely", np.uint8, 0),
    "DualMeasure": ("dual_measure", np.float64, 0),
    "NegativeCouplings": ("negative_couplings", np.uint8, 0),
}


@dataclass
class Quality:
    """How well-centered a mesh of n points and m cells is, under the names of Gmsh and ParaView.

    At a cell's corner, h/R is the signed distance from the circumcenter to the opposite facet, over
    the circumradius. A cell is well-centered if that is positive at each corner, and completely so
    if its faces are too. Angles are in degrees, and for tetrahedra dihedral. Lengths are in the
    mesh's unit; on the globe they are metres.

    summary: numbers by name. `Cells`, `NotWellCentered` and `NotCompletelyWellCentered` count
        cells. `MinHOverR`, `MeanHOverR` and `StdHOverR` are over all corners, and `MinAngle`,
        `MaxAngle` and `StdAngle` over all angles. `Ep` is the sum of `Energy`, and `EInfinity` the
        largest `abs(h/R - 1/2)`. `LonelyVertices` counts the `Lonely` points. `NonDelaunayFacets`
        counts the inner facets whose dual edge is negative, `WrongSideFacets` those on a boundary
        or interface with a circumcenter beyond them, and `NegativeCouplings` the edges whose dual
        is negative. `MinDualEdgeRatio` is the least `Dual.edge_ratio`.
    cell_data: arrays by name, of shape (m,) unless another is given. `HOverRCorners`, (m, 3) or
        (m, 4), is h/R at each corner, and `HOverR` the least of those. `WellCentered` and
        `CompletelyWellCentered` are 1 or 0. `MaxAngle`, `MinAngle`, `Circumcenter`, (m, 3), and
        `Circumradius` are the cell's. `Energy` is its sum of `abs(2 h/R - 1) ** power`.
    point_data: (n,) arrays by name. `MinHOverR` is the least in the cells around the point.
        `Lonely` is 1 if it has too few neighbours for any placement to be well-centered.
        `DualMeasure` is the signed area or volume of its dual cell. `NegativeCouplings` counts
        its edges whose dual is negative.
    h_over_r_histogram: (bins,) counts of corners, in equal bins of h/R from -1 to 1.
    angle_histogram: (bins,) counts of angles, in equal bins from 0 to 180 degrees.
    """

    summary: dict[str, float]
    cell_data: dict[str, np.ndarray]
    point_data: dict[str, np.ndarray]
    h_over_r_histogram: np.ndarray
    angle_histogram: np.ndarray


def summarize(mesh: Simplices, threads: int = 0) -> dict[str, float]:
    """The summary alone, which is quicker than with the fields."""
    fields, summary = library.defaults(library.Fields), library.defaults(library.Summary)
    fields.threads = threads
    library.call(library.core.wc_measure, *map(ctypes.byref, (mesh.view(), fields, summary)))
    return library.figures(summary)


def measure(mesh: Simplices, power: float = 4, bins: int = 90, threads: int = 0) -> Quality:
    fields, summary = library.defaults(library.Fields), library.defaults(library.Summary)
    fields.power, fields.threads, fields.bin_count = power, threads, bins
    top = mesh.dimension

    def bind(member: str, dtype: Any, width: int, count: int) -> np.ndarray:
        array = np.zeros(
            (count, top + 1 if width == _CORNERS else width) if width else count, dtype
        )
        setattr(fields, member, array.ctypes.data)
        return array

    cells = len(mesh.corners.get(top, ()))
    quality = Quality(
        {},
        {name: bind(*about, cells) for name, about in _CELL_FIELDS.items()},
        {name: bind(*about, len(mesh.points)) for name, about in _POINT_FIELDS.items()},
        bind("h_over_r_histogram", np.int64, 0, max(bins, 1)),
        bind("angle_histogram", np.int64, 0, max(bins, 1)),
    )
    library.call(
        library.core.wc_measure,
        ctypes.byref(mesh.view()),
        ctypes.byref(fields),
        ctypes.byref(summary),
    )
    quality.summary = library.figures(summary)
    return quality
