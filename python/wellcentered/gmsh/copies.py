"""MSH2 lists an element once for each of its groups. Gmsh reads those as different elements, and
would write each of them that often again."""

from __future__ import annotations

from typing import Iterable

import numpy as np

from ..optimizer import Outcome
from ..simplices import Simplices
from .api import gmsh
from .model import Model
from .periodic import Periodic
from .rewrite import rewrite
from .views import read_views


def merge_copies(view_tags: Iterable[int] | None = None) -> None:
    """Leaves one of each in the current model, with the values that any had in its views."""
    shared = {
        (d, tag)
        for d, tag in gmsh.model.getEntities()
        if len(gmsh.model.getPhysicalGroupsForEntity(d, tag)) > 1
    }
    if not shared:
        return
    model, first_of = Model(), dict[int, int]()
    for block in (block for block in model.blocks if block.entity in shared):
        _, firsts, copies = np.unique(block.nodes, axis=0, return_index=True, return_inverse=True)
        if len(firsts) < len(block.tags):
            first_of.update(zip(block.tags.tolist(), block.tags[firsts[copies.ravel()]].tolist()))
            block.tags, block.nodes = block.tags[np.sort(firsts)], block.nodes[np.sort(firsts)]
    if not first_of or model.is_partitioned:
        return
    views = read_views(view_tags)
    for step in (step for view in views for step in view.steps if step.kind != "NodeData"):
        step.tags = np.array([first_of.get(tag, tag) for tag in step.tags.tolist()], np.int64)
    rewrite(model, Outcome.of_nothing(Simplices(model.points, {})), Periodic(model), views)
