"""Prints docs/python-reference.md, from the docstrings:

    PYTHONPATH=build/lib/python python3 tests/python/reference.py > docs/python-reference.md
"""

import dataclasses
import importlib
import inspect
import re
import sys
import textwrap
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[2] / "gmsh_plugin/python"))

MODULES = {
    "wellcentered": "Optimize or measure arrays, or get their dual or a solver's grid",
    "wellcentered.grids": "Read the faces and groups of a grid",
    "wellcentered.gmsh": "Work on Gmsh's current model",
    "gmsh_wc": "Do that with the compiled plugins, under their names for the options",
    "wellcentered.files": "Read and write files as the command does",
    "wellcentered.vtk.datasets": "Hand a VTK or PyVista dataset to the filters",
    "wellcentered.vtk.filters": "Get the outputs of ParaView's filters without ParaView",
    "wellcentered.vtk.msh_grid": "Read a .msh file into VTK",
}
INTRODUCTION = """# Python reference

Look up the arguments, shapes and units of a function or class here; `help()` gives the same text.
[The manual](python.md) has examples, and [options](options.md) lists the optimizer's keywords. A
shape such as (n, 3) is that of a NumPy array, and indices count from 0.

| To | Use |
|---|---|"""
ITEM = re.compile(r"^(\w+(?:, \w+)*): ", re.M)


def members(module):
    """The name and the object of each public function and class, and of each method after its
    class. A method is listed with the first public class that has it."""
    values = {name: getattr(module, name) for name in module.__all__}
    classes = [value for value in values.values() if inspect.isclass(value)]
    for name in sorted(values, key=lambda name: inspect.isclass(values[name])):
        value = values[name]
        if callable(value):
            yield name, value
        if inspect.isclass(value):
            bases = [base for base in value.__mro__[1:] if base in classes]
            for part, method in inspect.getmembers(value, inspect.isfunction):
                if part[0] != "_" and not any(hasattr(base, part) for base in bases):
                    yield f"{name}.{part}", method


def fields(value):
    """Those of a record; None for anything else."""
    if dataclasses.is_dataclass(value):
        return [field.name for field in dataclasses.fields(value) if field.name[0] != "_"]
    return getattr(value, "_fields", None)


def parameters(value):
    """Those that a user passes, without their annotations."""
    if inspect.isclass(value) and (fields(value) or issubclass(value, Exception)):
        return []
    given = inspect.signature(value).parameters.values()
    return [each.replace(annotation=each.empty) for each in given if each.name != "self"]


def _markdown(docstring):
    """Each line that begins with names and a colon begins an item of a list."""
    blocks = []
    for block in docstring.split("\n\n"):
        if ITEM.match(block):
            block = ITEM.sub(lambda m: "- " + re.sub(r"\w+", r"`\g<0>`", m[1]) + ": ", block)
            block = block.replace("\n    ", "\n  ")
        blocks.append(block)
    return "\n\n".join(blocks)


def _section(name, value):
    text = f"{'####' if '.' in name else '###'} {name}\n\n"
    if parameters(value) or not inspect.isclass(value):
        call = f"{name}{inspect.Signature(parameters(value))}"
        text += f"```text\n{textwrap.fill(call, 100, subsequent_indent='    ')}\n```\n\n"
    return text + _markdown(inspect.getdoc(value) or "")


def page():
    rows = [f"| {use} | [`{name}`](#{name.replace('.', '')}) |" for name, use in MODULES.items()]
    parts, homes = ["\n".join([INTRODUCTION, *rows])], {}
    for title in MODULES:
        module = importlib.import_module(title)
        parts += [f"## {title}", _markdown(inspect.getdoc(module))]
        for name, value in members(module):
            if homes.setdefault(value, title) == title:
                parts.append(_section(name, value))
            elif "." not in name:
                parts.append(f"`{name}` is `{homes[value]}.{name}`.")
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(page(), end="")
