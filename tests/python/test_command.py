"""The wellcentered command and, where it is built, gmsh-wc: nothing is lost in a file."""

import json
import os
import resource
import signal
import subprocess

import gmsh
import meshio
import netCDF4
import numpy as np

from support import (
    COMMAND,
    TWO_SQUARES,
    Case,
    add_views,
    failing,
    grid,
    in_space,
    judge,
    measure,
    on_globe,
    view_errors,
)

PLUGIN = os.environ.get("WC_GMSH_PROGRAM")


def ways_in(source, target):
    """The programs, and their arguments for a tight target."""
    yield COMMAND, (source, target, "--max-angle", "78")
    if PLUGIN:
        yield [PLUGIN], (source, "-well_center", "-wc_max_angle", "78", "-o", target)


def group_measures():
    mesh = judge.Mesh()
    return {
        (d, tag): sum(judge.measures(mesh.part(d, e)).sum() for _, e in entities)
        for d, tag, _, entities in mesh.groups
    }


class Command(Case):
    def test_formats(self):
        points, cells, _ = grid(6)
        for suffix in ".vtu", ".obj", ".off", ".inp", ".xdmf", ".su2":
            with self.subTest(suffix):
                if suffix == ".su2":
                    self.mesh(
                        TWO_SQUARES + 'Physical Surface(1) = {1, 2}; Physical Curve("wall") = {1};'
                    )
                    gmsh.write(str(self.folder / "in.su2"))
                else:
                    meshio.write(
                        self.folder / f"in{suffix}",
                        meshio.Mesh(in_space(points), {"triangle": cells}),
                    )
                self.launch("check", f"in{suffix}", status=3)
                self.launch(f"in{suffix}", f"out{suffix}")
                after = meshio.read(self.folder / f"out{suffix}")
                self.assertEqual(failing(after.points, after.cells_dict["triangle"]), 0)
        self.assertIn("MARKER_TAG= wall\n", (self.folder / "out.su2").read_text())
        self.assertEqual([p.name for p in self.folder.glob(".w*")], [])

    def test_a_geometry_is_meshed_and_reported(self):
        (self.folder / "a.geo").write_text(TWO_SQUARES + "Physical Surface(5) = {2};\n")
        report = json.loads(self.launch("a.geo", "a.vtu", "--report", "-").stdout)
        after = meshio.read(self.folder / "a.vtu")
        self.assertEqual(set(after.cell_data["gmsh:physical"][0]), {5})
        self.assertAlmostEqual(measure(after.points, after.cells[0].data), 1)
        self.assertTrue(report["meets_goal"] and report["summary"]["NotWellCenteredBefore"] > 0)

    def test_the_report_has_the_places_and_the_shortest_edge(self):
        corners = "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 0.1, 0};\n"
        (self.folder / "a.geo").write_text(
            corners + "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1};\n"
            "Curve Loop(1) = {1:3}; Plane Surface(1) = {1}; Transfinite Curve{:} = 2;\n"
            'Physical Curve("floor") = {1}; Physical Surface(1) = {1};\n'
        )
        flags = "--keep-boundary", "--keep-connectivity", "--min-edge", "0.01", "--report", "-"
        report = json.loads(self.launch("a.geo", "a.msh", *flags).stdout)
        (place,) = report["places"]
        self.assertEqual(sorted(place["sides"]), ['curve 1 ("floor")', "curve 3"])
        self.assertEqual((place["cause"], place["gap"]), ("KeepConnectivity", 0))
        self.assertAlmostEqual(place["angle"], np.degrees(np.arctan(0.1)))
        self.assertAlmostEqual(report["summary"]["ShortestEdge"], 0.1)

    def test_failures_have_their_status_and_write_nothing(self):
        (self.folder / "a.geo").write_text(TWO_SQUARES)
        (self.folder / "broken.geo").write_text("Circle(1 = ;\n")
        (self.folder / "broken.vtu").write_text("<no")
        for status, words, arguments in (
            (1, "no file", ["missing.msh"]),
            (1, "broken.geo", ["broken.geo"]),
            (1, "broken.vtu", ["broken.vtu"]),
            (1, "MaxAngle", ["a.geo", "--max-angle", "5"]),
            (2, "--nothing", ["a.geo", "--nothing"]),
            (
                3,
                "Strict",
                [
                    "a.geo",
                    "--strict",
                    "--keep-connectivity",
                    "--keep-boundary",
                    "--powers",
                    "2",
                    "--iterations",
                    "0",
                ],
            ),
        ):
            with self.subTest(words):
                run = self.launch(arguments[0], "out.msh", *arguments[1:], status=status)
                self.assertIn(words, run.stderr)
                self.assertFalse((self.folder / "out.msh").exists())

    def test_a_missing_package_is_named(self):
        (self.folder / "meshio.py").write_text("raise ImportError('absent')")
        (self.folder / "a.off").touch()
        self.assertIn(
            "needs the Python package meshio", self.launch("a.off", "b.off", status=1).stderr
        )

    def test_ugrid(self):
        square, cells, regions = grid(8)
        with netCDF4.Dataset(self.folder / "in.nc", "w") as file:
            for name, size in (
                ("nodes", len(square)),
                ("faces", len(cells)),
                ("most", 4),
                ("time", None),
            ):
                file.createDimension(name, size)
            file.createVariable("mesh", "i4").setncatts(
                {
                    "cf_role": "mesh_topology",
                    "topology_dimension": 2,
                    "node_coordinates": "x y",
                    "face_node_connectivity": "corners",
                    "face_coordinates": "center",
                }
            )
            for name, values, units in ("x", square[:, 0] + 5, "degrees_east"), (
                "y",
                square[:, 1] + 60,
                "degrees_north",
            ):
                file.createVariable(name, "f8", "nodes").units = units
                file[name][:] = values
            file.createVariable("corners", "i4", ("faces", "most"), fill_value=-999).start_index = 1
            file["corners"][:, :3] = cells + 1
            file.createVariable("level", "f8", ("time", "nodes"))[:] = [
                square[:, 1],
                2 * square[:, 1],
            ]
            file.createVariable("bed", "i2", "faces")[:] = regions + 3
            file.createVariable("center", "f8", "faces")[:] = 0
        self.assertIn("center", self.launch("in.nc", "out.nc").stderr)
        with netCDF4.Dataset(self.folder / "out.nc") as file:
            points, corners = np.c_[file["x"][:].data, file["y"][:].data], file["corners"][:]
            self.assertTrue(corners.mask[:, 3].all())
            self.assertEqual(failing(on_globe(points), corners.data[:, :3] - 1), 0)
            np.testing.assert_allclose(file["level"][1], 2 * (points[:, 1] - 60), atol=1e-3)
            self.assertEqual(
                (set(file["bed"][:].tolist()), len(file["bed"])), ({3, 4}, len(corners))
            )
            self.assertNotIn("face_coordinates", file["mesh"].ncattrs())


