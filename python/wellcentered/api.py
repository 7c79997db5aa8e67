"""`optimize`, `measure` and `dual`, on arrays or on another library's mesh."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from typing import Any, Mapping

import numpy as np

from . import duals, optimizer, quality
from ._layers import PRISM, QUADRANGLE
from ._library import POINT_FIXED, Error
from .densities import numeric
from .grids import Grid, building, reading
from .options import read_options
from .places import Place
from .simplices import Simplices, as_corners, as_labels, as_points


@dataclass
class Result:
    """The mesh that `optimize` returns, with n points and m cells.

    Whatever did not change is bit for bit as it came.

    points: (n, 2) or (n, 3), like the input's and in its unit.
    cells: (m, 3), (m, 4) or (m, 6) indices of points.
    labels: (m,) the region of each cell, or None if none were given.
    facets: (f, 2), (f, 3) or (f, 4) indices of the points of the tagged facets, or None.
    facet_labels: (f,) the tag of each facet, or None.
    point_data: the arrays that were given, by name, now with n rows.
    cell_data: the same for cells, with m rows.
    point_source: (n,) the input's point that each point is, moved or not; -1 if it is new.
    cell_source: (m,) the input's cell that each cell is or lies in.
    changed: whether the mesh differs from the input.
    ending: why the search ended: "on target", "exhausted", "time limit" or "cancelled".
    summary: the figures of `Quality.summary`, and the lengths `ShortestEdge` and `ShortestLink`,
        which is the shortest dual edge. `NotWellCenteredBefore`, `ShortestEdgeBefore` and
        `ShortestLinkBefore` are the input's.
    report: text that says what was done and, if bad cells remain, where and why.
    trace: text with the search's counters, whose wording may change in any release.
    places: a list with a `Place` for each spot where bad cells remain.
    """

    points: np.ndarray
    cells: np.ndarray
    labels: np.ndarray | None
    facets: np.ndarray | None
    facet_labels: np.ndarray | None
    point_data: dict[str, np.ndarray]
    cell_data: dict[str, np.ndarray]
    point_source: np.ndarray
    cell_source: np.ndarray
    changed: bool
    ending: str
    summary: dict[str, float]
    report: str
    trace: str
    places: list[Place] = field(default_factory=list)


def _from_arrays(points: Any, cells: Any, labels: Any, takes_layers: bool = False) -> Simplices:
    corners = as_corners(cells, "cells", (3, 4, 6) if takes_layers else (3, 4))
    top = PRISM if corners.shape[1] == 6 else corners.shape[1] - 1
    return Simplices(
        as_points(points),
        {top: corners},
        {} if labels is None else {top: as_labels(len(corners), labels)},
        merges_soup=True,
    )


def _from_object(mesh: Any, labels: Any, takes_layers: bool = False) -> Any:
    """The adapter of a meshio mesh or a VTK dataset, such as PyVista's."""
    if hasattr(mesh, "GetCellData"):
        from .vtk.datasets import Dataset

        return Dataset(mesh, "Automatic" if labels is None else labels, "Automatic", takes_layers)
    if hasattr(mesh, "cells_dict"):
        from .meshio_meshes import Blocks

        return Blocks(mesh, labels, takes_layers)
    raise TypeError(
        f"give points and cells, or a meshio or PyVista mesh, not {type(mesh).__name__}"
    )


def _read(points: Any, cells: Any, labels: Any, coordinate_system: str) -> Simplices:
    mesh = (
        _from_object(points, labels).simplices
        if cells is None
        else _from_arrays(points, cells, labels)
    )
    mesh.coordinate_system = coordinate_system
    return mesh


def _carry_cell_data(
    given: Any, outcome: optimizer.Outcome, dimension: int, is_density: bool = False
) -> np.ndarray:
    values, count = np.asarray(given), len(outcome.given.corners[dimension])
    if values.shape[:1] != (count,):
        raise Error(f"cell data of shape {values.shape} does not fit {count} cells")
    if is_density:
        return outcome.transfer.carry(dimension, values)
    return values[outcome.element_source[dimension]]


def _fixed_points(given: Any, count: int) -> np.ndarray:
    """A 0 or 1 for each point is a mask: no list of indices would repeat those two so often."""
    values = np.asarray(given)
    is_mask = values.shape == (count,) and np.isin(values, (0, 1)).all()
    return values != 0 if is_mask else values


