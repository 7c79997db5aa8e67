"""Keeps the docstrings complete, and docs/python-reference.md the same as they are."""

import importlib
import inspect
import unittest

import reference
import wellcentered
from support import ROOT, grid


class Reference(unittest.TestCase):
    def test_each_argument_and_field_is_described(self):
        for title in reference.MODULES:
            for name, value in reference.members(importlib.import_module(title)):
                with self.subTest(f"{title}.{name}"):
                    self.assertTrue(value.__doc__)
                    items = reference.ITEM.findall(inspect.getdoc(value))
                    arguments = [each.name for each in reference.parameters(value)]
                    wanted = reference.fields(value) or arguments
                    self.assertEqual(set(wanted) - set(", ".join(items).split(", ")), set())

    def test_each_measure_is_described(self):
        quality = wellcentered.measure(*grid(2)[:2])
        for name in *quality.summary, *quality.cell_data, *quality.point_data:
            self.assertIn(f"`{name}`", wellcentered.Quality.__doc__)

    def test_the_page_is_current(self):
        page = (ROOT / "docs/python-reference.md").read_text()
        self.assertEqual(page, reference.page(), reference.__doc__)
