"""Files as other programs write them: what is kept, what is named, and what is refused."""

import os

import gmsh
import meshio
import netCDF4
import numpy as np
from vtkmodules.vtkIOExodus import vtkExodusIIReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

import wellcentered
from support import TWO_SQUARES, Case, failing, grid, in_space, judge, measure
from test_command import group_measures
from test_datasets import cell_array, square, unpack
from wellcentered.formats import by_vtk
from wellcentered.vtk import arrays

POINTS, CELLS, SIDES = grid(6)


def lines(form, rows, first=1):
    return "".join(form.format(*row, i=i) + "\n" for i, row in enumerate(rows.tolist(), first))


class Files(Case):
    def write(self, name, text):
        (self.folder / name).write_text(text)

    def text(self, name):
        return (self.folder / name).read_text()

    def test_msh_keeps_elements_in_no_group_and_does_not_grow(self):
        groups = 'Physical Surface("all") = {1, 2}; Physical Surface("left") = {1};'
        for script, version in ('Physical Curve("wall") = {1}; Mesh.SaveAll = 1;', 4.1), (
            groups,
            2.2,
        ):
            self.mesh(TWO_SQUARES + script + f"Mesh.MshFileVersion = {version};")
            gmsh.write(str(self.folder / "a.msh"))
            for _ in range(2):
                self.command("a.msh", "a.msh", "--strict")
                self.open("a.msh")
                mesh = judge.Mesh()
                # Version 2 lists an element once for each group.
                self.assertAlmostEqual(measure(mesh.points, mesh.cells), 2 if version > 4 else 3)

    def test_msh2_with_cells_in_no_group_and_any_line_ends(self):
        rows = lines("{i} 2 2 {0} 1 {1} {2} {3}", np.c_[5 * SIDES, CELLS + 1])
        nodes = f"$Nodes\r\n{len(POINTS)}\r\n" + lines("{i} {0} {1} 0", POINTS) + "$EndNodes\n"
        text = "$MeshFormat\r\n2.2 0 8\r\n$EndMeshFormat\r\n"
        text += f"{nodes}$Elements\n72\n{rows}$EndElements\n"
        name = os.fsdecode(b"b\xe9ton.MSH")
        (self.folder / name).write_bytes(text.encode())
        self.command(name, name)
        os.rename(self.folder / name, self.folder / "b.msh")
        self.open("b.msh")
        self.assertAlmostEqual(measure(judge.Mesh().points, judge.Mesh().cells), 1)
        self.assertAlmostEqual(group_measures()[2, 5], 0.5)

    def test_a_geometry_with_a_size_field_goes_to_msh2(self):
        self.write("size.pos", 'View "size" {ST(-1,-1,0, 9,-1,0, -1,9,0){.3,.3,.3};};\n')
        self.write("a.geo", TWO_SQUARES + 'Merge "size.pos";\nBackground Mesh View[0];\n')
        self.launch("a.geo", "a.msh", "--msh-version", "2.2")
        self.assertTrue(self.text("a.msh").startswith("$MeshFormat\n2.2"))

    def test_a_script_may_scale_what_is_saved(self):
        self.write("a.geo", TWO_SQUARES + "Mesh.ScalingFactor = 1e-3;\n")
        for name in "a.msh", "a.vtu", "a.stl":
            self.command("a.geo", name)
            np.testing.assert_allclose(meshio.read(self.folder / name).points.max(), 2e-3, 1e-6)

    def test_abaqus(self):
        part = "*NODE, NSET=ALL\n" + lines("{i}, {0}, {1}", POINTS)
        part += "*ELEMENT, TYPE=B21\n100, 1, 2\n"
        part += "*ELEMENT, TYPE=CPE3, ELSET=PLATE\n" + lines("{i}, {0}, {1}, {2}", CELLS + 1)
        self.write("a.inp", part + "*MATERIAL, NAME=STEEL\n*ELASTIC\n2e5, .3\n")
        self.refuses("*MATERIAL", "a.inp", "a.inp")
        self.assertIn("*ELASTIC", self.command("a.inp", "b.inp"))
        self.assertEqual(self.command("b.inp", "b.inp"), "")
        for words in "TYPE=CPE3\n", "TYPE=B21\n", "ELSET=PLATE", "NSET=ALL":
            self.assertIn(words, self.text("b.inp"))
        self.write("a.inp", f"*Part, name=A\n{part}*End Part\n*Part, name=B\n{part}*End Part\n")
        self.refuses("several *PART", "a.inp", "c.inp")
        self.write("a.inp", "4 1 0 0 0\n1 0 0 0\n2 2 0 0\n3 0 2 0\n4 0 0 2\n1 1 tet 1 3 2 4\n")
        self.command("check", "a.inp", status=3)  # it is AVS's

    def test_nastran_and_rounding(self):
        for name, offset in ("near", 1e4), ("far", 3e7):
            mesh = meshio.Mesh(in_space(POINTS + offset), {"triangle": CELLS})
            mesh.write(self.folder / f"{name}.vtu")
        self.command("near.vtu", "a.bdf", "--strict")
        self.command("check", "a.bdf")
        self.command("far.vtu", "b.bdf", "--strict", status=(1, 3))
        self.assertFalse((self.folder / "b.bdf").exists())
        self.write("a.bdf", self.text("a.bdf").replace("ENDDATA", "MAT1    1       2.1+5\nENDDATA"))
        self.refuses("MAT1", "a.bdf", "a.bdf")

    def test_su2(self):
        zone = "NDIME= 2\nNELEM= 72\n" + lines("5 {0} {1} {2}", CELLS) + f"NPOIN= {len(POINTS)}\n"
        zone += lines("{0} {1}", POINTS) + "NMARK= 0\n"
        self.write("a.su2", zone + "FFD_NBOX= 1\nFFD_TAG= box\n")
        self.refuses("FFD", "a.su2", "a.su2")
        self.write("a.su2", f"NZONE= 2\nIZONE= 1\n{zone}IZONE= 2\n{zone}")
        self.refuses("zones", "a.su2", "b.su2")

    def test_obj(self):
        text = "mtllib a.mtl\nv 0 0 0 1\n" + lines("v {0} {1} 0", POINTS[1:])
        text += lines("vt {1} {0}", POINTS) + "vn 0 0 1\n"
        for side, name in enumerate(("left", "right")):
            text += f"g {name}\nusemtl {name} paint\n"
            text += lines("f {0}/{0}/1 {1}/{1}/1 {2}/{2}/1", CELLS[SIDES == side] + 1)
        self.write("a.obj", text)
        self.assertEqual(self.command("a.obj", "a.obj"), "")
        after = meshio.read(self.folder / "a.obj")
        np.testing.assert_allclose(after.point_data["obj:vt"], after.points[:, 1::-1], atol=1e-12)
        self.assertAlmostEqual(measure(after.points, after.cells[1].data), 0.5)
        self.assertRegex(
            self.text("a.obj"), r"(?s)^mtllib a.mtl.*g right\nusemtl right paint\nf (\d+)/\1/\1 "
        )

    def test_exodus_as_vtk_reads_it(self):
        sides = np.flatnonzero((POINTS[CELLS[:, :2], 1] == 0).all(1))
        with netCDF4.Dataset(self.folder / "a.exo", "w") as file:
            sizes = {"num_nodes": 49, "num_el_blk": 1, "num_side_sets": 1, "num_elem_var": 1}
            for name, size in {**sizes, "e": 72, "three": 3, "s": 6, "time_step": 2}.items():
                file.createDimension(name, size)
            for name, kind, dimensions, values in (
                ("coordx", "f8", "num_nodes", POINTS[:, 0]),
                ("coordy", "f8", "num_nodes", POINTS[:, 1]),
                ("connect1", "i4", ("e", "three"), CELLS + 1),
                ("eb_prop1", "i4", "num_el_blk", 10),
                ("ss_prop1", "i4", "num_side_sets", 30),
                ("elem_ss1", "i4", "s", sides + 1),
                ("side_ss1", "i4", "s", 1),
                ("time_whole", "f8", "time_step", [0.5, 2]),
                ("name_elem_var", "S1", ("num_elem_var", "three"), [b"k", b"", b""]),
                ("vals_elem_var1eb1", "f8", ("time_step", "e"), [[4] * 72, [6] * 72]),
            ):
                file.createVariable(name, kind, dimensions)[:] = values
            file["connect1"].elem_type = "TRI3"
        self.assertEqual(self.command("a.exo", "a.exo", "--max-angle", "75"), "")
        reader = vtkExodusIIReader()
        reader.SetFileName(str(self.folder / "a.exo"))
        reader.UpdateInformation()
        reader.SetAllArrayStatus(reader.ELEM_BLOCK, 1)
        reader.SetObjectStatus(reader.SIDE_SET, 0, 1)
        reader.SetTimeStep(1)
        reader.Update()
        block, floor = (reader.GetOutput().GetBlock(i).GetBlock(0) for i in (0, 4))
        self.assertEqual(failing(*unpack(block)), 0)
        found = [
            set(cell_array(*pair))
            for pair in ((block, "k"), (block, "ObjectId"), (floor, "ObjectId"))
        ]
        self.assertEqual((found, floor.GetBounds()), ([{6}, {10}, {30}], (0, 1, 0, 0, 0, 0)))

    def test_vtk_with_appended_data_text_and_tensors(self):
        data = square(k=lambda regions: np.outer(1.0 + 0 * regions, np.arange(9)))
        data.GetCellData().SetActiveTensors("k")
        arrays.add_arrays(data.GetFieldData(), {"TimeValue": 3.5, "name": "plate"})
        for given in data, wellcentered.optimize(data):
            writer = vtkXMLUnstructuredGridWriter()
            writer.SetInputData(given)
            writer.SetFileName(str(self.folder / "a.vtu"))
            writer.Write()
            self.assertEqual(self.command("a.vtu", "a.vtk") + self.command("a.vtk", "a.vtk"), "")
            after = by_vtk.read_dataset(self.folder / "a.vtk")[0]
            self.assertEqual(after.GetCellData().GetTensors().GetTuple(5), tuple(range(9)))
            self.assertEqual(after.GetFieldData().GetAbstractArray("name").GetValue(0), "plate")
            self.assertEqual(after.GetFieldData().GetArray("TimeValue").GetValue(0), 3.5)

    def test_xdmf_companions_and_series(self):
        meshio.Mesh(in_space(POINTS), {"triangle": CELLS}).write(self.folder / "a.xdmf")
        self.refuses("a.h5", "a.xdmf", "a.xmf")
        with meshio.xdmf.TimeSeriesWriter(self.folder / "s.xdmf", "XML") as writer:
            writer.write_points_cells(in_space(POINTS), [("triangle", CELLS)])
            for time in 1, 3:
                writer.write_data(time, {"u": time * POINTS[:, 0]})
        self.command("s.xdmf", "s.vtu")
        after = meshio.read(self.folder / "s.vtu")
        for name, factor in ("u@0", 1), ("u", 3):
            np.testing.assert_allclose(
                after.point_data[name], factor * after.points[:, 0], atol=1e-12
            )
        self.assertEqual(after.field_data["u:times"].tolist(), [1, 3])


