"""Gmsh's module, and the little of it that differs between versions."""
from __future__ import annotations

import contextlib
from typing import Any, Iterator, Tuple

from .._library import require

gmsh: Any = require("gmsh", "Working on a Gmsh model")

Entity = Tuple[int, int]


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Gmsh prints an error before it raises it, and a progress line for each step of ours."""
    terminal = gmsh.option.getNumber("General.Terminal")
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        yield
    finally:
        gmsh.option.setNumber("General.Terminal", terminal)


def copy_view_options(source: int, target: int) -> None:
    copy = gmsh.view.option.copy if hasattr(gmsh.view, "option") else gmsh.view.copyOptions
    copy(source, target)
