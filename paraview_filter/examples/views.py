"""NumPy views of what a ParaView filter has made, for the examples."""
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy

BLUE, RED = "#337abd", "#e0502a"


def output(source: Any, port: int = 0) -> Any:
    """The dataset itself, which pvpython has at hand. Exits if the filter failed."""
    source.UpdatePipeline()
    data = source.GetClientSideObject().GetOutputDataObject(port)
    error = data.GetFieldData().GetAbstractArray("Error")
    if error:
        raise SystemExit(error.GetValue(0))
    return data


def figure(data: Any, name: str) -> Any:
    return data.GetFieldData().GetAbstractArray(name).GetValue(0)


def points(data: Any) -> np.ndarray:
    return vtk_to_numpy(data.GetPoints().GetData())


def cell_array(data: Any, name: str) -> np.ndarray:
    return vtk_to_numpy(data.GetCellData().GetArray(name))


def corners(data: Any, cells: np.ndarray, count: int) -> np.ndarray:
    """The first `count` points of each of the given cells."""
    starts = vtk_to_numpy(data.GetCells().GetOffsetsArray())[cells]
    return vtk_to_numpy(data.GetCells().GetConnectivityArray())[starts[:, None] + np.arange(count)]
