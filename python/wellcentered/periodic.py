"""Periodic sides, as the core's links and transforms."""

from __future__ import annotations

import ctypes
import warnings
from typing import Any

import numpy as np

from ._library import POINT_FROZEN, core
from .simplices import Simplices


class Linker:
    """Adds periodic sides to a mesh. Give surfaces first: their transforms then serve the curves
    and points that state none. The mesh has its links after `finish`."""

    def __init__(self, mesh: Simplices) -> None:
        self.mesh = mesh
        self.bounds = np.r_[mesh.points.min(0), mesh.points.max(0)]
        self.links = [mesh.links]

    def add(self, name: str, pairs: np.ndarray, affine: Any) -> int:
        """Links (n, 2) indices of originals and copies, and returns the index of their transform.

        `affine` is a 4 x 4 matrix, or empty. If no transform fits, the points stay, and it is -1.
        """
        mesh, found = self.mesh, np.zeros(12)
        stated = np.ravel(affine)[:12] if np.size(affine) == 16 else np.zeros(0)
        candidates = np.r_[stated, mesh.transforms.ravel()]
        places = np.ascontiguousarray(mesh.points[pairs])
        addresses = [
            ctypes.c_void_p(a.ctypes.data) for a in (places, candidates, self.bounds, found)
        ]
        if not core.wc_fit_periodic(
            len(pairs), addresses[0], len(candidates) // 12, *addresses[1:]
        ):
            warnings.warn(f"No affine transform relates the nodes of {name}: they stay fixed")
            mesh.flag_points(pairs.ravel(), POINT_FROZEN)
            return -1
        if not (mesh.transforms == found).all(1).any():
            mesh.transforms = np.r_[mesh.transforms, [found]]
        index = int((mesh.transforms == found).all(1).argmax())
        self.links.append(np.c_[pairs, np.full(len(pairs), index)])
        return index

    def finish(self) -> None:
        if len(self.links) > 1:
            self.mesh.links = np.unique(np.concatenate(self.links), axis=0)
