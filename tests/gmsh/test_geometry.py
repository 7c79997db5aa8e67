"""The result is a mesh of the same model: its CAD, entities, groups and periodic links."""
import itertools
import re

import gmsh
import gmsh_wc
import numpy as np

import judge
from harness import (BALL, CUBE, CURVED, EXACT, OCC, RING, ROUGH, SQUARE, TWO_SQUARES, Case)

SURFACES = {
    "ring": RING,
    "sphere, with a seam and poles": BALL + ROUGH,
    "torus": OCC + ROUGH + "Torus(1) = {0, 0, 0, 1, 0.4}; Mesh.MeshSizeMax = 0.2;",
    "cone": OCC + ROUGH + "Cone(1) = {0, 0, 0, 0, 0, 1, 0.7, 0}; Mesh.MeshSizeMax = 0.15;",
    "far and tilted": RING + "Rotate{{1, 2, 0}, {0, 0, 0}, 1}{Surface{3};}"
                             "Translate{100, 0, 4000}{Surface{3};}",
    "built-in ruled surface": ROUGH + """
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Circle(1) = {2, 1, 3};
        Extrude{{0, 0, 1}, {0, 0, 1}, {0, 0, 0}, 0.5}{Curve{1};} Mesh.MeshSizeMax = 0.12;""",
    "built-in spline and polyline": ROUGH + """
        Point(1) = {0, 0, 0}; Point(2) = {1, -0.3, 0}; Point(3) = {2, 0, 0}; Point(4) = {1, 1, 0};
        Spline(1) = {1, 2, 3}; Line(2) = {3, 4, 1}; Curve Loop(1) = {1, 2}; Plane Surface(1) = {1};
        Mesh.MeshSizeMax = 0.1;""",
}
SECTOR = OCC + ROUGH + """
Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Line(1) = {1, 2};
Extrude{{0, 0, 1}, {0, 0, 0}, 1}{Curve{1};}
Periodic Curve{4} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, 1}; Mesh.MeshSizeMax = 0.15;
"""
# All right triangles, so that the periodic sides must change.
TILE = OCC + """Rectangle(1) = {0, 0, 0, 1, 1}; Transfinite Curve{:} = 8; Transfinite Surface{1};
Periodic Curve{2} = {4} Translate{1, 0, 0}; Periodic Curve{3} = {1} Translate{0, 1, 0};
"""
PERIODIC_CUBE = CUBE + """Periodic Surface{2} = {1} Translate{1, 0, 0};
Periodic Surface{4} = {3} Translate{0, 1, 0};
"""
LINING = "Extrude{0, 0, -0.3}{Surface{5}; Layers{2}; Recombine;}"


