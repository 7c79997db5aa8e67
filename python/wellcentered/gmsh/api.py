"""Gmsh's module, and the little of it that differs between versions."""

from __future__ import annotations

import contextlib
import ctypes
import struct
from typing import Any, ContextManager, Iterator, Mapping, Sequence, Tuple

from .._library import require

gmsh: Any = require("gmsh", "Working on a Gmsh model")

Entity = Tuple[int, int]

_XYZ = struct.Struct("3d")
_REMEMBERED = 1 << 15  # closest points, in some 15 MB


@contextlib.contextmanager
def with_options(options: Mapping[str, float]) -> Iterator[None]:
    """Sets some of Gmsh's numbers, and then sets them back."""
    usual = {name: gmsh.option.getNumber(name) for name in options}
    for name, value in options.items():
        gmsh.option.setNumber(name, float(value))
    try:
        yield
    finally:
        for name, value in usual.items():
            gmsh.option.setNumber(name, value)


def quietly() -> ContextManager[None]:
    """Gmsh prints an error before it raises it, and a progress line for each step of ours."""
    return with_options({"General.Terminal": 0})


class ClosestPoint:
    """getClosestPoint for one point, through Gmsh's C API. The Python API's conversions take five
    times as long as the search, and the core asks for tens of thousands."""

    def __init__(self) -> None:
        self.point, self.error = (ctypes.c_double * 3)(), ctypes.c_int()
        self.foot, self.parameters = (ctypes.POINTER(ctypes.c_double)() for _ in range(2))
        self.count = ctypes.c_size_t()
        results = self.foot, self.count, self.parameters, ctypes.c_size_t(), self.error
        self.arguments = self.point, ctypes.c_size_t(3), *map(ctypes.byref, results)
        # Two elements ask for the middle of an edge, and later attempts split the same edges.
        self.known: dict[tuple[Entity, bytes], Sequence[float] | None] = {}

    def __call__(self, entity: Entity, point: Sequence[float]) -> Sequence[float] | None:
        key = entity, _XYZ.pack(*point)
        if key not in self.known:
            if len(self.known) == _REMEMBERED:
                self.known.clear()
            self.known[key] = self._search(entity, point)
        return self.known[key]

    def _search(self, entity: Entity, point: Sequence[float]) -> Sequence[float] | None:
        self.point[:] = [*point]
        gmsh.lib.gmshModelGetClosestPoint(*entity, *self.arguments)
        if self.error.value:
            return None
        foot = self.foot[:3] if self.count.value == 3 else None
        gmsh.lib.gmshFree(self.foot)
        gmsh.lib.gmshFree(self.parameters)
        return foot


def copy_view_options(source: int, target: int) -> None:
    copy = gmsh.view.option.copy if hasattr(gmsh.view, "option") else gmsh.view.copyOptions
    copy(source, target)
