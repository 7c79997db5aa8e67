"""vtkWellCenteredQuality, against NumPy and closed forms."""
import resource
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersSources import vtkSphereSource
from wellcentered_vtk import vtkCircumcentricDual, vtkWellCentered, vtkWellCenteredQuality

import filters
import judge
import meshes
from meshes import cell_array, figures, point_array


def assert_same_figures(got, expected):
    for name, value in figures(expected).items():
        assert_allclose(figures(got)[name], value, rtol=1e-11, err_msg=name)


class Quality(unittest.TestCase):
    def check_fields(self, given, size):
        output = filters.measure(given)
        xyz, cells = meshes.points(given), meshes.cells(given, size)
        rows = meshes.types(given) == meshes.LINEAR[size]
        q, centers = judge.h_over_r(xyz, cells), judge.circumcenters(xyz, cells)[0]
        expected = {"HOverR": q.min(axis=1), "Circumcenter": centers,
                    "Circumradius": np.linalg.norm(centers - xyz[cells[:, 0]], axis=1),
                    "Energy": ((2 * q - 1) ** 4).sum(axis=1), "WellCentered": q.min(axis=1) > 1e-9}
        if size == 3 and (meshes.types(given) == model.VTK_TETRA).any():
            expected["WellCentered"] = 1  # only the tetrahedra can fail
        for name, values in expected.items():
            assert_allclose(cell_array(output, name)[rows], values, atol=1e-9, err_msg=name)
        assert_allclose(cell_array(output, "HOverRCorners")[rows, :size], q, atol=1e-9)
        return output, xyz, cells, q

    def test_gmsh_meshes_with_mixed_dimensions(self):
        for name, size in ("inclusion", 3), ("cube", 4):
            output, xyz, cells, q = self.check_fields(meshes.read(name), size)
            expected = {"Cells": len(cells), "NotWellCentered": judge.count_bad(xyz, cells),
                        "MinHOverR": q.min(), "MeanHOverR": q.mean(), "StdHOverR": q.std(),
                        "Ep": ((2 * q - 1) ** 4).sum(), "EInfinity": abs(q - 0.5).max()}
            for figure, value in expected.items():
                assert_allclose(figures(output)[figure], value, rtol=1e-9, err_msg=figure)
            assert_allclose(point_array(output, "DualMeasure").sum(), judge.sizes(xyz, cells).sum())
            least = np.full(len(xyz), np.inf)
            np.minimum.at(least, cells, q)
            assert_allclose(point_array(output, "MinHOverR"), least, atol=1e-9)

    def test_triangles_beside_tetrahedra_are_measured_too(self):
        output = self.check_fields(meshes.read("cube"), 3)[0]
        self.assertEqual((cell_array(output, "WellCentered") == 0).sum(),
                         figures(output)["NotWellCentered"])

    def test_other_cells_have_no_value_and_do_not_fail(self):
        output = filters.measure(meshes.read("inclusion"))
        others = meshes.types(output) != model.VTK_TRIANGLE
        self.assertTrue(others.any() and np.isnan(cell_array(output, "HOverR")[others]).all())
        self.assertEqual((cell_array(output, "WellCentered") == 0).sum(),
                         figures(output)["NotWellCentered"])

    def test_cells_in_any_order(self):
        xyz, triangles = meshes.square()
        given = meshes.grid(xyz, [c for t in triangles for c in (t, t[:2])])
        self.check_fields(given, 3)

    def test_a_square_of_four_right_triangles(self):
        xyz = np.array([[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0], [1, 1, 0.]])
        given = meshes.grid(xyz, [[i, (i + 1) % 4, 4] for i in range(4)], kind=model.vtkPolyData)
        output = filters.measure(given)
        self.assertIsInstance(output, model.vtkPolyData)
        assert_allclose(cell_array(output, "MaxAngle"), 90)
        assert_allclose(cell_array(output, "MinAngle"), 45)
        assert_array_equal(point_array(output, "Lonely"), [0, 0, 0, 0, 1])
        self.assertEqual(figures(output)["NotWellCentered"], 4)
        self.assertEqual(meshes.names(given.GetCellData()), set())

    def test_histograms(self):
        xyz, triangles = meshes.square()
        quality = filters.prepare(vtkWellCenteredQuality, meshes.grid(xyz, triangles), Bins=21)
        _, *tables = filters.outputs(quality)
        q = judge.h_over_r(xyz, triangles)
        for table, values, span in zip(tables, (q, np.degrees(np.arccos(q))), [(-1, 1), (0, 180)]):
            counts, edges = np.histogram(values, 21, span)
            assert_array_equal(vtk_to_numpy(table.GetColumnByName("Count")), counts)
            assert_allclose(vtk_to_numpy(table.GetColumnByName("bin_extents")),
                            (edges[1:] + edges[:-1]) / 2, atol=1e-12)

    def test_a_soup_and_partitions_give_the_figures_of_the_clean_mesh(self):
        xyz, triangles = meshes.square()
        clean = filters.measure(meshes.grid(xyz, triangles))
        from_soup = filters.measure(meshes.grid(*meshes.soup(xyz, triangles)))
        assert_same_figures(from_soup, clean)
        assert_allclose(point_array(from_soup, "DualMeasure"),
                        point_array(clean, "DualMeasure")[triangles.ravel()])
        partitions = model.vtkPartitionedDataSet()
        for index, half in enumerate(meshes.halves(xyz, triangles)):
            partitions.SetPartition(index, meshes.grid(*half))
        assert_same_figures(filters.measure(partitions), clean)

    def test_a_strip_has_the_values_of_its_worst_triangle(self):
        xyz = np.array([[0, 0, 0], [0.5, 1, 0], [1, 0, 0], [3, 1, 0.]])
        strip = meshes.grid(xyz, [[0, 1, 2, 3]], model.VTK_TRIANGLE_STRIP, model.vtkPolyData)
        output = filters.measure(strip)
        q = judge.h_over_r(xyz, np.array([[0, 1, 2], [2, 1, 3]]))
        assert_allclose(cell_array(output, "HOverR"), [q.min()])
        assert_allclose(cell_array(output, "Energy"), [figures(output)["Ep"]])
        self.assertEqual(figures(output)["Cells"], 2)

    def test_arrays_that_do_not_fit_in_memory_are_an_error(self):
        sphere = vtkSphereSource()
        sphere.SetThetaResolution(500)
        sphere.SetPhiResolution(500)
        sphere.Update()
        # Room to read the mesh, 18 MB, but not for its fields, 50 MB.
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        limits = resource.getrlimit(resource.RLIMIT_AS)
        self.addCleanup(resource.setrlimit, resource.RLIMIT_AS, limits)
        resource.setrlimit(resource.RLIMIT_AS, (used + 35 * 2 ** 20, limits[1]))
        self.assertEqual(filters.failure(vtkWellCenteredQuality, sphere.GetOutput(), Threads=1),
                         "out of memory")


