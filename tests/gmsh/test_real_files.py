"""Meshes and views as other programs leave them, and the flags of gmsh-wc."""
import gmsh
import gmsh_wc
import numpy as np

import judge
from harness import OCC, ROUGH, SQUARE, Case


def on_globe(points):
    lon, lat = np.radians(points[:, :2].T)
    return np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]


def make_model(points, cells):
    gmsh.clear()
    surface = gmsh.model.addDiscreteEntity(2)
    gmsh.model.mesh.addNodes(2, surface, 1 + np.arange(len(points)), points.ravel())
    gmsh.model.mesh.addElementsByType(surface, 2, [], 1 + cells.ravel())


class Meshes(Case):
    def test_a_soup_is_one_mesh(self):
        given = self.mesh(SQUARE)
        make_model(given.points[given.cells.ravel()], np.arange(given.cells.size).reshape(-1, 3))
        gmsh_wc.optimize()
        after = judge.Mesh()
        self.assertEqual(after.failing(), 0)
        self.assertLess(len(after.cells), 1.2 * len(given.cells))
        self.assertEqual(len(np.unique(after.points, axis=0)), len(after.points))

    def test_degrees_are_optimized_on_the_globe_and_depth_is_carried(self):
        given = self.mesh(OCC + ROUGH + "Rectangle(1) = {5, 60, 0, 1, 1}; Mesh.MeshSizeMax = 0.1;")
        make_model(np.c_[given.points[:, :2], -100 * given.points[:, 0]], given.cells)
        gmsh.write(str(self.folder / "coast.msh"))
        self.assertRegex(self.succeed("coast.msh", "-well_center", "-wc_time_limit", "0.1", "-o",
                                      "flat.msh"), "Warning.*CoordinateSystem")
        gmsh_wc.optimize(CoordinateSystem="Geographic")
        after = judge.Mesh()
        self.assertGreater(judge.h_over_r(on_globe(after.points)[after.cells]).min(), 0)
        np.testing.assert_allclose(after.points[:, 2], -100 * after.points[:, 0], rtol=1e-4)


class Views(Case):
    def test_a_basis_of_its_own(self):
        mesh = self.mesh(SQUARE)
        x, view = mesh.points[mesh.cells, 0], gmsh.view.add("x")
        gmsh.view.addModelData(view, 0, gmsh.model.getCurrent(), "ElementNodeData", mesh.ids[2],
                               np.c_[x[:, 0], x[:, 1:] - x[:, :1]].tolist(), 0, 1)
        gmsh.view.setInterpolationMatrices(view, "Triangle", 3, np.eye(3).ravel(),
                                           [0, 0, 0, 1, 0, 0, 0, 1, 0])
        after = self.improve()
        known = dict(zip(*gmsh.view.getModelData(view, 0)[1:3]))
        at_centroids = np.array([known[tag] for tag in after.ids[2]]) @ [1, 1 / 3, 1 / 3]
        np.testing.assert_allclose(at_centroids, after.points[after.cells, 0].mean(1), atol=1e-12)

    def test_refining_drops_them_with_a_warning(self):
        mesh, view = self.mesh(SQUARE), gmsh.view.add("x")
        gmsh.view.addModelData(view, 0, gmsh.model.getCurrent(), "NodeData", mesh.tags,
                               mesh.points[:, :1])
        gmsh.view.write(view, str(self.folder / "data.msh"))
        self.assertIn("is dropped", self.succeed("data.msh", "-refine", "-well_center"))
        self.assertNotIn("$NodeData", (self.folder / "data.msh").read_text())


class Flags(Case):
    def test_options_need_no_file_in_the_home_folder(self):
        self.write("case.geo", SQUARE)
        self.succeed("case.geo", "-2", "-well_center", "-wc_max_angle", "78", HOME="/nonexistent")
        self.assertLessEqual(self.load("case.msh").max_angle(), 78 + 1e-6)

    def test_a_mistake_saves_nothing(self):
        self.write("case.geo", SQUARE)
        for flags in ["-wc_max_angel", "80"], ["-wc_max_angle", "wide"], ["-wc_goal"]:
            run = self.launch("case.geo", "-2", "-well_center", *flags)
            self.assertEqual(run.returncode, 1)
            self.assertIn(flags[0], run.stdout)
            self.assertFalse((self.folder / "case.msh").exists())