def optimize(
    points: Any,
    cells: Any = None,
    *,
    labels: Any = None,
    fixed: Any = None,
    facets: Any = None,
    facet_labels: Any = None,
    point_data: Mapping[str, Any] | None = None,
    cell_data: Mapping[str, Any] | None = None,
    coordinate_system: str = "Cartesian",
    progress: optimizer.Progress | None = None,
    **options: Any,
) -> Any:
    """Returns a well-centered mesh of the same domain as a `Result`, and changes no argument.

    points: (n, 2) or (n, 3) coordinates, in any one unit of length.
    cells: indices of points, from 0: (m, 3) for triangles, (m, 4) for tetrahedra, or (m, 6) for
        prisms.
    labels: (m,) the region of each cell. Interfaces between regions are kept.
    fixed: the points that neither move nor go away, as indices or as an (n,) mask of bools or of
        0 and 1.
    facets: (f, 2) edges of triangles, or (f, 3) or (f, 4) faces of other cells, which are kept.
    facet_labels: (f,) a tag for each of those, such as a boundary condition.
    point_data: arrays with n rows to carry over, by name. Real numbers are interpolated. Other
        values, such as boundary codes, come from the same curve, surface or region.
    cell_data: arrays with m rows, by name. A new cell copies an old one that it lies in.
    coordinate_system: "Cartesian"; "Geographic" for longitude and latitude in degrees; or "Plan"
        for angles as seen from above. In the last two, z is data.
    progress: a function that is called with the fraction done, from 0 to 1, and the number of bad
        cells. A true answer ends the search.
    options: those of the optimizer in snake case, such as `max_angle` in degrees, `time_limit` in
        seconds, `goal` and `strict`. `conserve` names the cell data that are densities, whose
        integrals are then kept.

    Given a meshio or PyVista mesh for points and cells, it returns one of the same kind with
    all its data. `labels` is then the name of a cell array; by default, the usual ones are tried.
    Cells that remain give a warning, or with `strict` a `StrictError`.
    """
    settings = read_options(options)
    if cells is None and any(a is not None for a in (facets, facet_labels, point_data, cell_data)):
        raise TypeError("a meshio or PyVista mesh brings its own facets and data")
    adapter = _from_object(points, labels, True) if cells is None else None
    mesh = adapter.simplices if adapter else _from_arrays(points, cells, labels, True)
    mesh.coordinate_system, top = coordinate_system, PRISM if mesh.has_prisms else mesh.dimension
    below = top - 1
    if cell_data:
        mesh.cell_arrays = numeric(cell_data)
    if fixed is not None and np.size(fixed):
        mesh.flag_points(_fixed_points(fixed, len(mesh.points)), POINT_FIXED)
    if facets is not None and top >= 2:
        rows = as_corners(facets, "facets", (3, 4) if top == PRISM else (top,))
        below = QUADRANGLE if rows.shape[1] == 4 else rows.shape[1] - 1
        mesh.corners[below] = rows
        if facet_labels is not None:
            mesh.labels[below] = as_labels(len(rows), facet_labels)
            mesh.name_labels(below, "facet label", facet_labels)
    if labels is not None and not adapter:
        mesh.name_labels(top, "region", labels)

    outcome = optimizer.run(mesh, settings, progress)
    if outcome.needs_attention:
        warnings.warn(outcome.report, stacklevel=2)
    if adapter:
        return adapter.rebuild(outcome)
    is_flat = np.shape(points)[1] == 2
    return Result(
        np.ascontiguousarray(outcome.mesh.points[:, :2]) if is_flat else outcome.mesh.points,
        outcome.mesh.corners[top],
        None if labels is None else _carry_cell_data(labels, outcome, top),
        outcome.mesh.corners.get(below),
        (
            None
            if facet_labels is None or facets is None
            else _carry_cell_data(facet_labels, outcome, below)
        ),
        {name: outcome.carry_point_data(values) for name, values in (point_data or {}).items()},
        {
            name: _carry_cell_data(values, outcome, top, name in outcome.densities)
            for name, values in (cell_data or {}).items()
        },
        outcome.point_source,
        outcome.element_source[top],
        outcome.changed,
        outcome.ending,
        outcome.summary,
        outcome.report,
        outcome.trace,
        outcome.places,
    )


def measure(
    points: Any,
    cells: Any = None,
    *,
    labels: Any = None,
    power: float = 4,
    bins: int = 90,
    threads: int = 0,
    coordinate_system: str = "Cartesian",
) -> quality.Quality:
    """Measures the triangles or tetrahedra of a mesh, and returns a `Quality`.

    points, cells, labels, coordinate_system: as for `optimize`.
    power: the exponent p of the energy, the sum of `abs(2 h/R - 1) ** p` over the corners.
    bins: the length of each histogram.
    threads: how many to use; 0 is all cores.
    """
    return quality.measure(_read(points, cells, labels, coordinate_system), power, bins, threads)


def grid(
    points: Any,
    cells: Any = None,
    *,
    kind: str = "simplices",
    labels: Any = None,
    facets: Any = None,
    facet_labels: Any = None,
    wells: Any = (),
    coordinate_system: str = "Cartesian",
    threads: int = 0,
) -> Grid:
    """Returns the finite-volume `Grid` of a mesh, which should have been optimized first.

    points, cells, labels, facets, facet_labels, coordinate_system: as for `optimize`.
    kind: "simplices" for the mesh's cells, centered at their circumcenters, or "voronoi" for the
        cells around its points. Vertical columns of prisms give a grid in layers.
    wells: points that must be centers of cells, as indices or as names of groups. Among
        triangles, each gets a small cell of its own.
    threads: how many to use; 0 is all cores.

    Raises an `Error` with the place if a distance or an area would be negative.
    """
    if cells is not None:
        source = reading.from_arrays(points, cells, labels, facets, facet_labels)
    elif facets is None and facet_labels is None:
        source = reading.from_contents(reading.contents_of(points), labels)
    else:
        raise TypeError("a meshio or PyVista mesh brings its own facets and data")
    source.mesh.coordinate_system = coordinate_system
    return building.build(source, kind, wells, threads=threads)


def dual(points: Any, cells: Any = None, *, coordinate_system: str = "Cartesian") -> duals.Dual:
    """Returns the circumcentric `Dual` of a mesh of triangles or tetrahedra, well-centered or not.

    points, cells, coordinate_system: as for `optimize`.
    """
    mesh = _read(points, cells, None, coordinate_system)
    mesh.require_only_simplices("the dual")
    return duals.make_dual(mesh)[0]
