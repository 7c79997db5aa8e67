"""vtkWellCentered on meshes as users have them."""
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import vtkIdList
from vtkmodules.vtkFiltersCore import vtkStripper
from vtkmodules.vtkFiltersSources import vtkSphereSource
from wellcentered_vtk import vtkWellCentered

import filters
import judge
import meshes
from meshes import cells, figures, point_array, points


def triangles_of(data):
    return points(data), cells(data, 3)


class Unmerged(unittest.TestCase):
    def test_a_clockwise_soup_in_single_precision_comes_back_merged_and_double(self):
        xyz, triangles = meshes.square()
        given = meshes.grid(*meshes.soup(xyz.astype(np.float32), triangles[:, ::-1]))
        output = filters.optimize(meshes.with_linear_field(given))
        self.assertEqual(points(output).dtype, np.float64)
        judge.check_centered(*triangles_of(output), 1, 4)
        self.assertLess(judge.signed_sizes(*triangles_of(output)).max(), 0)
        assert_allclose(point_array(output, "linear"), meshes.linear(points(output)), atol=1e-12)

    def test_a_soup_with_jumps_in_its_data_stays_a_soup(self):
        xyz, triangles = meshes.square()
        given = meshes.grid(*meshes.soup(xyz, triangles))
        side = (xyz[triangles].mean(axis=1)[:, 0] > 0.5).astype(int)
        meshes.add_array(given.GetCellData(), "MaterialIDs", side)
        meshes.add_array(given.GetPointData(), "u", np.repeat(10.0 * side, 3))
        output = filters.optimize(given)
        judge.check_centered(*judge.merged([triangles_of(output)]), 1, 4)
        assert_allclose(point_array(output, "u")[cells(output, 3)].T,
                        3 * [10 * meshes.cell_array(output, "MaterialIDs")], atol=1e-12)

    def test_a_crack_stays_open_unless_it_is_a_seam(self):
        xyz, triangles = meshes.cracked_square()
        area, outline = judge.extent(xyz, triangles)
        self.assertGreater(outline, 4.5)
        output = filters.optimize(meshes.grid(xyz, triangles))
        judge.check_centered(*triangles_of(output), area, outline)
        self.assertIn("crack", figures(output)["Report"])
        closed = filters.optimize(meshes.grid(xyz, triangles), MergePoints=1)
        judge.check_centered(*triangles_of(closed), 1, 4)

    def test_bodies_that_touch_keep_their_own_points_and_conform(self):
        (a, a_cells), (b, b_cells) = meshes.halves(*meshes.square())
        output = filters.optimize(meshes.grid(np.vstack([a, b]),
                                              np.vstack([a_cells, b_cells + len(a)])))
        judge.check_centered(*triangles_of(output), 1, 6)
        judge.check_centered(*judge.merged([triangles_of(output)]), 1, 4)

    def test_unused_points_pass_through(self):
        xyz, triangles = meshes.square()
        output = filters.optimize(meshes.grid(np.vstack([[[5, 5, 5]], xyz]), triangles + 1))
        assert_array_equal(points(output)[0], [5, 5, 5])
        judge.check_centered(*triangles_of(output), 1, 4)