class Ugrid(Case):
    def write(self, points, kind="f8", order="x y", names=("", ""), **variables):
        sides = np.sort(CELLS[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
        self.edges, counts = np.unique(sides, axis=0, return_counts=True)
        roles = {"face": CELLS, "edge": self.edges, "boundary": self.edges[counts == 1]}
        mesh = {f"{role}_node_connectivity": role for role in roles}
        mesh.update(cf_role="mesh_topology", topology_dimension=2, node_coordinates=order)
        mesh.update(face_coordinates="cx", edge_face_connectivity="beside")
        variables.update(
            {
                role: ((role + "s", f"n{r.shape[1]}"), r + 1, {"start_index": 1})
                for role, r in roles.items()
            },
            mesh=((), 0, mesh),
            x=(("nodes",), points[:, 0].astype(kind), {"standard_name": names[0]}),
            y=(("nodes",), points[:, 1].astype(kind), {"standard_name": names[1]}),
            cx=(("faces",), points[:, 0].astype(kind).astype(float)[CELLS].mean(1), {}),
            beside=(("edges", "n2"), 0 * self.edges - 1, {}),
        )
        with netCDF4.Dataset(self.folder / "a.nc", "w") as file:
            for name, (dimensions, values, attributes) in variables.items():
                for dimension, size in zip(dimensions, np.shape(values)):
                    if dimension not in file.dimensions:
                        file.createDimension(dimension, size)
                made = file.createVariable(name, np.asarray(values).dtype, dimensions)
                made[...] = values
                made.setncatts(attributes)

    def read(self, name):
        with netCDF4.Dataset(self.folder / name) as file:
            file.set_auto_mask(False)
            found = {name: variable[...] for name, variable in file.variables.items()}
            found.update((name, group["q"][...]) for name, group in file.groups.items())
        return found, np.c_[found["x"], found["y"]], found["face"] - 1

    def test_indices_are_mapped_and_geometry_is_computed_again(self):
        faces, nodes = np.array([20, 35, 50]), np.array([16, 32])
        contact = {"cf_role": "mesh_topology_contact", "contact": "pipes:node mesh:face"}
        subset = {"cf_role": "location_index_set", "mesh": "mesh"}
        areas = judge.measures(in_space(POINTS)[CELLS])
        self.write(
            POINTS,
            links=(("contacts", "n2"), np.c_[[0, 1, 2], faces], contact),
            gauges=(("gauges_",), nodes, {**subset, "location": "node"}),
            weirs=(("weirs_",), [60], {**subset, "location": "edge"}),
            number=(("nodes",), np.arange(49), {}),
            area=(("faces",), areas, {"standard_name": "cell_area"}),
            level=(("flow",), np.full(72, 2.0), {"mesh": "mesh", "location": "face"}),
            limits=(("n2",), [0.5, 7], {"valid_range": [0.0, 1.0]}),
            **{"forcing/q": ((), 3.0, {})},
        )
        self.assertEqual(self.command("a.nc", "a.nc", "--max-angle", "76"), "")
        found, points, cells = self.read("a.nc")
        np.testing.assert_array_equal(points[found["gauges"]], POINTS[nodes])
        weir = points[found["edge"][found["weirs"][0]] - 1]
        self.assertEqual(sorted(weir.tolist()), sorted(POINTS[self.edges[60]].tolist()))
        for old, new in zip(faces, found["links"][:, 1]):
            place = np.r_[POINTS[CELLS[old]].mean(0), 1]
            self.assertGreater(
                np.linalg.solve(np.c_[points[cells[new]], [1] * 3].T, place).min(), -1e-9
            )
        np.testing.assert_allclose(found["area"], judge.measures(in_space(points)[cells]))
        np.testing.assert_allclose(found["cx"], points[cells, 0].mean(1))
        np.testing.assert_array_equal(found["number"], np.arange(len(points)))
        self.assertAlmostEqual(measure(points, found["boundary"] - 1), 4)
        self.assertEqual((found["beside"] < 0).sum(), len(found["boundary"]))
        for ends, beside in zip(found["edge"] - 1, found["beside"]):
            self.assertTrue(all(set(ends) < set(cells[face]) for face in beside[beside >= 0]))
        kept = len(found["level"]), found["limits"].tolist(), found["forcing"]
        self.assertEqual(kept, (len(cells), [0.5, 7], 3))

    def test_what_cannot_be_mapped_is_named(self):
        around = ("nodes", "n2"), np.ones((49, 2), int), {"start_index": 1}
        self.write(POINTS, rough=(("edges",), np.ones(120), {}), around=around)
        self.refuses('"rough"', "a.nc", "a.nc")
        self.assertRegex(self.command("a.nc", "b.nc", "--max-angle", "76"), '"rough".*"around"')
        self.command("a.nc", "a.nc", "--keep-connectivity")
        self.assertEqual(len(self.read("a.nc")[0]["rough"]), 120)
        with netCDF4.Dataset(self.folder / "links.nc", "w") as file:
            file.createVariable("NetLink", "i4")
        self.refuses("table of faces", "links.nc", "c.nc")

    def test_degrees_in_either_order_and_single_precision(self):
        self.write(POINTS * [2, 1] + [5, 60], order="y x", names=("longitude", "latitude"))
        self.command("a.nc", "b.nc")
        _, points, cells = self.read("b.nc")
        self.assertEqual(
            wellcentered.measure(points, cells, coordinate_system="Geographic").summary[
                "NotWellCentered"
            ],
            0,
        )
        self.write(20 * POINTS + [500000, 5800000], "f4")
        self.command("a.nc", "b.nc", "--strict")
        _, points, cells = self.read("b.nc")
        self.assertEqual(failing(points - points[0], cells), 0)
