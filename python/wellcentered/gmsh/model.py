"""A copy of the mesh of Gmsh's current model."""
from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._layers import CORNER_COUNTS, PRISM, QUADRANGLE
from .._library import POINT_FIXED, POINT_FROZEN, Error
from ..high_order import Layout
from ..simplices import Simplices
from .api import Entity, gmsh

KINDS = "Point", "Curve", "Surface", "Volume"
_SIMPLEX_NAMES = "Point", "Line", "Triangle", "Tetrahedron"
_LAYER_TYPES = {3: QUADRANGLE, 6: PRISM}  # by Gmsh's number for the linear element


@dataclass
class Block:
    """The elements of one type on one entity."""

    entity: Entity
    kind: int
    tags: np.ndarray
    nodes: np.ndarray  # indices of the model's points
    is_simplex: bool
    corner_count: int


def _signed(tags: Any) -> np.ndarray:
    """Gmsh's are unsigned, and need no copy."""
    array = np.asarray(tags)
    return array.view(np.int64) if array.dtype == np.uint64 else array.astype(np.int64, copy=False)


@functools.cache
def _properties(kind: int) -> tuple[Any, ...]:
    return gmsh.model.mesh.getElementProperties(kind)


class Model:
    def __init__(self) -> None:
        self.entities: list[Entity] = [(int(d), int(tag)) for d, tag in gmsh.model.getEntities()]
        self.is_partitioned = any(gmsh.model.getParent(*e)[0] >= 0 for e in self.entities)
        nodes = [gmsh.model.mesh.getNodes(*entity) for entity in self.entities]
        self.tags = np.concatenate([np.zeros(0, np.int64)] + [np.int64(n[0]) for n in nodes])
        self.points = np.concatenate([np.zeros(0)] + [n[1] for n in nodes]).reshape(-1, 3)
        self.owners = np.repeat(np.arange(len(nodes)), [len(n[0]) for n in nodes])
        self.parameters = np.full((len(self.tags), 2), np.nan)
        first = 0
        for (d, _), (tags, _, parameters) in zip(self.entities, nodes):
            if d in (1, 2) and len(parameters) == d * len(tags):
                self.parameters[first : first + len(tags), :d] = np.reshape(parameters, (-1, d))
            first += len(tags)
        self._index_of = np.r_[-1, np.argsort(self.tags, kind="stable"), -1]  # if tags are 1 to n
        self._by_tag = self._index_of[1:-1]
        self._sorted_tags = self.tags[self._by_tag]
        self.blocks = [
            self._read_block(entity, *block)
            for entity in self.entities
            for block in zip(*gmsh.model.mesh.getElements(*entity))
            if len(block[1])
        ]
        self.taken: dict[int, list[Block]] = {}  # by dimension, as the core has them

    def find(self, tags: Any) -> np.ndarray:
        """The indices of nodes, or -1."""
        wanted = _signed(tags)
        if len(self.tags) == 0:
            return np.full(wanted.shape, -1)
        if self._sorted_tags[0] == 1 and self._sorted_tags[-1] == len(self.tags):
            return self._index_of.take(wanted, mode="clip")
        at = np.minimum(np.searchsorted(self._sorted_tags, wanted), len(self.tags) - 1)
        return np.where(self._sorted_tags[at] == wanted, self._by_tag[at], -1)

    def _read_block(self, entity: Entity, kind: int, tags: Any, nodes: Any) -> Block:
        name, _, _, _, _, corner_count = _properties(kind)
        indices = self.find(nodes).reshape(len(tags), -1)
        if indices.min() < 0:
            raise Error(f"{KINDS[entity[0]]} {entity[1]} has an element whose node is on no entity")
        return Block(
            entity,
            int(kind),
            _signed(tags),
            indices,
            name.startswith(_SIMPLEX_NAMES[entity[0]]),
            corner_count,
        )

    def _choose_cells(self, chosen: set[Entity], fixed: set[Entity]) -> list[Block]:
        meshed = [block for block in self.blocks if block.entity[0] >= 2]
        if not meshed:
            raise Error("there is no mesh yet: mesh the model in 2D or 3D first")
        if not any(block.is_simplex for block in meshed):
            raise Error("the mesh has no triangles or tetrahedra, only cells of other types")
        wanted = [b for b in meshed if b.is_simplex and (not chosen or _whole(b.entity) in chosen)]
        top = max((block.entity[0] for block in wanted), default=0)
        cells = [
            b for b in wanted if b.entity[0] == top == _whole(b.entity)[0] and b.entity not in fixed
        ]
        if not cells:
            raise Error("groups and fixed_groups leave no triangles or tetrahedra to work on")
        return cells

    def _off_volumes(self, cells: list[Block]) -> list[Block]:
        in_volume = np.zeros(len(self.tags), bool)
        for block in self.blocks:
            in_volume[block.nodes] |= block.entity[0] == 3
        free = [block for block in cells if not in_volume[block.nodes].all(1).any()]
        if not free:
            raise Error(
                "these triangles bound a volume mesh, and can change only with its "
                "tetrahedra or linear prisms"
            )
        return free

    def _has_layers(self) -> bool:
        is_linear = all(b.nodes.shape[1] == b.corner_count for b in self.blocks)
        return is_linear and any(_LAYER_TYPES.get(block.kind) == PRISM for block in self.blocks)

    def simplices(
        self, chosen: set[Entity], fixed: set[Entity], will_change: bool = True
    ) -> Simplices:
        """The cells to work on, and the elements below them. All others stay, and conform."""
        has_layers = will_change and not chosen and self._has_layers()
        if has_layers:
            solids = [b for b in self.blocks if b.entity[0] == 3 and b.entity not in fixed]
            cells, top = [block for block in solids if block.is_simplex], 3
        else:
            cells = self._choose_cells(chosen, fixed)
            top = cells[0].entity[0]
        if will_change and top == 2 and any(block.entity[0] == 3 for block in self.blocks):
            cells = self._off_volumes(cells)
        self.taken = {top: cells} if cells else {}
        mesh = Simplices(self.points, {}, point_ids=self.tags, merges_soup=True)
        mesh.flag_points(np.array([d == 0 for d, _ in self.entities])[self.owners], POINT_FIXED)
        cell_ids = set(map(id, cells))
        for block in self.blocks:
            d = block.entity[0]
            # Gmsh gives the pole of a sphere a line from a node to itself.
            is_collapsed = d == 1 and (block.nodes[:, 0] == block.nodes[:, 1]).any()
            is_below = will_change and d < top and block.is_simplex and not is_collapsed
            is_layer = has_layers and block.kind in _LAYER_TYPES
            if is_below or is_layer:
                self.taken.setdefault(_LAYER_TYPES.get(block.kind, d), []).append(block)
            if block.entity in fixed or not (is_below or is_layer or id(block) in cell_ids):
                mesh.flag_points(block.nodes.ravel(), POINT_FROZEN)
        for d, blocks in self.taken.items():
            rows = [block.nodes[:, : CORNER_COUNTS[d]] for block in blocks]
            mesh.corners[d] = np.concatenate(rows).astype(np.int32)
            mesh.element_ids[d] = np.concatenate([block.tags for block in blocks])
            mesh.labels[d] = np.repeat(
                [_whole(block.entity)[1] for block in blocks], [len(block.tags) for block in blocks]
            ).astype(np.int32)
            _add_nodes(mesh, d, blocks)
            for entity in {_whole(block.entity) for block in blocks if will_change and d > 0}:
                mesh.names[d, entity[1]] = _name_of(entity)
        return mesh


