"""Chooses a grid's format by its suffix, and replaces files only once all are complete."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import Callable

import numpy as np

from .._library import Error
from ..formats.paths import replacing, require_writable, suffix_of
from . import modflow, openfoam, pflotran
from .arrays import GridArrays
from .text import Files
from .vtu import to_vtk

SOLVER_SUFFIXES = ".uge", ".disv", ".disu", ".foam"


def check_path(path: Path) -> None:
    """Raises if the name alone shows that no grid can be written there."""
    if suffix_of(path) not in (*SOLVER_SUFFIXES, ".vtu"):
        raise Error(
            f"a grid is written as {', '.join(SOLVER_SUFFIXES)} or .vtu, not as {path.name}"
        )
    is_new_case = suffix_of(path) == ".foam" and not path.parent.exists()
    require_writable(path.parent if is_new_case else path)


def _files(grid: GridArrays, path: Path, is_plane: bool) -> Files:
    suffix = suffix_of(path)
    if grid.materials.dtype.kind not in "iu":
        grid = replace(grid, materials=np.unique(grid.materials, return_inverse=True)[1] + 1)
    if suffix == ".foam":
        for name, text in openfoam.SETTINGS.items():
            if not (path.parent / "system" / name).exists():
                yield f"system/{name}", [
                    openfoam.header("dictionary", name),
                    text.replace("; ", ";\n"),
                ]
        yield from openfoam.files(grid, path.stem, is_plane)
    else:
        writers = {".uge": pflotran.files, ".disv": modflow.disv_files, ".disu": modflow.disu_files}
        yield from writers[suffix](grid, path.stem)


def write(grid: GridArrays, path: Path, solid: Callable[[], GridArrays]) -> None:
    """As `Grid.write`. `solid` makes the grid in three dimensions, which solvers need."""
    check_path(path)
    if suffix_of(path) == ".vtu":
        data = to_vtk(grid)
        from ..formats.by_vtk import write_dataset

        with replacing(path) as scratch:
            write_dataset(data, scratch)
        return
    files = list(_files(solid(), path, grid.dimension == 2))
    with contextlib.ExitStack() as pending:
        for name, lines in files:
            place = path if name == path.stem + suffix_of(path) else path.parent / name
            place.parent.mkdir(parents=True, exist_ok=True)
            with pending.enter_context(replacing(place)).open("w") as file:
                file.writelines(line + "\n" for line in lines)
