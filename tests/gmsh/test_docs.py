"""Runs every example of docs/gmsh.md, and holds its tables against the plugins."""
import os
import re
import shutil
import sys
from pathlib import Path

import gmsh
import gmsh_wc

from harness import EXAMPLES, GMSH_WC, SQUARE, Case

PAGE = (EXAMPLES.parents[1] / "docs/gmsh.md").read_text()
OPTIONS = (EXAMPLES.parents[1] / "docs/options.md").read_text().split("## The optimizer")[1]


def section(title):
    return PAGE.split(f"## {title}\n")[1].split("\n## ")[0]


class Page(Case):
    def test_examples(self):
        shutil.copytree(EXAMPLES, self.folder, dirs_exist_ok=True)
        examples = re.findall(r"^```(\w+)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
        self.assertEqual(2 * len(examples), PAGE.count("```"))
        for language, text in examples:
            with self.subTest(text):
                file = self.write(f"example.{language}", text)
                program, *arguments = {"sh": ["bash", "-e", file], "geo": [GMSH_WC, file, "-"],
                                       "python": [sys.executable, file]}[language]
                output = self.succeed(*arguments, program=program,
                                      PATH=f"{Path(GMSH_WC).parent}:{os.environ['PATH']}")
                self.assertIn("not well-centered", output)
        self.assertLessEqual(self.load("tighter.msh").max_angle(), 78 + 1e-6)

    def test_listed_defaults_are_the_defaults(self):
        for tables, run in ((OPTIONS + section("Options of WellCentered"), gmsh_wc.optimize),
                            (section("Options of WellCenteredQuality"), gmsh_wc.measure)):
            rows = re.findall(r"^\| `(\w+)` \| (\S+) \|", tables, re.MULTILINE)
            self.assertGreater(len(rows), 8)
            self.mesh(SQUARE)
            usual = run()
            self.mesh(SQUARE)
            self.assertEqual(run(**{k: "" if v == "empty" else v for k, v in rows}), usual)

    def test_listed_fields_and_figures(self):
        self.mesh(SQUARE)
        figures = re.findall(r"`(\w+)`", section("The summary"))
        self.assertEqual(set(gmsh_wc.optimize()), set(figures))
        rows = re.findall(r"^\| (?:Cells|Nodes) \| (`.*) \|", PAGE, re.MULTILINE)
        fields = ", ".join(rows).replace("`", "")
        gmsh_wc.measure(Fields=fields)
        self.assertEqual(len(gmsh.view.getTags()), fields.count(",") + 1)
