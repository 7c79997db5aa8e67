"""Puts a result in place of the model's mesh. The API can only replace all of it."""

from __future__ import annotations

import numpy as np

from ..optimizer import Outcome
from .api import Entity, gmsh, quietly
from .cad import has_cad, parameters_of
from .model import Model
from .periodic import Periodic
from .replacing import Elements, Nodes, replace_mesh
from .views import View, carry_element_step, carry_node_step, remove_our_views, write_view


def _node_tags(model: Model, outcome: Outcome) -> np.ndarray:
    """Whatever survives keeps its tag."""
    tags, is_new = model.tags[outcome.point_source], outcome.point_source < 0
    tags[is_new] = model.tags.max() + 1 + np.arange(is_new.sum())
    return tags


def _element_tags(model: Model, outcome: Outcome) -> dict[int, np.ndarray]:
    last, tags = max(int(block.tags.max()) for block in model.blocks), {}
    for d, source in outcome.element_source.items():
        corners = outcome.point_source[outcome.mesh.corners[d]]
        is_new = (corners != outcome.given.corners[d][source]).any(1)
        tags[d] = outcome.given.element_ids[d][source]
        tags[d][is_new] = last + 1 + np.arange(is_new.sum())
        last += int(is_new.sum())
    return tags


def _owners(model: Model, outcome: Outcome) -> np.ndarray:
    """A new node belongs to the entity of least dimension whose elements have it."""
    owners = np.zeros(len(outcome.mesh.points), int)
    index_of = {entity: index for index, entity in enumerate(model.entities)}
    for d in sorted(model.taken, key=lambda d: -model.taken[d][0].entity[0]):
        blocks = model.taken[d]
        of_input = np.repeat(
            [index_of[block.entity] for block in blocks],
            [len(block.tags) for block in blocks],
        )
        rows = outcome.mesh.points_of(d)
        owners[rows[rows >= 0]] = np.repeat(of_input[outcome.element_source[d]], (rows >= 0).sum(1))
    return np.where(outcome.point_source < 0, owners, model.owners[outcome.point_source])


def _carry_parameters(
    model: Model, outcome: Outcome, entity: Entity, nodes: np.ndarray, has_moved: np.ndarray
) -> np.ndarray:
    parameters = model.parameters[outcome.point_source[nodes], : entity[0]]
    stale = has_moved[nodes] | np.isnan(parameters).any(1)
    if not has_cad(entity):
        return np.zeros(0) if stale.any() or entity[0] not in (1, 2) else parameters
    if stale.any():
        parameters[stale] = parameters_of(entity, outcome.mesh.points[nodes[stale]])
    return parameters


def _list_nodes(model: Model, outcome: Outcome, tags: np.ndarray) -> list[Nodes]:
    has_moved = np.zeros(len(tags), bool)
    has_moved[outcome.moved_points] = True
    owners = _owners(model, outcome)
    order = np.argsort(owners, kind="stable")
    each = np.split(order, np.searchsorted(owners[order], np.arange(1, len(model.entities))))
    return [
        Nodes(
            entity,
            tags[nodes],
            outcome.mesh.points[nodes],
            _carry_parameters(model, outcome, entity, nodes, has_moved),
        )
        for entity, nodes in zip(model.entities, each)
        if len(nodes)
    ]


def _list_elements(
    model: Model, outcome: Outcome, node_tags: np.ndarray, tags: dict[int, np.ndarray]
) -> list[Elements]:
    listed = []
    for d, blocks in model.taken.items():
        rows = outcome.mesh.points_of(d)
        order = np.argsort(outcome.element_source[d], kind="stable")
        ends = np.searchsorted(
            outcome.element_source[d][order], np.cumsum([len(b.tags) for b in blocks])
        )
        for block, which in zip(blocks, np.split(order, ends[:-1])):
            listed.append(
                Elements(
                    block.entity,
                    block.kind,
                    tags[d][which],
                    node_tags[rows[which, : block.nodes.shape[1]]],
                )
            )
    return listed


def rewrite(model: Model, outcome: Outcome, periodic: Periodic, views: list[View]) -> None:
    """Everything that can fail is computed before the model is touched."""
    node_tags, element_tags = _node_tags(model, outcome), _element_tags(model, outcome)
    taken = {id(block) for blocks in model.taken.values() for block in blocks}
    others = [
        Elements(block.entity, block.kind, block.tags, model.tags[block.nodes])
        for block in model.blocks
        if id(block) not in taken
    ]
    with quietly():
        nodes = _list_nodes(model, outcome, node_tags)
    elements = _list_elements(model, outcome, node_tags, element_tags) + others
    other_tags = np.concatenate([np.zeros(0, np.int64)] + [e.tags for e in others])
    for view in views:
        for step in view.steps:
            if step.kind == "NodeData":
                carry_node_step(step, model, outcome, node_tags)
            else:
                carry_element_step(step, view.name, outcome, element_tags, other_tags, view.bases)

    with quietly():
        replace_mesh(nodes, elements)
        remove_our_views()
        periodic.restore(outcome, node_tags)
        for view in views:
            write_view(view)
        if not views and gmsh.option.getNumber("Mesh.Renumber"):
            gmsh.model.mesh.renumberNodes()
            gmsh.model.mesh.renumberElements()
