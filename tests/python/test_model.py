"""wellcentered.gmsh, on whichever Gmsh this Python has."""

from unittest import mock

import gmsh
import numpy as np

import wellcentered.gmsh
from support import BALL, OCC, TWO_SQUARES, Case, add_views, judge, linear, view_errors

DISK = OCC + "Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.2;\n"
PERIODIC = OCC + """Rectangle(1) = {0, 0, 0, 1, 1}; Periodic Curve{2} = {-4} Translate{1, 0, 0};
Periodic Curve{3} = {-1} Translate{0, 1, 0}; MeshSize{:} = 0.15;
Field[1] = MathEval; Field[1].F = "0.03 + 0.3 * Abs(x - 0.15)"; Background Field = 1;
"""
QUARTER_PIPE = """Mesh.Algorithm = 5; Mesh.Smoothing = 0; Mesh.MeshSizeMax = 0.15;
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Circle(1) = {2, 1, 3};
Extrude {0, 0, 1} {Curve{1};}
"""


def linear_at_nodes():
    """Tags and values, for all nodes and for all nodes of each triangle."""
    tags, points, _ = gmsh.model.mesh.getNodes()
    values = dict(zip(tags, linear(points.reshape(-1, 3))))
    _, (ids,), (nodes,) = gmsh.model.mesh.getElements(2)
    return (tags, [[values[tag]] for tag in tags]), (
        ids,
        np.reshape([values[tag] for tag in nodes], (len(ids), -1)).tolist(),
    )


def add_nodal_views():
    for kind, (tags, values) in zip(("NodeData", "ElementNodeData"), linear_at_nodes()):
        gmsh.view.addModelData(
            gmsh.view.add(kind), 0, gmsh.model.getCurrent(), kind, tags, values, 0, 1
        )


