"""The views that the plugins make, and those that the user had."""
import gmsh
import gmsh_wc
import numpy as np

import judge
from harness import BALL, CUBE, EXACT, OCC, RING, SQUARE, TWO_SQUARES, Case


def linear(points):
    return points @ np.array([[1, 0, 2], [2, 1, 0], [-3, 4, 1]]) + 5


def add_view(kind, tags, values, components, steps=1):
    view = gmsh.view.add(kind)
    for step in range(steps):
        rows = (np.reshape(values, (len(tags), -1)) * (step + 1)).tolist()
        gmsh.view.addModelData(view, step, gmsh.model.getCurrent(), kind, tags, rows, step,
                               components)
    return view


def values_of(view, step=0):
    _, tags, values, _, _ = gmsh.view.getModelData(view, step)
    return np.array(tags), np.array(values)


def in_order(view, tags):
    """A view's values for exactly these tags."""
    found, values = values_of(view)
    np.testing.assert_array_equal(found, np.sort(tags))
    return values[np.searchsorted(found, tags)]


def list_data(view, corners):
    """The corners and the values of a list-based view of one kind of element."""
    _, counts, data = gmsh.view.getListData(view)
    rows = np.reshape(data[0], (counts[0], 4, corners))
    return rows[:, :3].transpose(0, 2, 1), rows[:, 3, 0]


class Existing(Case):
    def test_linear_node_data_stays_exact(self):
        for script, dimension, order in ((RING, 2, 1), (RING, 2, 3), (BALL, 3, 1)):
            with self.subTest(dimension=dimension, order=order):
                before = self.mesh(script, dimension, order)
                view = add_view("NodeData", before.tags, linear(before.points), 3, steps=2)
                after = self.improve()
                tags, values = values_of(view, 1)
                np.testing.assert_array_equal(tags, after.tags)
                np.testing.assert_allclose(values, 2 * linear(after.points), atol=1e-6)

    def test_saved_with_the_mesh(self):
        before = self.mesh(SQUARE)
        view = add_view("NodeData", before.tags, linear(before.points), 3)
        self.improve(EXACT, MaxAngle=78)
        for version in (2.2, 4.1):
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.view.write(view, str(self.folder / f"{version}.msh"))
        for version in (2.2, 4.1):
            saved = self.load(f"{version}.msh")
            np.testing.assert_allclose(in_order(gmsh.view.getTags()[0], saved.tags),
                                       linear(saved.points), atol=1e-9)

    def test_data_on_a_boundary_stays_there(self):
        before = self.mesh(RING)
        rim = np.unique(before.simplices[1])
        view = add_view("NodeData", before.tags[rim], np.full(len(rim), 7.0), 1)
        after = self.improve(MaxAngle=76)
        np.testing.assert_allclose(in_order(view, after.tags[np.unique(after.simplices[1])]), 7)

    def test_element_data_keeps_its_jump(self):
        before = self.mesh(TWO_SQUARES)
        constant = add_view("ElementData", before.ids[2], before.labels[2] * 1.0, 1)
        at_corners = linear(before.points)[before.cells, 0] * before.labels[2][:, None]
        sloped = add_view("ElementNodeData", before.ids[2], at_corners, 1)
        after = self.improve(EXACT)
        np.testing.assert_array_equal(in_order(constant, after.ids[2])[:, 0], after.labels[2])
        np.testing.assert_allclose(in_order(sloped, after.ids[2]),
                                   linear(after.points)[after.cells, 0] * after.labels[2][:, None])


