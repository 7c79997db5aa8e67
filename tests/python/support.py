"""What the package's tests share. The judge and the small models are those of the Gmsh plugin."""

import contextlib
import io
import os
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path

import gmsh
import numpy as np

from wellcentered import cli

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/gmsh"))

import judge  # noqa: E402

OCC = 'SetFactory("OpenCASCADE");\nMesh.Algorithm = 5; Mesh.Smoothing = 0;\n'
TWO_SQUARES = OCC + """Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1};
BooleanFragments{Surface{1, 2}; Delete;}{} Mesh.MeshSizeMax = 0.12;
"""
BALL = OCC + "Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.35;\n"
COMMAND = [sys.executable, "-m", "wellcentered"]


def grid(n, shake=0.3, seed=0):
    """The unit square in 2 n^2 triangles, and the region of each: left or right of x = 1/2."""
    i, j = (index.ravel() for index in np.meshgrid(range(n + 1), range(n + 1)))
    points = np.c_[i, j].astype(float)
    is_free = np.c_[i % (n // 2) > 0, j % n > 0]
    points += is_free * np.random.default_rng(seed).uniform(-shake, shake, points.shape)
    first = np.flatnonzero((i < n) & (j < n))[:, None]
    cells = np.r_[first + [0, 1, n + 2], first + [0, n + 2, n + 1]]
    return points / n, cells, (points[cells, 0].mean(1) > n / 2).astype(int)


def arched_grid(n):
    """In quadratic triangles, with y raised by x (1 - x), which they follow exactly."""
    points, cells, _ = grid(n)
    edges, which = np.unique(
        np.sort(cells[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0, return_inverse=True
    )
    cells = np.c_[cells, len(points) + which.reshape(-1, 3)]
    x, y = np.r_[points, points[edges].mean(1)].T
    return np.c_[x, y + x * (1 - x)], cells


def check_arched(points, cells, x_squared):
    """The cells are acute, the floor is the parabola still, and a quadratic field is exact."""
    x, y = points[:, :2].T
    is_on_floor = abs(y - x * (1 - x)) < 1e-9
    on_floor = is_on_floor[cells[:, :3]] & is_on_floor[cells[:, [1, 2, 0]]]
    assert failing(points, cells[:, :3]) == 0
    assert on_floor.any() and is_on_floor[cells[:, 3:]][on_floor].all()
    np.testing.assert_allclose(x_squared, x**2, atol=1e-10)


def in_space(points):
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1])))


def on_globe(points):
    lon, lat = np.radians(points[:, :2].T)
    return np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]


def failing(points, cells):
    return int((judge.h_over_r(in_space(points)[cells]).min(1) <= judge.RIGHT_ANGLE).sum())


def measure(points, cells):
    return judge.measures(in_space(points)[cells]).sum()


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="well centered ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.start()
        self.addCleanup(gmsh.finalize)

    def start(self):
        gmsh.initialize([], False)
        gmsh.option.setNumber("General.Terminal", 0)

    def open(self, name):
        gmsh.finalize()  # forgets the last script's options
        self.start()
        gmsh.open(str(self.folder / name))

    def mesh(self, script, dimension=2):
        (self.folder / "model.geo").write_text(script + "\n")
        self.open("model.geo")
        gmsh.model.mesh.generate(dimension)
        return judge.Mesh()

    def launch(self, *arguments, status=0, program=COMMAND, **options):
        run = subprocess.run(
            [*program, *arguments],
            cwd=self.folder,
            text=True,
            timeout=300,
            env={**os.environ, "HOME": str(self.folder)},
            capture_output=True,
            **options,
        )
        self.assertEqual(run.returncode, status, run.stdout + run.stderr)
        return run

    def command(self, *arguments, status=0):
        """As `launch`, but in this process, which is quicker. Returns the errors and warnings."""
        gmsh.finalize()
        self.start()
        errors, usual = io.StringIO(), os.getcwd()
        os.chdir(self.folder)
        try:
            with warnings.catch_warnings(record=True) as heard, contextlib.redirect_stderr(errors):
                warnings.simplefilter("always", UserWarning)
                found = cli.main([*arguments, "--quiet", "--threads", "1"])
        finally:
            os.chdir(usual)
        text = errors.getvalue() + "".join(
            f"{warning.message}\n" for warning in heard if warning.category is UserWarning
        )
        self.assertIn(found, np.ravel(status), text)
        self.status = found
        return text

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def refuses(self, words, *arguments):
        """The command fails with those words, and changes no file."""
        before = self.files()
        self.assertIn(words, self.command(*arguments, status=1))
        self.assertEqual(self.files(), before)


def linear(points):
    return points @ [1.0, -2.0, 0.5] + 3


def add_views(mesh):
    """A linear field at the nodes and at the corners of the cells, and each cell's entity."""
    name, ids = gmsh.model.getCurrent(), mesh.ids[mesh.dimension]
    values = linear(mesh.points)
    for title, kind, tags, data in (
        ("at nodes", "NodeData", mesh.tags, values[:, None]),
        ("at corners", "ElementNodeData", ids, values[mesh.cells]),
        ("entity", "ElementData", ids, mesh.labels[mesh.dimension][:, None] * 1.0),
    ):
        gmsh.view.addModelData(gmsh.view.add(title), 0, name, kind, tags, data.tolist(), 0, 1)


def view_errors():
    """How far each of those views is from the truth, on every node or cell of the current mesh."""
    mesh, errors = judge.Mesh(), []
    values, ids = linear(mesh.points), mesh.ids[mesh.dimension]
    used = np.unique(mesh.cells)
    for view, tags, wanted in zip(
        gmsh.view.getTags(),
        (mesh.tags[used], ids, ids),
        (values[used, None], values[mesh.cells], mesh.labels[mesh.dimension][:, None]),
    ):
        known = dict(zip(*gmsh.view.getModelData(view, 0)[1:3]))
        errors.append(abs(np.array([known[tag] for tag in tags]) - wanted).max())
    return errors
