"""The ways in, the options, and what a user's mistakes lead to."""
import math
import os
import shutil
import signal
import subprocess

import gmsh
import gmsh_wc
import numpy as np

import judge
from harness import BALL, CUBE, EXACT, GMSH_WC, HOPELESS, OCC, RING, SQUARE, Case, start

SCRIPT = (
    RING
    + """Mesh 2;
Plugin(WellCentered).MaxAngle = 80;
Plugin(WellCentered).Run;
Printf("left %g of %g", GetNumber("WellCentered/NotWellCentered"), GetNumber("WellCentered/Cells"));
Save "out.msh";
"""
)


def hear_interrupts():
    """A background job ignores them, and so would its children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class WaysIn(Case):
    def check_script(self, **options):
        output = self.succeed(self.write("case.geo", SCRIPT), "-", **options)
        mesh = self.load("out.msh")
        self.assertLessEqual(mesh.max_angle(), 80 + 1e-6)
        self.assertIn(f"left 0 of {len(mesh.cells)}", output)

    def test_script(self):
        self.check_script()

    def test_preloaded_into_stock_gmsh(self):
        if not os.environ["WC_STOCK_GMSH"]:
            self.skipTest("this Gmsh has no program of its own")
        self.check_script(
            program=os.environ["WC_STOCK_GMSH"], LD_PRELOAD=os.environ["WC_GMSH_LIBRARY"]
        )

    def test_flag_after_meshing_and_on_a_file(self):
        self.write("my ring.geo", RING)
        self.succeed("my ring.geo", "-2", "-o", "plain.msh")
        self.assertGreater(self.load("plain.msh").failing(), 0)
        self.succeed("my ring.geo", "-2", "-well_center")
        self.assertEqual(self.load("my ring.msh").failing(), 0)
        self.succeed(
            "-well_center",
            "plain.msh",
            "-o",
            "out.vtk",
            "-string",
            "Plugin(WellCentered).MaxAngle = 78;",
        )
        self.assertLessEqual(self.load("out.vtk").max_angle(), 78 + 1e-6)

    def test_flag_goes_with_order_and_partitions(self):
        self.succeed(self.write("a.geo", RING), "-2", "-order", "2", "-part", "3", "-well_center")
        self.assertEqual(self.load("a.msh").failing(), 0)
        self.assertEqual(list(gmsh.model.mesh.getElementTypes(2)), [9])
        self.assertEqual(len(gmsh.model.getEntities(2)), 4)

    def test_flag_keeps_the_fields_of_a_file(self):
        for version, binary in ((2.2, 0), (4.1, 1)):
            mesh = self.mesh(RING)
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            view = gmsh.view.add("x")
            tags, xyz, _ = gmsh.model.mesh.getNodes()
            gmsh.view.addModelData(
                view, 0, gmsh.model.getCurrent(), "NodeData", tags, xyz[0::3, None]
            )
            gmsh.view.write(view, str(self.folder / "data.msh"))
            self.succeed(
                "data.msh",
                "-well_center",
                "-string",
                f"Mesh.MshFileVersion = {version}; Mesh.Binary = {binary};",
            )
            self.assertLess(self.load("data.msh").failing(), mesh.failing())
            _, tags, values, _, _ = gmsh.view.getModelData(gmsh.view.getTags()[0], 0)
            self.assertEqual(len(tags), len(gmsh.model.mesh.getNodes()[0]))
            np.testing.assert_allclose(
                [gmsh.model.mesh.getNode(tag)[0][0] for tag in tags], np.ravel(values), atol=1e-12
            )
        self.assertIn("was not saved", self.succeed("data.msh", "-well_center", "-o", "data.vtk"))

    def test_python_takes_numbers_and_lists_for_text(self):
        for options in ({"Groups": 7, "Powers": 4}, {"Groups": ["a b", 7], "Powers": (4, 6.5)}):
            self.mesh(SQUARE + 'Physical Surface("a b", 7) = {1};')
            self.improve(**options)

    def test_help_names_the_flag(self):
        self.assertIn("-well_center", self.launch("-help").stdout)

    def test_twice_after_remeshing_and_after_finalize(self):
        for _ in range(2):
            self.mesh(RING)
            gmsh.plugin.run("WellCentered")
            once = judge.Mesh()
            self.assertEqual(once.failing(), 0)
            gmsh.plugin.run("WellCentered")
            self.assertTrue(judge.Mesh().same_as(once))
            gmsh.model.mesh.clear()
            gmsh.model.mesh.generate(2)
            self.improve()
            gmsh.finalize()
            start()

    def test_decimal_comma(self):
        subprocess.run(
            [shutil.which("localedef"), "-i", "de_DE", "-f", "UTF-8", self.folder / "de_DE.UTF-8"],
            check=True,
        )
        self.write("case.geo", RING + 'Plugin(WellCentered).Powers = "2.5, 4";\n')
        self.succeed("case.geo", "-2", "-well_center", "-o", "c.msh", LC_ALL="C")
        self.succeed(
            "case.geo",
            "-2",
            "-well_center",
            "-o",
            "de.msh",
            LOCPATH=str(self.folder),
            LC_ALL="de_DE.UTF-8",
        )
        self.assertTrue(self.load("c.msh").same_as(self.load("de.msh")))


class Options(Case):
    def test_summary_is_that_of_the_result(self):
        before = self.mesh(RING)
        summary = gmsh_wc.optimize(KeepConnectivity=1, KeepBoundary=1)
        after = judge.Mesh()
        self.assertEqual(summary["NotWellCenteredBefore"], before.failing())
        self.assertEqual(summary["NotWellCentered"], after.failing())
        self.assertEqual(summary["Cells"], len(after.cells))
        self.assertAlmostEqual(summary["MaxAngle"], after.max_angle(), 8)

    def test_keeping_connectivity_and_boundary(self):
        for connectivity, boundary in ((0, 1), (1, 0), (1, 1)):
            with self.subTest(connectivity=connectivity, boundary=boundary):
                before = self.mesh(RING)
                gmsh_wc.optimize(KeepConnectivity=connectivity, KeepBoundary=boundary)
                after = judge.Mesh()
                self.assertEqual(judge.faults(before, after, EXACT if boundary else 0.01), [])
                self.assertLess(after.failing(), before.failing())
                if connectivity:
                    np.testing.assert_array_equal(after.cells, before.cells)
                    self.assertEqual(after.element_tags, before.element_tags)
                if boundary:
                    np.testing.assert_array_equal(
                        after.points[after.simplices[1]], before.points[before.simplices[1]]
                    )

    def test_powers_lower_the_energy(self):
        before = self.mesh(RING)
        gmsh_wc.optimize(KeepConnectivity=1, KeepBoundary=1, Powers="4", Barrier=0)
        energies = [((2 * mesh.ratios() - 1) ** 4).sum() for mesh in (before, judge.Mesh())]
        self.assertLess(energies[1], energies[0] / 2)

    def test_threads_do_not_change_the_result(self):
        for script, dimension in ((RING, 2), (BALL, 3)):
            results = []
            for threads in (1, 2):
                self.mesh(script, dimension)
                gmsh_wc.optimize(Threads=threads)
                results.append(judge.Mesh())
            self.assertTrue(results[0].same_as(results[1]))

    def test_time_limit_leaves_a_valid_mesh(self):
        before = self.mesh(CUBE, 3)
        gmsh_wc.optimize(TimeLimit=1e-4)
        self.assertEqual(judge.faults(before, judge.Mesh(), EXACT), [])
        self.assertGreater(judge.Mesh().failing(), 0)

    def test_interrupt_keeps_the_best_mesh_so_far(self):
        before = self.mesh(CUBE + "Mesh.MeshSizeMax = 0.06;", 3)
        self.reload()
        command = [
            GMSH_WC,
            "saved.msh",
            "-well_center",
            "-o",
            "out.msh",
            "-string",
            "Plugin(WellCentered).KeepBoundary = 1; Plugin(WellCentered).Complete = 1;",
        ]
        with subprocess.Popen(
            command,
            cwd=self.folder,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            preexec_fn=hear_interrupts,
        ) as run:
            self.assertTrue(any("not yet well-centered" in line for line in run.stdout))
            run.send_signal(signal.SIGINT)
            self.assertRegex(run.communicate()[0], "(?i)cancel")
        self.assertEqual(run.returncode, 0)
        self.assertEqual(judge.faults(before, self.load("out.msh"), 1e-9), [])


class Mistakes(Case):
    def refuse(self, cause, **options):
        before = judge.Mesh()
        with self.assertRaisesRegex(gmsh_wc.Error, cause):
            gmsh_wc.optimize(**options)
        self.assertTrue(judge.Mesh().same_as(before))

    def test_bad_options(self):
        self.mesh(SQUARE)
        for option, value in (
            ("MaxAngle", 50),
            ("MaxAngle", math.nan),
            ("Margin", 2),
            ("Powers", "4,x"),
            ("Powers", "1e9"),
            ("Iterations", 1.5),
            ("Threads", -1),
            ("Barrier", -1),
            ("Strict", 2),
            ("Groups", "%s"),
            ("FixedGroups", "7"),
            ("MaxAngel", 80),
            ("MaxAngle", "wide"),
        ):
            with self.subTest(option=option, value=value):
                self.refuse(option, **{option: value})

    def test_a_mistake_in_the_flags_saves_nothing(self):
        self.write("case.geo", SQUARE)
        for setting in ("MaxAngel = 80;", "Groups = 1;", "MaxAngle = 80"):
            run = self.launch(
                "case.geo", "-2", "-well_center", "-string", "Plugin(WellCentered)." + setting
            )
            self.assertEqual(run.returncode, 1)
            self.assertFalse((self.folder / "case.msh").exists())

    def test_gmsh_is_not_initialized(self):
        gmsh.finalize()
        self.assertRaisesRegex(gmsh_wc.Error, "not initialized", gmsh_wc.optimize)
        start()

    def test_no_mesh_yet(self):
        gmsh.open(self.write("model.geo", SQUARE))
        for run in (gmsh_wc.optimize, gmsh_wc.measure):
            self.assertRaisesRegex(gmsh_wc.Error, "no mesh yet", run)

    def test_no_simplices(self):
        self.mesh(HOPELESS + "Recombine Surface{1};")
        self.assertRaisesRegex(gmsh_wc.Error, "no triangles or tetrahedra", gmsh_wc.optimize)

    def test_bad_elements_are_named_by_tag(self):
        for x, corners, cause in ((math.nan, [71, 72, 73], "73"), (0, [71, 72, 72], "905")):
            gmsh.clear()
            gmsh.model.addDiscreteEntity(2, 1)
            gmsh.model.mesh.addNodes(2, 1, [71, 72, 73], [0, 0, 0, 1, 0, 0, x, 1, 0])
            gmsh.model.mesh.addElementsByType(1, 2, [905], corners)
            self.assertRaisesRegex(gmsh_wc.Error, cause, gmsh_wc.optimize)

    def test_cells_left_are_a_warning_or_with_strict_an_error(self):
        self.write("case.geo", HOPELESS + "Plugin(WellCentered).KeepConnectivity = 1;\n")
        self.assertRegex(self.succeed("case.geo", "-2", "-well_center"), "Warning.*2 ")
        (self.folder / "case.msh").unlink()
        strict = self.launch(
            "case.geo", "-2", "-well_center", "-string", "Plugin(WellCentered).Strict = 1;"
        )
        self.assertEqual(strict.returncode, 1)
        self.assertFalse((self.folder / "case.msh").exists())
        self.mesh(HOPELESS)
        self.refuse("not well-centered", KeepConnectivity=1, Strict=1)

    def test_a_failed_script_exits_with_an_error(self):
        run = self.launch(self.write("case.geo", OCC + "Plugin(WellCentered).Run;\n"), "-")
        self.assertEqual(run.returncode, 1)
        self.assertIn("no mesh yet", run.stdout)
