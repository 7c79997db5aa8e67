"""Periodic nodes. The API reads them, but only a file can set them."""
from __future__ import annotations

import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._library import POINT_FROZEN
from ..optimizer import Outcome
from ..simplices import Simplices
from .api import Entity, gmsh, quietly
from .model import KINDS, Model

_MATCHING = 1e-6  # of the model's extent; text files round nodes and transforms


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

    def _fit(self, copy: Copy, transforms: list[np.ndarray]) -> int:
        points = self.model.points
        originals, images = points[copy.pairs[:, 0]], points[copy.pairs[:, 1]]
        stated = [copy.affine[:12].reshape(3, 4)] if len(copy.affine) == 16 else []
        tolerance = _MATCHING * np.ptp(points, axis=0).max()
        for matrix in stated + transforms + [np.c_[np.eye(3), images[0] - originals[0]]]:
            if abs(originals @ matrix[:, :3].T + matrix[:, 3] - images).max() <= tolerance:
                known = [i for i, other in enumerate(transforms) if np.array_equal(matrix, other)]
                transforms += [] if known else [matrix]
                return known[0] if known else len(transforms) - 1
        return -1

    def attach(self, mesh: Simplices) -> None:
        transforms: list[np.ndarray] = []
        links = [mesh.links]
        for copy in self.copies:
            if len(copy.pairs) == 0:
                continue
            copy.transform = self._fit(copy, transforms)
            if copy.transform >= 0:
                links.append(np.c_[copy.pairs, np.full(len(copy.pairs), copy.transform)])
                continue
            warnings.warn(
                f"No affine transform relates the nodes of periodic "
                f"{KINDS[copy.entity[0]]} {copy.entity[1]}: they stay fixed"
            )
            mesh.flag_points(copy.pairs.ravel(), POINT_FROZEN)
        mesh.links = np.unique(np.concatenate(links), axis=0)
        mesh.transforms = np.reshape(transforms, (-1, 12))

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