class BadInput(unittest.TestCase):
    def check(self, data, cause, **options):
        for kind in vtkWellCenteredQuality, vtkWellCentered, vtkCircumcentricDual:
            self.assertIn(cause, filters.failure(kind, data, **options))

    def test_bad_meshes_are_named(self):
        xyz, triangles = meshes.square()
        self.check(model.vtkUnstructuredGrid(), "no triangles or tetrahedra")
        self.check(meshes.blocks(), "no triangles or tetrahedra")
        self.check(meshes.grid(xyz, [[0, 1, 14, 13]], model.VTK_QUAD), "no triangles or tetrahedra")
        self.check(meshes.grid(xyz, [[0, 1, 14], [0, 1, 999]]), "cell 1 has point index 999")
        self.check(meshes.grid(xyz, [[0, 1, 14], [0, 1, 1]]),
                   "triangle 1 has point 1 as a repeated")
        self.check(meshes.grid(xyz, [range(10)], model.VTK_TRIANGLE), "cell 0 has 10 points")
        xyz[7, 1] = np.nan
        self.check(meshes.grid(xyz, triangles), "point 7 has a coordinate that is NaN")

    def test_bad_arrays_are_named(self):
        given = meshes.grid(*meshes.square())
        self.check(given, 'RegionArray is "100%s"', RegionArray="100%s")
        meshes.add_array(given.GetCellData(), "pair", np.zeros((given.GetNumberOfCells(), 2)))
        self.check(given, "2 components", RegionArray="pair")
        meshes.add_array(given.GetPointData(), "short", np.zeros(3))
        self.check(given, '"short" has 3 values')

    def test_bad_options_are_named(self):
        given = meshes.grid(*meshes.square())
        self.assertIn("Power", filters.failure(vtkWellCenteredQuality, given, Power=0))
        for name, value in [("MaxAngle", 20), ("Margin", 2), ("Powers", "4,x"), ("Threads", -1),
                            ("TimeLimit", -1), ("FixedPointArray", "absent"),
                            ("FixedPointArray", "Automatic")]:
            self.assertIn(name, filters.failure(vtkWellCentered, given, **{name: value}))


if __name__ == "__main__":
    unittest.main()
