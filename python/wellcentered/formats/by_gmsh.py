"""Between Gmsh's model and `Contents`, and the formats that Gmsh reads and writes."""

from __future__ import annotations

import contextlib
import re
import signal
import threading
import uuid
from pathlib import Path
from typing import Iterator

import numpy as np

from .. import msh
from .._library import Error
from ..gmsh.api import gmsh, quietly, with_options
from ..gmsh.copies import merge_copies
from ..gmsh.model import KINDS, Model
from ..gmsh.replacing import Elements, Nodes, replace_mesh
from ..gmsh.saving import save
from ..gmsh.views import View, read_views
from ..simplices import as_labels
from .contents import Cells, Codec, Contents, Item, add_steps, grouped, list_steps, split_labels
from .paths import plain_name

# By Gmsh's type: meshio's, and its nodes in Gmsh's numbers if those differ.
_HEXAHEDRON20 = *range(9), 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15
_WEDGE15 = *range(7), 9, 7, 12, 14, 13, 8, 10, 11
_TYPES = {
    15: ("vertex", ()),
    1: ("line", ()),
    2: ("triangle", ()),
    3: ("quad", ()),
    4: ("tetra", ()),
    5: ("hexahedron", ()),
    6: ("wedge", ()),
    7: ("pyramid", ()),
    8: ("line3", ()),
    9: ("triangle6", ()),
    10: ("quad9", ()),
    16: ("quad8", ()),
    11: ("tetra10", (*range(8), 9, 8)),
    17: ("hexahedron20", _HEXAHEDRON20),
    12: ("hexahedron27", (*_HEXAHEDRON20, 22, 23, 21, 24, 20, 25, 26)),
    18: ("wedge15", _WEDGE15),
    13: ("wedge18", (*_WEDGE15, 15, 17, 16)),
    19: ("pyramid13", (*range(6), 8, 10, 6, 7, 9, 11, 12)),
}
_NUMBERS = {name: number for number, (name, _) in _TYPES.items()}
_STEMS = {"quadrangle": "quad", "tetrahedron": "tetra", "prism": "wedge"}
PHYSICAL, ELEMENTARY, ENTITY_IDS = "gmsh:physical", "gmsh:geometrical", "CellEntityIds"
_UNNAMED = re.compile(rf"Physical ({'|'.join(KINDS)}) (\d+)")


def start(verbose: bool | None = None) -> None:
    """Initializes Gmsh, if it is not. A script can tell that this program is reading it."""
    if not (hasattr(gmsh, "isInitialized") and gmsh.isInitialized()):
        interrupt = signal.getsignal(signal.SIGINT)
        gmsh.initialize(["wellcentered", "-setnumber", "WellCentered", "1"], False)
        if interrupt is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, interrupt)  # Gmsh has put its own in place
        gmsh.option.setNumber("General.Terminal", bool(verbose))


def can_write(suffix: str) -> bool:
    """MED and CGNS are not in every build."""
    needs = {".med": "Med", ".cgns": "Cgns"}.get(suffix)
    return not needs or needs in gmsh.option.getString("General.BuildOptions").split()


@contextlib.contextmanager
def other_model() -> Iterator[set[int]]:
    """An empty current model. Yields the tags of the views that were there before."""
    start()
    current, views = gmsh.model.getCurrent(), set(gmsh.view.getTags())
    with quietly():
        gmsh.model.add(uuid.uuid4().hex)
        try:
            yield views
        finally:
            for view in set(gmsh.view.getTags()) - views:
                gmsh.view.remove(view)
            gmsh.model.remove()
            gmsh.model.setCurrent(current)


def _cells(kind: int, rows: np.ndarray) -> Cells:
    if kind not in msh.SHAPE_OF:
        raise Error(f"elements of Gmsh's type {kind} are not known")
    shape = msh.SHAPE_OF[kind]
    name, order = _TYPES.get(kind, (f"{_STEMS.get(shape, shape)}{rows.shape[1]}:gmsh{kind}", ()))
    return Cells.of(name, rows[:, order] if order else rows)


def _add_view(contents: Contents, view: View, tags: dict[str, np.ndarray]) -> None:
    kind = view.steps[0].kind
    if kind not in tags:
        contents.unread.append(f'view "{view.name}", which has several values in each element')
        return
    order, steps = np.argsort(tags[kind]), []
    for step in view.steps:
        at = order[np.minimum(np.searchsorted(tags[kind], step.tags, sorter=order), len(order) - 1)]
        is_here = tags[kind][at] == step.tags
        steps.append(np.full((len(order), step.components), np.nan))
        steps[-1][at[is_here]] = np.asarray(step.values)[is_here]
    member = "point_data" if kind == "NodeData" else "cell_data"
    add_steps(contents, member, view.name, steps, [step.time for step in view.steps])


