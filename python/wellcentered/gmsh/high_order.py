"""High-order meshes. The corners are optimized, and Gmsh then places the other nodes on the CAD."""
from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np

from .._library import Error
from .api import gmsh
from .cad import has_cad
from .model import KINDS, Block, Model

_STRAIGHT = 1e-7  # of an element: text files round their nodes


@dataclass
class Order:
    order: int
    is_incomplete: bool


def _is_curved(model: Model, block: Block) -> bool:
    """Whether a block's nodes are not where its corners alone would put them."""
    d = block.entity[0]
    reference = np.reshape(gmsh.model.mesh.getElementProperties(block.kind)[4], (-1, d))
    if not block.is_simplex:
        return True
    local = (reference + 1) / 2 if d == 1 else reference
    points = model.points[block.nodes]
    straight = np.einsum("nk,ekx->enx", np.c_[1 - local.sum(1), local], points[:, : d + 1])
    sizes = np.linalg.norm(points[:, 1] - points[:, 0], axis=1)
    return bool((abs(straight - points).max((1, 2)) > _STRAIGHT * sizes).any())


def drop_to_linear(model: Model, has_views: bool) -> Order | None:
    """Leaves only the corners in the copy of the model, unless that would lose something."""
    blocks = [block for block in model.blocks if block.order > 1]
    if not blocks:
        return None
    if has_views:
        raise Error(
            "Gmsh's API cannot carry views over a mesh of high order; set the order "
            "afterwards, or use the compiled plugin"
        )
    if not any(has_cad(entity) for entity in model.entities):
        for block in blocks:
            if _is_curved(model, block):
                raise Error(
                    f"{KINDS[block.entity[0]]} {block.entity[1]} has curved elements and no "
                    "CAD to curve new ones by; open its geometry, or use the compiled plugin"
                )
    order = Order(max(block.order for block in blocks), False)
    for block in blocks:
        family = gmsh.model.mesh.getElementProperties(block.kind)[0].split()[0]
        family = {"Quadrilateral": "Quadrangle"}.get(family, family)
        order.is_incomplete |= block.kind != gmsh.model.mesh.getElementType(family, block.order)
        model.dropped[block.nodes[:, block.corner_count :]] = True
        block.kind, block.order = gmsh.model.mesh.getElementType(family, 1), 1
        block.nodes = block.nodes[:, : block.corner_count]
    return order


def _count_folded() -> int:
    dimension, folded = gmsh.model.getDimension(), 0
    for kind in gmsh.model.mesh.getElementTypes(dimension):
        _, _, _, count, reference, _ = gmsh.model.mesh.getElementProperties(kind)
        nodes = np.pad(np.reshape(reference, (count, -1)), ((0, 0), (0, 3 - dimension)))
        jacobians = np.reshape(
            gmsh.model.mesh.getJacobians(kind, nodes.ravel())[0], (-1, count, 3, 3)
        )
        spans = (
            np.linalg.det(jacobians)[..., None]
            if dimension == 3
            else np.cross(jacobians[:, :, 0], jacobians[:, :, 1])
        )
        folded += int(((spans * spans.sum(1, keepdims=True)).sum(2) <= 0).any(1).sum())
    return folded


def restore_order(order: Order) -> None:
    option = "Mesh.SecondOrderIncomplete"
    usual = gmsh.option.getNumber(option)
    gmsh.option.setNumber(option, order.is_incomplete)
    try:
        gmsh.model.mesh.setOrder(order.order)
    finally:
        gmsh.option.setNumber(option, usual)
    if folded := _count_folded():
        warnings.warn(
            f"{folded} curved elements fold over. gmsh.model.mesh.optimize('HighOrder') "
            "unfolds them but moves their corners; the compiled plugin does not."
        )
