"""Runs the examples of the README and of docs/python.md."""
import os
import re
import shlex
import shutil
import sys

import gmsh

from support import COMMAND, OCC, ROOT, Case, judge

PART = (
    OCC
    + """Box(1) = {0, 0, 0, 2, 1.5, 1}; Cylinder(2) = {1, 0.75, -1, 0, 0, 3, 0.35};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};"""
)


class Pages(Case):
    def test_examples(self):
        self.mesh(PART, 0)
        gmsh.write(str(self.folder / "part.step"))
        shutil.copy(ROOT / "gmsh_plugin/examples/plate.geo", self.folder)
        program = self.folder / "wellcentered"
        program.write_text(f'#!/bin/sh\nexec {shlex.join(COMMAND)} "$@"\n')
        program.chmod(0o755)
        self.addCleanup(os.environ.__setitem__, "PATH", os.environ["PATH"])
        os.environ["PATH"] = f"{self.folder}{os.pathsep}{os.environ['PATH']}"

        text = (ROOT / "README.md").read_text() + (ROOT / "docs/python.md").read_text()
        examples = re.findall(r"^```(sh|python|geo)\n(.*?)^```", text, re.M | re.S)
        self.assertGreater(len(examples), 4)
        for language, example in examples:
            with self.subTest(example):
                (self.folder / f"script.{language}").write_text(example)
                if language == "geo":
                    self.open("script.geo")
                    self.assertEqual(judge.Mesh().failing(), 0)
                else:
                    self.launch(
                        f"script.{language}",
                        program=["bash", "-e"] if language == "sh" else [sys.executable],
                    )
        self.open("part.msh")
        self.assertEqual(judge.Mesh().failing(), 0)
