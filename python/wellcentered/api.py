"""`optimize`, `measure` and `dual`, on arrays or on another library's mesh."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any, Mapping

import numpy as np

from . import duals, optimizer, quality
from ._library import POINT_FIXED, Error
from .options import read_options
from .simplices import Simplices, as_corners, as_labels, as_points


@dataclass
class Result:
    """The new mesh. Whatever did not change is bit for bit as it came."""

    points: np.ndarray
    cells: np.ndarray
    labels: np.ndarray | None
    facets: np.ndarray | None
    facet_labels: np.ndarray | None
    point_data: dict[str, np.ndarray]
    cell_data: dict[str, np.ndarray]
    point_source: np.ndarray  # the input's point that each is, moved or not; -1 if it is new
    cell_source: np.ndarray  # the input's cell that each is or lies in
    changed: bool
    ending: str  # "on target", "exhausted", "time limit" or "cancelled"
    summary: dict[str, float]
    report: str
    trace: str


def _from_arrays(points: Any, cells: Any, labels: Any) -> Simplices:
    corners = as_corners(cells, "cells", (3, 4))
    top = corners.shape[1] - 1
    return Simplices(
        as_points(points),
        {top: corners},
        {} if labels is None else {top: as_labels(len(corners), labels)},
        merges_soup=True,
    )


def _from_object(mesh: Any, labels: Any) -> Any:
    """The adapter of a meshio mesh or a VTK dataset, such as PyVista's."""
    if hasattr(mesh, "GetCellData"):
        from .vtk.datasets import Dataset

        return Dataset(mesh, "Automatic" if labels is None else labels)
    if hasattr(mesh, "cells_dict"):
        from .meshio_meshes import Blocks

        return Blocks(mesh, labels)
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


def _carry_cell_data(given: Any, outcome: optimizer.Outcome, dimension: int) -> np.ndarray:
    values, count = np.asarray(given), len(outcome.given.corners[dimension])
    if values.shape[:1] != (count,):
        raise Error(f"cell data of shape {values.shape} does not fit {count} cells")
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

    points: (n, 2) or (n, 3). cells: (m, 3) or (m, 4) indices of points.
    labels: the region of each cell. Interfaces between regions are kept.
    fixed: the points that neither move nor go away, as indices or a mask of bools or 0 and 1.
    facets, facet_labels: tagged edges of triangles or faces of tetrahedra, which are kept.
    point_data, cell_data: arrays to carry over. Real point data is interpolated. Other
        point data, such as boundary codes, comes from the same curve, surface or region.
    coordinate_system: "Geographic" for longitude and latitude, or "Plan"; z is then data.
    progress: hears the fraction done and the cells that remain; a true answer ends the search.
    options: `max_angle`, `goal` and the others of the plugins, in snake case.

    Given a meshio or PyVista mesh for points and cells, it returns one of the same kind with
    all its data. `labels` is then the name of a cell array; by default, the usual ones are tried.
    Cells that remain give a warning, or with `strict` a `StrictError`.
    """
    settings = read_options(options)
    if cells is None and any(a is not None for a in (facets, facet_labels, point_data, cell_data)):
        raise TypeError("a meshio or PyVista mesh brings its own facets and data")
    adapter = _from_object(points, labels) if cells is None else None
    mesh = adapter.simplices if adapter else _from_arrays(points, cells, labels)
    mesh.coordinate_system, top = coordinate_system, mesh.dimension
    if fixed is not None and np.size(fixed):
        mesh.flag_points(_fixed_points(fixed, len(mesh.points)), POINT_FIXED)
    if facets is not None and top >= 2:
        mesh.corners[top - 1] = as_corners(facets, "facets", (top,))
        if facet_labels is not None:
            mesh.labels[top - 1] = as_labels(len(mesh.corners[top - 1]), facet_labels)

    outcome = optimizer.run(mesh, settings, progress)
    if outcome.needs_attention:
        warnings.warn(outcome.report, stacklevel=2)
    if adapter:
        return adapter.rebuild(outcome)
    is_flat = np.shape(points)[1] == 2
    return Result(
        np.ascontiguousarray(outcome.mesh.points[:, :2]) if is_flat else outcome.mesh.points,
        outcome.mesh.cells,
        None if labels is None else _carry_cell_data(labels, outcome, top),
        outcome.mesh.corners.get(top - 1),
        (
            None
            if facet_labels is None or facets is None
            else _carry_cell_data(facet_labels, outcome, top - 1)
        ),
        {name: outcome.carry_point_data(values) for name, values in (point_data or {}).items()},
        {
            name: _carry_cell_data(values, outcome, top)
            for name, values in (cell_data or {}).items()
        },
        outcome.point_source,
        outcome.element_source[top],
        outcome.changed,
        outcome.ending,
        outcome.summary,
        outcome.report,
        outcome.trace,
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
    """Measures the triangles or tetrahedra of a mesh, given as for `optimize`."""
    return quality.measure(_read(points, cells, labels, coordinate_system), power, bins, threads)


def dual(points: Any, cells: Any = None, *, coordinate_system: str = "Cartesian") -> duals.Dual:
    """The circumcentric dual of a mesh, given as for `optimize`."""
    mesh = _read(points, cells, None, coordinate_system)
    mesh.require_only_simplices("the dual")
    return duals.make_dual(mesh)[0]
