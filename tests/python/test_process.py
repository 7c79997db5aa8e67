"""The command's statuses and refusals, and the process that it and the package run in."""

import json
import multiprocessing
import os
import resource
import signal
import subprocess
import threading

import meshio
import numpy as np

import wellcentered
from support import COMMAND, TWO_SQUARES, Case, failing, grid, in_space
from wellcentered import files
from wellcentered.output import Output


def count_failing():
    points, cells, _ = grid(150)
    return wellcentered.measure(points, cells, threads=2).summary["NotWellCentered"]


class Process(Case):
    def setUp(self):
        super().setUp()
        self.write("a.off", *grid(6)[:2])

    def write(self, name, points, cells):
        kind = "triangle" if len(cells[0]) == 3 else "tetra"
        meshio.Mesh(in_space(np.array(points, float)), {kind: cells}).write(self.folder / name)

    def test_bad_outputs_are_refused(self):
        (self.folder / "a.geo").write_text(TWO_SQUARES)
        (self.folder / "locked.off").touch(0o444)
        os.mkfifo(self.folder / "pipe.off")
        for words, arguments in (
            ("suffix", ["b.vtuu"]),
            ("no folder", ["nowhere/b.off"]),
            ("read-only", ["locked.off"]),
            ("regular file", ["pipe.off"]),
            ("--report", ["b.off", "--report", "b.off"]),
            ("--report", ["b.off", "--report", "a.off"]),
        ):
            self.refuses(words, "a.off", *arguments)
        for size, words in ("nan", "positive"), ("1e-9", "500,000,000 cells"):
            self.assertIn(words, self.launch("a.geo", "b.msh", "--size", size, status=1).stderr)

    def test_a_file_that_does_not_hold_the_result_replaces_nothing(self):
        given = self.files()
        for damage in (
            lambda mesh: mesh.select(np.arange(mesh.cell_count) > 0),
            lambda mesh: type(mesh)(mesh.points.round(1), mesh.blocks),
        ):
            source = files.open_file(self.folder / "a.off")
            output = Output(source, self.folder / "a.off")
            source.optimize(None, {})
            codec = output.codec
            output.codec = codec._replace(write=lambda mesh, path: codec.write(damage(mesh), path))
            self.assertRaisesRegex(wellcentered.Error, "was not written", output.write)
            self.assertEqual(self.files(), given)

    def test_a_report_goes_into_a_pipe(self):
        pipe, heard = self.folder / "pipe", []
        os.mkfifo(pipe)
        reader = threading.Thread(target=lambda: heard.append(pipe.read_text()), daemon=True)
        reader.start()
        self.command("a.off", "b.OBJ", "--report", "pipe")
        reader.join(60)
        self.assertTrue(json.loads(heard[0])["meets_target"] and pipe.is_fifo())
        self.assertIn("\nf ", (self.folder / "b.OBJ").read_text())

    def test_statuses_for_targets_and_weights(self):
        self.write("b.off", [[0, 0], [2, 0], [1, np.tan(np.radians(50))]], [[0, 1, 2]])
        for status, flags in (0, []), (0, ["--max-angle", "80"]), (4, ["--max-angle", "79.9"]):
            self.command("check", "b.off", *flags, status=status)
        flags = "b.off", "c.off", "--max-angle", "70", "--keep-connectivity"
        self.command(*flags)
        self.command(*flags, "--require-target", status=4)
        self.write("b.off", [[0, 0], [2, 0], [1, 0.5]], [[0, 1, 2]])
        self.command("check", "b.off", "--max-angle", "80", status=3)
        self.command(*flags, "--require-weights", status=5)
        self.write("t.vtu", [[1, 1, 1], [1, -1, -1], [-1, -1, 1], [-1, 1, -1]], [[0, 1, 2, 3]])
        self.command("check", "t.vtu", "--margin", "0.33")
        # A well-centered tetrahedron with obtuse faces, some of whose couplings are negative.
        rng = np.random.default_rng(0)
        for corners in rng.normal(size=(2000, 4, 3)):
            summary = wellcentered.measure(corners, [[0, 1, 2, 3]]).summary
            if not summary["NotWellCentered"] and summary["NegativeCouplings"]:
                break
        self.write("t.vtu", corners, [[0, 1, 2, 3]])
        self.command("check", "t.vtu")
        self.command("check", "t.vtu", "--margin", "0", status=5)

    def test_a_script_that_exits_is_a_failure(self):
        (self.folder / "a.geo").write_text(TWO_SQUARES + "Exit;\n")
        self.assertIn("Exit", self.launch("check", "a.geo", status=1).stderr)

    def test_an_interruption_while_writing_keeps_the_result(self):
        self.write("b.off", *grid(60, 0.1)[:2])
        for number in signal.SIGINT, signal.SIGTERM:
            arguments = [*COMMAND, "b.off", f"{number}.obj", "--goal", "Delaunay", "-q"]
            with subprocess.Popen(arguments, cwd=self.folder) as run:
                while run.poll() is None and not list(self.folder.glob(".wellcentered*")):
                    pass
                run.send_signal(number)
            self.assertIn(run.returncode, (128 + number, 0, -number))  # or it was done first
            self.assertGreater(len(meshio.read(self.folder / f"{number}.obj").cells[0]), 7000)
            self.assertEqual(list(self.folder.glob(".wellcentered*")), [])

    def test_a_library_that_is_killed_gives_a_reason(self):
        (self.folder / "a.geo").write_text(TWO_SQUARES + "For i In {1:1e9}\nEndFor\n")

        def limit():
            resource.setrlimit(resource.RLIMIT_CPU, (1, 1))

        run = self.launch("a.geo", "b.msh", status=1, preexec_fn=limit)
        self.assertIn("ended the work while reading a.geo", run.stderr)

    def test_a_forked_child_can_use_threads(self):
        self.assertEqual(count_failing(), failing(*grid(150)[:2]))
        with multiprocessing.get_context("fork").Pool(1) as pool:
            self.assertEqual(pool.apply_async(count_failing).get(120), count_failing())