def _add_nodes(mesh: Simplices, d: int, blocks: list[Block]) -> None:
    ends = np.cumsum([len(block.tags) for block in blocks])
    for block, end in zip(blocks, ends):
        if block.nodes.shape[1] > block.corner_count:
            places = np.reshape(_properties(block.kind)[4], (-1, d))
            layout = Layout(((places + 1) / 2 if d == 1 else places)[d + 1 :])
            mesh.high_order.add(
                ends[-1], np.arange(end - len(block.tags), end), layout, block.nodes[:, d + 1 :]
            )


def _whole(entity: Entity) -> Entity:
    """The entity that a partition was cut from, or the entity itself."""
    dimension, tag = gmsh.model.getParent(*entity)
    return (dimension, tag) if dimension >= 0 else entity


def _name_of(entity: Entity) -> str:
    """What the report calls it: its tag and its physical groups."""
    d, tag = entity
    names = {
        g: gmsh.model.getPhysicalName(d, g) for g in gmsh.model.getPhysicalGroupsForEntity(d, tag)
    }
    groups = ", ".join(f'"{name}"' if name else f"group {g}" for g, name in names.items())
    return f"{KINDS[d].lower()} {tag}" + (f" ({groups})" if groups else "")


def _groups_called(item: str, option: str) -> list[Entity]:
    groups = gmsh.model.getPhysicalGroups()
    named = [group for group in groups if gmsh.model.getPhysicalName(*group).strip() == item]
    tagged = [(d, tag) for d, tag in groups if item in (str(tag), f"{KINDS[d]} {tag}")]
    if not named and len(tagged) > 1:
        raise Error(
            f"{option}: several physical groups have the tag {item}; write "
            + " or ".join(f'"{KINDS[d]} {tag}"' for d, tag in tagged)
        )
    return named or tagged


def entities_of_groups(given: Any, option: str) -> set[Entity]:
    """From a name or tag, a list of them, or text with commas."""
    items = [given] if isinstance(given, str) or not hasattr(given, "__iter__") else given
    entities: set[Entity] = set()
    for item in filter(None, (str(item).strip() for item in items)):
        groups = _groups_called(item, option)
        if not groups and "," not in item:
            raise Error(f'{option}: no physical group is called "{item}"')
        entities |= set() if groups else entities_of_groups(item.split(","), option)
        entities |= {
            _whole((d, int(tag)))
            for d, group in groups
            for tag in gmsh.model.getEntitiesForPhysicalGroup(d, group)
        }
    return entities
