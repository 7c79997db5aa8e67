"""vtkWellCentered: its options, and the data that it carries over."""
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import VTK_ID_TYPE, vtkBitArray, vtkStringArray
from vtkmodules.vtkFiltersCore import vtkStripper
from wellcentered_vtk import vtkWellCentered

import filters
import judge
import meshes
from meshes import cell_array, cells, figures, point_array, points

AWKWARD_NAME = 'Température, "100%s" <&>'


def rows(xyz):
    return {tuple(point) for point in xyz}


def with_global_ids(data):
    for kind in data.POINT, data.CELL:
        arrays, ids = data.GetAttributes(kind), 7 + np.arange(data.GetNumberOfElements(kind))
        arrays.SetGlobalIds(meshes.add_array(arrays, "id", ids, VTK_ID_TYPE))
    return data


class Densities(unittest.TestCase):
    def test_sources_keep_their_mass(self):
        xyz, triangles = meshes.square()
        given, sources = meshes.grid(xyz, triangles), np.arange(len(triangles)) % 5 == 0
        meshes.add_array(given.GetCellData(), AWKWARD_NAME, sources.astype(np.int32))
        output = filters.optimize(given, Conserve=AWKWARD_NAME)
        values = cell_array(output, AWKWARD_NAME)
        assert_allclose(values @ judge.sizes(points(output), cells(output, 3)),
                        sources @ judge.sizes(xyz, triangles), 1e-13)
        self.assertTrue(0 <= values.min() < values.max() < 1 + 1e-12)
        self.assertIn('"mass"', filters.failure(vtkWellCentered, given, Conserve="mass"))

    def test_prisms_follow_their_base(self):
        plan, triangles = meshes.square()
        xyz = np.vstack([plan + np.outer(k * (1 + plan[:, 0]), [0, 0, 1]) for k in range(3)])
        lower = np.c_[triangles, triangles + len(plan)]
        prisms = np.vstack([lower, lower + len(plan)])
        given = meshes.with_linear_field(meshes.grid(xyz, prisms, model.VTK_WEDGE))
        density = np.random.default_rng(0).uniform(1, 2, len(prisms))
        meshes.add_array(given.GetCellData(), "rho", density)
        output = filters.optimize(given, Conserve="rho")
        new, wedges = points(output), cells(output, 6, model.VTK_WEDGE)

        def volumes(places, rows):
            return judge.sizes(places * [1, 1, 0], rows[:, :3]) * (1 + places[rows, 0].mean(1))

        self.assertEqual(judge.count_bad(new * [1, 1, 0], wedges[:, :3]), 0)
        self.assertEqual(2 * figures(output)["Cells"], len(wedges))
        assert_allclose(new[wedges[:, 3:], 2] - new[wedges[:, :3], 2], 1 + new[wedges[:, :3], 0])
        field = point_array(output, output.GetPointData().GetArrayName(0))
        assert_allclose(field, meshes.linear(new), atol=1e-12)
        assert_allclose(cell_array(output, "rho") @ volumes(new, wedges),
                        density @ volumes(xyz, prisms), 1e-13)


