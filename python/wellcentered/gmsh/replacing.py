"""Gives Gmsh's current model another mesh, in a time that is linear in its entities."""

from __future__ import annotations

import struct
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

import numpy as np

from .api import Entity, gmsh, quietly, with_options


@dataclass
class Nodes:
    entity: Entity
    tags: np.ndarray
    points: np.ndarray
    parameters: np.ndarray


@dataclass
class Elements:
    entity: Entity
    kind: int
    tags: np.ndarray
    nodes: np.ndarray  # a row of tags for each element


def _write_elements(path: Path, blocks: Sequence[Elements]) -> None:
    """As binary MSH 4.1, which refers to the nodes and entities that the model has."""
    tags = np.concatenate([block.tags for block in blocks])
    with path.open("wb") as file:
        file.write(b"$MeshFormat\n4.1 1 %d\n" % struct.calcsize("N") + struct.pack("i", 1))
        file.write(b"\n$EndMeshFormat\n$Elements\n")
        file.write(struct.pack("4N", len(blocks), len(tags), tags.min(), tags.max()))
        for block in blocks:
            file.write(struct.pack("3i", *block.entity, block.kind))
            file.write(struct.pack("N", len(block.tags)))
            file.write(np.column_stack([block.tags, block.nodes]).astype(np.uintp).tobytes())
        file.write(b"\n$EndElements\n")


def replace_mesh(nodes: Sequence[Nodes], elements: Sequence[Elements]) -> None:
    """The elements go through a file. Each call of addElements would index all nodes anew."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "elements.msh")
        _write_elements(path, elements)  # first, since it can fail
        gmsh.model.mesh.clear()
        for n in nodes:
            gmsh.model.mesh.addNodes(*n.entity, n.tags, n.points.ravel(), n.parameters.ravel())
        with quietly(), with_options({"Geometry.MatchGeomAndMesh": 0}):
            gmsh.merge(str(path))
