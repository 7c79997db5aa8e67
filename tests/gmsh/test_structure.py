"""Extruded and transfinite models, which Gmsh meshes from the nodes that it has."""
import gmsh
import gmsh_wc
import numpy as np

import judge
from harness import CUBE, HOPELESS, RING, ROUGH, SQUARE, Case

PRISM = 6
PLAIN_SQUARE = HOPELESS.split("Transfinite")[0] + ROUGH + "Mesh.MeshSizeMax = 0.13;\n"
GRID = HOPELESS + "Transfinite Curve{:} = 6;\n"


def layers(surface, count):
    return f"Extrude{{0, 0, 0.5}}{{Surface{{{surface}}}; Layers{{{count}}}; Recombine;}}"


class Prisms(Case):
    def check(self, base, count):
        """There must be `count` upright prisms over each triangle of the base, which is acute."""
        mesh = judge.Mesh()
        triangles = mesh.index(gmsh.model.mesh.getElementsByType(2, base)[1]).reshape(-1, 3)
        self.assertGreater(judge.h_over_r(mesh.points[triangles]).min(), 0.087)
        tags, nodes = gmsh.model.mesh.getElementsByType(PRISM)
        self.assertEqual(len(tags), count * len(triangles))
        corners = mesh.points[mesh.index(nodes)].reshape(-1, 2, 3, 3)
        np.testing.assert_allclose(corners[:, 0, :, :2], corners[:, 1, :, :2], atol=1e-9)
        self.assertGreater(judge.h_over_r(corners[:, 0]).min(), 0.087)
        self.assertEqual(len(mesh.points), (count + 1) * len(np.unique(triangles)))
        self.assertGreater(gmsh.model.mesh.getJacobians(PRISM, [0.3, 0.3, 0])[1].min(), 0)

    def test_prisms_follow_their_base(self):
        stacked = f"a[] = {layers(1, 2)}; {layers('a[0]', 3)}"
        for script, base, count in ((PLAIN_SQUARE + layers(1, 2), 1, 2),
                                    (RING + layers(3, 3), 3, 3),
                                    (GRID + stacked, 1, 5), (SQUARE + stacked, 1, 5)):
            for dimension in (2, 3):
                with self.subTest(script=script, dimension=dimension):
                    self.mesh(script, dimension)
                    self.assertGreater(gmsh_wc.optimize()["NotWellCenteredBefore"], 0)
                    if dimension == 2:
                        gmsh.model.mesh.generate(3)
                    self.check(base, count)

    def test_tetrahedra_at_an_axis_are_the_cells(self):
        before = self.mesh(
            GRID + "Extrude{{0, 1, 0}, {0, 0, 0}, 1}{Surface{1}; Layers{3}; Recombine;}", 3)
        self.assertEqual(before.cells.shape[1], 4)
        self.assertEqual(gmsh_wc.optimize()["Cells"], len(before.cells))
        self.assertEqual(judge.faults(before, judge.Mesh(), 1e-9), [])

    def test_a_failure_leaves_the_prisms(self):
        before = self.mesh(GRID + layers(1, 2), 3)
        self.assertRaises(gmsh_wc.Error, gmsh_wc.optimize, Strict=1, KeepConnectivity=1)
        self.assertTrue(judge.Mesh().same_as(before))

    def test_prisms_need_no_script(self):
        def merge_onto_the_script():
            gmsh.write(str(self.folder / "saved.msh"))
            gmsh.clear()
            gmsh.open(str(self.folder / "model.geo"))
            gmsh.merge(str(self.folder / "saved.msh"))

        def stretch():
            view, tags = gmsh.view.add("handle"), gmsh.model.mesh.getNodes()[0]
            gmsh.view.addModelData(view, 0, gmsh.model.getCurrent(), "NodeData", tags,
                                   [[0]] * len(tags))
            gmsh.plugin.setNumber("Transform", "A33", 2)
            gmsh.plugin.run("Transform")
            gmsh.view.remove(view)

        for change, count in ((gmsh.model.mesh.refine, 4), (self.reload, 2),
                              (merge_onto_the_script, 2), (stretch, 2)):
            with self.subTest(change=change.__name__):
                self.mesh(GRID + layers(1, 2), 3)
                change()
                self.assertGreater(gmsh_wc.optimize()["NotWellCenteredBefore"], 0)
                self.check(1, count)

    def test_groups_choose_the_columns(self):
        script = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};
        Rectangle(2) = {1, 0, 0, 1, 1}; BooleanFragments{Surface{1, 2}; Delete;}{}
        Transfinite Curve{:} = 6; Transfinite Surface{:};
        Physical Surface("left") = {1}; Physical Surface("right") = {2};""" + layers("1, 2", 2)

        def prisms(volume):
            mesh = judge.Mesh()
            return mesh.points[mesh.index(gmsh.model.mesh.getElementsByType(PRISM, volume)[1])]

        for options in {"Groups": "left"}, {"FixedGroups": "right"}:
            self.mesh(script, 3)
            left, right = prisms(1), prisms(2)
            self.assertLess(gmsh_wc.optimize(**options)["NotWellCentered"], 25)
            self.assertNotEqual(prisms(1).tolist(), left.tolist())
            np.testing.assert_array_equal(prisms(2), right)

    def test_prisms_of_high_order_are_refused(self):
        self.mesh(GRID + layers(1, 2), 3)
        gmsh.model.mesh.setOrder(2)
        self.assertRaisesRegex(gmsh_wc.Error, "bound a volume", gmsh_wc.optimize)

    def test_views_follow_and_densities_are_conserved(self):
        def read():
            mesh, (tags, nodes) = judge.Mesh(), gmsh.model.mesh.getElementsByType(PRISM)
            corners = mesh.points[mesh.index(nodes)].reshape(-1, 6, 3)
            return mesh, tags, judge.measures(corners[:, :3]) / 4

        self.mesh(GRID + layers(1, 2), 3)
        mesh, tags, volumes = read()
        density = np.random.default_rng(0).uniform(1, 2, len(tags))
        mass, views = density @ volumes, [gmsh.view.add("rho"), gmsh.view.add("x")]
        for view, kind, keys, values in ((views[0], "ElementData", tags, density),
                                         (views[1], "NodeData", mesh.tags, mesh.points.sum(1))):
            gmsh.view.addModelData(view, 0, gmsh.model.getCurrent(), kind, keys,
                                   values[:, None].tolist())
        self.assertRaisesRegex(gmsh_wc.Error, 'called "x"', gmsh_wc.optimize, Conserve="rho, x")
        gmsh_wc.optimize(Conserve="rho")
        self.check(1, 2)
        mesh, tags, volumes = read()
        rho, x = (dict(zip(*gmsh.view.getModelData(view, 0)[1:3])) for view in views)
        self.assertAlmostEqual(np.ravel([rho[tag] for tag in tags]) @ volumes, mass, 13)
        np.testing.assert_allclose([x[tag][0] for tag in mesh.tags], mesh.points.sum(1), atol=1e-12)


class MeshingOn(Case):
    def output_of(self, script):
        return self.succeed(self.write("case.geo", script + "\n"), "-")

    def test_curves_stay_in_order(self):
        self.mesh(GRID)
        self.improve(MaxAngle=75)
        counts = set()
        for _, curve in gmsh.model.getEntities(1):
            ends = gmsh.model.mesh.getElementsByType(1, curve)[1].reshape(-1, 2)
            np.testing.assert_array_equal(ends[:-1, 1], ends[1:, 0])
            np.testing.assert_array_equal(gmsh.model.mesh.getNodes(1, curve)[0], ends[1:, 0])
            counts.add(len(ends))
        self.assertNotEqual(counts, {5})

    def test_a_changed_grid_can_be_meshed_again(self):
        before = self.mesh(GRID + "Transfinite Curve{1, 3} = 3;")
        gmsh_wc.optimize()
        self.assertNotEqual(len(judge.Mesh().simplices[1]), len(before.simplices[1]))
        gmsh.model.mesh.generate(2)
        self.assertEqual(len(judge.Mesh().cells), len(before.cells))

    def test_with_a_volume_it_says_how(self):
        self.assertIn("begin with Mesh 1", self.output_of(
            GRID + "Transfinite Curve{1, 3} = 3; Extrude {0, 0, 1} {Surface{1};}"
            "Mesh 2; Plugin(WellCentered).Run; Mesh 1; Mesh 2;"))

    def test_extruded_tetrahedra_come_first(self):
        self.assertIn("mesh in 3D first", self.output_of(
            GRID + "Extrude{0, 0, 1}{Surface{1}; Layers{5};} Mesh 2; Plugin(WellCentered).Run;"))

    def test_a_free_surface_is_mentioned(self):
        run = "Mesh 3; Plugin(WellCentered).TimeLimit = 0.1; Plugin(WellCentered).Run;"
        self.assertNotIn("free surface", self.output_of(CUBE + run))
        self.assertIn("free surface", self.output_of(CUBE + "Disk(9) = {3, 0, 0, 1};" + run))
