"""Finite-volume grids, and the files that solvers read."""

import re

import gmsh
import meshio
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial import ConvexHull, SphericalVoronoi
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import aquifers
import wellcentered
from support import OCC, Case, grid, on_globe

KINDS = "simplices", "voronoi"
BOX = OCC + """Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMax = 0.3;
Physical Volume("rock") = {1}; Physical Surface("rim") = {1:6};
"""


def read_uge(path):
    cells, connections = re.split(r"CONNECTIONS \d+\n", path.read_text())
    return np.loadtxt(cells.splitlines()[1:]), np.loadtxt(connections.splitlines())


class Pflotran(Case):
    def error(self, script, kind, contrast):
        """Solves from the files alone, with distances taken from the points as PFLOTRAN does."""
        (self.folder / "a.geo").write_text(script)
        self.command("a.geo", "a.uge", "--grid", kind)
        cells, links = read_uge(self.folder / "a.uge")
        rim = np.loadtxt(self.folder / "a_rim.ex", skiprows=1)
        centers, k = cells[:, 1:4], np.ones(len(cells))
        if contrast != 1:
            k[np.loadtxt(self.folder / "a_sand.txt", int) - 1] = contrast
        a, b, held = (column.astype(int) - 1 for column in (links[:, 0], links[:, 1], rim[:, 0]))

        def resistance(cell, point):
            return np.linalg.norm(point - centers[cell], axis=1) / k[cell]

        inner = links[:, 5] / (resistance(a, links[:, 2:5]) + resistance(b, links[:, 2:5]))
        outer = rim[:, 4] / resistance(held, rim[:, 1:4])
        entries = np.r_[inner, inner, -inner, -inner, outer]
        matrix = sparse.csc_matrix((entries, (np.r_[a, b, a, b, held], np.r_[a, b, b, a, held])))
        load = np.bincount(held, outer * aquifers.heads(rim[:, 1:4], contrast), len(cells))
        return abs(spsolve(matrix, load) - aquifers.heads(centers, contrast)).max()

    def test_two_point_fluxes_are_exact(self):
        for script in aquifers.PLANE, aquifers.LAYERED, BOX:
            for kind in KINDS:
                contrast = 100 if kind == "simplices" and script != BOX else 1
                with self.subTest(script=script[-60:], kind=kind):
                    self.assertLess(self.error(script, kind, contrast), 1e-8)


class Files(Case):
    def test_names_become_legal_and_stay_apart(self):
        names = "in let", "in_let", "IN/LET", "défaultFaces"
        groups = "".join(f'Physical Surface("{n}") = {{{i + 1}}};' for i, n in enumerate(names))
        (self.folder / "a.geo").write_text(
            BOX.split("Physical Surface")[0] + groups + "\n", "utf-8"
        )
        self.command("a.geo", "a.uge", "--grid", "voronoi")
        found = {path.name: np.loadtxt(path, skiprows=1) for path in self.folder.glob("*.ex")}
        self.assertEqual(len({name.lower() for name in found}), 4)
        np.testing.assert_allclose(found["a_in_let.ex"][:, 1], 1, atol=1e-5)
        np.testing.assert_allclose([faces[:, 4].sum() for faces in found.values()], 1)

        (self.folder / "case/system").mkdir(parents=True)
        (self.folder / "case/system/controlDict").write_text("mine")
        self.command("a.geo", "case/a.foam", "--grid", "voronoi")
        self.assertEqual((self.folder / "case/system/controlDict").read_text(), "mine")
        boundary = (self.folder / "case/constant/polyMesh/boundary").read_text()
        self.assertEqual(len(set(re.findall(r"^(\w+) { type patch", boundary, re.M))), 5)

    def test_openfoams_faces_close_each_cell(self):
        (self.folder / "a.geo").write_text(BOX)
        self.command("a.geo", "case/a.foam", "--grid", "voronoi")

        def rows(name):
            lines = (self.folder / "case/constant/polyMesh" / name).read_text().split("\n(\n")[1]
            return [re.split(r"[() ]+", line.strip("()")) for line in lines.splitlines()[:-1]]

        points = np.array(rows("points"), float)
        owner, neighbour = (np.array(rows(name), int).ravel() for name in ("owner", "neighbour"))
        loops = [points[np.array(face[1:], int)] for face in rows("faces")]
        areas = np.array([np.cross(x, np.roll(x, -1, 0)).sum(0) / 2 for x in loops])
        parts = np.c_[areas, (areas * [x.mean(0) for x in loops]).sum(1) / 3]
        sums = np.zeros((max(owner.max(), neighbour.max()) + 1, 4))
        np.add.at(sums, owner, parts)
        np.subtract.at(sums, neighbour, parts[: len(neighbour)])
        np.testing.assert_allclose(sums[:, :3], 0, atol=1e-14)
        self.assertGreater(sums[:, 3].min(), 0)
        self.assertAlmostEqual(sums[:, 3].sum(), 1, 12)
        self.assertTrue((owner[: len(neighbour)] < neighbour).all())

    def test_vtu(self):
        for script, size in (aquifers.PLANE, 6e5), (aquifers.LAYERED, 1.8e7), (BOX, 1):
            (self.folder / "a.geo").write_text(script)
            self.command("a.geo", "a.vtu", "--grid", "voronoi")
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(str(self.folder / "a.vtu"))
            reader.Update()
            volumes = vtk_to_numpy(reader.GetOutput().GetCellData().GetArray("Volume"))
            self.assertEqual(reader.GetOutput().GetNumberOfCells(), len(volumes))
            self.assertAlmostEqual(volumes.sum() / size, 1, 12)

    def test_refusals_change_no_file(self):
        self.mesh(BOX, 3)
        gmsh.write(str(self.folder / "a.msh"))
        (self.folder / "a.uge").write_text("old")
        self.refuses("--grid", "a.msh", "a.uge")
        self.refuses("not tetrahedra", "a.msh", "a.disv", "--grid", "voronoi")
        self.refuses(
            'no group is called "x"', "a.msh", "a.uge", "--grid", "voronoi", "--wells", "x"
        )
        frozen = "--keep-boundary", "--keep-connectivity"
        self.refuses("no grid: at (", "a.msh", "a.uge", "--grid", "simplices", *frozen)


