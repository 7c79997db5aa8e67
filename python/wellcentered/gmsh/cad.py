"""The true shape behind a mesh, as far as Gmsh's API tells it."""

from __future__ import annotations

import ctypes
import math
from typing import Any, Dict, List, Sequence, Tuple

import numpy as np

from .._library import ELEMENT_CURVED, Project, core
from ..simplices import Simplices
from .api import ClosestPoint, Entity, gmsh, quietly
from .descent import Descent
from .model import Block, Model

_PROBES = 8  # elements whose middles tell a curved shape from a flat one
_FLAT = 1e-11  # of an element: rounding
_NEAR = 0.1  # of an element: a foot that is farther may not be the nearest
_SIMPLE_SURFACES = "Plane", "Cylinder", "Cone", "Sphere", "Torus"

Chart = Tuple[Descent, Dict[int, List[float]]]  # with the parameters of a surface's nodes


def has_cad(entity: Entity) -> bool:
    kind = gmsh.model.getType(*entity)
    return entity[0] in (1, 2) and not kind.startswith(("Discrete", "Boundary layer", "Partition"))


class Shapes:
    """OpenCASCADE finds the nearest point of a curve or a simple surface quickly. On the others a
    descent from the element's parameters takes a fifth of the time, or on the built-in kernel's a
    thousandth."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.in_occ = set(map(tuple, gmsh.model.occ.getEntities()))
        self.closest_point = ClosestPoint()
        self.charts: dict[Entity, Chart | None] = {}

    def _chart(self, entity: Entity) -> Chart | None:
        is_simple = entity in self.in_occ and gmsh.model.getType(*entity) in _SIMPLE_SURFACES
        if entity[0] == 1 or is_simple:
            return None
        tags, points, parameters = gmsh.model.mesh.getNodes(*entity, True)
        if len(parameters) != 2 * len(tags):
            parameters = parameters_of(entity, np.reshape(points, (-1, 3)))
        by_node = zip(self.model.find(tags).tolist(), np.reshape(parameters, (-1, 2)).tolist())
        return Descent(entity[1]), dict(by_node)

    def project(
        self, entity: Entity, point: Sequence[float], corners: np.ndarray
    ) -> Sequence[float] | None:
        """`corners` are the nodes of the element that the point is near."""
        if entity not in self.charts:
            self.charts[entity] = self._chart(entity)
        chart = self.charts[entity]
        if chart is None:
            return self.closest_point(entity, point)
        descent, parameters = chart
        a, b, c = (
            parameters.get(node) or parameters_of(entity, self.model.points[node, None])[0]
            for node in corners.tolist()
        )
        x = self.model.points[corners].tolist()
        size = max(math.dist(x[0], x[1]), math.dist(x[0], x[2]))
        foot, is_foot = descent(point, (a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3, size)
        # Across a seam, the mean of the parameters is on the far side of the surface.
        if entity in self.in_occ and not (is_foot and math.dist(foot, point) < _NEAR * size):
            return self.closest_point(entity, point)
        return foot if math.isfinite(sum(foot)) else None

    def gap(self, entity: Entity, corners: np.ndarray) -> float:
        """At the middle of an element, in sizes of that."""
        x = self.model.points[corners]
        foot, size = self.project(entity, x.mean(0).tolist(), corners), np.ptp(x, axis=0).max()
        return np.inf if foot is None or size == 0 else math.dist(x.mean(0), foot) / size

    def lies_on_cad(self, block: Block) -> bool:
        """Whether the core finds the block's corners on the shape of its entity."""
        d, corners = block.entity[0], block.nodes[:, : block.corner_count]

        def project(_: int, __: int, element: int, ___: Any, point: Any) -> bool:
            foot = self.project(block.entity, point[:3], corners[element])
            if foot is not None:
                point[0], point[1], point[2] = foot
            return foot is not None

        view = Simplices(self.model.points, {d: corners}).view()
        view.project = Project(project)
        return bool(core.wc_lies_on_cad(ctypes.byref(view), d, 0, len(corners)))

    def is_followed(self, block: Block) -> bool:
        """Whether the block lies on its CAD, and that is not flat."""
        entity = block.entity
        if not has_cad(entity) or gmsh.model.getType(*entity) in ("Line", "Plane"):
            return False
        probes = block.nodes[:: len(block.nodes) // _PROBES + 1, : block.corner_count]
        if not self.lies_on_cad(block):
            return False
        if any(self.gap(entity, corners) > _FLAT for corners in probes):
            return True
        return not _lies_in_subspace(self.model.points[block.nodes.ravel()], entity[0])


def _lies_in_subspace(points: np.ndarray, dimension: int) -> bool:
    extents = np.linalg.svd(points - points[0], compute_uv=False)
    return bool(extents[dimension:].sum() <= _FLAT * extents[0])


def attach_cad(model: Model, mesh: Simplices) -> None:
    shapes = Shapes(model)
    for d in {1, 2} & set(model.taken):
        with quietly():
            flags = [ELEMENT_CURVED * shapes.is_followed(b) for b in model.taken[d]]
        mesh.element_flags[d] = np.repeat(flags, [len(b.tags) for b in model.taken[d]])

    def project(dimension: int, element: int, point: Sequence[float]) -> Sequence[float] | None:
        entity = dimension, mesh.labels[dimension].item(element)
        return shapes.project(entity, point, mesh.corners[dimension][element])

    mesh.project = project


def parameters_of(entity: Entity, points: np.ndarray) -> np.ndarray:
    """Those of points on the CAD, with a column for each dimension."""
    found = gmsh.model.getParametrization(*entity, points.ravel())
    return np.reshape(found, (len(points), entity[0]))