class OnCad(Case):
    def check_nodes(self):
        self.assertLess(judge.off_geometry(), 1e-7)
        self.assertEqual(judge.misplaced_nodes(), 0)

    def test_surfaces(self):
        for name, script in SURFACES.items():
            with self.subTest(name):
                self.mesh(script)
                self.improve()
                self.check_nodes()

    def test_a_polygon_keeps_its_size_and_its_plane(self):
        self.mesh(TWO_SQUARES + "Translate{0, 0, 0.3}{Surface{:};}")
        self.assertEqual(set(self.improve(EXACT).points[:, 2]), {0.3})
        self.check_nodes()

    def test_a_fine_cube_reaches_three_times_the_default_margin(self):
        self.mesh(OCC + "Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMax = 0.1;", 3)
        self.assertGreater(self.improve(EXACT, Margin=0.06).ratios().min(), 0.06 - 1e-9)

    def test_ball_and_what_gmsh_does_next(self):
        self.mesh(BALL, 3)
        after = self.improve()
        self.check_nodes()
        skin = after.points[after.simplices[2]]
        np.testing.assert_allclose(np.linalg.norm(skin, axis=2), 1, atol=1e-9)
        np.testing.assert_array_equal(after.tags, np.arange(len(after.tags)) + 1)
        gmsh.model.mesh.refine()
        gmsh.model.mesh.setOrder(2)
        self.assertEqual(len(judge.Mesh().cells), 8 * len(after.cells))
        skin = gmsh.model.mesh.getNodes(2, 1, True)[1].reshape(-1, 3)
        np.testing.assert_allclose(np.linalg.norm(skin, axis=1), 1, atol=1e-7)
        self.assertGreater(judge.least_jacobian(3), 0)

    def test_a_surface_mesh_can_then_be_filled(self):
        self.mesh(BALL + ROUGH)
        skin = self.improve()
        gmsh.model.mesh.generate(3)
        self.assertEqual(len(judge.Mesh().simplices[2]), len(skin.cells))
        self.assertEqual(judge.Mesh().loose(), 0)

    def test_embedded_curve_and_point(self):
        self.mesh(SQUARE + """Point(11) = {0.2, 0.3, 0}; Point(12) = {0.8, 0.4, 0};
            Point(13) = {0.5, 0.8, 0}; Line(11) = {11, 12};
            Curve{11} In Surface{1}; Point{13} In Surface{1};""")
        self.assertEqual(self.improve(EXACT).part(0, 13).tolist(), [[[0.5, 0.8, 0]]])
        self.check_nodes()

    def test_materials_and_embedded_entities_in_a_volume(self):
        self.mesh(CUBE + """Box(2) = {1, 0, 0, 0.6, 1, 1}; BooleanFragments{Volume{:}; Delete;}{}
            Rectangle(50) = {0.25, 0.25, 0.5, 0.5, 0.5}; Surface{50} In Volume{1};
            Point(90) = {1.3, 0.5, 0.5}; Point{90} In Volume{2};
            Physical Volume("a") = {1}; Physical Volume("b") = {2}; Physical Surface(3) = {50};""",
                  3)
        self.improve(EXACT)
        self.check_nodes()

    def test_a_mesh_that_left_its_cad_is_not_drawn_back(self):
        self.mesh(RING + "Mesh 2; Plugin(NewView).Run; Plugin(Transform).Tz = 5;"
                         "Plugin(Transform).Run; Delete View[0];", 0)
        self.assertEqual(set(self.improve().points[:, 2]), {5})

    def test_remeshed_stl(self):
        self.mesh(BALL + "Mesh.MeshSizeMax = 0.15;")
        self.reload("ball.stl")
        gmsh.model.mesh.classifySurfaces(1, True, True)
        gmsh.model.mesh.createGeometry()
        gmsh.option.setNumber("Mesh.MeshSizeMax", 0.3)
        gmsh.option.setNumber("Mesh.Algorithm", 5)
        gmsh.model.mesh.generate(2)
        self.improve()
        self.check_nodes()


class Periodic(Case):
    def check_links(self, mesh):
        self.assertLess(judge.periodic_gap(mesh), 1e-9)

    def test_with_cad_and_without(self):
        for script, dimension in ((TILE, 2), (SECTOR, 2), (PERIODIC_CUBE, 3)):
            for with_cad in (True, False):
                with self.subTest(script=script, with_cad=with_cad):
                    self.mesh(script, dimension)
                    if not with_cad:
                        self.reload()
                    self.check_links(self.improve())
                    self.check_links(self.reload())

    def test_msh2_files(self):
        for script, order in ((TILE, 1), (SECTOR, 1), (SECTOR, 3)):
            with self.subTest(script=script, order=order):
                self.mesh(script + f"Mesh.ElementOrder = {order};")
                self.reload(MshFileVersion=2.2, HighOrderSavePeriodic=1)
                self.assertIn("IgnorePeriodicity", self.succeed(
                    "-ignorePeriodicity", "saved.msh",
                    self.write("run.geo", "Plugin(WellCentered).Run;\n"), "-"))
                self.write("all.geo", 'Merge "saved.msh"; Plugin(WellCentered).Run;'
                                      'Save "out.msh";\n')
                for arguments in (("saved.msh", "-well_center", "-o", "out.msh"), ("all.geo", "-")):
                    self.succeed(*arguments)
                    after = self.load("out.msh")
                    self.assertEqual(after.failing(), 0)
                    self.check_links(after)

    def test_links_that_state_no_transform(self):
        for script, is_translation in ((TILE, True), (SECTOR, False)):
            self.mesh(script)
            before = self.reload(MshFileVersion=2.2)
            self.write("old.msh", re.sub("Affine.*\n", "", (self.folder / "saved.msh").read_text()))
            output = self.succeed("old.msh", "-well_center", "-o", "out.msh")
            after = self.load("out.msh")
            self.assertEqual("they stay fixed" in output, not is_translation)
            if is_translation:
                np.testing.assert_allclose(np.sort(after.part(1, 2)[..., 1], None),
                                           np.sort(after.part(1, 4)[..., 1], None), atol=1e-12)
            else:
                np.testing.assert_array_equal(after.part(1, 4), before.part(1, 4))

    def test_gmsh_can_raise_the_order(self):
        self.mesh(PERIODIC_CUBE, 3)
        self.improve(EXACT)
        gmsh.model.mesh.setOrder(2)
        self.assertEqual(judge.misplaced_nodes(), 0)

    def test_file_without_the_periodic_lines(self):
        self.mesh(TILE + "Physical Surface(1) = {1};")
        self.reload()
        after = self.improve(EXACT)
        for tag, axis in ((2, 0), (3, 1)):
            _, copies, originals, _ = gmsh.model.mesh.getPeriodicNodes(1, tag)
            self.assertEqual(set(copies), set(after.tags[after.points[:, axis] > 1 - 1e-9]))
            shifts = after.points[after.index(copies)] - after.points[after.index(originals)]
            np.testing.assert_allclose(shifts - np.eye(3)[axis], 0, atol=1e-9)


