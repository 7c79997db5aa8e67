"""The compiled plugins and the package keep the same things of the same models. It also runs
ParaView's plugin in Python, through plain VTK. Both need a full build, so only CTest runs this."""

import importlib.util
import inspect
import os
from xml.etree import ElementTree

import gmsh
import numpy as np
import wellcentered_vtk
from vtkmodules.util.numpy_support import vtk_to_numpy

import wellcentered
from support import OCC, TWO_SQUARES, Case, add_views, grid, in_space, judge, measure, view_errors
from test_command import group_measures
from test_datasets import cell_array, square, unpack
from test_model import DISK, PERIODIC
from wellcentered import paraview
from wellcentered.options import OPTIONS
from wellcentered.regions import USUAL_NAMES
from wellcentered.vtk import arrays

PROGRAM = [os.environ["WC_GMSH_PROGRAM"]]


class InGmsh(Case):
    def both(self, source, seed=0):
        """Opens the result of each route in turn."""
        flags = "-wc_max_angle", "76", "-wc_seed", str(seed)
        self.launch(source, "-2", "-well_center", *flags, "-o", "compiled.msh", program=PROGRAM)
        self.command(source, "python.msh", "--max-angle", "76", "--seed", str(seed))
        for name in "compiled.msh", "python.msh":
            self.open(name)
            yield judge.Mesh()

    def test_groups_and_views(self):
        groups = 'Physical Surface("all") = {1, 2}; Physical Surface(9) = {2};'
        add_views(self.mesh(TWO_SQUARES + groups + 'Physical Curve("floor") = {1};'))
        wanted, path = group_measures(), str(self.folder / "in.msh")
        gmsh.write(path)
        self.open("in.msh")
        add_views(judge.Mesh())
        gmsh.option.setNumber("PostProcessing.SaveMesh", 0)
        for view in gmsh.view.getTags():
            gmsh.view.write(view, path, append=True)
        for _ in self.both("in.msh"):
            found = group_measures()
            np.testing.assert_allclose([found.pop(key) for key in wanted], list(wanted.values()))
            self.assertEqual(found, {})
            np.testing.assert_allclose(view_errors(), [0, 0, 0], atol=1e-11)

    def test_periodic_sides(self):
        (self.folder / "a.geo").write_text(PERIODIC)
        for mesh in self.both("a.geo"):
            self.assertEqual(mesh.failing(), 0)
            for axis in 0, 1:
                low, high = (mesh.points[abs(mesh.points[:, axis] - x) < 1e-9] for x in (0, 1))
                np.testing.assert_allclose(np.sort(low[:, 1 - axis]), np.sort(high[:, 1 - axis]))

    def test_the_cad_is_followed(self):
        (self.folder / "a.geo").write_text(DISK)
        for mesh in self.both("a.geo"):
            np.testing.assert_allclose(np.linalg.norm(mesh.points[mesh.simplices[1]], axis=2), 1)

    def test_the_seed(self):
        script = OCC + "Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.07;\n"
        (self.folder / "a.geo").write_text(script)
        runs = [[m.points.tobytes() for m in self.both("a.geo", seed)] for seed in (1, 1, 2)]
        self.assertEqual(runs[0], runs[1])
        self.assertEqual([a == b for a, b in zip(runs[0], runs[2])], [False, False])


