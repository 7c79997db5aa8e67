"""The true shape behind a mesh, as far as Gmsh's API tells it."""
from __future__ import annotations

from typing import Sequence

import numpy as np

from .._library import ELEMENT_CURVED
from ..simplices import Simplices
from .api import Entity, gmsh, quietly
from .model import Block, Model

_PROBES = 8  # elements; a mesh leaves its CAD as a whole, by a transform or a merge
_ON_CAD = 1e-2  # of an element; imported CAD has gaps between its faces
_FLAT = 1e-11  # of an element: rounding


def has_cad(entity: Entity) -> bool:
    kind = gmsh.model.getType(*entity)
    return entity[0] in (1, 2) and not kind.startswith(("Discrete", "Boundary layer", "Partition"))


class Shapes:
    """OpenCASCADE finds the nearest point. The built-in kernel's search for it is slow and rough,
    but its inverse of the parametrization is neither."""

    def __init__(self) -> None:
        self.in_occ = set(map(tuple, gmsh.model.occ.getEntities()))

    def project(self, entity: Entity, points: Sequence[float]) -> np.ndarray:
        if entity in self.in_occ or entity[0] == 1:
            return gmsh.model.getClosestPoint(*entity, points)[0]
        return gmsh.model.getValue(*entity, gmsh.model.getParametrization(*entity, points))

    def gaps(self, entity: Entity, points: np.ndarray) -> np.ndarray:
        try:
            feet = np.reshape(self.project(entity, points.ravel().tolist()), points.shape)
        except Exception:  # Gmsh raises no narrower type
            return np.full(len(points), np.inf)
        return np.linalg.norm(feet - points, axis=1)

    def is_followed(self, model: Model, block: Block) -> bool:
        """Whether the block lies on its CAD, and that is not flat."""
        if not has_cad(block.entity) or gmsh.model.getType(*block.entity) in ("Line", "Plane"):
            return False
        corners = model.points[block.nodes[::len(block.nodes) // _PROBES + 1, :block.corner_count]]
        sizes = np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)
        if np.median(self.gaps(block.entity, corners[:, 0]) / sizes) > _ON_CAD:
            return False
        return bool((self.gaps(block.entity, corners.mean(1)) > _FLAT * sizes).any()
                    or not _lies_in_subspace(model.points[block.nodes.ravel()], block.entity[0]))


def _lies_in_subspace(points: np.ndarray, dimension: int) -> bool:
    extents = np.linalg.svd(points - points[0], compute_uv=False)
    return bool(extents[dimension:].sum() <= _FLAT * extents[0])


def attach_cad(model: Model, mesh: Simplices) -> None:
    shapes = Shapes()
    for d in {1, 2} & set(model.taken):
        with quietly():
            flags = [ELEMENT_CURVED * shapes.is_followed(model, b) for b in model.taken[d]]
        mesh.element_flags[d] = np.repeat(flags, [len(b.tags) for b in model.taken[d]])

    def project(dimension: int, element: int, point: Sequence[float]) -> Sequence[float] | None:
        try:
            x, y, z = shapes.project((dimension, int(mesh.labels[dimension][element])), point)
        except Exception:
            return None
        return x, y, z

    mesh.project = project


def parameters_of(entity: Entity, points: np.ndarray) -> np.ndarray:
    """Those of points on the CAD, with a column for each dimension."""
    found = gmsh.model.getParametrization(*entity, points.ravel())
    return np.reshape(found, (len(points), entity[0]))