class Quality(Case):
    def test_summary_and_fields(self):
        for script, dimension in ((SQUARE, 2), (CUBE, 3)):
            mesh = self.mesh(script, dimension)
            ratios = mesh.ratios()
            summary = gmsh_wc.measure(
                Fields="HOverR, HOverRCorners, WellCentered, Circumcenter, Circumradius, Energy,"
                       "DualMeasure", Power=6)
            self.assertTrue(judge.Mesh().same_as(mesh))
            self.assertEqual(summary["NotWellCentered"], mesh.failing())
            self.assertAlmostEqual(summary["MeanHOverR"], ratios.mean())
            self.assertAlmostEqual(summary["Ep"] / ((2 * ratios - 1) ** 6).sum(), 1)
            *on_cells, dual = gmsh.view.getTags()
            least, corners, passes, center, radius, energy = (
                in_order(view, mesh.ids[dimension]) for view in on_cells)
            np.testing.assert_allclose(corners, ratios, atol=1e-9)
            np.testing.assert_allclose(least[:, 0], ratios.min(1), atol=1e-9)
            self.assertEqual((passes == 0).sum(), mesh.failing())
            np.testing.assert_allclose(
                np.linalg.norm(mesh.points[mesh.cells] - center[:, None], axis=2) / radius, 1)
            self.assertAlmostEqual(energy.sum() / summary["Ep"], 1)
            self.assertAlmostEqual(in_order(dual, mesh.tags).sum(), 1, 12)

    def test_failing_triangles_by_largest_angle(self):
        mesh = self.mesh(SQUARE)
        gmsh_wc.measure(FailingOnly=1)
        failing = mesh.ratios().min(1) <= judge.RIGHT_ANGLE
        (view,) = gmsh.view.getTags()
        np.testing.assert_allclose(in_order(view, mesh.ids[2][failing])[:, 0],
                                   np.degrees(np.arccos(mesh.ratios().min(1)[failing])))

    def test_histogram(self):
        mesh = self.mesh(BALL, 3)
        gmsh_wc.measure(Histogram=1)
        _, heights = list_data(gmsh.view.getTags()[0], 1)
        expected = np.histogram(mesh.ratios(), len(heights), (-1, 1))[0]
        self.assertEqual(heights.sum(), expected.sum())
        np.testing.assert_allclose(heights, expected, atol=2)

    def test_dual_of_an_acute_mesh(self):
        self.mesh(SQUARE)
        mesh = self.improve(EXACT)
        summary = gmsh_wc.measure(DualCells=1, DualEdges=1)
        cells, edges = gmsh.view.getTags()
        self.assertAlmostEqual(judge.measures(list_data(cells, 3)[0]).sum(), 1, 2)
        segments, ratios = list_data(edges, 2)
        self.assertEqual(len(segments), 3 * len(mesh.cells))
        self.assertAlmostEqual(ratios.min(), summary["MinDualEdgeRatio"])

    def test_views_never_describe_an_older_mesh(self):
        before = self.mesh(SQUARE)
        own = add_view("NodeData", before.tags, before.points, 3)
        for _ in range(2):
            gmsh_wc.measure(CreateView=1, Histogram=1, DualEdges=1)
        self.assertEqual(len(gmsh.view.getTags()), 4)
        after = self.improve(EXACT, CreateView=1)
        first, shaded = gmsh.view.getTags()
        self.assertEqual(first, own)
        self.assertAlmostEqual(in_order(shaded, after.ids[2]).max(), after.max_angle())

    def test_places_are_named_and_marked_until_they_are_cured(self):
        # The disk touches two sides of the square, and leaves a cusp at each.
        self.mesh(OCC + """Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0, 1, 0, 1};
            BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
            Physical Curve("100%s arc") = Curve In BoundingBox{-1, -1, -1, 2, 2, 1};
            Physical Surface(4) = {3}; Mesh.MeshSizeMax = 0.2;""")
        gmsh.logger.start()
        for _ in range(2):
            summary = gmsh_wc.optimize(KeepBoundary=1)
        self.assertRegex("\n".join(gmsh.logger.get()),
                         r'\(KeepBoundary\): .* in surface 3 \(group 4\), where curve \d '
                         r'\("100%s arc"\) meets curve \d \("100%s arc"\) in a cusp')
        gmsh.logger.stop()
        view, = gmsh.view.getTags()
        markers = np.reshape(gmsh.view.getListData(view)[2][0], (-1, 4))
        self.assertEqual(markers[:, 3].sum(), summary["NotWellCentered"])
        for tip in (0, 0, 0), (1, 1, 0):
            self.assertLess(np.linalg.norm(markers[:, :3] - tip, axis=1).min(), 0.3)
        self.improve()
        self.assertEqual(len(gmsh.view.getTags()), 0)

    def test_straight_fractures_meet_in_no_cusp(self):
        rng = np.random.default_rng(0)
        for _ in range(40):
            ends = rng.uniform(0.1, 0.9, (2, 2, 2))
            ends = np.r_[ends, ends + rng.uniform(-0.03, 0.03, ends.shape)].reshape(-1, 2)
            self.mesh(OCC + "Rectangle(1) = {0, 0, 0, 1, 1};"
                      + "".join(f"Point({10 + i}) = {{{x}, {y}, 0}};"
                                for i, (x, y) in enumerate(ends))
                      + """For i In {0:3}
                      Line(10 + i) = {10 + 2 * i, 11 + 2 * i};
                      EndFor
                      BooleanFragments{Surface{1}; Curve{10:13}; Delete;}{}
                      Mesh.MeshSizeMax = 0.12;""")
            gmsh.logger.start()
            gmsh_wc.optimize(TimeLimit=1e-9)
            report = "\n".join(gmsh.logger.get())
            gmsh.logger.stop()
            self.assertIn("Place 1", report)
            self.assertNotRegex(report, "cusp|itself")

    def test_unknown_field(self):
        self.mesh(SQUARE)
        self.assertRaisesRegex(gmsh_wc.Error, "HoverR.*HOverR", gmsh_wc.measure, Fields="HoverR")