class Options(unittest.TestCase):
    def setUp(self):
        self.xyz, self.triangles = meshes.square()
        self.given = meshes.grid(self.xyz, self.triangles)

    def test_the_default_reaches_its_target_and_leaves_the_input_alone(self):
        for kind in model.vtkUnstructuredGrid, model.vtkPolyData:
            given = meshes.grid(self.xyz, self.triangles, kind=kind)
            algorithm = filters.prepare(vtkWellCentered, given)
            output, _ = filters.outputs(algorithm)
            self.assertIsInstance(output, kind)
            judge.check_centered(points(output), cells(output, 3), 1, 4)
            self.assertLessEqual(figures(output)["MaxAngle"], 85)
            self.assertEqual(figures(output)["NotWellCenteredBefore"],
                             judge.count_bad(self.xyz, self.triangles))
            self.assertEqual(algorithm.said, [])
            assert_array_equal(points(given), self.xyz)
            self.assertEqual(figures(given), {})

    def test_max_angle(self):
        output = filters.optimize(self.given, MaxAngle=80)
        self.assertGreaterEqual(judge.h_over_r(points(output), cells(output, 3)).min(),
                                np.cos(np.radians(80)) - 1e-12)

    def test_a_mesh_on_target_comes_back_bit_for_bit(self):
        once = filters.optimize(self.given)
        twice = filters.optimize(once)
        assert_array_equal(points(twice), points(once))
        assert_array_equal(cells(twice, 3), cells(once, 3))

    def test_the_published_method_lowers_the_energy_and_warns_of_what_remains(self):
        algorithm = filters.prepare(vtkWellCentered, self.given, KeepConnectivity=True,
                                    KeepBoundary=True, Powers="4")
        output, _ = filters.outputs(algorithm)
        assert_array_equal(cells(output, 3), self.triangles)
        outline = np.unique(judge.boundary(self.triangles))
        assert_array_equal(points(output)[outline], self.xyz[outline])
        self.assertLess(figures(output)["Ep"], figures(filters.measure(self.given))["Ep"])
        self.assertEqual([event for event, _ in algorithm.said], ["WarningEvent"])
        self.assertIn("lonely", algorithm.said[0][1])

    def test_strict(self):
        self.assertIn("Strict", filters.failure(vtkWellCentered, self.given, Strict=True,
                                                KeepConnectivity=True))

    def test_fixed_points_stay(self):
        fixed = np.arange(len(self.xyz)) % 9 == 0
        meshes.add_array(self.given.GetPointData(), AWKWARD_NAME, fixed.astype(np.uint8))
        output = filters.optimize(self.given, FixedPointArray=AWKWARD_NAME)
        self.assertLessEqual(rows(self.xyz[fixed]), rows(points(output)))
        self.assertFalse(rows(self.xyz[fixed]) <= rows(points(filters.optimize(self.given))))

    def test_progress_is_shown_and_an_abort_leaves_a_valid_mesh(self):
        algorithm = filters.prepare(vtkWellCentered, meshes.read("cube"))
        texts = []

        def abort(*_):
            if algorithm.GetProgressText():
                texts.append(algorithm.GetProgressText())
                algorithm.SetAbortExecute(1)

        observer = algorithm.AddObserver("ProgressEvent", abort)
        output, _ = filters.outputs(algorithm)
        algorithm.RemoveObserver(observer)
        self.assertRegex(texts[0], r"\d+ left")
        self.assertIn("cancel", figures(output)["Report"].lower())
        self.assertGreater(figures(output)["NotWellCentered"], 0)
        judge.check_valid(points(output), cells(output, 4), 1, 6)


