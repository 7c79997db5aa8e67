"""Coarse, thin and curved volumes, and the goals that a solver asks for."""
import gmsh
import gmsh_wc
import numpy as np

import judge
from harness import CUBE, CURVED, EXACT, HOPELESS, OCC, RING, Case

PLATE_WITH_HOLE = (
    OCC
    + """Box(1) = {0, 0, 0, 4, 3, 0.6}; Cylinder(2) = {1.5, 1.5, -1, 0, 0, 3, 0.4};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;}; Mesh.MeshSizeMax = 1.2;
Mesh.MinimumCirclePoints = 5;
"""
)
TWO_BOXES = (
    OCC
    + """Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0.2, 0.2, 0.8, 0.6, 0.6};
BooleanFragments{Volume{:}; Delete;}{} Mesh.MeshSizeMax = 0.3;
"""
)
HARD_SHAPES = {
    "a wedge of 8.5 degrees": "Wedge(1) = {0, 0, 0, 2, 0.3, 1, 0};",
    "a thin tube": """Cylinder(1) = {0, 0, 0, 0, 0, 0.6, 0.6};
        Cylinder(2) = {0, 0, 0, 0, 0, 0.6, 0.5};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}""",
    "a bore that nearly touches a face": """Box(1) = {0, 0, 0, 1.4, 1, 0.6};
        Cylinder(2) = {0.7, 0.34, -1, 0, 0, 3, 0.3};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}""",
}


def logged(run):
    gmsh.logger.start()
    run()
    log = "\n".join(gmsh.logger.get())
    gmsh.logger.stop()
    return log


class Refinement(Case):
    def test_a_coarse_part_reaches_zero(self):
        before = self.mesh(PLATE_WITH_HOLE.replace("0.6}", "0.2}"), 3)
        log = logged(self.improve)
        after = judge.Mesh()
        self.assertGreaterEqual(after.min_angle(), min(10, before.min_angle()))
        self.assertIn(f"{len(after.cells) - len(before.cells)} cells were added", log)

    def test_hard_shapes_reach_zero_with_each_seed(self):
        for name, script in HARD_SHAPES.items():
            for seed in range(3):
                with self.subTest(name, seed=seed):
                    self.mesh(OCC + script + "Mesh.MeshSizeMax = 0.5;", 3)
                    self.assertEqual(self.improve(Seed=seed).negative_couplings(), 0)

    def test_max_growth_is_a_limit_and_is_named(self):
        before = self.mesh(PLATE_WITH_HOLE.replace("0.6}", "0.1}"), 3)
        log = logged(lambda: gmsh_wc.optimize(MaxGrowth=1.05))
        after = judge.Mesh()
        self.assertEqual(judge.faults(before, after, CURVED), [])
        self.assertLessEqual(len(after.cells), 1.05 * len(before.cells))
        self.assertTrue(0 < after.failing() < before.failing())
        self.assertIn("Raise MaxGrowth", log)

    def test_counters_come_at_a_higher_verbosity(self):
        for verbosity in 5, 6:
            self.mesh(RING + f"General.Verbosity = {verbosity};")
            self.assertEqual("no gain" in logged(gmsh_wc.optimize), verbosity > 5)


class Weights(Case):
    def test_couplings_are_counted_and_shown(self):
        for script, dimension in (RING, 2), (TWO_BOXES, 3):
            mesh = self.mesh(script + ("Mesh.Algorithm = 1;" if dimension == 2 else ""), dimension)
            summary = gmsh_wc.measure(Fields="NegativeCouplings")
            self.assertEqual(summary["NegativeCouplings"], mesh.negative_couplings())
            values = gmsh.view.getModelData(gmsh.view.getTags()[0], 0)[2]
            self.assertEqual(sum(value[0] for value in values), 2 * mesh.negative_couplings())
        self.assertGreater(mesh.negative_couplings(), 0)

    def test_none_is_left_by_default(self):
        self.mesh(TWO_BOXES, 3)
        self.assertEqual(self.improve(EXACT).negative_couplings(), 0)

    def test_delaunay_asks_for_no_more(self):
        before = self.mesh(TWO_BOXES, 3)
        summary = gmsh_wc.optimize(Goal="Delaunay", Strict=1)
        after = judge.Mesh()
        self.assertEqual(judge.faults(before, after, EXACT), [])
        self.assertEqual(after.negative_couplings(), 0)
        self.assertEqual(summary["NonDelaunayFacets"] + summary["WrongSideFacets"], 0)
        self.assertGreater(after.failing(), 0)
        gmsh_wc.optimize(Goal="Delaunay")
        self.assertTrue(judge.Mesh().same_as(after))

    def test_strict_delaunay_fails_on_a_negative_weight(self):
        before = self.mesh(TWO_BOXES, 3)
        with self.assertRaisesRegex(gmsh_wc.Error, "negative weights remain"):
            gmsh_wc.optimize(Goal="Delaunay", Strict=1, KeepConnectivity=1, KeepBoundary=1)
        self.assertTrue(judge.Mesh().same_as(before))
        self.assertRaisesRegex(gmsh_wc.Error, "Voronoi", gmsh_wc.optimize, Goal="Voronoi")

    def test_complete_makes_every_face_acute(self):
        self.mesh(CUBE, 3)
        after = self.improve(EXACT, Complete=1)
        self.assertGreater(judge.h_over_r(after.points[judge.faces(after.cells, 3)[0]]).min(), 0)

    def test_a_wall_layer_stays_as_thin(self):
        def height_at_wall(mesh):
            y = mesh.points[mesh.cells, 1]
            return np.median(y[(y == 0).sum(axis=1) == 2].max(axis=1))

        before = self.mesh(
            HOPELESS
            + """Transfinite Curve{1, 3} = 6;
            Transfinite Curve{2, -4} = 16 Using Progression 1.2;"""
        )
        self.assertLess(height_at_wall(self.improve()), 1.5 * height_at_wall(before))

    def test_triangles_keep_their_least_angle(self):
        before = self.mesh(
            OCC + "Disk(1) = {0, 0, 0, 1}; Mesh.Algorithm = 5; Mesh.MeshSizeMax = 0.05;"
        )
        self.assertGreater(before.min_angle(), 28)
        self.assertGreaterEqual(self.improve().min_angle(), 28)