class Trees(unittest.TestCase):
    def test_blocks_that_touch_stay_conforming_and_keep_their_own_data(self):
        kinds = model.vtkUnstructuredGrid, model.vtkPolyData
        halves = [meshes.grid(*h, kind=k) for h, k in zip(meshes.halves(*meshes.square()), kinds)]
        for offset, half in enumerate(halves):
            meshes.add_array(half.GetPointData(), "u", offset + meshes.linear(points(half)))
        given = meshes.blocks(halves[0], None, meshes.blocks(model.vtkImageData(), halves[1]),
                              model.vtkUnstructuredGrid(), model.vtkPolyData())
        given.GetMetaData(0).Set(given.NAME(), "côté, gauche")
        output = filters.optimize(filters.measure(given))
        halves = output.GetBlock(0), output.GetBlock(2).GetBlock(1)
        judge.check_centered(*judge.merged([triangles_of(half) for half in halves]), 1, 4)
        for offset, half in enumerate(halves):
            self.assertIsInstance(half, kinds[offset])
            judge.check_centered(*triangles_of(half), 0.5, 3)
            assert_allclose(point_array(half, "u"), offset + meshes.linear(points(half)),
                            atol=1e-12)
        self.assertEqual(output.GetMetaData(0).Get(output.NAME()), "côté, gauche")
        self.assertIsInstance(output.GetBlock(2).GetBlock(0), model.vtkImageData)

    def test_partitions_are_one_mesh(self):
        given = model.vtkPartitionedDataSetCollection()
        for index, half in enumerate(meshes.halves(*meshes.square())):
            given.SetPartition(0, index, meshes.with_linear_field(meshes.grid(*half)))
        output = filters.optimize(given)
        halves = [output.GetPartition(0, index) for index in range(2)]
        judge.check_centered(*judge.merged([triangles_of(half) for half in halves]), 1, 4)
        for half in halves:
            assert_allclose(point_array(half, "linear"), meshes.linear(points(half)), atol=1e-12)

    def test_an_array_may_differ_in_precision_between_partitions(self):
        given = model.vtkPartitionedDataSet()
        for index, half in enumerate(meshes.halves(*meshes.square())):
            given.SetPartition(index, meshes.grid(*half))
            meshes.add_array(given.GetPartition(index).GetPointData(), "u",
                             meshes.linear(half[0]).astype([np.float32, np.float64][index]))
        output = filters.optimize(given)
        for half in output.GetPartition(0), output.GetPartition(1):
            assert_allclose(point_array(half, "u"), meshes.linear(points(half)), atol=1e-6)
        dual = filters.dual(given)[0]
        xyz = np.vstack([points(given.GetPartition(index)) for index in range(2)])
        assert_allclose(meshes.cell_array(dual, "u"),
                        meshes.linear(xyz)[meshes.cell_array(dual, "PrimalPoints")], atol=1e-6)


