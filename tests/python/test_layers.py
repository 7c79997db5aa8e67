"""Columns of prisms follow their base, and densities keep their integrals, in every way in."""

import gmsh
import meshio
import numpy as np

import wellcentered
import wellcentered.gmsh
from support import BALL, OCC, TWO_SQUARES, Case, failing, grid, judge, linear

WELL = (
    OCC + """Rectangle(1) = {0, 0, 0, 10, 10}; Point(10) = {4, 6, 0, 0.3}; Point{10} In Surface{1};
Mesh.MeshSizeMax = 1.5; Extrude {0, 0, 1} {Surface{1}; Layers{2}; Recombine;}"""
)


def surfaces(x, y):
    return [2 * x, 2.5 * x + 1, 2 * x + y + 3]


def sloping_layers():
    plan, triangles, regions = grid(8)
    points = np.concatenate([np.c_[plan, z] for z in surfaces(*plan.T)])
    lower = np.c_[triangles, triangles + len(plan)]
    upper = np.c_[triangles + 2 * len(plan), triangles + len(plan)]  # listed from the top
    return points, np.r_[lower, upper], np.r_[regions, regions + 2]


def volumes(points, cells):
    """Of simplices, or of vertical prisms."""
    x = points[cells]
    if cells.shape[1] < 6:
        return judge.measures(x)
    return judge.measures(x[:, :3] * [1, 1, 0]) * abs(x[:, 3:, 2] - x[:, :3, 2]).mean(1)


class Layers(Case):
    def test_sloping_layers_keep_their_surfaces_and_data(self):
        points, prisms, labels = sloping_layers()
        density = np.random.default_rng(0).uniform(1, 2, len(prisms))
        data = {"point_data": {"u": linear(points)}, "cell_data": {"rho": density}}
        new = wellcentered.optimize(points, prisms, labels=labels, conserve="rho", **data)
        self.assertGreater(failing(points[:, :2], prisms[:, :3]), 0)
        self.assertEqual(failing(new.points[:, :2], new.cells[:, :3]), 0)
        x, y, z = new.points.T
        self.assertLess(abs(z - np.array(surfaces(x, y))).min(0).max(), 1e-13)
        np.testing.assert_allclose(new.point_data["u"], linear(new.points), atol=1e-12)
        np.testing.assert_allclose(
            np.bincount(new.labels, new.cell_data["rho"] * volumes(new.points, new.cells)),
            np.bincount(labels, density * volumes(points, prisms)),
            1e-13,
        )
        self.assertTrue(1 - 1e-12 < new.cell_data["rho"].min() < new.cell_data["rho"].max() < 2)
        for kind in "simplices", "voronoi":
            made = wellcentered.grid(new.points, new.cells, kind=kind)
            np.testing.assert_allclose(
                made.elevations[::-1], surfaces(*made.plan.centers.T[:2]), atol=1e-12
            )
            np.testing.assert_allclose(made.volumes.reshape(2, -1).sum(1), [2.25, 1.25])

    def test_leaning_columns_never_turn_inside_out(self):
        """The base wants a flip, which its top, a dart, does not allow."""
        base = [[0, 0, 0], [1, -0.4, 0], [2, 0, 0], [1, 0.4, 0]]
        top = [[0, 0, 1], [3, -0.4, 1], [2, 0, 1], [3, 0.4, 1]]
        with self.assertWarns(UserWarning):
            new = wellcentered.optimize(base + top, [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]])
        x = new.points[new.cells[:, 3:], :2]
        self.assertGreater(np.linalg.det(x[:, 1:] - x[:, :1]).min(), 0)

    def test_layers_that_pinch_out_are_refused(self):
        points, prisms, _ = sloping_layers()
        prisms[prisms == 81] = 0
        mesh = meshio.Mesh(points, [("wedge", prisms[:128]), ("triangle", prisms[:128, :3])])
        self.assertRaisesRegex(wellcentered.Error, "or columns", wellcentered.optimize, mesh)

    def test_files(self):
        for suffix in ".msh", ".vtk":
            self.mesh(WELL, 3)
            gmsh.write(str(self.folder / f"in{suffix}"))
            self.command(f"in{suffix}", "out.vtu")
            self.command("out.vtu", "out.msh")
            self.open("out.msh")
            mesh = judge.Mesh()
            prisms, quads = (
                mesh.index(gmsh.model.mesh.getElementsByType(kind)[1]).reshape(-1, n)
                for kind, n in ((6, 6), (3, 4))
            )
            self.assertEqual(failing(mesh.points, prisms[:, :3]), 0)
            self.assertAlmostEqual(volumes(mesh.points, prisms).sum(), 100)
            self.assertGreater(gmsh.model.mesh.getJacobians(6, [0.3, 0.3, 0])[1].min(), 0)
            sides = {
                frozenset(p[[i, (i + 1) % 3, i + 3, (i + 1) % 3 + 3]])
                for p in prisms
                for i in range(3)
            }
            self.assertLessEqual(set(map(frozenset, quads)), sides)
            self.assertAlmostEqual(2 * volumes(mesh.points, quads[:, :3]).sum(), 40)

    def test_a_lining_follows_the_tetrahedra(self):
        ball = self.mesh(BALL, 3)
        on = np.unique(ball.simplices[2])
        skin = ball.simplices[2]
        rings = [np.arange(len(ball.points)), np.zeros(len(ball.points), int)]
        rings[1][on] = len(ball.points) + np.arange(len(on))
        cells = [("tetra", ball.cells), ("wedge", np.c_[rings[0][skin], rings[1][skin]])]
        new = wellcentered.optimize(meshio.Mesh(np.r_[ball.points, 1.05 * ball.points[on]], cells))
        tetrahedra, prisms = (block.data for block in new.cells)
        self.assertEqual(failing(new.points, tetrahedra), 0)
        faces = np.sort(tetrahedra[:, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]].reshape(-1, 3))
        faces, counts = np.unique(faces, axis=0, return_counts=True)
        np.testing.assert_array_equal(np.unique(np.sort(prisms[:, :3]), axis=0), faces[counts == 1])
        np.testing.assert_allclose(
            new.points[prisms[:, 3:]], 1.05 * new.points[prisms[:, :3]], atol=5e-3
        )


