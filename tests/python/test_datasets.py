"""VTK's datasets, as PyVista and the ParaView plugin in Python pass them."""
import unittest

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkStringArray
from vtkmodules.vtkFiltersCore import vtkPolyDataNormals
from vtkmodules.vtkFiltersSources import vtkSphereSource

import wellcentered
from support import arched_grid, check_arched, failing, grid, in_space, measure
from wellcentered.vtk import arrays, filters
from wellcentered.vtk.datasets import Dataset


def square(**cell_data):
    points, cells, regions = grid(8)
    data = arrays.make_grid(in_space(points), 5, np.full(len(cells), 3), cells.ravel())
    arrays.add_arrays(data.GetPointData(), {"x": points[:, 0].astype(np.float32)})
    arrays.add_arrays(data.GetCellData(), {name: make(regions) for name, make in cell_data.items()})
    return data


def unpack(data, cells=None):
    cells = cells or data.GetCells()
    return vtk_to_numpy(data.GetPoints().GetData()), vtk_to_numpy(
        cells.GetConnectivityArray()
    ).reshape(-1, 3)


def cell_array(data, name):
    return vtk_to_numpy(data.GetCellData().GetArray(name))


class Datasets(unittest.TestCase):
    def test_quadratic_cells_keep_their_shape(self):
        points, cells = arched_grid(6)
        for kind in 22, 69:
            data = arrays.make_grid(in_space(points), kind, np.full(len(cells), 6), cells.ravel())
            arrays.add_arrays(data.GetPointData(), {"xx": points[:, 0] ** 2})
            after = wellcentered.optimize(data)
            self.assertEqual(after.GetCellType(0), kind)
            check_arched(
                vtk_to_numpy(after.GetPoints().GetData()),
                vtk_to_numpy(after.GetCells().GetConnectivityArray()).reshape(-1, 6),
                vtk_to_numpy(after.GetPointData().GetArray("xx")),
            )

    def test_a_grid_keeps_regions_and_data(self):
        data = square(MaterialIDs=lambda regions: regions, ids=lambda r: np.arange(len(r)) + 1)
        data.GetCellData().SetActiveGlobalIds("ids")
        names = vtkStringArray()
        names.SetName("name")
        for region in cell_array(data, "MaterialIDs"):
            names.InsertNextValue("ab"[region])
        data.GetCellData().AddArray(names)
        after = wellcentered.optimize(data)
        points, cells = unpack(after)
        regions = cell_array(after, "MaterialIDs")
        self.assertEqual(failing(points, cells), 0)
        self.assertAlmostEqual(measure(points, cells[regions == 1]), 0.5)
        np.testing.assert_allclose(
            vtk_to_numpy(after.GetPointData().GetArray("x")), points[:, 0], atol=1e-6
        )
        np.testing.assert_array_equal(cell_array(after, "ids"), np.arange(len(cells)) + 1)
        self.assertEqual(
            after.GetCellData().GetAbstractArray("name").GetValue(len(cells) - 1), "ab"[regions[-1]]
        )
        self.assertIn("0 of", after.GetFieldData().GetAbstractArray("Report").GetValue(0))

    def test_hidden_cells_stay_and_do_not_count(self):
        data = square(vtkGhostType=lambda regions: np.uint8(32 * regions))
        self.assertEqual(wellcentered.measure(data).summary["Cells"], 64)
        after = wellcentered.optimize(data)
        points, cells = unpack(after)
        self.assertAlmostEqual(measure(points, cells[cell_array(after, "vtkGhostType") == 0]), 0.5)

    def test_polydata_and_its_normals(self):
        source, normals = vtkSphereSource(), vtkPolyDataNormals()
        source.SetThetaResolution(20)
        source.SetPhiResolution(20)
        normals.SetInputConnection(source.GetOutputPort())
        normals.Update()
        after = wellcentered.optimize(normals.GetOutput())
        self.assertEqual(failing(*unpack(after, after.GetPolys())), 0)
        lengths = np.linalg.norm(vtk_to_numpy(after.GetPointData().GetNormals()), axis=1)
        np.testing.assert_allclose(lengths, 1, atol=1e-6)

    def test_quality_and_dual(self):
        dataset = Dataset(square())
        output, ratios, _ = filters.measure(dataset, bins=10)
        self.assertEqual((cell_array(output, "WellCentered") == 0).sum(), failing(*unpack(output)))
        self.assertEqual(vtk_to_numpy(ratios.GetColumnByName("Count")).sum(), 3 * 128)
        self.assertFalse(dataset.data.GetCellData().HasArray("HOverR"))
        cells, edges, _, primal = filters.dual(dataset)
        self.assertAlmostEqual(cell_array(cells, "DualMeasure").sum(), 1)
        np.testing.assert_allclose(
            cell_array(edges, "DualParts").sum(1), cell_array(edges, "DualMeasure")
        )
        self.assertEqual((cell_array(edges, "PrimalCells") < 0).sum(), 32)
        self.assertAlmostEqual(
            cell_array(primal, "DualMeasure") @ cell_array(primal, "PrimalMeasure"), 2
        )
