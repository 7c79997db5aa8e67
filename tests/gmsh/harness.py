"""What the tests share: a Gmsh session with the plugins, small models, and gmsh-wc."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import gmsh
import gmsh_wc

import judge

EXAMPLES = Path(__file__).resolve().parents[2] / "gmsh_plugin/examples"
GMSH_WC = os.environ["WC_GMSH_PROGRAM"]

OCC = 'SetFactory("OpenCASCADE");\n'
# Delaunay with no smoothing leaves many obtuse triangles, so there is work everywhere.
ROUGH = "Mesh.Algorithm = 5; Mesh.Smoothing = 0;\n"
SQUARE = OCC + ROUGH + "Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.09;\n"
RING = OCC + ROUGH + """Disk(1) = {0, 0, 0, 1}; Disk(2) = {0.2, 0, 0, 0.4};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;}; Mesh.MeshSizeMax = 0.15;
"""
TWO_SQUARES = OCC + ROUGH + """Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1};
BooleanFragments{Surface{1, 2}; Delete;}{}
Mesh.MeshSizeMax = 0.1;
"""
BALL = OCC + "Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.3;\n"
CUBE = OCC + "Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMax = 0.22;\n"
# Two right triangles, of which no motion makes acute ones.
HOPELESS = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Transfinite Curve{:} = 2; Transfinite Surface{1};
"""
EXACT, CURVED = 1e-11, 0.02  # shares by which the size of an entity may change


def start():
    gmsh.initialize([], False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh_wc.register()


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="well centered ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        start()
        self.addCleanup(gmsh.finalize)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return str(self.folder / name)

    def load(self, path):
        gmsh.clear()
        gmsh.open(str(self.folder / path))
        return judge.Mesh()

    def mesh(self, script, dimension=2, order=1):
        gmsh.finalize()  # forgets the last script's options
        start()
        gmsh.open(self.write("model.geo", script + "\n"))  # Gmsh may drop an unfinished last line
        gmsh.model.mesh.generate(dimension)
        if order > 1:
            gmsh.model.mesh.setOrder(order)
        return judge.Mesh()

    def reload(self, name="saved.msh", **options):
        """Saves the mesh with these Mesh options and opens it again, with no CAD behind it."""
        for option, value in options.items():
            gmsh.option.setNumber(f"Mesh.{option}", value)
        gmsh.write(str(self.folder / name))
        return self.load(name)

    def improve(self, tolerance=CURVED, left=0, **options):
        """Optimizes a mesh that needs it. The result must be valid, with few enough cells left."""
        before = judge.Mesh()
        self.assertGreater(before.failing(), left * len(before.cells))
        gmsh_wc.optimize(**options)
        after = judge.Mesh()
        self.assertEqual(judge.faults(before, after, tolerance), [])
        self.assertLessEqual(after.failing(), left * len(after.cells))
        return after

    def launch(self, *arguments, program=GMSH_WC, **environment):
        return subprocess.run([program, *arguments], cwd=self.folder, text=True, timeout=300,
                              env={**os.environ, "HOME": str(self.folder), **environment},
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def succeed(self, *arguments, **options):
        run = self.launch(*arguments, **options)
        self.assertEqual(run.returncode, 0, run.stdout)
        self.assertNotIn("Error", run.stdout)
        return run.stdout