class Conserve(Case):
    def masses(self):
        """Of the first view, in each entity."""
        mesh = judge.Mesh()
        known = dict(zip(*gmsh.view.getModelData(gmsh.view.getTags()[0], 0)[1:3]))
        values = np.array([known.get(tag, [0])[0] for tag in mesh.ids[mesh.dimension]])
        return np.bincount(mesh.labels[mesh.dimension], values * volumes(mesh.points, mesh.cells))

    def add_sources(self, script, dimension):
        """Every third cell has a value."""
        tags = self.mesh(script, dimension).ids[dimension][::3]
        values = np.random.default_rng(0).uniform(1, 2, (len(tags), 1)).tolist()
        gmsh.view.addModelData(
            gmsh.view.add("a, b"), 0, gmsh.model.getCurrent(), "ElementData", tags, values, 0, 1
        )
        return self.masses()

    def test_views(self):
        for script, dimension in (TWO_SQUARES, 2), (BALL, 3):
            before = self.add_sources(script, dimension)
            with self.assertRaisesRegex(wellcentered.Error, 'called "c"'):
                wellcentered.gmsh.optimize(conserve="c")
            self.assertGreater(
                wellcentered.gmsh.optimize(conserve="a, b")["NotWellCenteredBefore"], 0
            )
            np.testing.assert_allclose(self.masses(), before, 1e-13)

    def test_meshio_and_files(self):
        ball = self.mesh(BALL, 3)
        sources = np.arange(len(ball.cells)) % 7 == 0
        cells = [("triangle", ball.simplices[2]), ("tetra", ball.cells)]
        data = {"rho": [np.zeros(len(ball.simplices[2]), int), sources.astype(int)]}
        given = meshio.Mesh(ball.points, cells, cell_data=data)
        results = [wellcentered.optimize(given, conserve=["rho"])]
        meshio.write(self.folder / "in.vtu", given)
        self.command("in.vtu", "out.vtu", "--conserve", "rho")
        self.command("out.vtu", "out.vtk", "--conserve", "rho")
        results.append(meshio.read(self.folder / "out.vtk"))
        for new in results:
            mass = (
                volumes(new.points, new.cells_dict["tetra"])
                @ new.cell_data_dict["rho"]["tetra"].ravel()
            )
            self.assertAlmostEqual(mass / (volumes(ball.points, ball.cells) @ sources), 1, 12)
        self.refuses('called "mass"', "in.vtu", "out.vtu", "--conserve", "mass")
