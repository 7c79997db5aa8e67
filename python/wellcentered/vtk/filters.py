"""What the filters put out, besides the optimized mesh."""

from __future__ import annotations

from itertools import product
from typing import Any, Sequence

import numpy as np
from vtkmodules import vtkCommonDataModel as model

from .. import duals, quality
from ..places import Place
from ..simplices import Simplices
from . import arrays
from .datasets import Dataset

__all__ = ["dual", "markers", "measure"]

_MARKER_SHARE = 0.025  # of the mesh's diagonal
_BAR_SHARE = 0.2  # of a marker
_MOST_CROSSES = 5  # as many as the report describes


def _histogram(counts: np.ndarray, low: float, high: float) -> Any:
    table = model.vtkTable()
    middles = low + (np.arange(len(counts)) + 0.5) * (high - low) / len(counts)
    arrays.add_arrays(table.GetRowData(), {"bin_extents": middles, "Count": counts})
    return table


def measure(dataset: Dataset, power: float = 4, bins: int = 90, threads: int = 0) -> list[Any]:
    """Returns the three outputs of the filter WellCenteredQuality.

    They are the dataset with the arrays and the summary of a `Quality`, and two vtkTables of `bins`
    rows: the histograms of h/R and of the angles in degrees.

    dataset: a `Dataset`.
    power, bins, threads: as for `wellcentered.measure`.
    """
    mesh = dataset.simplices
    measured = quality.measure(mesh, power, bins, threads)
    faces = {}
    if mesh.dimension == 3 and len(mesh.corners[2]):
        triangles = Simplices(mesh.points, {2: mesh.corners[2]})
        faces = quality.measure(triangles, power, threads=threads).cell_data
    output = dataset.data.NewInstance()
    output.ShallowCopy(dataset.data)
    for name, values in measured.cell_data.items():
        blank = 1 if values.dtype == np.uint8 else np.nan
        spread = np.full((len(dataset.types), *values.shape[1:]), blank, values.dtype)
        spread[mesh.element_ids[mesh.dimension]] = values
        if name in faces and values.dtype != np.uint8:  # only the cells can fail
            width = (slice(3),) if name == "HOverRCorners" else ()
            spread[(mesh.element_ids[2], *width)] = faces[name]
        arrays.add_arrays(output.GetCellData(), {name: spread})
    output.GetCellData().SetActiveScalars("HOverR")
    arrays.add_arrays(
        output.GetPointData(),
        {name: values[dataset.node_of] for name, values in measured.point_data.items()},
    )
    output.SetFieldData(model.vtkFieldData())
    output.GetFieldData().ShallowCopy(dataset.data.GetFieldData())
    arrays.add_arrays(output.GetFieldData(), measured.summary)
    return [
        output,
        _histogram(measured.h_over_r_histogram, -1, 1),
        _histogram(measured.angle_histogram, 0, 180),
    ]


def make_polyhedra(
    places: np.ndarray, first_loop: np.ndarray, loop_offsets: np.ndarray, loop_points: np.ndarray
) -> Any:
    """A grid of polyhedra, from arrays as in wc_shapes."""
    grid = model.vtkUnstructuredGrid()
    grid.SetPoints(arrays.make_points(places))
    grid.Allocate(len(first_loop))
    first_point, points = loop_offsets.tolist(), loop_points.tolist()
    for first, end in zip(first_loop[:-1].tolist(), first_loop[1:].tolist()):
        stream = arrays.vtkIdList()
        stream.InsertNextId(end - first)
        for loop in range(first, end):
            stream.InsertNextId(first_point[loop + 1] - first_point[loop])
            for point in points[first_point[loop] : first_point[loop + 1]]:
                stream.InsertNextId(point)
        grid.InsertNextCell(model.VTK_POLYHEDRON, stream)
    return grid


def _draw(shapes: duals.Shapes, kind: int) -> Any:
    return arrays.make_grid(shapes.points, kind, np.diff(shapes.first_point), shapes.loop_points)


def _volumes(dataset: Dataset, shapes: duals.Shapes) -> Any:
    mesh, point_data = dataset.simplices, dataset.data.GetPointData()
    if mesh.dimension == 2:
        grid = _draw(shapes, model.VTK_POLYGON)
    else:
        grid = make_polyhedra(
            shapes.points, shapes.first_loop, shapes.first_point, shapes.loop_points
        )
    target = grid.GetCellData()
    for index in range(point_data.GetNumberOfArrays()):
        if point_data.GetArrayName(index) != model.vtkDataSetAttributes.GhostArrayName():
            target.AddArray(arrays.gather(point_data.GetAbstractArray(index), shapes.primal))
    if dataset.regions is not None:
        target.AddArray(
            arrays.gather(dataset.regions, mesh.element_ids[mesh.dimension][shapes.cell])
        )
    arrays.add_arrays(target, {"DualMeasure": shapes.measure, "PrimalPoints": shapes.primal})
    target.SetActiveScalars("DualMeasure")
    return grid


