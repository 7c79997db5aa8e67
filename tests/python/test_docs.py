"""Runs the examples of the README, of docs/python.md and of the tutorial."""
import os
import re
import shlex
import shutil
import sys

from support import COMMAND, ROOT, Case, judge

# Gmsh's program comes with some builds of its module, and not with others.
GMSH = [sys.executable, "-c", "import gmsh, sys; gmsh.initialize(sys.argv, run=True)"]


class Examples(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "python/examples", self.folder, dirs_exist_ok=True)
        shutil.copy(ROOT / "gmsh_plugin/examples/plate.geo", self.folder)
        programs = {"wellcentered": COMMAND, "python3": [sys.executable]}
        if not shutil.which("gmsh"):
            programs["gmsh"] = GMSH
        for name, command in programs.items():
            (self.folder / name).write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
            (self.folder / name).chmod(0o755)
        self.addCleanup(os.environ.__setitem__, "PATH", os.environ["PATH"])
        os.environ["PATH"] = f"{self.folder}{os.pathsep}{os.environ['PATH']}"

    def follow(self, page):
        """Returns what the examples print."""
        text, output = (ROOT / page).read_text(), ""
        examples = re.findall(r"^```(sh|python|geo)\n(.*?)^```", text, re.M | re.S)
        self.assertGreater(len(examples), 1)
        for language, example in examples:
            script = self.folder / f"script.{language}"
            script.write_text(example)
            if language == "geo":
                self.open(script.name)
                self.assertEqual(judge.Mesh().failing(), 0)
            else:
                program = ["bash", "-e"] if language == "sh" else [sys.executable]
                output += self.launch(script.name, program=program).stdout
        return output


class Pages(Examples):
    def test_grids(self):
        self.follow("docs/grids.md")

    def test_tutorial_and_readme(self):
        output = self.follow("docs/tutorial.md")
        self.assertRegex(output, r"gmsh.msh: [1-9]\d* negative concentrations")
        self.assertIn("centered.msh: 0 negative concentrations", output)
        self.follow("README.md")
        self.open("part.msh")
        self.assertEqual(judge.Mesh().failing(), 0)

    def test_manual(self):
        self.follow("docs/python.md")