class CellTypes(unittest.TestCase):
    def test_strips(self):
        stripper = vtkStripper()
        stripper.SetInputData(meshes.grid(*meshes.square(), kind=model.vtkPolyData))
        stripper.Update()
        self.assertGreater(stripper.GetOutput().GetNumberOfStrips(), 0)
        judge.check_centered(*triangles_of(filters.optimize(stripper.GetOutput())), 1, 4)

    def test_quadrangles_pass_through_and_conform(self):
        xyz, triangles = meshes.square()
        count = len(xyz)
        xyz = np.vstack([xyz, xyz[:13] - [0, 0.1, 0]])
        given = meshes.grid(xyz, triangles)
        quads = np.array([[count + i, count + i + 1, i + 1, i] for i in range(12)])
        for quad in quads:
            meshes.add_cell(given, quad, model.VTK_QUAD)
        output = filters.optimize(given)
        kept = cells(output, 4, model.VTK_QUAD)
        assert_array_equal(points(output)[kept], xyz[quads])
        judge.check_centered(*triangles_of(output), 1, 4)
        whole = np.vstack([cells(output, 3), kept[:, :3], kept[:, [0, 2, 3]]])
        judge.check_valid(points(output), whole, 1.1, 4.2)

    def test_a_closed_surface(self):
        sphere = vtkSphereSource()
        sphere.SetThetaResolution(24)
        sphere.SetPhiResolution(16)
        sphere.Update()
        xyz, triangles = triangles_of(filters.optimize(sphere.GetOutput()))
        self.assertEqual(judge.count_bad(xyz, triangles), 0)
        self.assertEqual(set(judge.facets(triangles)[1]), {2})
        assert_allclose(np.linalg.norm(xyz, axis=1), 0.495, atol=0.0051)

    def check_quadratic(self, name, cell_type, corners, edges, tolerance):
        output = filters.optimize(meshes.with_linear_field(meshes.read(name)))
        self.assertEqual(set(meshes.types(output)), {cell_type})
        xyz, nodes = points(output), cells(output, corners + len(edges), cell_type)
        self.assertEqual(judge.count_bad(xyz, nodes[:, :corners]), 0)
        assert_allclose(point_array(output, "linear"), meshes.linear(xyz), atol=1e-9)

        ends = np.sort(nodes[:, edges].reshape(-1, 2))
        middles = nodes[:, corners:].ravel()
        self.assertEqual(len(np.unique(ends, axis=0)), len(np.unique(middles)))
        skin = judge.boundary(nodes[:, :corners])
        on_skin = {(a, b) for facet in skin for a in facet for b in facet}
        curved = np.array([tuple(edge) in on_skin for edge in ends])
        for outer in skin.ravel(), middles[curved]:
            assert_allclose(np.linalg.norm(xyz[outer], axis=1), 1, atol=tolerance)
        assert_allclose(xyz[middles[~curved]], xyz[ends[~curved]].mean(axis=1), atol=1e-12)

    def test_quadratic_triangles_follow_their_curved_edges(self):
        # A chord sags by 3e-3, and a parabola by 1e-6.
        self.check_quadratic("curved_disk", model.VTK_QUADRATIC_TRIANGLE, 3,
                             [[0, 1], [1, 2], [2, 0]], 1e-5)

    def test_quadratic_tetrahedra_follow_their_curved_faces(self):
        # A flat face sags by 2e-2.
        self.check_quadratic("curved_ball", model.VTK_QUADRATIC_TETRA, 4,
                             [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]], 2e-3)

    def test_no_curved_cell_folds(self):
        output = filters.optimize(meshes.read("curved_bore"))
        nodes = points(output)[cells(output, 10, model.VTK_QUADRATIC_TETRA)]
        slopes = [0.0] * 30
        for place in np.argwhere(np.indices((8, 8, 8)).sum(axis=0) <= 7) / 7:
            model.vtkQuadraticTetra.InterpolationDerivs(place, slopes)
            self.assertGreater(np.linalg.det(np.reshape(slopes, (3, 10)) @ nodes).min(), 0)

    def test_cubic_triangles_carry_a_cubic_field(self):
        xyz, triangles = meshes.square()
        weights = [[3, 0, 0], [0, 3, 0], [0, 0, 3], [2, 1, 0], [1, 2, 0], [0, 2, 1], [0, 1, 2],
                   [1, 0, 2], [2, 0, 1], [1, 1, 1]] @ xyz[triangles] / 3
        xyz, nodes = np.unique(weights.reshape(-1, 3).round(14), axis=0, return_inverse=True)
        given = meshes.grid(xyz, nodes.reshape(-1, 10), model.VTK_LAGRANGE_TRIANGLE)
        meshes.add_array(given.GetPointData(), "u", meshes.linear(xyz) ** 3)
        output = filters.optimize(given)
        xyz, nodes = points(output), cells(output, 10, model.VTK_LAGRANGE_TRIANGLE)
        judge.check_centered(xyz, nodes[:, :3], 1, 4)
        self.assertEqual(len(xyz), len(np.unique(xyz.round(9), axis=0)))
        assert_allclose(xyz[nodes[:, 9]], xyz[nodes[:, :3]].mean(axis=1), atol=1e-12)
        assert_allclose(point_array(output, "u"), meshes.linear(xyz) ** 3, atol=1e-9)

    def test_polyhedra_pass_through_beside_tetrahedra(self):
        given = meshes.read("cube")
        face = cells(given, 3)[0]
        xyz = points(given).copy()
        apex = given.GetPoints().InsertNextPoint(4 * xyz[face].mean(axis=0) - 1.5)
        stream, (a, b, c) = vtkIdList(), face
        for entry in 4, 3, a, b, c, 3, b, a, apex, 3, c, b, apex, 3, a, c, apex:
            stream.InsertNextId(entry)
        given.InsertNextCell(model.VTK_POLYHEDRON, stream)
        given.GetCellData().GetArray("CellEntityIds").InsertNextValue(9)
        output = filters.optimize(given, KeepConnectivity=True, KeepBoundary=True, Powers="2",
                                  Iterations=3)
        self.assertFalse(np.array_equal(points(output)[:-1], xyz))
        output.GetFaceStream(output.GetNumberOfCells() - 1, stream)
        self.assertEqual(stream.GetNumberOfIds(), 17)
        assert_array_equal(points(output)[[stream.GetId(i) for i in (2, 3, 4)]], xyz[face])

    def test_a_duplicated_cell_is_named_and_the_rest_optimized(self):
        xyz, triangles = meshes.square()
        algorithm = filters.prepare(vtkWellCentered,
                                    meshes.grid(xyz, np.vstack([triangles, triangles[:1]])))
        output, _ = filters.outputs(algorithm)
        self.assertEqual([event for event, _ in algorithm.said], ["WarningEvent"])
        unique = np.unique(np.sort(cells(output, 3)), axis=0)
        self.assertEqual(judge.count_bad(points(output), unique), 0)
        assert_allclose(judge.extent(points(output), unique), (1, 4))


if __name__ == "__main__":
    unittest.main()
