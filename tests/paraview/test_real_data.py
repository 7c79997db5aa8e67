"""What readers and other filters leave in a dataset: ids, side sets, normals, blanking, degrees."""
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import VTK_ID_TYPE
from vtkmodules.vtkFiltersCore import vtkPolyDataNormals
from vtkmodules.vtkFiltersSources import vtkSphereSource
from wellcentered_vtk import vtkWellCentered

import filters
import judge
import meshes
from meshes import cell_array, cells, figures, point_array, points


def number_cells(data, first):
    ids = first + np.arange(data.GetNumberOfCells())
    data.GetCellData().SetGlobalIds(meshes.add_array(data.GetCellData(), "id", ids, VTK_ID_TYPE))
    return data


class Exodus(unittest.TestCase):
    def test_ids_begin_where_the_input_has_them(self):
        for first in 0, 1:
            output = filters.optimize(number_cells(meshes.grid(*meshes.square()), first))
            assert_array_equal(np.sort(cell_array(output, "id")),
                               first + np.arange(output.GetNumberOfCells()))

    def test_a_side_set_names_the_new_cells(self):
        xyz, triangles = meshes.square()
        sides = triangles[:, [[0, 1], [1, 2], [2, 0]]]
        cell, side = np.nonzero((xyz[sides, 1] == 0).all(axis=2))
        side_set = meshes.grid(*meshes.compact(xyz, sides[cell, side]))
        meshes.add_array(side_set.GetCellData(), "element_side", np.c_[cell + 1, side + 1])
        output = filters.optimize(meshes.blocks(number_cells(meshes.grid(xyz, triangles), 1),
                                                side_set), MaxAngle=75)
        block, side_set = output.GetBlock(0), output.GetBlock(1)
        ids = cell_array(block, "id")
        assert_array_equal(np.sort(ids), 1 + np.arange(len(ids)))
        cell, side = cell_array(side_set, "element_side").T
        corners = cells(block, 3)[np.argsort(ids)[cell - 1, None], np.c_[side - 1, side % 3]]
        assert_array_equal(points(block)[corners], points(side_set)[cells(side_set, 2)])


class Neighbours(unittest.TestCase):
    def test_hidden_cells_are_a_region_that_does_not_count(self):
        xyz, triangles = meshes.square()
        given, hidden = meshes.grid(xyz, triangles), xyz[triangles].mean(axis=1)[:, 0] > 0.5
        meshes.add_array(given.GetCellData(), "vtkGhostType",
                         (hidden * model.vtkDataSetAttributes.HIDDENCELL).astype(np.uint8))
        self.assertEqual(figures(filters.measure(given))["Cells"], (~hidden).sum())
        output = filters.optimize(given)
        shown = cell_array(output, "vtkGhostType") == 0
        judge.check_centered(points(output), cells(output, 3)[shown], 0.5, 3)

    def test_a_structured_block_still_conforms(self):
        xyz, triangles = meshes.square()
        shared = xyz[xyz[:, 0] == 1]
        neighbour = model.vtkStructuredGrid()
        neighbour.SetDimensions(len(shared), 2, 1)
        neighbour.SetPoints(meshes.grid(np.r_[shared, shared + [1, 0, 0]], [[0, 1]]).GetPoints())
        output = filters.optimize(meshes.blocks(meshes.grid(xyz, triangles), neighbour))
        after = points(output.GetBlock(0))
        self.assertFalse(np.array_equal(after, xyz))
        assert_array_equal(np.sort(after[after[:, 0] == 1, 1]), np.sort(shared[:, 1]))


class Geometry(unittest.TestCase):
    def test_normals(self):
        sphere, normals = vtkSphereSource(), vtkPolyDataNormals()
        sphere.SetThetaResolution(24)
        sphere.SetPhiResolution(16)
        normals.SetInputConnection(sphere.GetOutputPort())
        normals.ComputeCellNormalsOn()
        normals.Update()
        output = filters.optimize(normals.GetOutput())
        assert_allclose(np.linalg.norm(point_array(output, "Normals"), axis=1), 1, atol=1e-6)
        across = np.cross(*judge.edges_from_first(points(output), cells(output, 3)).swapaxes(0, 1))
        assert_allclose(cell_array(output, "Normals"),
                        across / np.linalg.norm(across, axis=1, keepdims=True), atol=1e-6)

    def test_degrees(self):
        xyz, triangles = meshes.square()
        output = filters.optimize(meshes.grid(xyz + [179.5, 60, 0], triangles),
                                  CoordinateSystem="Geographic")
        lon, lat = np.radians(points(output)[:, :2].T)
        globe = np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        self.assertEqual(judge.count_bad(globe, cells(output, 3)), 0)
        assert_allclose(np.degrees([lon.min(), lon.max()]), [179.5, 180.5], atol=1e-3)

    def test_delaunay_leaves_obtuse_cells_and_no_negative_weight(self):
        algorithm = filters.prepare(vtkWellCentered, meshes.read("cube"), Goal="Delaunay",
                                    Strict=True)
        output, _ = filters.outputs(algorithm)
        self.assertEqual(algorithm.said, [])
        self.assertGreater(judge.count_bad(points(output), cells(output, 4)), 0)
        self.assertGreater(cell_array(filters.dual(output)[3], "HodgeStar").min(), -1e-9)


if __name__ == "__main__":
    unittest.main()
