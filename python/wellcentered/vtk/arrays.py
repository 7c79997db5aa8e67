"""Between VTK's arrays and NumPy's."""

from __future__ import annotations

from typing import Any, Callable, Mapping

import numpy as np
from vtkmodules.util import numpy_support
from vtkmodules.vtkCommonCore import vtkIdList, vtkPoints, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkUnstructuredGrid

WEDGE_ORDER = 0, 2, 1, 3, 5, 4  # VTK's corners of a prism, in the numbers of other programs


def is_numeric(array: Any) -> bool:
    return bool(array.IsA("vtkDataArray") and not array.IsA("vtkBitArray"))


def to_numpy(array: Any) -> np.ndarray:
    if is_numeric(array):
        return numpy_support.vtk_to_numpy(array)
    return np.array([array.GetValue(i) for i in range(array.GetNumberOfValues())])


def to_vtk(name: str | None, values: Any, vtk_type: int | None = None) -> Any:
    array = numpy_support.numpy_to_vtk(np.ascontiguousarray(values), True, vtk_type)
    array.SetName(name)
    return array


def add_arrays(target: Any, arrays: Mapping[str, Any]) -> None:
    for name, values in arrays.items():
        values = np.atleast_1d(values)
        if values.dtype.kind == "U":
            text = vtkStringArray()
            text.SetName(name)
            for value in values.tolist():
                text.InsertNextValue(value)
            target.AddArray(text)
        else:
            target.AddArray(to_vtk(name, values))


def gather(array: Any, sources: np.ndarray, values: np.ndarray | None = None) -> Any:
    """An array of the same name and type, with the tuples at `sources` or else with `values`."""
    if is_numeric(array):
        values = to_numpy(array)[sources] if values is None else values
        gathered = to_vtk(array.GetName(), values, array.GetDataType())
    else:
        gathered, ids = array.NewInstance(), vtkIdList()
        for source in sources.tolist():
            ids.InsertNextId(source)
        gathered.SetName(array.GetName())
        gathered.SetNumberOfComponents(array.GetNumberOfComponents())
        gathered.SetNumberOfTuples(len(sources))
        array.GetTuples(ids, gathered)
    gathered.CopyComponentNames(array)
    if array.HasInformation():
        gathered.CopyInformation(array.GetInformation(), 1)
    return gathered


def carry_arrays(source: Any, target: Any, carry: Callable[[Any, int], Any]) -> None:
    """Adds `carry(array, role)` for each array, and keeps it the active scalars, normals..."""
    for index in range(source.GetNumberOfArrays()):
        role = source.IsArrayAnAttribute(index)
        carried = carry(source.GetAbstractArray(index), role)
        if carried is not None:
            added = target.AddArray(carried)
            if role >= 0:
                target.SetActiveAttribute(added, role)


def make_points(points: np.ndarray) -> Any:
    made = vtkPoints()
    made.SetData(to_vtk("Points", points))
    return made


def make_cells(sizes: np.ndarray, connectivity: np.ndarray) -> Any:
    cells = vtkCellArray()
    cells.SetData(
        *(
            numpy_support.numpy_to_vtkIdTypeArray(
                np.ascontiguousarray(ids, numpy_support.ID_TYPE_CODE), True
            )
            for ids in (np.r_[0, np.cumsum(sizes)], connectivity)
        )
    )
    return cells


def make_grid(points: np.ndarray, types: Any, sizes: np.ndarray, connectivity: np.ndarray) -> Any:
    grid = vtkUnstructuredGrid()
    grid.SetPoints(make_points(points))
    grid.SetCells(
        to_vtk(None, np.broadcast_to(types, len(sizes)).astype(np.uint8)),
        make_cells(sizes, connectivity),
    )
    return grid


def runs(firsts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """first, first + 1, ... for each run, one after the other."""
    return np.repeat(firsts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
