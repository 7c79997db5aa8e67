"""Periodic nodes. The API reads them, but only a file can set them."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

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
        linker = Linker(mesh) if self.copies else None
        for copy in self.copies:
            if linker and len(copy.pairs):
                name = f"periodic {KINDS[copy.entity[0]]} {copy.entity[1]}"
                copy.transform = linker.add(name, copy.pairs, copy.affine)

    def restore(self, outcome: Outcome, tags: np.ndarray) -> None:
        """Gives the rewritten mesh, whose nodes have `tags`, its pairs."""
        if not self.copies:
            return
        lines = ["$MeshFormat", "4.1 0 8", "$EndMeshFormat", "$Periodic", str(len(self.copies))]
        links, new_indices = outcome.mesh.links, outcome.new_indices()
        for copy in self.copies:
            d, tag = copy.entity
            pairs = new_indices[copy.pairs]
            pairs = pairs[(pairs >= 0).all(1)]
            if d in outcome.mesh.corners:
                nodes = outcome.mesh.points_of(d)[outcome.mesh.labels[d] == tag]
                is_here = (links[:, 2] == copy.transform) & np.isin(links[:, 1], nodes)
                pairs = np.unique(np.r_[pairs, links[is_here, :2]], axis=0)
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