class HighOrder(Case):
    def test_on_cad(self):
        for script, dimension, order in ((RING, 2, 2), (RING, 2, 3), (RING, 2, 5), (BALL, 3, 2),
                                         (BALL, 3, 3)):
            with self.subTest(dimension=dimension, order=order):
                self.mesh(script, dimension, order)
                lacking = len(judge.without_parameters())
                self.improve()
                self.assertLess(judge.off_geometry(lacking), 1e-7)
                self.assertEqual(judge.misplaced_nodes(), 0)
                self.assertGreater(judge.least_jacobian(dimension), 0)

    def test_surface_in_space_and_incomplete_elements(self):
        for incomplete in (0, 1):
            self.mesh(BALL + ROUGH + f"Mesh.SecondOrderIncomplete = {incomplete};", 2, 3)
            points = self.improve().points
            np.testing.assert_allclose(np.linalg.norm(points, axis=1), 1, atol=1e-7)

    def test_curved_sides_of_a_file_with_cells_alone(self):
        self.mesh(BALL + "Physical Volume(1) = {1};", 3, 2)
        self.reload(MshFileVersion=2.2)
        after = self.improve()
        facets, count = np.unique(judge.faces(after.cells, 3)[0], axis=0, return_counts=True)
        radii = np.linalg.norm(after.points[facets[count == 1]], axis=2)
        np.testing.assert_allclose(radii, 1, atol=2e-3)  # the flat facets lie 2e-2 inside
        self.assertGreater(judge.least_jacobian(3), 0)

    def test_corners_between_curved_sides_stay(self):
        self.mesh(OCC + ROUGH + """Disk(1) = {0.5, 0, 0, 1}; Disk(2) = {-0.5, 0, 0, 1};
            BooleanIntersection(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
            Physical Surface(1) = {3}; Mesh.MeshSizeMax = 0.15;""", 2, 2)
        before = self.reload(MshFileVersion=2.2)
        after = self.improve(MaxAngle=78)
        self.assertEqual(np.ptp(after.points[:, 1]), np.ptp(before.points[:, 1]))

    def test_cells_that_a_coarse_hole_bulges_into(self):
        for sides in (3, 4, 5):
            for order in (2, 3):
                with self.subTest(sides=sides, order=order):
                    self.mesh(SQUARE + f"""Disk(2) = {{0.5, 0.5, 0, 0.06}};
                        BooleanDifference{{Surface{{1}}; Delete;}}{{Surface{{2}}; Delete;}}
                        Transfinite Curve{{5}} = {sides + 1};""", 2, order)
                    gmsh_wc.optimize(KeepBoundary=1, Powers="4")  # which moves every inner node
                    self.assertGreater(judge.least_jacobian(2), 0)

    def test_periodic(self):
        for script, dimension in ((TILE, 2), (SECTOR, 2), (PERIODIC_CUBE, 3)):
            with self.subTest(script=script):
                self.mesh(script + "Mesh.ElementOrder = 2;", dimension)
                self.assertLess(judge.periodic_gap(self.improve()), 1e-9)


