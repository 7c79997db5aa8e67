"""The reader of .msh files, against what Gmsh writes."""

import gmsh
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

import wellcentered
from support import OCC, Case, add_views, linear
from wellcentered import msh
from wellcentered.vtk.msh_grid import read_grid

BOXES = OCC + """Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 2, 1, 1};
BooleanFragments{Volume{:}; Delete;}{} Mesh.MeshSizeMax = 0.6;
Physical Volume("small é", 4) = {1}; Physical Volume("large", 5) = {2};
Physical Surface("end", 6) = {1};
"""
FORMATS = (1.0, 0), (2.2, 0), (2.2, 1), (3.0, 0), (3.0, 1), (4.0, 0), (4.1, 0), (4.1, 1)


class Reader(Case):
    def save(self, version, binary):
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.option.setNumber("Mesh.Binary", binary)
        gmsh.write(str(self.folder / "a.msh"))
        return (self.folder / "a.msh").read_bytes()

    def read(self, content):
        (self.folder / "b.msh").write_bytes(content)
        return read_grid(str(self.folder / "b.msh"))

    def assert_groups(self, grid):
        sizes = vtkCellSizeFilter()
        sizes.SetInputData(grid)
        sizes.Update()
        volume, area, groups = (
            vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray(name))
            for name in ("Volume", "Area", "gmsh:physical")
        )
        np.testing.assert_allclose(
            [(volume + area)[groups == tag].sum() for tag in (4, 5, 6)], [1, 2, 1]
        )

    def test_versions_orders_and_spellings(self):
        for order in 1, 2, 3:
            self.mesh(BOXES + f"Mesh.ElementOrder = {order};", 3)
            for version, binary in FORMATS:
                # Gmsh cannot read version 1 with parameters either.
                gmsh.option.setNumber("Mesh.SaveParametric", version > 1 and order % 2)
                content = self.save(version, binary)
                variants = [content, b"\xef\xbb\xbf" + content]
                variants += (
                    [] if binary else [content.replace(b"\n", end) for end in (b"\r\n", b"\n\n")]
                )
                for variant, text in enumerate(variants):
                    with self.subTest(order=order, version=version, binary=binary, variant=variant):
                        self.assert_groups(self.read(text))

    def test_names_fields_and_partitions(self):
        for binary in 0, 1:
            add_views(self.mesh(BOXES + "Mesh.SaveParametric = 1; PostProcessing.SaveMesh = 0;", 3))
            self.save(4.1, binary)
            gmsh.view.write(gmsh.view.getTags()[0], str(self.folder / "a.msh"), append=True)
            grid = read_grid(str(self.folder / "a.msh"))
            np.testing.assert_allclose(
                vtk_to_numpy(grid.GetPointData().GetArray("at nodes")),
                linear(vtk_to_numpy(grid.GetPoints().GetData())),
                atol=1e-12,
            )
            small, groups = (
                vtk_to_numpy(grid.GetCellData().GetArray(name))
                for name in ("group:small é", "gmsh:physical")
            )
            np.testing.assert_array_equal(small, groups == 4)
            self.mesh(BOXES + "Mesh.PartitionCreateTopology = 0;", 3)
            gmsh.model.mesh.partition(2)
            self.assert_groups(self.read(self.save(4.1, binary)))

    def test_prisms_high_orders_shared_names_and_fields_in_parts(self):
        script = OCC + "Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.6;\n"
        self.mesh(script + "Extrude{0, 0, 2}{Surface{1}; Layers{1}; Recombine;}", 3)
        sizes = vtkCellSizeFilter()
        sizes.SetInputData(self.read(self.save(4.1, 0)))
        sizes.Update()
        volumes = vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume"))
        self.assertAlmostEqual(volumes.sum(), 2)
        groups = 'Physical Surface("in") = {1}; Physical Curve("in") = {1}; Mesh.ElementOrder = 6;'
        self.mesh(script + groups)
        text, tags = self.save(4.1, 0).decode(), gmsh.model.mesh.getNodes()[0]
        for part in np.array_split(tags, 2):
            rows = "".join(f"{tag} 1\n" for tag in part)
            text += f'$NodeData\n1\n"u"\n1\n0\n3\n0\n1\n{len(part)}\n{rows}$EndNodeData\n'
        cell = gmsh.model.mesh.getElements(2)[1][0][-1]
        text += f'$ElementNodeData\n1\n"q"\n1\n0\n3\n0\n1\n1\n{cell} 3 4 5 6\n$EndElementNodeData\n'
        grid = self.read(text.encode())
        self.assertEqual(set(vtk_to_numpy(grid.GetPointData().GetArray("u"))), {1})
        self.assertEqual(set(vtk_to_numpy(grid.GetCellData().GetArray("group:in"))), {1})
        self.assertEqual(vtk_to_numpy(grid.GetCellData().GetArray("q"))[-1].tolist(), [4, 5, 6])

    def test_the_table_of_types(self):
        for dimension, corners, kinds in msh.SHAPES.values():
            for kind, count in kinds.items():
                try:
                    about = gmsh.model.mesh.getElementProperties(kind)
                except Exception:  # Gmsh has no basis for some that it writes
                    continue
                self.assertEqual((about[1], about[3], about[5]), (dimension, count, corners), kind)

    def test_damage_is_an_error_and_nothing_worse(self):
        self.mesh(BOXES, 3)
        rng, refused = np.random.default_rng(0), 0
        for version, binary in FORMATS:
            content = self.save(version, binary)
            for _ in range(150):
                at = rng.integers(len(content) if rng.uniform() < 0.5 else 400)
                patch = rng.choice(
                    [b"", b"-1 ", b"99999999999999 ", b"nan ", b"\xff" * 8, b"$", b"\n"]
                )
                try:
                    self.read(content[:at] + bytes(patch) + content[at + rng.integers(1, 30) :])
                except wellcentered.Error:
                    refused += 1
        self.assertGreater(refused, 300)
        with self.assertRaisesRegex(wellcentered.Error, "more than the file holds"):
            self.read(b"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n999999999999\n$EndNodes\n")
