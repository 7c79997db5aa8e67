"""The plugin in pvpython, with no display."""
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from numpy.testing import assert_allclose
from paraview import servermanager, simple
from vtkmodules.vtkCommonCore import VTK_ID_TYPE
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkImplicitPolyDataDistance
from vtkmodules.vtkIOLegacy import vtkDataSetWriter
import wellcentered_vtk

import judge
import meshes
from meshes import cells, figures, point_array, points

HERE = os.path.dirname(os.path.abspath(__file__))
PAGE = Path(HERE, "..", "..", "docs", "paraview.md")
PLUGIN = os.path.join(HERE, "..", "..", "paraview_filter", "plugin")
FILTERS = "WellCentered", "WellCenteredQuality", "CircumcentricDual"


def result(source, time=None):
    source.UpdatePipeline(time)
    return source.GetClientSideObject().GetOutputDataObject(0)


def write(data, path):
    writer = vtkDataSetWriter()
    writer.SetInputData(data)
    writer.SetFileName(path)
    writer.SetFileTypeToBinary()
    writer.Write()


class Plugin(unittest.TestCase):
    def test_an_exodus_file_opens_again(self):
        given = meshes.grid(*meshes.square())
        for data, count in ((given.GetPointData(), given.GetNumberOfPoints()),
                            (given.GetCellData(), given.GetNumberOfCells())):
            data.SetGlobalIds(meshes.add_array(data, "ids", np.arange(count) + 1, VTK_ID_TYPE))
        meshes.add_array(given.GetCellData(), "ObjectId", np.ones(count, np.int32))
        with tempfile.TemporaryDirectory() as folder:
            write(given, folder + "/in.vtk")
            simple.SaveData(folder + "/in.e", simple.OpenDataFile(folder + "/in.vtk"))
            optimized = simple.WellCentered(Input=simple.IOSSReader(FileName=folder + "/in.e"))
            simple.SaveData(folder + "/out.e", optimized)
            output = result(simple.MergeBlocks(Input=simple.IOSSReader(FileName=folder + "/out.e")))
        self.assertEqual(output.GetNumberOfCells(),
                         optimized.GetDataInformation().GetNumberOfCells())
        judge.check_centered(points(output), cells(output, 3), 1, 4)

    def test_the_ball_and_the_cube_reach_zero(self):
        for name, tolerance in ("ball", judge.BALL_SAG), ("cube", 1e-12):
            given = meshes.read(name)
            output = result(simple.WellCentered(Input=simple.OpenDataFile(meshes.path_of(name))))
            judge.check_centered(points(output), cells(output, 4),
                                 *judge.extent(points(given), cells(given, 4)), tolerance)
            np.testing.assert_array_equal(np.unique(np.sort(cells(output, 3)), axis=0),
                                          judge.boundary(cells(output, 4)))
            distance = vtkImplicitPolyDataDistance()
            distance.SetInput(meshes.grid(points(given), cells(given, 3), kind=vtkPolyData))
            skin = points(output)[np.unique(cells(output, 3))]
            assert_allclose([distance.EvaluateFunction(point) for point in skin], 0, atol=1e-12)

    def test_every_property_has_a_tooltip_and_the_default_of_its_class(self):
        reader = simple.OpenDataFile(meshes.path_of("inclusion"))
        for name in FILTERS:
            proxy = getattr(simple, name)(Input=reader)
            ours = proxy.GetClientSideObject()
            fresh = getattr(wellcentered_vtk, "vtk" + name)()
            for option in set(proxy.ListProperties()) - {"Input"}:
                self.assertTrue(proxy.GetProperty(option).GetDocumentation().GetDescription())
                default = getattr(fresh, "Get" + option)()
                self.assertEqual(getattr(ours, "Get" + option)(), default, option)

    def test_the_docs_list_every_property(self):
        pages = PAGE.read_text() + PAGE.with_name("options.md").read_text()
        listed = set(re.findall(r"^\| `(\w+)`", pages, re.MULTILINE))
        tree = ElementTree.parse(os.path.join(PLUGIN, "filters.xml"))
        options = {e.get("name") for e in tree.iter() if e.tag.endswith("VectorProperty")}
        self.assertIn("MaxAngle", options)
        self.assertEqual(options - listed, set())

    def test_the_script_in_the_docs_exits_with_1_unless_it_has_a_mesh(self):
        script = re.search(r"^# optimize.py\n(.*?)^```", PAGE.read_text(), re.M | re.S)[1]
        # No mesh of a wedge with an angle of 1e-12 counts as acute.
        wedge = meshes.grid(np.array([[0, 0, 0], [1, 0, 0], [2, 1e-12, 0]]), [[0, 1, 2]])
        image = vtkImageData()
        image.SetDimensions(2, 2, 2)
        for data, cause in (wedge, "Strict is set"), (image, "is of type vtkImageData"):
            with tempfile.TemporaryDirectory() as folder:
                write(data, os.path.join(folder, "plate.vtk"))
                Path(folder, "optimize.py").write_text(script)
                run = subprocess.run([os.environ["WC_PVPYTHON"], "optimize.py"], cwd=folder,
                                     capture_output=True, text=True)
            self.assertEqual(run.returncode, 1)
            self.assertIn(cause, run.stderr)
            self.assertNotIn("Traceback", run.stderr)

    def test_the_colour_map_jumps_at_zero(self):
        self.assertTrue(simple.ImportPresets(os.path.join(PLUGIN, "colors.json")))
        preset = simple.GetColorTransferFunction("other")
        preset.ApplyPreset("WellCentered h/R", False)
        for colors in simple.GetColorTransferFunction("HOverR"), preset:
            failing, passing = [0.0] * 3, [0.0] * 3
            colors.GetClientSideObject().GetColor(0, failing)
            colors.GetClientSideObject().GetColor(1e-6, passing)
            self.assertGreater(passing[2] - failing[2], 0.7)

    def test_a_time_series_is_optimized_once(self):
        with tempfile.TemporaryDirectory(suffix=" é") as folder:
            paths = [os.path.join(folder, f"step {time}.vtk") for time in range(3)]
            for time, path in enumerate(paths):
                step = meshes.grid(*meshes.square())
                meshes.add_array(step.GetPointData(), "u", time * meshes.linear(points(step)))
                write(step, path)
            optimizer = simple.WellCentered(Input=simple.OpenDataFile(paths))
            for time in range(3):
                output = result(optimizer, time)
                self.assertEqual("reused" in figures(output)["Report"], time > 0)
                assert_allclose(point_array(output, "u"), time * meshes.linear(points(output)),
                                atol=1e-12)

    def test_the_state_file_of_the_first_release_still_loads(self):
        with open(os.path.join(HERE, "state-0.1.pvsm")) as stored:
            state = servermanager.vtkPVXMLParser()
            state.Parse(stored.read().replace("MESH_PATH", meshes.path_of("inclusion")))
        servermanager.ProxyManager().LoadXMLState(state.GetRootElement())
        optimizer = simple.FindSource("optimized")
        stored = dict(MaxAngle=82, Margin=0.03, Complete=1, KeepConnectivity=0, KeepBoundary=0,
                      Powers="", Iterations=50, Barrier=0.02, FeatureAngle=25, TimeLimit=100,
                      Threads=1, Strict=1, RegionArray="CellEntityIds", MergePoints="Always")
        for option, value in stored.items():
            self.assertEqual(getattr(optimizer, option), value, option)
        self.assertLessEqual(figures(result(simple.FindSource("measured")))["MaxAngle"], 82)
        self.assertEqual(simple.FindSource("measured").Bins, 20)
        assert_allclose(meshes.cell_array(result(simple.FindSource("dual")), "DualMeasure").sum(),
                        2)


if __name__ == "__main__":
    unittest.main()
