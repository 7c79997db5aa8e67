"""Collapses the flaws of a CAD: curves too short, and faces too narrow, for cells to follow."""

from __future__ import annotations

import numpy as np

from .api import Entity, gmsh
from .model import Block, Model

_SHORTEST = 1e-5  # of the model. Grading down to that would take some 20,000 tetrahedra


def _volumes(points: np.ndarray, cells: np.ndarray) -> np.ndarray:
    return np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]])


def _collapse(model: Model, kept: int, lost: int) -> bool:
    """Puts one node in place of another, unless that would invert a cell."""
    changes: list[tuple[Block, np.ndarray, np.ndarray, np.ndarray]] = []
    for block in model.blocks:
        has_lost = (block.nodes == lost).any(axis=1)
        if block.entity[0] == 0 or not has_lost.any():
            continue
        if not block.is_simplex or block.nodes.shape[1] > block.corner_count:
            return False
        stays = has_lost & ~(block.nodes == kept).any(axis=1)
        nodes = np.where(block.nodes == lost, kept, block.nodes)
        if block.entity[0] == 3 and (_volumes(model.points, nodes[stays]) <= 0).any():
            return False
        changes.append((block, nodes, has_lost, stays))
    for block, nodes, has_lost, stays in changes:
        gmsh.model.mesh.removeElements(*block.entity, block.tags[has_lost])
        gmsh.model.mesh.addElementsByType(
            block.entity[1], block.kind, block.tags[stays], model.tags[nodes[stays]].ravel()
        )
        block.tags, block.nodes = block.tags[stays | ~has_lost], nodes[stays | ~has_lost]
    return True


def _has_short_curve(least: float) -> bool:
    """A narrow face ends in such a curve, too."""
    for curve in gmsh.model.getEntities(1):
        x = np.reshape(gmsh.model.mesh.getNodes(*curve, True, False)[1], (-1, 3))
        if len(x) == 2 and 0 < np.linalg.norm(x[1] - x[0]) < least:
            return True
    return False


def _short_edges(model: Model, least: float) -> np.ndarray:
    """Those of triangles between points or curves, but none of an entity in a physical group."""
    is_free = np.array([d < 2 for d, _ in model.entities])[model.owners]
    edges, kept = [np.zeros((0, 2), int)], set()
    for block in model.blocks:
        if block.entity[0] in (1, 2):
            pairs = np.sort(np.stack([block.nodes, np.roll(block.nodes, 1, 1)], 2).reshape(-1, 2))
            lengths = np.linalg.norm(np.diff(model.points[pairs], axis=1)[:, 0], axis=1)
            edges.append(pairs[(0 < lengths) & (lengths < least) & is_free[pairs].all(axis=1)])
            is_tiny = len(edges[-1]) >= len(block.tags)
            if is_tiny and len(gmsh.model.getPhysicalGroupsForEntity(*block.entity)):
                kept |= set(map(tuple, edges[-1].tolist()))
    return np.array(sorted(set(map(tuple, np.concatenate(edges).tolist())) - kept), int)


def collapse_flaws() -> list[Entity]:
    """Returns the entities that now have no element. Does nothing before Gmsh 4.13."""
    low, high = np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))
    least = _SHORTEST * float(np.linalg.norm(high - low))
    if not hasattr(gmsh.model.mesh, "removeElements") or not _has_short_curve(least):
        return []
    model = Model()
    gone: set[int] = set()
    for a, b in _short_edges(model, least).tolist():
        for kept, lost in (a, b), (b, a):
            if not gone & {a, b} and _collapse(model, kept, lost):
                gone.add(lost)
    return [block.entity for block in model.blocks if not len(block.tags)]