def _measures(dual: duals.Dual, k: int, which: Any) -> dict[str, np.ndarray]:
    primal, measure = dual.primal_measure[k][which], dual.dual_measure[k][which]
    return {
        "PrimalMeasure": primal,
        "DualMeasure": measure,
        "HodgeStar": measure / primal,
        "PrimalPoints": dual.simplices[k][which],
    }


def _dual_edges(dataset: Dataset, dual: duals.Dual, shapes: duals.Shapes) -> Any:
    top, facets = dataset.simplices.dimension, shapes.primal
    faces = dual.cell_faces[top - 1].ravel()
    order = np.argsort(faces, kind="stable")
    at = np.minimum(np.searchsorted(faces[order], facets)[:, None] + [0, 1], len(faces))
    slots = np.r_[order, -1][at]
    exists = np.r_[faces, -1][slots] == facets[:, None]
    grid = _draw(shapes, model.VTK_POLY_LINE)
    arrays.add_arrays(
        grid.GetCellData(),
        {
            **_measures(dual, top - 1, facets),
            "DualEdgeRatio": dual.edge_ratio[facets],
            "DualParts": np.where(exists, dual.cell_parts[top - 1].ravel()[slots], 0),
            "PrimalCells": np.where(
                exists, dataset.simplices.element_ids[top][slots // (top + 1)], -1
            ),
        },
    )
    grid.GetCellData().SetActiveScalars("DualEdgeRatio")
    return grid


def dual(dataset: Dataset) -> list[Any]:
    """Returns the four outputs of the filter CircumcentricDual, as vtkUnstructuredGrids.

    They are the dual cells, the dual edges, the negative parts and the mesh's edges. Their measures
    have the units of a `Dual`.

    dataset: a `Dataset` of only triangles or tetrahedra.
    """
    dataset.simplices.require_only_simplices("the dual")
    made, (cells, edges, negative) = duals.make_dual(
        dataset.simplices, (duals.CELLS, duals.EDGES, duals.NEGATIVE_PARTS)
    )
    ends = made.simplices[1]
    primal = arrays.make_grid(
        dataset.simplices.points, model.VTK_LINE, np.full(len(ends), 2), ends.ravel()
    )
    arrays.add_arrays(primal.GetCellData(), _measures(made, 1, slice(None)))
    primal.GetCellData().SetActiveScalars("HodgeStar")
    return [
        _volumes(dataset, cells),
        _dual_edges(dataset, made, edges),
        _volumes(dataset, negative),
        primal,
    ]


def _marker(point: Any, bounds: np.ndarray, has_bars: bool) -> list[Any]:
    """The corners of its triangles. A bar is a long tetrahedron, as a line is one pixel wide."""
    steps = _MARKER_SHARE * np.linalg.norm(np.diff(bounds)) * np.eye(3)
    triangles = [point + np.array(ways)[:, None] * steps for ways in product((-1, 1), repeat=3)]
    for axis in range(3 * has_bars):
        ends = np.tile(point, (4, 1))
        ends[:, axis] = np.repeat(bounds[axis] + np.array([-3, 3]) * steps[0, 0], 2)
        ends[:2] += np.outer((-_BAR_SHARE, _BAR_SHARE), steps[(axis + 1) % 3])
        ends[2:] += np.outer((-_BAR_SHARE, _BAR_SHARE), steps[(axis + 2) % 3])
        triangles += [np.roll(ends, -i, 0)[:3] for i in range(4)]
    return triangles


def markers(places: Sequence[Place], mesh: Any) -> Any:
    """Returns a vtkPolyData with a diamond at each place, and bars through the first few.

    places: a list of `Place`, such as `Result.places`.
    mesh: the VTK dataset that they are in. It sets their size, and the bars reach out of it.
    """
    drawn = model.vtkPolyData()
    if not places:
        return drawn
    bounds = np.reshape(mesh.GetBounds(), (3, 2))
    shapes = [_marker(p.point, bounds, i < _MOST_CROSSES) for i, p in enumerate(places)]
    of_cells = [place for place, shape in zip(places, shapes) for _ in shape]
    drawn.SetPoints(arrays.make_points(np.concatenate(shapes).reshape(-1, 3)))
    drawn.SetPolys(arrays.make_cells(np.full(len(of_cells), 3), np.arange(3 * len(of_cells))))
    names = "Cells", "Radius", "Gap", "Angle", "Cause", "Description", "Advice"
    arrays.add_arrays(
        drawn.GetCellData(), {n: [getattr(place, n.lower()) for place in of_cells] for n in names}
    )
    drawn.GetCellData().SetActiveScalars("Cells")
    return drawn
