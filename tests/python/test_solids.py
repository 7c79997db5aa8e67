"""The command meshes what Gmsh's default size cannot, and names what no size can."""

import re
import unittest

import gmsh
import numpy as np

from support import Case, judge
from wellcentered import Error, files

OCC = 'SetFactory("OpenCASCADE");\n'
SLEEVE = OCC + """Box(1) = {-20, -20, -2, 40, 40, 2};
Cylinder(2) = {0, 0, 0, 0, 0, 1, 1}; Cylinder(3) = {0, 0, 0, 0, 0, 1, 0.93};
Rotate {{0, 0, 1}, {0, 0, 0}, 0.45} {Volume{3};}
BooleanDifference(4) = {Volume{2}; Delete;}{Volume{3}; Delete;};
"""
# Two tetrahedra that pierce each other, given as one solid with a cavity.
PIERCED = """For k In {0:1}
  p = newp; c = newc; s = 4 * k + 1;
  Point(p) = {0.2 * k, 0.2 * k, 0.2 * k}; Point(p + 1) = {1 + k, 0.2 * k, 0.2 * k};
  Point(p + 2) = {0.2 * k, 1 - 0.6 * k, 0.2 * k}; Point(p + 3) = {0.2 * k, 0.2 * k, 1 - 0.6 * k};
  Line(c) = {p, p + 1}; Line(c + 1) = {p + 1, p + 2}; Line(c + 2) = {p + 2, p};
  Line(c + 3) = {p, p + 3}; Line(c + 4) = {p + 1, p + 3}; Line(c + 5) = {p + 2, p + 3};
  Curve Loop(s) = {c, c + 1, c + 2}; Curve Loop(s + 1) = {c, c + 4, -(c + 3)};
  Curve Loop(s + 2) = {c + 1, c + 5, -(c + 4)}; Curve Loop(s + 3) = {c + 2, c + 3, -(c + 5)};
  For j In {s:s + 3}
    Plane Surface(j) = {j};
  EndFor
  Surface Loop(k + 1) = {s:s + 3};
EndFor
Volume(1) = {1, 2}; Mesh.MeshSizeMax = 2;
"""


class Solids(Case):
    def write(self, script):
        (self.folder / "part.geo").write_text(script + "\n")
        return self.folder / "part.geo"

    def meshed(self, script):
        files.open_file(self.write(script))
        return judge.Mesh()

    def volume(self, mesh, solid):
        return judge.measures(mesh.points[mesh.cells[mesh.labels[3] == solid]]).sum()

    def test_a_wire_gets_its_volume(self):
        mesh = self.meshed(OCC + "Cylinder(1) = {0, 0, 0, 30, 0, 0, 0.5};")
        self.assertAlmostEqual(self.volume(mesh, 1) / (30 * np.pi / 4), 1, delta=0.03)

    def test_only_the_faces_that_cross_get_smaller_cells(self):
        mesh = self.meshed(SLEEVE)
        self.assertAlmostEqual(self.volume(mesh, 4) / (np.pi * (1 - 0.93**2)), 1, delta=0.03)
        self.assertLess((mesh.labels[3] == 1).sum(), 1000)

    def test_the_users_sizes_still_hold(self):
        mesh = self.meshed(SLEEVE + """Field[1] = Box; Field[1].VIn = 0.5; Field[1].VOut = 100;
            Field[1].XMin = 16; Field[1].XMax = 21; Field[1].YMin = 16; Field[1].YMax = 21;
            Field[1].ZMin = -3; Field[1].ZMax = 1; Background Field = 1;""")
        corners = mesh.points[mesh.cells]
        inside = corners[(corners[:, :, :2] > 17).all(axis=(1, 2))]
        self.assertGreater(len(inside), 100)
        self.assertLess(np.linalg.norm(inside[:, 1:] - inside[:, :1], axis=2).mean(), 0.75)

    def test_faces_that_are_fine_enough_keep_their_triangles(self):
        script = OCC + "Box(1) = {0, 0, 0, 2, 2, 1}; Sphere(2) = {4, 0, 0, 1};"
        script += "Mesh.MeshSizeMax = 0.25;"
        own = self.mesh(script, 3)
        gmsh.clear()
        np.testing.assert_array_equal(self.meshed(script).labels[2], own.labels[2])

    def test_faces_that_cross_in_the_cad_are_named(self):
        with self.assertRaisesRegex(Error, "solid 1 of .*crosses or touches itself") as raised:
            self.meshed(PIERCED)
        named = set(map(int, re.search(r"faces ([\d, ]+),", str(raised.exception))[1].split(",")))
        self.assertTrue(3 in named and named & {5, 6, 7}, named)

    def test_an_open_shell_does_not_come_back_as_a_surface(self):
        self.write(OCC + "Box(1) = {0, 0, 0, 1, 1, 1}; Delete {Volume{1};} Delete {Surface{6};}")
        said = self.launch("part.geo", "part.msh", "--dimension", "3", status=1).stderr
        self.assertIn("open along faces 1, 2, 3, 4.", said)
        self.assertFalse((self.folder / "part.msh").exists())

    @unittest.skipUnless(hasattr(gmsh.model.mesh, "removeElements"), "needs Gmsh 4.13")
    def test_a_flaw_of_the_cad_is_collapsed(self):
        script = OCC + """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1 - 2e-6, 0};
            Point(4) = {1 - 2e-6, 1, 0}; Point(5) = {0, 1, 0};
            For i In {1:5}
              Line(i) = {i, i % 5 + 1};
            EndFor
            Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Extrude {0, 0, 1} {Surface{1};}
            Mesh.MeshSizeMax = 0.3; Mesh.MeshSizeMin = 0.3;"""
        with self.assertWarnsRegex(UserWarning, "left out: curves 3, "):
            mesh = self.meshed(script)
        corners = mesh.points[mesh.cells]
        self.assertGreater(np.linalg.norm(corners[:, 1:] - corners[:, :1], axis=2).min(), 0.01)
        self.assertAlmostEqual(self.volume(mesh, 1), 1, delta=1e-5)