def _add_groups(contents: Contents, entities: list[tuple[int, int]], has_solids: bool) -> None:
    """An entity's least group gives the array. A group with no name is a set only if that does not
    tell its members. The solids of an STL file are entities with names."""
    groups = [sorted(map(int, gmsh.model.getPhysicalGroupsForEntity(*e))) for e in entities]
    sizes = [len(block) for block in contents.blocks]
    contents.cell_data[PHYSICAL] = np.repeat([[*tags, 0][0] for tags in groups], sizes).astype("i4")
    contents.cell_data[ELEMENTARY] = np.repeat([tag for _, tag in entities], sizes).astype("i4")
    hidden = {(d, tag) for (d, _), tags in zip(entities, groups) for tag in tags[1:]}
    members: dict[str, list[np.ndarray]] = {}
    for (d, entity), tags, (_, span) in zip(entities, groups, contents.spans()):
        names = [gmsh.model.getEntityName(d, entity)] if has_solids else []
        for tag in tags:
            unnamed = f"Physical {KINDS[d]} {tag}" if (d, tag) in hidden else ""
            names.append(gmsh.model.getPhysicalName(d, tag) or unnamed)
            contents.notes.setdefault("gmsh:tags", {})[d, names[-1]] = tag
        for name in dict.fromkeys(name for name in names if name):
            members.setdefault(name, []).append(np.arange(span.start, span.stop))
    contents.cell_sets = {name: np.concatenate(parts) for name, parts in members.items()}
    if not any(groups):
        contents.made_up.add(Item("cell_data", PHYSICAL))


def from_model(suffix: str, only_groups: bool = False, views: list[View] | None = None) -> Contents:
    """The contents of the current model, which is that of a file with that suffix."""
    model = Model()
    blocks = [
        block
        for block in model.blocks
        if not only_groups or len(gmsh.model.getPhysicalGroupsForEntity(*block.entity))
    ]
    if not blocks:
        raise Error("the mesh has no triangles or tetrahedra")
    is_used = np.full(len(model.tags), not only_groups)
    for block in blocks if only_groups else ():
        is_used[block.nodes] = True
    index_of = np.cumsum(is_used) - 1
    contents = Contents(model.points[is_used], [_cells(b.kind, index_of[b.nodes]) for b in blocks])
    contents.notes["stl:solids"] = suffix == ".stl" and len(blocks) > 1
    _add_groups(contents, [block.entity for block in blocks], contents.notes["stl:solids"])
    if suffix not in (".msh", ".bdf", ".unv"):
        contents.made_up.add(Item("cell_data", ELEMENTARY))
    tags = {
        "NodeData": model.tags[is_used],
        "ElementData": np.concatenate([b.tags for b in blocks]),
    }
    for view in read_views() if views is None else views:
        _add_view(contents, view, tags)
    if any(gmsh.model.mesh.getPeriodicNodes(*e)[0] != e[1] for e in model.entities):
        contents.unread.append("the periodic links")
    return contents


