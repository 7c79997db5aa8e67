"""Carries cell data by the overlap of old and new cells, so that its integral is kept."""

from __future__ import annotations

import ctypes
from typing import Any, Collection, Iterable, Mapping

import numpy as np

from . import _library as library
from ._layers import PRISM
from ._library import Error, core
from .simplices import Simplices


def find_names(given: Any, known: Collection[str]) -> list[str]:
    """From a list of names, or text with commas. Raises if one is not among the known."""
    names = []
    for item in [given] if isinstance(given, str) or not isinstance(given, Iterable) else given:
        parts = [item] if item in known else filter(None, map(str.strip, str(item).split(",")))
        for name in parts:
            if name not in known:
                there = f"there is {', '.join(map(repr, known))}" if known else "there is none"
                raise Error(f'Conserve: no cell data of numbers is called "{name}"; {there}')
            names.append(name)
    return names


def numeric(arrays: Mapping[str, Any]) -> list[str]:
    """The names of the arrays that could be densities."""
    return [name for name, values in arrays.items() if np.asarray(values).dtype.kind in "biuf"]


class Transfer:
    """The overlaps of two meshes, found once for each type of element. `sources` are by type."""

    def __init__(
        self, before: Simplices, after: Simplices, sources: dict[int, np.ndarray], threads: int
    ) -> None:
        self.meshes, self.sources, self.threads = (before, after), sources, threads
        self.types = [kind for kind in (1, 2, 3, PRISM) if len(sources.get(kind, ()))]
        self.made: dict[int, ctypes.c_void_p] = {}
        self.free = core.wc_transfer_free

    def __del__(self) -> None:
        for made in self.made.values():
            self.free(made)

    def _overlaps(self, kind: int) -> ctypes.c_void_p:
        if kind not in self.made:
            (old, new), made = (mesh.view() for mesh in self.meshes), ctypes.c_void_p()
            meshes = ctypes.byref(old), old.layers, ctypes.byref(new), new.layers
            source = np.ascontiguousarray(self.sources[kind], np.int32).ctypes
            library.call(
                core.wc_transfer_create, kind, *meshes, source, self.threads, ctypes.byref(made)
            )
            self.made[kind] = made
        return self.made[kind]

    def carry(self, kind: int, values: np.ndarray) -> np.ndarray:
        """From a row for each old element of one type, to a row of doubles for each new one."""
        before = np.ascontiguousarray(values, np.float64)
        after = np.zeros((len(self.sources[kind]), *before.shape[1:]))
        if before.any():
            core.wc_transfer_apply(
                self._overlaps(kind), before[0].size, before.ctypes, after.ctypes
            )
        return after

    def carry_all(
        self, values: np.ndarray, numbers: Mapping[int, np.ndarray], sources: np.ndarray
    ) -> np.ndarray:
        """The same for a host that counts through all its cells. `numbers` are those of the old
        elements of each type, ascending, and `sources` the old number of each new cell."""
        carried = values[sources].astype(values.dtype if values.dtype.kind == "f" else float)
        for kind in self.types:
            rows = np.flatnonzero(np.isin(sources, numbers[kind]))
            rows = rows[np.argsort(sources[rows], kind="stable")]
            order = np.argsort(self.sources[kind], kind="stable")
            carried[rows] = self.carry(kind, values[numbers[kind]])[order]
        return carried