class Model(Case):
    def improve(self, tolerance=0.02, **options):
        before = judge.Mesh()
        self.assertGreater(before.failing(), 0)
        summary = wellcentered.gmsh.optimize(**options)
        after = judge.Mesh()
        self.assertEqual(judge.faults(before, after, tolerance), [])
        self.assertEqual((summary["NotWellCenteredBefore"], after.failing()), (before.failing(), 0))
        return after

    def test_cohomology_is_mentioned(self):
        self.mesh(TWO_SQUARES + "Physical Surface(1) = {1, 2}; Cohomology(0){{1}, {}};")
        self.assertWarnsRegex(UserWarning, "no longer be a cocycle", wellcentered.gmsh.optimize)

    def test_the_mesh_stays_if_the_scratch_file_cannot_be_written(self):
        self.mesh(DISK + "Mesh.Algorithm = 5; Mesh.Smoothing = 0;")
        before = judge.Mesh()
        with mock.patch("tempfile.tempdir", str(self.folder / "missing")):
            self.assertRaises(OSError, wellcentered.gmsh.optimize)
        np.testing.assert_array_equal(judge.Mesh().points, before.points)
        self.improve()

    def test_nodes_stay_on_the_cad(self):
        for script, dimension, axes in (BALL, 3, 3), (BALL, 2, 3), (QUARTER_PIPE, 2, 2):
            with self.subTest(script):
                self.mesh(script, dimension)
                after = self.improve(max_angle=80)
                radii = np.linalg.norm(after.points[after.simplices[2], :axes], axis=2)
                np.testing.assert_allclose(radii, 1, atol=1e-7)
                self.assertLess(judge.off_geometry(), 1e-6)
                self.assertEqual(judge.misplaced_nodes(), 0)

    def test_groups_choose_and_fix(self):
        script = TWO_SQUARES + 'Physical Surface("a, é") = {1}; Physical Surface(9) = {2};'
        for options in {"groups": "a, é"}, {"fixed_groups": [9]}:
            before = self.mesh(script)
            wellcentered.gmsh.optimize(**options)
            after = judge.Mesh()
            self.assertEqual(judge.faults(before, after, 1e-11), [])
            np.testing.assert_array_equal(after.part(2, 2), before.part(2, 2))
            self.assertGreater(judge.h_over_r(after.part(2, 1)).min(), 0)
        self.assertRaisesRegex(wellcentered.Error, '"b"', wellcentered.gmsh.optimize, groups="b")

    def test_embedded_entities_and_quadrangles(self):
        self.mesh(TWO_SQUARES + """Transfinite Curve{5:7, 2} = 9; Transfinite Surface{2};
            Recombine Surface{2}; Point(20) = {0.3, 0.3, 0}; Point(21) = {0.6, 0.8, 0};
            Line(20) = {20, 21}; Curve{20} In Surface{1};""")
        self.improve(1e-11)

    def test_periodic_links_survive_and_are_saved(self):
        self.mesh(PERIODIC)
        self.assertLess(judge.periodic_gap(self.improve(1e-11, max_angle=76)), 1e-9)
        gmsh.write(str(self.folder / "periodic.msh"))
        self.open("periodic.msh")
        self.assertLess(judge.periodic_gap(judge.Mesh()), 1e-9)

    def test_views_are_carried(self):
        add_views(self.mesh(TWO_SQUARES))
        gmsh.option.setNumber("View[1].NbIso", 37)
        self.improve(1e-11, max_angle=76)
        np.testing.assert_allclose(view_errors(), [0, 0, 0], atol=1e-12)
        self.assertEqual(gmsh.option.getNumber("View[1].NbIso"), 37)
        self.assertEqual(gmsh.option.getString("View[1].Name"), "at corners")

    def test_high_order_with_views_and_without_cad(self):
        for order, has_cad in (3, True), (2, True), (3, False):
            with self.subTest(order=order, has_cad=has_cad):
                self.mesh(DISK + f"Mesh.ElementOrder = {order};")
                if not has_cad:
                    gmsh.write(str(self.folder / "curved.msh"))
                    self.open("curved.msh")
                add_nodal_views()
                after = self.improve(max_angle=76)
                rim = after.points[after.index(gmsh.model.mesh.getNodes(1, 1)[0])]
                tolerance = 1e-9 if has_cad else 1e-4
                np.testing.assert_allclose(np.linalg.norm(rim, axis=1), 1, atol=tolerance)
                for view, (tags, wanted) in zip(gmsh.view.getTags(), linear_at_nodes()):
                    known = dict(zip(*gmsh.view.getModelData(view, 0)[1:3]))
                    np.testing.assert_allclose([known[tag] for tag in tags], wanted, atol=1e-5)

    def test_what_the_api_cannot_keep_is_refused(self):
        self.mesh(DISK)
        gmsh.model.mesh.partition(2)
        before = judge.Mesh()
        self.assertRaisesRegex(wellcentered.Error, "partition", wellcentered.gmsh.optimize)
        self.assertTrue(judge.Mesh().same_as(before))

    def test_a_mesh_file(self):
        self.mesh(BALL + "Mesh.MeshSizeMax = 0.22;", 3)
        gmsh.write(str(self.folder / "ball.msh"))
        self.open("ball.msh")
        self.improve()

    def test_measure_makes_views(self):
        mesh = self.mesh(DISK)
        summary = wellcentered.gmsh.measure(fields=["HOverR", "HOverRCorners", "DualMeasure"])
        self.assertEqual(summary["NotWellCentered"], mesh.failing())
        values = gmsh.view.getModelData(gmsh.view.getTags()[0], 0)[2]
        np.testing.assert_allclose(np.ravel(values), mesh.ratios().min(1), atol=1e-12)
        self.improve(create_view=True)
        self.assertEqual(len(gmsh.view.getTags()), 1)

    def test_places_are_marked_until_they_are_cured(self):
        self.mesh(DISK)
        for _ in range(2):
            with self.assertWarnsRegex(UserWarning, r"Place 1 \(TimeLimit\): .* in surface"):
                summary = wellcentered.gmsh.optimize(time_limit=1e-12)
        (view,) = gmsh.view.getTags()
        markers = np.reshape(gmsh.view.getListData(view)[2][0], (-1, 4))
        self.assertEqual(markers[:, 3].sum(), summary["NotWellCentered"])
        self.improve()
        self.assertEqual(len(gmsh.view.getTags()), 0)

    def test_gmsh_wc_works_with_the_plugin_or_without(self):
        import gmsh_wc

        self.mesh(DISK)
        gmsh_wc.register()
        gmsh.plugin.setNumber("WellCentered", "MaxAngle", 78)
        gmsh.plugin.run("WellCentered")
        self.assertLessEqual(judge.Mesh().max_angle(), 78 + 1e-6)
        self.assertEqual(gmsh_wc.measure()["NotWellCentered"], 0)
        self.assertRaisesRegex(gmsh_wc.Error, "MaxAngle", gmsh_wc.optimize, MaxAngle=20)

    def test_lists_and_views_of_other_models_are_left_alone(self):
        add_views(self.mesh(TWO_SQUARES))
        gmsh.view.addListData(gmsh.view.add("list"), "SP", 1, [0, 0, 0, 1])
        view = gmsh.view.getTags()[0]
        before = gmsh.view.getModelData(view, 0)
        (self.folder / "other.geo").write_text(DISK)
        gmsh.open(str(self.folder / "other.geo"))
        gmsh.model.mesh.generate(2)
        mine = gmsh.view.add("mine")
        gmsh.view.addModelData(mine, 0, "other", "NodeData", *linear_at_nodes()[0], 0, 1)
        self.improve(max_angle=76)
        np.testing.assert_array_equal(gmsh.view.getModelData(view, 0)[2], before[2])
        known = dict(zip(*gmsh.view.getModelData(mine, 0)[1:3]))
        tags, wanted = linear_at_nodes()[0]
        np.testing.assert_allclose([known[tag] for tag in tags], wanted, atol=1e-9)

    def test_a_view_in_monomials(self):
        def coefficients(mesh):
            values = linear(mesh.points)[mesh.cells]
            return values - values[:, :1] * [0, 1, 1]

        mesh, view = self.mesh(TWO_SQUARES), gmsh.view.add("flux")
        rows = coefficients(mesh).tolist()
        gmsh.view.addModelData(view, 0, "model", "ElementNodeData", mesh.ids[2], rows, 0, 1)
        gmsh.view.setInterpolationMatrices(
            view, "Triangle", 3, np.eye(3).ravel(), [0, 0, 0, 1, 0, 0, 0, 1, 0]
        )
        for angle in 80, 74:  # the second run needs the scheme that the first has put back
            wellcentered.gmsh.optimize(max_angle=angle)
            mesh, known = judge.Mesh(), dict(zip(*gmsh.view.getModelData(view, 0)[1:3]))
            np.testing.assert_allclose(
                [known[tag] for tag in mesh.ids[2]], coefficients(mesh), atol=1e-10
            )