def _group_tags(
    contents: Contents, physical: np.ndarray
) -> dict[tuple[int, int], tuple[str, np.ndarray]]:
    """The name and the cells of each physical group, by its dimension and tag."""
    dimensions = contents.for_each_cell(lambda block: block.dim)
    groups = {
        (key % 4, key // 4): ("", cells)
        for key, cells in grouped(4 * physical.astype(np.int64) + dimensions)
        if key >= 4
    }
    known = contents.notes.get("gmsh:tags", {})
    last = max([0, *known.values(), *(tag for _, tag in groups)])
    for name, members in contents.cell_sets.items():
        unnamed = _UNNAMED.fullmatch(name)
        for d, rows in grouped(dimensions[members]):
            cells = members[rows]
            alike = groups.get((d, int(physical[cells[0]])), ("taken", cells))
            if unnamed or (d, name) in known:
                tag = int(unnamed[2]) if unnamed else known[d, name]
            elif not alike[0] and np.array_equal(alike[1], cells):
                tag = int(physical[cells[0]])
            else:
                tag = last = last + 1
            cells = np.union1d(cells, groups.get((d, tag), ("", cells))[1])
            groups[d, tag] = "" if unnamed else name, cells
    return groups


def add_elements(contents: Contents, numbers_all_groups: bool) -> None:
    """An entity has the same groups throughout. It keeps its tag unless that splits it.

    numbers_all_groups: the format has one series of tags for all dimensions."""
    regions = contents.regions()
    is_usable = regions is not None and regions.min() >= 0 and regions.max() < 2**31
    regions = regions if is_usable and regions is not None else np.zeros(contents.cell_count, int)
    physical = contents.cell_data.get(PHYSICAL, regions)
    elementary = contents.cell_data.get(ELEMENTARY, regions)
    groups = _group_tags(contents, physical)
    for d, tag in sorted(groups) if numbers_all_groups else ():
        if any((higher, tag) in groups for higher in range(d + 1, 4)):
            unused = 1 + max(other for _, other in groups)
            groups[d, unused] = groups.pop((d, tag))
    dimensions, last = contents.for_each_cell(lambda b: b.dim), int(elementary.max())
    labels = split_labels(
        as_labels(len(physical), dimensions, elementary), (cells for _, cells in groups.values())
    )
    tags: dict[int, tuple[int, int]] = {}  # the entity of each label
    taken = set()
    for label, cells in grouped(labels):
        entity = int(dimensions[cells[0]]), int(elementary[cells[0]])
        if entity[1] < 1 or entity in taken:
            entity = entity[0], (last := max(last, 0) + 1)
        tags[label] = entity
        taken.add(entity)
        gmsh.model.addDiscreteEntity(*entity)
    elements = []
    for block, span in contents.spans():
        kind = _NUMBERS.get(block.type) or int(block.type.partition(":gmsh")[2] or 0)
        if not kind:
            raise Error(f"Gmsh has no {block.type} cells")
        order = _TYPES.get(kind, ("", ()))[1]
        rows = (block.data[:, np.argsort(order)] if order else block.data) + 1
        for label, cells in grouped(labels[span]):
            elements.append(Elements(tags[label], kind, span.start + cells + 1, rows[cells]))
    numbers = np.arange(1, len(contents.points) + 1)
    replace_mesh([Nodes(max(taken), numbers, contents.points, np.zeros(0))], elements)
    for (d, tag), (name, cells) in sorted(groups.items()):
        entities = [tags[label][1] for label in np.unique(labels[cells]).tolist()]
        gmsh.model.addPhysicalGroup(d, entities, tag)
        if name:
            gmsh.model.setPhysicalName(d, tag, name)
            for solid in entities if contents.notes.get("stl:solids") else ():
                gmsh.model.setEntityName(d, solid, name)


def _add_views(contents: Contents) -> list[int]:
    views = []
    for member, kind in ("point_data", "NodeData"), ("cell_data", "ElementData"):
        for name, steps, times in list_steps(contents, member):
            if name in (PHYSICAL, ELEMENTARY) or Item(member, name) in contents.made_up:
                continue
            views.append(gmsh.view.add(name))
            for index, (step, time) in enumerate(zip(steps, times)):
                rows = np.asarray(step, float).reshape(len(step), -1)
                known = np.flatnonzero(~np.isnan(rows).all(1))
                gmsh.view.addHomogeneousModelData(
                    views[-1],
                    index,
                    gmsh.model.getCurrent(),
                    kind,
                    known + 1,
                    rows[known].ravel(),
                    float(time),
                    rows.shape[1],
                )
    return views


def read(path: Path) -> Contents:
    """Reads a file that Gmsh has written, and leaves its current model as it is."""
    with other_model() as old_views, plain_name(path) as name:
        gmsh.merge(name)
        tags = [tag for tag in gmsh.view.getTags() if tag not in old_views]
        if path.suffix == ".msh" and msh.version_of(path)[0] < 3:
            merge_copies(tags)
        return from_model(path.suffix, views=read_views(tags))


def codec(suffix: str, msh_version: float) -> Codec:
    """That of a format that Gmsh both writes and reads."""

    def write(contents: Contents, path: Path) -> None:
        options = {
            "Mesh.MshFileVersion": msh_version,
            "Mesh.Binary": suffix == ".msh" and msh_version < 3,
            "Mesh.BdfFieldFormat": 2,  # the longest numbers
            "Mesh.StlOneSolidPerSurface": bool(contents.notes.get("stl:solids")),
            "Mesh.SaveAll": 1,
            "Mesh.ScalingFactor": 1,
        }
        with other_model(), with_options(options), plain_name(path) as name:
            add_elements(contents, suffix == ".unv")
            save(Path(name), read_views(_add_views(contents) if suffix == ".msh" else []))

    return Codec(read, write, precision=1e-8 if suffix == ".bdf" else 1e-13)
