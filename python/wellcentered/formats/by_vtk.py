"""VTK's own formats, through its readers and writers."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules import vtkCommonCore, vtkIOLegacy, vtkIOXML

from .._library import Error
from ..simplices import as_points
from ..vtk import arrays
from ..vtk.datasets import cell_of, read_cells
from .contents import Cells, Codec, Contents, as_column, grouped
from .paths import plain_name, suffix_of

_TYPES = {
    1: "vertex",
    3: "line",
    5: "triangle",
    7: "polygon",
    9: "quad",
    10: "tetra",
    12: "hexahedron",
    13: "wedge",
    14: "pyramid",
    21: "line3",
    22: "triangle6",
    23: "quad8",
    24: "tetra10",
    25: "hexahedron20",
    26: "wedge15",
    27: "pyramid13",
    28: "quad9",
    29: "hexahedron27",
    32: "wedge18",
}
_NUMBERS = {name: number for number, name in _TYPES.items()}
_OTHER_SIMPLICES = {34: "triangle", 68: "line", 69: "triangle", 71: "tetra"}
_LEGACY_KINDS = "Scalars Vectors Normals Tensors ColorScalars TCoords Fields".split()


def _run(algorithm: Any, action: str) -> None:
    """VTK reports a failure only to its log, and carries on."""
    usual, log = vtkCommonCore.vtkOutputWindow.GetInstance(), vtkCommonCore.vtkStringOutputWindow()
    vtkCommonCore.vtkOutputWindow.SetInstance(log)
    vtkCommonCore.vtkLogger.SetStderrVerbosity(vtkCommonCore.vtkLogger.VERBOSITY_OFF)
    try:
        getattr(algorithm, action)()
    finally:
        vtkCommonCore.vtkOutputWindow.SetInstance(usual)
    if lines := log.GetOutput().strip().splitlines():
        raise ValueError(lines[min(1, len(lines) - 1)].split("): ", 1)[-1])


def read_dataset(path: Path) -> tuple[Any, int, list[str]]:
    """The dataset, the number of pieces that it was joined from, and what it lacks of the file."""
    is_xml = suffix_of(path) == ".vtu"
    reader = vtkIOXML.vtkXMLUnstructuredGridReader() if is_xml else vtkIOLegacy.vtkDataSetReader()
    for kind in () if is_xml else _LEGACY_KINDS:
        getattr(reader, f"ReadAll{kind}On")()
    with plain_name(path) as name:
        reader.SetFileName(name)
        _run(reader, "Update")
    if reader.GetOutput() is None:
        raise ValueError("it is not in that format")
    unread = ["the time steps after the first"] * (is_xml and reader.GetNumberOfTimeSteps() > 1)
    return reader.GetOutput(), reader.GetNumberOfPieces() if is_xml else 1, unread


def write_dataset(data: Any, path: Path) -> None:
    """In the forms that meshio and Gmsh read too."""
    if suffix_of(path) == ".vtu":
        writer = vtkIOXML.vtkXMLUnstructuredGridWriter()
        writer.SetDataModeToBinary()
        writer.SetCompressionLevel(1)
    else:
        is_grid = data.IsA("vtkUnstructuredGrid")
        writer = (
            vtkIOLegacy.vtkUnstructuredGridWriter if is_grid else vtkIOLegacy.vtkPolyDataWriter
        )()
        writer.SetFileTypeToBinary()
        if hasattr(writer, "SetFileVersion"):
            writer.SetFileVersion(42)
    writer.SetInputData(data)
    with plain_name(path) as name:
        writer.SetFileName(name)
        _run(writer, "Write")


def _read_arrays(source: Any) -> dict[str, np.ndarray]:
    found = {}
    for array in map(source.GetAbstractArray, range(source.GetNumberOfArrays())):
        shape = array.GetNumberOfTuples(), array.GetNumberOfComponents()
        found[array.GetName() or ""] = as_column(arrays.to_numpy(array).reshape(shape))
    return found


def from_dataset(data: Any) -> Contents:
    """The contents of an unstructured grid or of polydata."""
    types, sizes, connectivity = read_cells(data)
    firsts, blocks, sources = np.cumsum(sizes) - sizes, [], []
    for _, cells in grouped(sizes.astype(np.int64) * 256 + types):
        kind, size = int(types[cells[0]]), int(sizes[cells[0]])
        rows = connectivity[firsts[cells, None] + np.arange(size)]
        name = _TYPES.get(kind, f"{_OTHER_SIMPLICES.get(kind, 'other')}{size}:vtk{kind}")
        rows = rows[:, arrays.WEDGE_ORDER] if name == "wedge" else rows
        blocks.append(Cells(name, rows, cell_of(data, int(cells[0])).GetCellDimension()))
        sources.append(cells)
    order = np.concatenate(sources)
    return Contents(
        as_points(arrays.to_numpy(data.GetPoints().GetData())),
        blocks,
        _read_arrays(data.GetPointData()),
        {name: values[order] for name, values in _read_arrays(data.GetCellData()).items()},
        _read_arrays(data.GetFieldData()),
    ).with_arrays_as_sets()


def to_dataset(contents: Contents) -> Any:
    """An unstructured grid, with each set as an array."""
    contents = contents.with_sets_as_arrays()
    if any(block.type not in _NUMBERS for block in contents.blocks):
        raise Error("the order of their nodes in VTK is not known")
    rows = [b.data[:, arrays.WEDGE_ORDER] if b.type == "wedge" else b.data for b in contents.blocks]
    grid = arrays.make_grid(
        contents.points,
        contents.for_each_cell(lambda block: _NUMBERS[block.type]),
        contents.for_each_cell(lambda block: block.data.shape[1]),
        np.concatenate([part.ravel() for part in rows]),
    )
    for target, named in (
        (grid.GetPointData(), contents.point_data),
        (grid.GetCellData(), contents.cell_data),
        (grid.GetFieldData(), contents.field_data),
    ):
        for name, values in named.items():
            target.AddArray(_to_vtk(name, values.reshape(len(values), -1)))
    return grid


def _to_vtk(name: str, rows: np.ndarray) -> Any:
    if rows.dtype == np.int64 and np.array_equal(rows, rows.astype(np.int32)):
        rows = rows.astype(np.int32)  # which other readers of .vtk files know
    if rows.dtype.kind in "biuf":
        rows = rows.view(np.uint8) if rows.dtype == bool else rows
        return arrays.to_vtk(name, rows.astype(rows.dtype.newbyteorder("=")))
    texts = vtkCommonCore.vtkStringArray()
    texts.SetName(name)
    texts.SetNumberOfComponents(rows.shape[1])
    for text in rows.ravel().tolist():
        texts.InsertNextValue(text)
    return texts


VTK = Codec(
    lambda path: from_dataset(read_dataset(path)[0]),
    lambda contents, path: write_dataset(to_dataset(contents), path),
)