class Files(Case):
    def random_file(self, rng):
        """Views on everything, in a file whose groups may leave a part out, with an unused node."""
        groups = [
            "Physical Surface(1) = {1};",
            "Physical Curve(3) = {1, 2};",
            "Physical Surface(2) = {2};",
        ]
        chosen = groups[: rng.integers(4)]
        version = rng.choice([2.2, 4.1])
        mesh = self.mesh(
            TWO_SQUARES + f"Mesh.MeshSizeFactor = {rng.uniform(0.8, 1.6)};" + "".join(chosen)
        )
        if version == 2.2 and chosen:  # this version cannot hold both groups and the rest
            gmsh.write(str(self.folder / "in.msh"))
            self.open("in.msh")
            mesh = judge.Mesh()
        add_views(mesh)
        for name, value in (
            ("Mesh.MshFileVersion", version),
            ("Mesh.Binary", rng.integers(2)),
            ("Mesh.SaveAll", version > 4),
            ("PostProcessing.SaveMesh", 0),
        ):
            gmsh.option.setNumber(name, value)
        gmsh.write(str(self.folder / "in.msh"))
        for view in gmsh.view.getTags():
            gmsh.view.write(view, str(self.folder / "in.msh"), append=True)
        return group_measures()

    def test_random_files_go_through_twice(self):
        for seed in range(6):
            wanted = self.random_file(np.random.default_rng(seed))
            for first, second in zip(ways_in("in.msh", "out.msh"), ways_in("out.msh", "out.msh")):
                with self.subTest(seed=seed, program=first[0][-1]):
                    for program, arguments in first, second:
                        self.launch(*arguments, program=program)
                    self.open("out.msh")
                    found = group_measures()
                    self.assertLessEqual(judge.Mesh().max_angle(), 78 + 1e-6)
                    self.assertEqual(found.keys(), wanted.keys())
                    np.testing.assert_allclose(
                        [found[key] for key in wanted], list(wanted.values())
                    )
                    np.testing.assert_allclose(view_errors(), [0, 0, 0], atol=1e-11)

    def write_msh2(self, groups, data=False):
        """One elementary entity, and a node in no element."""
        points, cells, _ = grid(8)
        points = np.r_[in_space(points), [[5, 5, 0]]]
        rows = [
            f"{i + 1} 2 2 {group} 1 {a} {b} {c}"
            for i, (group, (a, b, c)) in enumerate(zip(groups, cells + 1))
        ]
        values = [
            "$NodeData",
            1,
            '"x"',
            1,
            0,
            3,
            0,
            1,
            len(points),
            *(f"{i + 1} {x!r}" for i, x in enumerate(points[:, 0].tolist())),
            "$EndNodeData",
        ]
        lines = [
            "$MeshFormat",
            "2.2 0 8",
            "$EndMeshFormat",
            "$PhysicalNames",
            1,
            '2 7 "steel"',
            "$EndPhysicalNames",
            "$Nodes",
            len(points),
            *(f"{i + 1} {x!r} {y!r} 0" for i, (x, y, _) in enumerate(points.tolist())),
            "$EndNodes",
            "$Elements",
            len(rows),
            *rows,
            "$EndElements",
            *values * data,
            "",
        ]
        (self.folder / "in.msh").write_text("\n".join(map(str, lines)))

    def test_an_unused_node_with_a_value(self):
        for program, arguments in ways_in("in.msh", "in.msh"):
            self.write_msh2([7] * 128, data=True)
            self.launch(*arguments, program=program)
            self.open("in.msh")
            mesh = judge.Mesh()
            _, tags, values, *_ = gmsh.view.getModelData(gmsh.view.getTags()[0], 0)
            self.assertEqual(set(tags), set(mesh.tags[mesh.cells].ravel()))
            np.testing.assert_allclose(
                np.ravel(values), mesh.points[mesh.index(tags), 0], atol=1e-12
            )

    def test_two_groups_in_one_entity_stay_apart(self):
        self.write_msh2(7 + grid(8)[2])
        for program, arguments in ways_in("in.msh", "out.msh"):
            self.launch(*arguments, program=program)
            self.open("out.msh")
            self.assertEqual(sorted(group_measures()), [(2, 7), (2, 8)])
            np.testing.assert_allclose(list(group_measures().values()), 0.5)
            self.assertEqual(gmsh.model.getPhysicalName(2, 7), "steel")

    def test_a_full_disk_or_a_kill_leaves_the_file(self):
        self.write_msh2([7] * 128, data=True)
        given = (self.folder / "in.msh").read_bytes()
        for program, arguments in ways_in("in.msh", "in.msh"):
            self.launch(
                *arguments,
                program=program,
                status=1,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)),
            )
            self.assertEqual((self.folder / "in.msh").read_bytes(), given)
            with subprocess.Popen(
                [*program, *arguments], cwd=self.folder, stdout=subprocess.DEVNULL
            ) as run:
                while run.poll() is None and not list(self.folder.glob(".wellcentered*/in.msh")):
                    pass
                run.send_signal(signal.SIGKILL)
            if (self.folder / "in.msh").read_bytes() != given:  # it was done first
                self.open("in.msh")
                self.assertEqual((judge.Mesh().failing(), len(gmsh.view.getTags())), (0, 1))
            subprocess.run("rm -rf .wellcentered*", shell=True, cwd=self.folder, check=True)
            (self.folder / "in.msh").write_bytes(given)
