"""Meshes for the tests, and NumPy views of VTK's data."""
import os

import numpy as np
from scipy.spatial import Delaunay
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIdList, vtkPoints
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader

LINEAR = {1: model.VTK_VERTEX, 2: model.VTK_LINE, 3: model.VTK_TRIANGLE, 4: model.VTK_TETRA}


def path_of(name):
    """Where Gmsh has left its mesh of models/NAME.geo."""
    return os.path.join(os.environ["WC_MESHES"], name + ".vtk")


def read(name):
    reader = vtkUnstructuredGridReader()
    reader.SetFileName(path_of(name))
    reader.Update()
    return reader.GetOutput()


def grid(xyz, cells, cell_type=None, kind=model.vtkUnstructuredGrid):
    data = kind()
    data.SetPoints(vtkPoints())
    data.GetPoints().SetData(numpy_to_vtk(np.ascontiguousarray(xyz), deep=True))
    data.Allocate(len(cells) + 1)
    for cell in cells:
        add_cell(data, cell, cell_type)
    return data


def add_cell(data, cell, cell_type=None):
    data.InsertNextCell(cell_type or LINEAR[len(cell)], len(cell), [int(i) for i in cell])


def square(side=12, seed=1):
    """Points and counterclockwise triangles of the unit square, many of them obtuse."""
    steps = np.linspace(0, 1, side + 1)
    xy = np.array([(x, y) for y in steps for x in steps])
    # The outline and the line x = 1/2 stay straight.
    free = np.column_stack([~np.isin(xy[:, 0], (0, 0.5, 1)), ~np.isin(xy[:, 1], (0, 1))])
    xy += free * np.random.default_rng(seed).uniform(-0.2, 0.2, xy.shape) / side
    triangles = Delaunay(xy).simplices
    return np.column_stack([xy, np.zeros(len(xy))]), triangles


def compact(xyz, cells):
    """The cells with only the points that they use."""
    used, renumbered = np.unique(cells, return_inverse=True)
    return xyz[used], renumbered.reshape(cells.shape)


def soup(xyz, cells):
    return xyz[cells.ravel()], np.arange(cells.size).reshape(cells.shape)


def halves(xyz, cells):
    left = xyz[cells].mean(axis=1)[:, 0] < 0.5
    return compact(xyz, cells[left]), compact(xyz, cells[~left])


def cracked_square(side=12):
    """The square, cut open along x = 1/2 from the bottom to half its height."""
    xyz, triangles = square(side)
    doubled = np.flatnonzero((xyz[:, 0] == 0.5) & (xyz[:, 1] < 0.45))
    twin = np.arange(len(xyz))
    twin[doubled] = len(xyz) + np.arange(len(doubled))
    right = xyz[triangles].mean(axis=1)[:, 0] > 0.5
    triangles[right] = twin[triangles[right]]
    return np.vstack([xyz, xyz[doubled]]), triangles


def blocks(*datasets):
    tree = model.vtkMultiBlockDataSet()
    for index, data in enumerate(datasets):
        tree.SetBlock(index, data)
    return tree


def add_array(attributes, name, values, array_type=None):
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True, array_type=array_type)
    array.SetName(name)
    attributes.AddArray(array)
    return array


def linear(xyz):
    return 1 + xyz @ np.array([2.0, -3.0, 0.5])


def with_linear_field(data):
    add_array(data.GetPointData(), "linear", linear(points(data)))
    return data


def points(data):
    return vtk_to_numpy(data.GetPoints().GetData()) if data.GetPoints() else np.empty((0, 3))


def types(data):
    return np.array([data.GetCellType(i) for i in range(data.GetNumberOfCells())], dtype=int)


def cells(data, size, cell_type=None):
    """The first `size` points of each cell of a type: by default, the simplex with that many."""
    found, ids = [], vtkIdList()
    for index in np.flatnonzero(types(data) == (cell_type or LINEAR[size])):
        data.GetCellPoints(index, ids)
        found.append([ids.GetId(i) for i in range(size)])
    return np.array(found, dtype=int).reshape(-1, size)


def cell_array(data, name):
    return vtk_to_numpy(data.GetCellData().GetArray(name))


def point_array(data, name):
    return vtk_to_numpy(data.GetPointData().GetArray(name))


def figures(data):
    fields = data.GetFieldData()
    arrays = [fields.GetAbstractArray(i) for i in range(fields.GetNumberOfArrays())]
    return {array.GetName(): array.GetValue(0) for array in arrays}


def names(attributes):
    return {attributes.GetArrayName(i) for i in range(attributes.GetNumberOfArrays())}
