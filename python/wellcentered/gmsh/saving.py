"""Saves the model's mesh with its views, so that the file opens again."""

from __future__ import annotations

import contextlib
import warnings
from pathlib import Path
from typing import Iterator

import numpy as np

from .api import gmsh, with_options
from .model import Model
from .views import View, read_views, write_view


def _saved_tags(model: Model, has_all_nodes: bool) -> tuple[np.ndarray, np.ndarray]:
    """Those of the nodes and elements that Gmsh writes: the groups', if there are any."""
    saves_all = gmsh.option.getNumber("Mesh.SaveAll") or not gmsh.model.getPhysicalGroups()
    blocks = [
        block
        for block in model.blocks
        if saves_all or len(gmsh.model.getPhysicalGroupsForEntity(*block.entity))
    ]
    none = [np.zeros(0, np.int64)]
    used = model.tags[np.concatenate(none + [block.nodes.ravel() for block in blocks])]
    return (
        model.tags if saves_all and has_all_nodes else used,
        np.concatenate(none + [block.tags for block in blocks]),
    )


@contextlib.contextmanager
def _groups_beside_the_rest() -> Iterator[None]:
    """In MSH2, Mesh.SaveAll puts 0 for every group. A group 0 for the rest keeps both."""
    rest: dict[int, list[int]] = {}
    for d, tag in gmsh.model.getEntities():
        if not len(gmsh.model.getPhysicalGroupsForEntity(d, tag)):
            rest.setdefault(d, []).append(tag)
    for d, tags in rest.items():
        gmsh.model.addPhysicalGroup(d, tags, 0)
    try:
        with with_options({"Mesh.SaveAll": 0}):
            yield
    finally:
        if rest:
            gmsh.model.removePhysicalGroups([(d, 0) for d in rest])


def _append_views(path: Path, views: list[View], has_all_nodes: bool) -> None:
    nodes, elements = _saved_tags(Model(), has_all_nodes)
    for view in views:
        is_whole = True
        for step in view.steps:
            is_kept = np.isin(step.tags, nodes if step.kind == "NodeData" else elements)
            if not is_kept.all():
                kept, is_whole = np.flatnonzero(is_kept), False
                step.tags, step.values = step.tags[kept], [step.values[i] for i in kept]
        if not is_whole:
            write_view(view)
        if any(len(step.tags) for step in view.steps):
            with with_options({"PostProcessing.SaveMesh": 0}):
                gmsh.view.write(view.tag, str(path), append=True)


def save(path: Path, views: list[View] | None = None) -> None:
    """Drops the values of what is not saved from the views, since Gmsh could not read them back.

    views: by default, all of the current model's.
    """
    views = read_views() if views is None else views
    is_msh = path.suffix.lower() == ".msh"
    is_old = is_msh and gmsh.option.getNumber("Mesh.MshFileVersion") < 3
    is_mixed = is_old and gmsh.option.getNumber("Mesh.SaveAll") and gmsh.model.getPhysicalGroups()
    with _groups_beside_the_rest() if is_mixed else contextlib.nullcontext():
        gmsh.write(str(path))
        if views and is_msh:
            _append_views(path, views, not is_old)
        elif views:
            warnings.warn(f"The views were not saved: {path.suffix} cannot hold them")