class Data(unittest.TestCase):
    def test_regions_tags_and_fields_of_a_gmsh_mesh(self):
        given = meshes.with_linear_field(meshes.read("inclusion"))
        output = filters.optimize(given)
        judge.check_centered(points(output), cells(output, 3), 2, 6)
        assert_allclose(point_array(output, "linear"), meshes.linear(points(output)), atol=1e-12)

        def group(data, size, tag):
            tags = cell_array(data, "CellEntityIds")[meshes.types(data) == meshes.LINEAR[size]]
            return cells(data, size)[tags == tag]

        for size, tag in (3, 1), (3, 2), (2, 3), (2, 4), (2, 5):
            assert_allclose(judge.sizes(points(output), group(output, size, tag)).sum(),
                            judge.sizes(points(given), group(given, size, tag)).sum(), rtol=1e-12)
        self.assertEqual(rows(np.sort(group(output, 2, 3))),
                         rows(judge.boundary(group(output, 3, 1))))
        assert_array_equal(points(output)[group(output, 1, 6)], [[[0, 0, 0]]])

    def test_labels_are_copied_and_never_averaged(self):
        xyz, triangles = meshes.square()
        given = meshes.grid(xyz, triangles)
        left = xyz[triangles].mean(axis=1)[:, 0] < 0.5
        regions, bits = vtkStringArray(), vtkBitArray()
        regions.SetName(AWKWARD_NAME)
        bits.SetName("bits")
        for is_left in left:
            regions.InsertNextValue("gauche" if is_left else "à droite")
            bits.InsertNextValue(int(is_left))
        given.GetCellData().AddArray(regions)
        given.GetCellData().AddArray(bits)
        large = 2 ** 60 + 1000 * (np.arange(len(xyz)) % 3) + 1
        meshes.add_array(given.GetPointData(), "label", large)
        given.GetPointData().SetVectors(meshes.add_array(given.GetPointData(), "x", xyz))

        output = filters.optimize(given, RegionArray=AWKWARD_NAME)
        left = points(output)[cells(output, 3)].mean(axis=1)[:, 0] < 0.5
        regions = output.GetCellData().GetAbstractArray(AWKWARD_NAME)
        bits = output.GetCellData().GetArray("bits")
        assert_array_equal([regions.GetValue(i) == "gauche" for i in range(len(left))], left)
        assert_array_equal([bits.GetValue(i) for i in range(len(left))], left)
        self.assertEqual(set(point_array(output, "label")), set(large))
        self.assertEqual(output.GetPointData().GetVectors().GetName(), "x")
        assert_allclose(point_array(output, "x"), points(output), atol=1e-13)

    def test_regions_whose_values_round_to_one_double_stay_apart(self):
        xyz, triangles = meshes.square()
        given = meshes.grid(xyz, triangles)
        right = xyz[triangles].mean(axis=1)[:, 0] > 0.5
        meshes.add_array(given.GetCellData(), "Region", 2 ** 60 + right.astype(np.int64))
        output = filters.optimize(given)
        right = cell_array(output, "Region") - 2 ** 60 == 1
        judge.check_centered(points(output), cells(output, 3)[right], 0.5, 3)

    def test_global_ids_stay_valid(self):
        given = with_global_ids(meshes.grid(*meshes.square()))
        output = filters.optimize(given)
        assert_array_equal(np.sort(point_array(output, "id")),
                           1 + np.arange(output.GetNumberOfPoints()))
        assert_array_equal(np.sort(cell_array(output, "id")),
                           1 + np.arange(output.GetNumberOfCells()))
        moved = filters.optimize(given, KeepConnectivity=True)
        assert_array_equal(point_array(moved, "id"), point_array(given, "id"))

    def test_the_triangles_of_a_strip_get_ids_of_their_own(self):
        stripper = vtkStripper()
        stripper.SetInputData(meshes.grid(*meshes.square(), kind=model.vtkPolyData))
        stripper.Update()
        output = filters.optimize(with_global_ids(stripper.GetOutput()), KeepConnectivity=True)
        assert_array_equal(cell_array(output, "id"), 1 + np.arange(len(meshes.square()[1])))
        assert_array_equal(point_array(output, "id"), point_array(stripper.GetOutput(), "id"))

    def test_high_order_nodes_keep_their_ids_and_order_with_the_connectivity(self):
        given = with_global_ids(meshes.with_linear_field(meshes.read("curved_disk")))
        output = filters.optimize(given, KeepConnectivity=True, Powers="4")
        self.assertFalse(np.array_equal(points(output), points(given)))
        assert_array_equal(point_array(output, "id"), point_array(given, "id"))
        assert_array_equal(cells(output, 6, model.VTK_QUADRATIC_TRIANGLE),
                           cells(given, 6, model.VTK_QUADRATIC_TRIANGLE))
        assert_allclose(point_array(output, "linear"), meshes.linear(points(output)), atol=1e-9)

    def test_quality_arrays_of_the_input_are_renewed(self):
        output = filters.optimize(filters.measure(meshes.grid(*meshes.square())))
        assert_allclose(cell_array(output, "HOverRCorners"),
                        judge.h_over_r(points(output), cells(output, 3)), atol=1e-12)

    def test_a_static_mesh_is_optimized_once(self):
        xyz, triangles = meshes.square()
        algorithm = filters.prepare(vtkWellCentered, None)
        for time, stretch, reused in (1, 1, False), (2, 1, True), (3, 1.5, False):
            step = meshes.grid(stretch * xyz, triangles)
            meshes.add_array(step.GetPointData(), "u", time * meshes.linear(points(step)))
            algorithm.SetInputDataObject(step)
            output, _ = filters.outputs(algorithm)
            self.assertEqual("reused" in figures(output)["Report"], reused)
            judge.check_centered(points(output), cells(output, 3), stretch ** 2, 4 * stretch)
            assert_allclose(point_array(output, "u"), time * meshes.linear(points(output)),
                            atol=1e-12)
        algorithm.SetMaxAngle(84)
        self.assertNotIn("reused", figures(filters.outputs(algorithm)[0])["Report"])


if __name__ == "__main__":
    unittest.main()
