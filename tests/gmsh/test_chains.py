"""Generators of homology and cohomology follow the mesh."""
import gmsh
import gmsh_wc
import numpy as np

import chains
import judge
from harness import OCC, RING, Case

ANNULUS = RING + "Physical Surface(1) = {3}; Homology(1){{1}, {}}; Cohomology(1){{1}, {}};"
PIPE = OCC + """Cylinder(1) = {0, 0, 0, 0, 0, 1, 1}; Cylinder(2) = {0, 0, 0, 0, 0, 1, 0.4};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;}; Mesh.MeshSizeMax = 0.3;
Physical Volume(1) = {3}; Physical Surface(2) = {Abs(Boundary{Volume{3};})};
Homology(1){{1}, {}}; Homology(2){{1}, {2}}; Cohomology(1){{1}, {}};
"""
CYCLE, COCYCLE = "H_1{1}1", "H^1{1}1"


def owners():
    return {entity: gmsh.model.mesh.getNodes(*entity)[0].tolist()
            for entity in gmsh.model.getEntities()}


class Chains(Case):
    def check(self, mesh):
        """The cycle goes once round the hole, and crosses the cut once."""
        self.assertEqual(chains.broken(), set())
        cycle, cut = (chains.coefficients(*chains.generators()[name]) for name in (CYCLE, COCYCLE))
        ends = (mesh.points[mesh.index(list(cycle))] - [0.1, 0, 0]) @ [1, 1j, 0]
        turns = np.angle(ends[:, 1] / ends[:, 0]) @ list(cycle.values()) / (2 * np.pi)
        self.assertAlmostEqual(abs(turns), 1)
        self.assertEqual(abs(sum(cut[edge] * cycle[edge] for edge in cycle)), 1)
        self.assertEqual(judge.misplaced_nodes(), 0)

    def test_a_cut_in_the_plane(self):
        self.mesh(ANNULUS)
        self.check(self.improve(MaxAngle=76))

    def test_cuts_in_a_solid_hold_no_cell(self):
        self.mesh(PIPE, 3)
        self.assertEqual(len(chains.generators()), 3)
        self.check(self.improve())
        gmsh_wc.optimize(Margin=0.04)
        self.check(judge.Mesh())

    def test_cuts_from_a_file(self):
        self.mesh(ANNULUS)
        self.reload(SaveAll=1)
        self.improve(MaxAngle=76)
        self.check(self.reload())

    def test_their_views_show_the_new_elements(self):
        self.mesh(ANNULUS)
        self.improve(MaxAngle=76)
        shown = [sorted(gmsh.view.getModelData(view, 0)[1]) for view in gmsh.view.getTags()]
        self.assertCountEqual(shown, [sorted(gmsh.model.mesh.getElements(*entity)[1][0])
                                      for entity in chains.generators().values()])

    def test_a_failure_leaves_them(self):
        before, nodes = self.mesh(ANNULUS), owners()
        self.assertRaises(gmsh_wc.Error, gmsh_wc.optimize, Strict=1, TimeLimit=1e-9)
        self.assertTrue(judge.Mesh().same_as(before))
        self.assertEqual(owners(), nodes)

    def test_one_whose_name_is_cut_short_is_mentioned(self):
        run = 'Physical Curve("H^1{1},{2,3") = {1}; Mesh 2; Plugin(WellCentered).Run;\n'
        self.assertIn("may no longer be a cocycle",
                      self.succeed(self.write("case.geo", RING + run), "-"))

    def test_a_fixed_one_stays(self):
        run = 'Mesh 2; Plugin(WellCentered).FixedGroups = "2"; Plugin(WellCentered).Run;\n'
        self.assertIn("may no longer be a cocycle",
                      self.succeed(self.write("case.geo", ANNULUS + run), "-"))
        before = self.mesh(ANNULUS)
        gmsh_wc.optimize(FixedGroups="2")
        entity = chains.generators()[CYCLE]
        np.testing.assert_array_equal(judge.Mesh().part(*entity), before.part(*entity))