class Arrays(Case):
    def test_groups_are_found_by_name(self):
        for script, layers, height in (aquifers.PLANE, 1, 1), (aquifers.LAYERED, 3, 30):
            (self.folder / "a.geo").write_text(script)
            self.command("a.geo", "a.msh")
            made = wellcentered.grid(meshio.read(self.folder / "a.msh"), wells="well")
            fault, groups = made.groups["fault"].connections, made.groups
            np.testing.assert_allclose(made.centers[groups["well"].cells, :2], [[350, 300]])
            self.assertEqual((made.cell_points >= 0).sum(), layers)
            self.assertAlmostEqual(made.connections.areas[fault].sum() / height, np.hypot(200, 600))
            self.assertAlmostEqual(made.boundary.areas[groups["rim"].boundary].sum() / height, 3200)
            self.assertAlmostEqual(made.volumes[groups["sand"].cells].sum() / height / 36e4, 1)
        np.testing.assert_allclose(made.boundary.points[groups["top"].boundary, 2], 30)

    def test_labels_and_the_dual(self):
        points, cells, labels = grid(8)
        new = wellcentered.optimize(points, cells, labels=labels + 7)
        simplices, voronoi = (
            wellcentered.grid(new.points, new.cells, labels=new.labels, kind=kind) for kind in KINDS
        )
        np.testing.assert_array_equal(simplices.materials, new.labels)
        self.assertAlmostEqual(simplices.volumes[simplices.groups[8].cells].sum(), 0.5)
        dual = wellcentered.dual(new.points, new.cells)
        np.testing.assert_allclose(voronoi.volumes, dual.dual_measure[0])
        shares = np.zeros((len(new.points), 2))
        np.add.at(shares, (new.cells, new.labels[:, None] - 7), dual.cell_parts[0])
        np.testing.assert_array_equal(voronoi.materials, 7 + shares.argmax(1))

    def test_the_globe_is_a_sphere(self):
        i = np.arange(60)
        places = np.c_[i * 137.508 % 360, np.degrees(np.arcsin((2 * i + 1) / 60 - 1))]
        globe = {"coordinate_system": "Geographic"}
        new = wellcentered.optimize(places, ConvexHull(on_globe(places)).simplices, **globe)
        radius = 6371008.8
        expected = SphericalVoronoi(on_globe(new.points)).calculate_areas() * radius**2
        voronoi = wellcentered.grid(new.points, new.cells, kind="voronoi", **globe)
        np.testing.assert_allclose(voronoi.volumes, expected, 1e-10)
        dual = wellcentered.dual(new.points, new.cells, **globe)
        np.testing.assert_allclose(dual.dual_measure[0], expected, 1e-10)
        made = wellcentered.grid(new.points, new.cells, wells=[5], **globe)
        self.assertAlmostEqual(made.volumes.sum() / (4 * np.pi * radius**2), 1, 12)
        a, b = (on_globe(made.centers[cells]) for cells in made.connections.cells.T)
        arcs = radius * np.arccos((a * b).sum(1))
        np.testing.assert_allclose(made.connections.distances.sum(1), arcs, 1e-10)
