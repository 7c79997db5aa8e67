"""The true shape behind a mesh, as far as Gmsh's API tells it."""

from __future__ import annotations

import ctypes
from typing import Any, Callable, Sequence

import numpy as np

from .._library import ELEMENT_CURVED, Project, core
from ..simplices import Simplices
from .api import ClosestPoint, Entity, gmsh, quietly
from .model import Block, Model

_PROBES = 8  # elements whose middles tell a curved shape from a flat one
_FLAT = 1e-11  # of an element: rounding
_STEPS, _CONVERGED = 20, 1e-7  # of an element; the last step then leaves far less


def has_cad(entity: Entity) -> bool:
    kind = gmsh.model.getType(*entity)
    return entity[0] in (1, 2) and not kind.startswith(("Discrete", "Boundary layer", "Partition"))


def _descend(entity: Entity, point: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """Gauss-Newton on a surface, from the middle of an element's corners."""
    low, high = gmsh.model.getParametrizationBounds(*entity)
    at = parameters_of(entity, corners).mean(0)
    for _ in range(_STEPS):
        offset = point - gmsh.model.getValue(*entity, at)
        tangents = np.reshape(gmsh.model.getDerivative(*entity, at), (2, 3))
        step = np.linalg.lstsq(tangents.T, offset, rcond=None)[0]
        at = np.clip(at + step, low, high)
        if np.linalg.norm(step @ tangents) < _CONVERGED * np.ptp(corners, axis=0).max():
            break
    return gmsh.model.getValue(*entity, at)


class Shapes:
    """OpenCASCADE finds the nearest point. On the built-in kernel's surfaces, Gmsh's search for it
    takes a thousand times as long as a descent."""

    def __init__(self) -> None:
        self.in_occ = set(map(tuple, gmsh.model.occ.getEntities()))
        self.closest_point = ClosestPoint()

    def project(
        self, entity: Entity, point: Any, corners: Callable[[], np.ndarray]
    ) -> Sequence[float] | None:
        if entity in self.in_occ or entity[0] == 1:
            return self.closest_point(entity, point)
        try:
            return list(_descend(entity, np.array(point), corners()))
        except Exception:  # Gmsh raises no narrower type
            return None

    def gap(self, entity: Entity, point: np.ndarray, corners: np.ndarray) -> float:
        """In sizes of the element."""
        foot = self.project(entity, point, lambda: corners)
        size = np.ptp(corners, axis=0).max()
        return np.inf if foot is None or size == 0 else float(np.linalg.norm(point - foot) / size)

    def lies_on_cad(self, model: Model, block: Block) -> bool:
        """Whether the core finds the block's corners on the shape of its entity."""
        d, corners = block.entity[0], block.nodes[:, : block.corner_count]

        def project(_: int, __: int, element: int, ___: Any, point: Any) -> bool:
            foot = self.project(block.entity, point[:3], lambda: model.points[corners[element]])
            if foot is not None:
                point[0], point[1], point[2] = foot
            return foot is not None

        view = Simplices(model.points, {d: corners}).view()
        view.project = Project(project)
        return bool(core.wc_lies_on_cad(ctypes.byref(view), d, 0, len(corners)))

    def is_followed(self, model: Model, block: Block) -> bool:
        """Whether the block lies on its CAD, and that is not flat."""
        entity = block.entity
        if not has_cad(entity) or gmsh.model.getType(*entity) in ("Line", "Plane"):
            return False
        probes = model.points[block.nodes[:: len(block.nodes) // _PROBES + 1, : block.corner_count]]
        if not self.lies_on_cad(model, block):
            return False
        return any(
            self.gap(entity, corners.mean(0), corners) > _FLAT for corners in probes
        ) or not _lies_in_subspace(model.points[block.nodes.ravel()], entity[0])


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
        return shapes.project(
            (dimension, mesh.labels[dimension].item(element)),
            point,
            lambda: mesh.points[mesh.corners[dimension][element]],
        )

    mesh.project = project


def parameters_of(entity: Entity, points: np.ndarray) -> np.ndarray:
    """Those of points on the CAD, with a column for each dimension."""
    found = gmsh.model.getParametrization(*entity, points.ravel())
    return np.reshape(found, (len(points), entity[0]))
