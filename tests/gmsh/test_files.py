"""Meshes as users save them."""
import gmsh
import gmsh_wc
import numpy as np

import judge
from harness import BALL, CUBE, CURVED, EXACT, ROUGH, TWO_SQUARES, Case

GROUPS = """Physical Surface("left_half") = {1}; Physical Surface("right, é") = {2};
Physical Curve("outer walls") = {Curve{:}};
"""


def msh2(mesh, node_tag=lambda i: i + 1, version="2.2", groups=(1,), extra_nodes=()):
    """The cells of a mesh in the oldest format, once for each group."""
    points = [*mesh.points.tolist(), *extra_nodes]
    nodes = [f"{node_tag(i)} {x!r} {y!r} {z!r}" for i, (x, y, z) in enumerate(points)]
    rows = [f"2 2 {group} {entity} " + " ".join(str(node_tag(i)) for i in cell)
            for cell, entity in zip(mesh.cells, mesh.labels[2]) for group in groups]
    elements = [f"{node_tag(i)} {row}" for i, row in enumerate(rows)]
    return "\n".join(["$MeshFormat", f"{version} 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)),
                      *nodes, "$EndNodes", "$Elements", str(len(rows)), *elements,
                      "$EndElements\n"])


class Files(Case):
    def test_formats_in_and_out(self):
        for name, version, binary in (("a.msh", 2.2, 0), ("a.msh", 2.2, 1), ("a.msh", 4.1, 0),
                                      ("a.msh", 4.1, 1), ("a.vtk", 4.1, 0), ("a.mesh", 4.1, 0)):
            for groups in ("", GROUPS):
                with self.subTest(name=name, version=version, binary=binary, groups=bool(groups)):
                    self.mesh(TWO_SQUARES + groups)
                    self.reload(name, MshFileVersion=version, Binary=binary)
                    after = self.improve(1e-9)
                    saved = self.reload(name)
                    self.assertEqual((len(saved.cells), saved.failing()), (len(after.cells), 0))
                    self.assertEqual(saved.groups, after.groups)

    def test_variants_give_what_the_clean_file_gives(self):
        mesh = self.mesh(TWO_SQUARES)
        self.load(self.write("clean.msh", msh2(mesh)))
        clean = self.improve(EXACT)
        for name, text in {
            "version 2": msh2(mesh, version="2"),
            "version 2.1": msh2(mesh, version="2.1"),
            "CRLF": msh2(mesh).replace("\n", "\r\n"),
            "no groups": msh2(mesh, groups=(0,)),
            "gaps in the tags": msh2(mesh, node_tag=lambda i: 1000 * i + 7),
            "unused nodes": msh2(mesh, extra_nodes=[(9, 9, 9), (0.5, 0.5, 0)]),
        }.items():
            with self.subTest(name):
                self.load(self.write("variant.msh", text))
                after = self.improve(EXACT)
                np.testing.assert_array_equal(after.points[after.cells], clean.points[clean.cells])

    def test_elements_in_two_groups(self):
        self.load(self.write("twice.msh", msh2(self.mesh(TWO_SQUARES), groups=(1, 2))))
        after = self.improve(EXACT)
        self.assertEqual(len(after.groups), 2)

    def test_tags_stay_without_renumbering(self):
        before = self.mesh(TWO_SQUARES + "Mesh.Renumber = 0;")
        after = self.improve(EXACT)
        still, was, now = np.intersect1d(before.ids[2], after.ids[2], return_indices=True)
        self.assertGreater(len(still), len(before.cells) / 2)
        np.testing.assert_array_equal(before.tags[before.cells[was]], after.tags[after.cells[now]])

    def test_a_file_of_some_groups_has_no_gaps_in_its_tags(self):
        self.mesh(TWO_SQUARES + "Physical Surface(1) = {2}; Physical Curve(2) = {1};")
        self.improve(EXACT, MaxAngle=78)
        saved = self.reload()
        self.assertEqual(saved.tags[-1], len(saved.tags))
        self.assertEqual(max(saved.element_tags), len(saved.element_tags))

    def test_stl(self):
        for binary in (0, 1):
            self.mesh(BALL + ROUGH)
            self.reload("ball.stl", Binary=binary)
            self.improve()

    def test_volumes_without_cad(self):
        for script, tolerance, left in ((BALL, CURVED, 0), (CUBE, EXACT, 0.02)):
            self.mesh(script + "Physical Volume(1) = {1};", 3)
            self.reload(MshFileVersion=2.2)
            self.improve(tolerance, left)

    def test_partitions(self):
        for version, ghosts in ((None, 0), (None, 1), (2.2, 0), (4.1, 0), (4.1, 1)):
            with self.subTest(version=version, ghosts=ghosts):
                self.mesh(TWO_SQUARES + GROUPS + f"Mesh.PartitionCreateGhostCells = {ghosts};")
                gmsh.model.mesh.partition(3)
                if version:
                    self.reload(MshFileVersion=version, PartitionOldStyleMsh2=1)
                before = self.partition_areas()
                self.improve(1e-9)
                np.testing.assert_allclose(self.partition_areas(), before, rtol=0.1)
                self.assertEqual(self.reload().failing(), 0)

    @staticmethod
    def partition_areas():
        mesh, areas = judge.Mesh(), np.zeros(3)
        for entity in gmsh.model.getEntities(2):
            if gmsh.model.getType(*entity) == "Partition surface":
                corners = mesh.index(gmsh.model.mesh.getElementsByType(2, entity[1])[1])
                areas[gmsh.model.getPartitions(*entity)[0] - 1] += judge.measures(
                    mesh.points[corners.reshape(-1, 3)]).sum()
        assert abs(areas.sum() - 2) < 1e-9
        return areas

    def test_one_partition_of_several_is_refused(self):
        self.mesh(TWO_SQUARES + "Mesh.PartitionSplitMeshFiles = 1;")
        gmsh.model.mesh.partition(2)
        gmsh.write(str(self.folder / "split.msh"))
        self.load("split_1.msh")
        self.assertRaisesRegex(gmsh_wc.Error, "1 of the mesh's 2 partitions", gmsh_wc.optimize)
        gmsh.merge(str(self.folder / "split_2.msh"))
        self.improve(1e-9)

    def test_merged_partitions_are_in_each_group_once(self):
        self.mesh(TWO_SQUARES + "Physical Surface(1) = {1, 2}; Mesh.PartitionSplitMeshFiles = 1;")
        gmsh.model.mesh.partition(3)
        gmsh.write(str(self.folder / "split.msh"))
        output = self.succeed("split_1.msh", "split_2.msh", "split_3.msh", "-well_center",
                              "-format", "msh2", "-o", "whole.msh")
        self.assertIn(f"After: 0 of {len(self.load('whole.msh').cells)} triangles", output)
