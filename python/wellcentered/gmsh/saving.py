"""Saves the model's mesh with its views, so that the file opens again."""
from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np

from .api import gmsh
from .model import Model
from .views import read_views, write_view


def _saved_tags(model: Model) -> tuple[np.ndarray, np.ndarray]:
    """Those of the nodes and elements that Gmsh writes: the groups', if there are any."""
    saves_all = gmsh.option.getNumber("Mesh.SaveAll") or not gmsh.model.getPhysicalGroups()
    blocks = [
        block
        for block in model.blocks
        if saves_all or len(gmsh.model.getPhysicalGroupsForEntity(*block.entity))
    ]
    none = [np.zeros(0, np.int64)]
    return (
        model.tags[np.concatenate(none + [block.nodes.ravel() for block in blocks])],
        np.concatenate(none + [block.tags for block in blocks]),
    )


def save(path: Path) -> None:
    """Drops the values of what is not saved from the views, since Gmsh could not read them back."""
    views = read_views()
    gmsh.write(str(path))
    if views and path.suffix.lower() != ".msh":
        warnings.warn(f"The views were not saved: {path.suffix} cannot hold them")
    elif views:
        nodes, elements = _saved_tags(Model())
        gmsh.option.setNumber("PostProcessing.SaveMesh", 0)
        for view in views:
            for step in view.steps:
                kept = np.flatnonzero(
                    np.isin(step.tags, nodes if step.kind == "NodeData" else elements)
                )
                step.tags, step.values = step.tags[kept], [step.values[i] for i in kept]
            write_view(view)
            if any(len(step.tags) for step in view.steps):
                gmsh.view.write(view.tag, str(path), append=True)