class Parts(Case):
    NAMED = TWO_SQUARES + """Physical Surface("left, 100%s é", 1) = {1};
        Physical Surface("it's right", 2) = {2}; Physical Curve("wall", 3) = {Curve{:}};
        Physical Point(2) = {1};"""

    def test_groups_by_name_and_tag(self):
        for options in ({"Groups": "left, 100%s é"}, {"Groups": " 1 "},
                        {"FixedGroups": "it's right"}, {"FixedGroups": "Surface 2,it's right"}):
            with self.subTest(options):
                before = self.mesh(self.NAMED)
                summary = gmsh_wc.optimize(**options)
                after = judge.Mesh()
                self.assertEqual(judge.faults(before, after, EXACT), [])
                np.testing.assert_array_equal(after.part(2, 2), before.part(2, 2))
                self.assertEqual(summary["Cells"], len(after.part(2, 1)))
                self.assertGreater(judge.h_over_r(after.part(2, 1)).min(), 0)

    def test_fixed_curves(self):
        before = self.mesh(self.NAMED)
        after = self.improve(EXACT, 0.01, FixedGroups="wall")
        np.testing.assert_array_equal(after.points[after.simplices[1]],
                                      before.points[before.simplices[1]])

    def test_a_tag_of_two_groups_is_refused(self):
        self.mesh(self.NAMED)
        with self.assertRaisesRegex(gmsh_wc.Error, '"Point 2" or "Surface 2"'):
            gmsh_wc.optimize(FixedGroups="2")

    def test_a_fixed_periodic_side_holds_its_copy(self):
        before = self.mesh(SECTOR + "Physical Curve(9) = {1};")
        after = self.improve(CURVED, 0.02, FixedGroups="9")
        np.testing.assert_array_equal(after.part(1, 4), before.part(1, 4))

    def test_the_skin_of_a_volume_mesh_does_not_change_alone(self):
        before = self.mesh(CUBE + 'Physical Surface("top") = {6};', 3)
        self.assertRaisesRegex(gmsh_wc.Error, "bound a volume", gmsh_wc.optimize, Groups="top")
        self.assertTrue(judge.Mesh().same_as(before))
        self.assertEqual(gmsh_wc.measure(Groups="top")["Cells"], len(before.part(2, 6)))

    def test_quadrangles_still_conform(self):
        for order in (1, 2):
            self.mesh(TWO_SQUARES + "Transfinite Surface{2}; Recombine Surface{2};", 2, order)
            after = self.improve(EXACT, 0.01)
            on_interface = np.flatnonzero(np.abs(after.points[:, 0] - 1) < 1e-9)
            self.assertLessEqual(set(on_interface), set(after.others[0][1].ravel()))

    def test_hexahedra_and_pyramids_pass_through(self):
        before = self.mesh(CUBE + "Transfinite Surface{5}; Recombine Surface{5};" + LINING, 3)
        gmsh_wc.optimize()
        after = judge.Mesh()
        self.assertEqual(judge.faults(before, after, EXACT), [])
        on_interface = np.flatnonzero(np.abs(after.points[:, 2]) < 1e-9)
        held = {node for dim, nodes in after.others if dim == 3 for node in nodes.ravel()}
        self.assertLessEqual(set(on_interface), held)
        # Only a tetrahedron at the points that those cells hold may fail.
        fails = judge.h_over_r(after.points[after.cells]).min(axis=1) <= 0
        self.assertTrue(np.isin(after.cells[fails], list(held)).any(axis=1).all())

    def test_prisms_follow_the_tetrahedra_under_them(self):
        before = self.mesh(CUBE + LINING, 3)
        gmsh_wc.optimize()
        after = judge.Mesh()
        self.assertEqual(after.failing(), 0)
        prisms = np.vstack([nodes for dim, nodes in after.others if dim == 3])
        # The judge takes what tags only prisms for loose, and there may now be more of that.
        faults = set(judge.faults(before, after, EXACT)) - {"elements came loose"}
        self.assertEqual(faults, {"other cells changed"})
        for dim in 1, 2:
            faces = {frozenset(face) for cell in [*after.cells, *prisms]
                     for face in itertools.combinations(cell, dim + 1)}
            self.assertLessEqual(set(map(frozenset, after.simplices[dim])), faces)
        ends = after.points[prisms].reshape(-1, 2, 3, 3)
        np.testing.assert_allclose(abs(ends[:, 1] - ends[:, 0]) - [0, 0, 0.15], 0, atol=1e-12)
        self.assertAlmostEqual(judge.measures(ends[:, 0]).sum(), 2)
        self.assertLessEqual(set(np.flatnonzero(after.points[:, 2] < 1e-9)), set(prisms.ravel()))