class InVtk(Case):
    def setUp(self):
        super().setUp()
        # ParaView 5.11's decorators still use a name that Python 3.11 has dropped.
        vars(inspect).setdefault("getargspec", inspect.getfullargspec)
        spec = importlib.util.spec_from_file_location("plugin", paraview.install(self.folder))
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        self.plugin = vars(module)

    def run_filter(self, algorithm, data, **options):
        for name, value in options.items():
            getattr(algorithm, f"Set{name}")(value)
        algorithm.SetInputDataObject(0, data)
        algorithm.Update()
        return algorithm.GetOutputDataObject(0)

    def both(self, name, data, **options):
        kinds = getattr(wellcentered_vtk, f"vtk{name}"), self.plugin[name]
        return [self.run_filter(kind(), data, **options) for kind in kinds]

    def test_every_usual_array_of_regions(self):
        for name in USUAL_NAMES:
            for after in self.both("WellCentered", square(**{name: lambda r: r}), MaxAngle=78):
                points, cells = unpack(after)
                self.assertAlmostEqual(measure(points, cells[cell_array(after, name) == 1]), 0.5)

    def test_codes_and_fields(self):
        def codes(points):
            return (abs(points[:, :2] - 0.5) > 0.5 - 1e-9).any(1).astype(np.int32)

        data = square()
        arrays.add_arrays(data.GetPointData(), {"code": codes(unpack(data)[0])})
        for after in self.both("WellCentered", data, MaxAngle=72):
            points, found = unpack(after)[0], after.GetPointData()
            np.testing.assert_array_equal(vtk_to_numpy(found.GetArray("code")), codes(points))
            np.testing.assert_allclose(vtk_to_numpy(found.GetArray("x")), points[:, 0], atol=1e-6)

    def test_the_seed_reaches_the_core_and_the_cache(self):
        points, cells, _ = grid(16, 0.45)
        data = arrays.make_grid(in_space(points), 5, np.full(len(cells), 3), cells.ravel())
        wanted = [
            wellcentered.optimize(in_space(points), cells, max_angle=75, seed=s).points
            for s in (1, 2)
        ]
        self.assertFalse(np.array_equal(*wanted))
        for algorithm in wellcentered_vtk.vtkWellCentered(), self.plugin["WellCentered"]():
            for seed, expected in zip((1, 2), wanted):
                after = self.run_filter(algorithm, data, MaxAngle=75, Seed=seed)
                np.testing.assert_array_equal(unpack(after)[0], expected)

    def test_places_have_markers(self):
        points = in_space(np.array([[0.0, 0], [4, 0], [2, 1]]))
        data = arrays.make_grid(points, 5, np.array([3]), np.arange(3))
        arrays.add_arrays(data.GetCellData(), {"CellEntityIds": 12})
        drawn = []
        for algorithm in wellcentered_vtk.vtkWellCentered(), self.plugin["WellCentered"]():
            self.run_filter(algorithm, data, KeepBoundary=True)
            markers = algorithm.GetOutputDataObject(1)
            drawn.append(vtk_to_numpy(markers.GetPoints().GetData()).copy())
            np.testing.assert_allclose(drawn[-1][:24].mean(0), points.mean(0))
            self.assertEqual(cell_array(markers, "Cells").tolist(), [1] * (8 + 3 * 4))
            text = markers.GetCellData().GetAbstractArray("Description").GetValue(10)
            self.assertIn("in CellEntityIds 12", text)
            self.run_filter(algorithm, data, KeepBoundary=False, MinEdge=1e-3)
            self.assertEqual(algorithm.GetOutputDataObject(1).GetNumberOfCells(), 0)
        np.testing.assert_allclose(*drawn)

    def test_quality_and_dual(self):
        points = np.array([[1.0, 1, 1], [1, -1, -1], [-1, -1, 1], [-1, 1, -1], [9, 0, 1]])
        data = arrays.make_grid(points, [10, 5], np.array([4, 3]), np.array([0, 1, 2, 3, 0, 2, 4]))
        compiled, python = self.both("WellCenteredQuality", data)
        for name in "HOverR", "MaxAngle", "Circumcenter", "WellCentered":
            np.testing.assert_allclose(
                cell_array(python, name), cell_array(compiled, name), atol=1e-12
            )
        self.assertLess(cell_array(python, "HOverR")[1], 0)
        self.assertEqual(cell_array(python, "WellCentered").tolist(), [1, 1])
        for dual in self.both("CircumcentricDual", square()):
            self.assertAlmostEqual(cell_array(dual, "DualMeasure").sum(), 1)

    def test_both_have_every_option(self):
        described = "".join(
            self.plugin["property_xml"](*self.plugin["described"](o)) for o in OPTIONS
        )
        names = [element.get("name") for element in ElementTree.fromstring(f"<a>{described}</a>")]
        self.assertEqual(names, [option.name for option in OPTIONS])
        for option in OPTIONS:
            compiled = getattr(wellcentered_vtk.vtkWellCentered(), f"Get{option.name}")()
            self.assertEqual(compiled, self.plugin["WellCentered"]().settings[option.name])

    def test_the_plugin_reads_msh_and_reports_failures(self):
        count = len(self.mesh(DISK).cells)
        gmsh.write(str(self.folder / "a.msh"))
        reader = self.plugin["GmshMeshReader"]()
        reader.SetFileName(str(self.folder / "a.msh"))
        reader.Update()
        data = reader.GetOutputDataObject(0)
        self.assertEqual(wellcentered.measure(data).summary["Cells"], count)
        failed = self.run_filter(self.plugin["WellCentered"](), data, MaxAngle=5)
        self.assertIn("MaxAngle", failed.GetFieldData().GetAbstractArray("Error").GetValue(0))
