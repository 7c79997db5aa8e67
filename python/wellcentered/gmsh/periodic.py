"""Periodic nodes. The API reads them, but only a file can set them."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..formats.contents import grouped
from ..optimizer import Outcome
from ..periodic import Linker
from ..simplices import Simplices
from .api import Entity, gmsh, quietly
from .model import KINDS, Model


@dataclass
class Copy:
    entity: Entity
    master: int
    pairs: np.ndarray  # indices of the original and of its copy
    affine: np.ndarray  # as Gmsh states it: 16 numbers, or none
    transform: int = -1  # among the core's


def _links_onto_entities(mesh: Simplices, d: int) -> dict[int, np.ndarray]:
    """For the tag of each entity, the links whose image is a node of its elements."""
    nodes, order = mesh.points_of(d), np.argsort(mesh.links[:, 1])
    starts = np.searchsorted(mesh.links[order, 1], np.arange(len(mesh.points) + 1))
    is_image = np.r_[np.diff(starts) > 0, False]  # the last is for the -1 that fills a row
    rows, columns = np.nonzero(is_image[nodes])
    tags, images = np.unique(np.c_[mesh.labels[d][rows], nodes[rows, columns]], axis=0).T
    counts = starts[images + 1] - starts[images]
    offsets = np.repeat(starts[images + 1] - np.cumsum(counts), counts)
    links = order[offsets + np.arange(len(offsets))]
    return {tag: links[at] for tag, at in grouped(np.repeat(tags, counts))}


class Periodic:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.copies: list[Copy] = []
        # Surfaces first: their transforms then serve the curves and points that state none.
        for entity in reversed(model.entities):
            master, copies, originals, affine = gmsh.model.mesh.getPeriodicNodes(*entity, True)
            if master != entity[1]:
                pairs = np.c_[model.find(originals), model.find(copies)]
                self.copies.append(
                    Copy(entity, master, pairs[(pairs >= 0).all(1)], np.array(affine))
                )

    def attach(self, mesh: Simplices) -> None:
        if not self.copies:
            return
        linker = Linker(mesh)
        for copy in self.copies:
            if len(copy.pairs):
                name = f"periodic {KINDS[copy.entity[0]]} {copy.entity[1]}"
                copy.transform = linker.add(name, copy.pairs, copy.affine)
        linker.finish()

    def restore(self, outcome: Outcome, tags: np.ndarray) -> None:
        """Gives the rewritten mesh, whose nodes have `tags`, its pairs."""
        if not self.copies:
            return
        lines = ["$MeshFormat", "4.1 0 8", "$EndMeshFormat", "$Periodic", str(len(self.copies))]
        new_indices = outcome.new_indices()
        dimensions = {copy.entity[0] for copy in self.copies} & set(outcome.mesh.corners)
        links_onto = {d: _links_onto_entities(outcome.mesh, d) for d in dimensions}
        for copy in self.copies:
            d, tag = copy.entity
            pairs = new_indices[copy.pairs]
            pairs = pairs[(pairs >= 0).all(1)]
            if d in links_onto:
                links = outcome.mesh.links[links_onto[d].get(tag, [])]
                pairs = np.unique(np.r_[pairs, links[links[:, 2] == copy.transform, :2]], axis=0)
            lines += [
                f"{d} {tag} {copy.master}",
                " ".join(map(repr, [len(copy.affine), *copy.affine.tolist()])),
                str(len(pairs)),
                *(f"{image} {original}" for original, image in tags[pairs].tolist()),
            ]
        with tempfile.TemporaryDirectory() as folder, quietly():
            path = Path(folder) / "periodic.msh"
            path.write_text("\n".join([*lines, "$EndPeriodic", ""]))
            gmsh.merge(str(path))
