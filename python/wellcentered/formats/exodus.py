"""Exodus II, through netCDF. meshio drops its side sets, ids, element variables and steps."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, Iterable

import numpy as np

from .._library import Error, require
from ..regions import USUAL_NAMES
from ..simplices import as_labels, as_points
from .contents import (
    Cells,
    Codec,
    Contents,
    Item,
    add_steps,
    list_steps,
    merge_copies,
    only_tagged_facets,
    unused_name,
)
from .paths import plain_name

_BLOCK_IDS = "ObjectId"
# By the first letters of Exodus's name and the number of nodes.
_TYPES = {
    **{(start, 2): "line" for start in ("BAR", "BEA", "TRU")},
    **{(start, 3): "line3" for start in ("BAR", "BEA", "TRU")},
    **{(start, 4): "quad" for start in ("QUA", "SHE")},
    ("SPH", 1): "vertex",
    ("SHE", 3): "triangle",
    ("TRI", 3): "triangle",
    ("TRI", 6): "triangle6",
    ("QUA", 8): "quad8",
    ("QUA", 9): "quad9",
    ("TET", 4): "tetra",
    ("TET", 10): "tetra10",
    ("HEX", 8): "hexahedron",
    ("WED", 6): "wedge",
    ("PYR", 5): "pyramid",
}
_NAMES = {
    "vertex": "SPHERE",
    "line": "BAR2",
    "line3": "BAR3",
    "triangle": "TRI3",
    "triangle6": "TRI6",
    "quad": "QUAD4",
    "quad8": "QUAD8",
    "quad9": "QUAD9",
    "tetra": "TETRA",
    "tetra10": "TETRA10",
    "hexahedron": "HEX8",
    "wedge": "WEDGE",
    "pyramid": "PYRAMID",
}
# The nodes of sides 1, 2, ... of an element that fills its space.
_SIDES = {
    "triangle": ("01", "12", "20"),
    "triangle6": ("013", "124", "205"),
    "quad": ("01", "12", "23", "30"),
    "quad8": ("014", "125", "236", "307"),
    "quad9": ("014", "125", "236", "307"),
    "tetra": ("013", "123", "032", "021"),
    "tetra10": ("013487", "123598", "032796", "021654"),
    "hexahedron": ("0154", "1265", "2376", "0473", "0321", "4567"),
    "wedge": ("0143", "1254", "0352", "021", "345"),
    "pyramid": ("014", "124", "234", "043", "0321"),
}
_FACETS = {(2, 2): "line", (2, 3): "line3", (3, 3): "triangle", (3, 4): "quad", (3, 6): "triangle6"}
_READ = re.compile(
    r"coord[xyz]?|coor_names|time_whole|connect\d+|(eb|ns|ss)_(status|prop1|names)|elem_var_tab"
    r"|(node_ns|elem_ss|side_ss)\d+|name_(nod|elem|glo)_var|vals_(nod|glo)_var\d*"
    r"|vals_elem_var\d+eb\d+|qa_records|info_records"
)
_COPIED = "qa_records", "info_records"


def _texts(file: Any, name: str, count: int) -> list[str]:
    if name not in file.variables:
        return [""] * count
    return [row.tobytes().split(b"\0")[0].decode(errors="replace").strip() for row in file[name][:]]


def _entities(file: Any, prefix: str, dimension: str) -> list[tuple[int, int, str]]:
    """The number from 1, the id and the name of each block or set."""
    count = len(file.dimensions.get(dimension, ()))
    has_ids = f"{prefix}_prop1" in file.variables
    ids = file[f"{prefix}_prop1"][:].tolist() if has_ids else range(1, count + 1)
    return list(zip(range(1, count + 1), ids, _texts(file, f"{prefix}_names", count)))


def _is_implied(name: str, values: np.ndarray) -> bool:
    """Whether a variable says only what holds without it."""
    if name.endswith("_map"):
        return np.array_equal(values, np.arange(1, len(values) + 1))
    return name.startswith("dist_fact") and bool((values == 1).all())


class _Reader:
    def __init__(self, file: Any) -> None:
        self.file = file
        axes = [file[f"coord{axis}"][:] for axis in "xyz" if f"coord{axis}" in file.variables]
        points = np.transpose(axes or file["coord"][:])
        self.contents = Contents(as_points(points), [])
        self.space = points.shape[1]
        self.notes: dict[str, Any] = {"space": self.space, "types": {}, "ids": {}, "parts": {}}
        self.notes["title"] = getattr(file, "title", "")
        self.notes["copied"] = {
            name: (file[name].dimensions, file[name][:])
            for name in _COPIED
            if name in file.variables
        }
        self.contents.notes["exodus"] = self.notes
        self.numbers: list[int] = []  # of the blocks that have elements

    def name_set(self, sets: dict[str, np.ndarray], kind: str, id: int, name: str) -> str:
        key = unused_name(name or f"{kind} {id}", sets)
        self.notes["ids"][kind, key] = id, name
        return key

    def read_blocks(self) -> None:
        contents, ids = self.contents, []
        for number, id, name in _entities(self.file, "eb", "num_el_blk"):
            if (rows := self.file.variables.get(f"connect{number}")) is None:
                continue
            kind = _TYPES.get((rows.elem_type[:3].upper(), rows.shape[1]))
            if not kind:
                raise ValueError(f"elements of type {rows.elem_type} are not known")
            if name:
                key = self.name_set(contents.cell_sets, "block", id, name)
                contents.cell_sets[key] = contents.cell_count + np.arange(len(rows))
            contents.blocks.append(Cells.of(kind, rows[:] - 1))
            self.notes["types"][id, kind] = rows.elem_type
            self.numbers.append(number)
            ids.append(np.full(len(rows), id))
        contents.cell_data[_BLOCK_IDS] = np.concatenate(ids)

    def read_side_set(self, number: int) -> list[Cells] | None:
        """None if some are the sides of shells or beams."""
        cells, sides = self.file[f"elem_ss{number}"][:] - 1, self.file[f"side_ss{number}"][:]
        found = []
        for block, span in self.contents.spans():
            is_here = (cells >= span.start) & (cells < span.stop)
            for side, nodes in enumerate(_SIDES.get(block.type, ()), 1):
                rows = block.data[cells[is_here & (sides == side)] - span.start]
                if len(rows) and block.dim == self.space:
                    kind = _FACETS[block.dim, len(nodes)]
                    found.append(Cells.of(kind, rows[:, [*map(int, nodes)]]))
        return found if sum(map(len, found)) == len(cells) else None

    def read_sets(self) -> None:
        contents = self.contents
        for number, id, name in _entities(self.file, "ns", "num_node_sets"):
            if f"node_ns{number}" in self.file.variables:
                key = self.name_set(contents.point_sets, "nodeset", id, name)
                contents.point_sets[key] = np.unique(self.file[f"node_ns{number}"][:] - 1)
        for number, id, name in _entities(self.file, "ss", "num_side_sets"):
            facets = self.read_side_set(number) if f"elem_ss{number}" in self.file.variables else []
            if facets is None:
                contents.unread.append(f"side set {id}, of shells or beams")
            elif facets:
                key, first = (
                    self.name_set(contents.cell_sets, "sideset", id, name),
                    contents.cell_count,
                )
                contents.blocks += facets
                contents.cell_sets[key] = np.arange(first, contents.cell_count)
        ids = contents.cell_data[_BLOCK_IDS]
        contents.cell_data[_BLOCK_IDS] = np.pad(ids, (0, contents.cell_count - len(ids)))

    def element_values(self, variable: int, steps: int) -> np.ndarray:
        values = np.full((steps, self.contents.cell_count), np.nan)
        for number, (_, span) in zip(self.numbers, self.contents.spans()):
            if f"vals_elem_var{variable}eb{number}" in self.file.variables:
                values[:, span] = self.file[f"vals_elem_var{variable}eb{number}"][:]
        return values

    def node_values(self, variable: int, _: int) -> np.ndarray:
        if "vals_nod_var" in self.file.variables:
            return self.file["vals_nod_var"][:, variable - 1]
        return self.file[f"vals_nod_var{variable}"][:]

    def read_variables(self) -> None:
        steps = len(self.file.dimensions.get("time_step", ()))
        has_times = "time_whole" in self.file.variables
        self.notes["times"] = times = self.file["time_whole"][:] if has_times else np.zeros(steps)
        for member, kind, values_of in (
            ("point_data", "nod", self.node_values),
            ("cell_data", "elem", self.element_values),
        ):
            names = _texts(self.file, f"name_{kind}_var", 0) if steps else []
            for name, parts in _vectors(names).items():
                columns = [values_of(names.index(part) + 1, steps) for part in parts]
                values = columns[0] if len(parts) == 1 else np.stack(columns, -1)
                add_steps(self.contents, member, name, list(values), times.tolist())
                self.notes["parts"][name] = parts
        self.notes["global"] = _texts(self.file, "name_glo_var", 0)
        for i, name in enumerate(self.notes["global"]):
            self.contents.field_data[name] = self.file["vals_glo_var"][:, i]


def _vectors(names: list[str]) -> dict[str, list[str]]:
    """The variables that make up each field: uX, uY and uZ, or u_1, u_2 and so on."""
    fields, taken = dict[str, list[str]](), set[str]()
    for name in names:
        stem, parts = name, [name]
        if name.endswith("X") and {name[:-1] + "Y", name[:-1] + "Z"} <= set(names):
            stem, parts = name[:-1], [name[:-1] + axis for axis in "XYZ"]
        while name.endswith("_1") and f"{name[:-2]}_{len(parts) + 1}" in names:
            stem, parts = name[:-2], [*parts, f"{name[:-2]}_{len(parts) + 1}"]
        if name not in taken:
            fields[unused_name(stem, fields)] = parts
            taken.update(parts)
    return fields


def _read(path: Path) -> Contents:
    netcdf = require("netCDF4", "Reading Exodus")
    with plain_name(path) as name, netcdf.Dataset(name) as file:
        file.set_auto_maskandscale(False)
        file.set_auto_chartostring(False)
        reader = _Reader(file)
        reader.read_blocks()
        reader.read_sets()
        reader.read_variables()
        reader.contents.unread += [
            f'the variable "{name}"'
            for name, variable in file.variables.items()
            if not _READ.fullmatch(name) and not _is_implied(name, variable[...])
        ]
    return merge_copies(reader.contents.merged())


def _space_of(contents: Contents) -> int:
    is_flat = contents.is_planar and contents.dimension == 2
    return contents.notes.get("exodus", {}).get("space", 2) if is_flat else 3


def _find_sides(contents: Contents, facets: Iterable[np.ndarray]) -> list[tuple[int, int] | None]:
    """For each row of nodes, an element and its side, from 1: if possible one that faces alike."""
    wanted, sides = [tuple(row.tolist()) for row in facets], dict[tuple, list]()
    is_used = np.zeros(len(contents.points), bool)
    is_used[[node for row in wanted for node in row]] = True
    for block, span in contents.spans():
        for side, nodes in enumerate(_SIDES.get(block.type, ()), 1):
            rows = block.data[:, [*map(int, nodes)]]
            for cell in np.flatnonzero(is_used[rows].all(1) & (block.dim == _space_of(contents))):
                row = rows[cell].tolist()
                sides.setdefault(tuple(sorted(row)), []).append((row, span.start + cell + 1, side))

    def follower(row: Any, node: int) -> int:
        corners = list(row[: {2: 2, 3: 3, 4: 4, 6: 3}[len(row)] if contents.dimension == 3 else 2])
        return (
            corners[0] if len(corners) == 2 else corners[(corners.index(node) + 1) % len(corners)]
        )

    def side_of(row: tuple) -> tuple[int, int] | None:
        found = sides.get(tuple(sorted(row)), [])
        found = [s for s in found if follower(s[0], row[0]) == follower(row, row[0])] or found
        return found[0][1:] if found else None

    return [side_of(row) for row in wanted]


def _is_element(contents: Contents) -> np.ndarray:
    """A facet of elements that fill their space is a side, unless it came as an element."""
    dimensions = contents.for_each_cell(lambda block: block.dim)
    is_element = (dimensions != contents.dimension - 1) | (
        contents.dimension != _space_of(contents)
    )
    if "exodus" in contents.notes and _BLOCK_IDS in contents.cell_data:
        is_element |= contents.cell_data[_BLOCK_IDS] != 0
    return is_element


def _prepare(contents: Contents) -> Contents:
    if "exodus" in contents.notes or _is_element(contents).all():
        return contents
    contents = only_tagged_facets(contents)
    is_side, arrays = ~_is_element(contents), dict(contents.cell_data)
    for name, values in contents.cell_data.items():
        if values.dtype.kind in "biuf" and is_side.any():
            is_region = name in USUAL_NAMES and values.dtype.kind in "iu"
            arrays[name] = values.copy() if is_region else values.astype(float)
            arrays[name][is_side] = 0 if is_region else np.nan
    told = (
        a for n, a in contents.cell_data.items() if Item("cell_data", n) not in contents.made_up
    )
    is_lost = any(np.nan_to_num(a[is_side]).any() for a in told if a.dtype.kind in "biuf")
    unread = contents.unread + ["the values of cell data on side sets"] * is_lost
    return replace(contents, cell_data=arrays, unread=unread)


class _Writer:
    def __init__(self, file: Any, contents: Contents) -> None:
        self.file, self.given, self.notes = file, contents, contents.notes.get("exodus", {})
        self.is_element = _is_element(contents)
        elements = contents.select(self.is_element)
        regions = elements.cell_data.get(_BLOCK_IDS, elements.regions())
        if regions is None:
            regions = np.ones(elements.cell_count, int)
            for members in elements.cell_sets.values():
                regions = 1 + as_labels(len(regions), regions, elements.mask(members))
        self.contents, self.ids = elements.sorted_by(regions)
        if len(set(self.ids)) < len(self.ids):  # a block has one type
            self.ids = list(range(1, len(self.ids) + 1))

    def add(self, name: str, dimensions: Iterable[str], values: Any, kind: str = "i4") -> Any:
        for dimension, size in zip(dimensions, np.shape(values)):
            if dimension not in self.file.dimensions:
                self.file.createDimension(dimension, size)
        variable = self.file.createVariable(name, kind, tuple(dimensions))
        variable[:] = values
        return variable

    def add_names(self, name: str, dimension: str, texts: Iterable[str]) -> None:
        rows = np.array([text.encode()[:255] for text in texts], "S256")
        self.add(name, (dimension, "len_name"), rows.view("S1").reshape(-1, 256), "S1")

    def add_entities(self, prefix: str, dimension: str, ids: list[int], names: list[str]) -> None:
        if ids:
            self.add(f"{prefix}_status", [dimension], np.ones(len(ids), int))
            self.add(f"{prefix}_prop1", [dimension], ids).setncattr("name", "ID")
            self.add_names(f"{prefix}_names", dimension, names)

    def add_sets(self, prefix: str, dimension: str, kind: str, keys: Iterable[str]) -> None:
        known = self.notes.get("ids", {})
        first = 1 + max((id for id, _ in known.values()), default=0)
        sets = [known.get((kind, key), (first + i, key)) for i, key in enumerate(keys)]
        self.add_entities(prefix, dimension, [id for id, _ in sets], [name for _, name in sets])

    def write_mesh(self) -> None:
        contents, space, names = self.contents, _space_of(self.contents), []
        self.file.createDimension("num_elem", contents.cell_count)
        self.add_names("coor_names", "num_dim", "xyz"[:space])
        for axis, values in zip("xyz"[:space], contents.points.T):
            self.add(f"coord{axis}", ["num_nodes"], values, "f8")
        for i, ((block, span), id) in enumerate(zip(contents.spans(), self.ids), 1):
            rows = self.add(
                f"connect{i}", (f"num_el_in_blk{i}", f"num_nod_per_el{i}"), block.data + 1
            )
            rows.elem_type = self.notes.get("types", {}).get((id, block.type), _NAMES[block.type])
            cells = np.arange(span.start, span.stop)
            alike = [
                n for n, members in contents.cell_sets.items() if np.array_equal(members, cells)
            ]
            names.append(alike[0] if alike else "")
        self.add_entities("eb", "num_el_blk", self.ids, names)

    def write_sets(self) -> None:
        given = self.given
        for i, members in enumerate(given.point_sets.values(), 1):
            self.add(f"node_ns{i}", [f"num_nod_ns{i}"], members + 1)
        self.add_sets("ns", "num_node_sets", "nodeset", given.point_sets)
        names = [n for n, members in given.cell_sets.items() if not self.is_element[members].any()]
        bare = replace(given, cell_data={}, cell_sets={})
        parts = [bare.select(given.mask(given.cell_sets[name])).blocks for name in names]
        sides = iter(_find_sides(self.contents, (r for p in parts for b in p for r in b.data)))
        for i, name in enumerate(names, 1):
            pairs: list[Any] = [next(sides) for _ in given.cell_sets[name]]
            if None in pairs:
                raise Error(f'the group "{name}" has a facet of no element')
            for variable, values in zip(("elem_ss", "side_ss"), zip(*pairs)):
                self.add(f"{variable}{i}", [f"num_side_ss{i}"], values)
        self.add_sets("ss", "num_side_sets", "sideset", names)

    def columns(self, member: str, count: int) -> dict[str, np.ndarray]:
        """The (steps, values) of each variable. A field with one step has it at all times."""
        found: dict[str, np.ndarray] = {}
        for name, steps, _ in list_steps(self.contents, member):
            is_made_up = Item(member, name) in self.contents.made_up
            if name != _BLOCK_IDS and not is_made_up and len(steps) in (1, count):
                values = np.stack(steps * (count // len(steps))).reshape(count, len(steps[0]), -1)
                width = values.shape[2]
                parts = [name] if width == 1 else [f"{name}_{i + 1}" for i in range(width)]
                found.update(
                    zip(self.notes.get("parts", {}).get(name, parts), values.T.swapaxes(1, 2))
                )
        return found

    def write_variables(self) -> None:
        fields = [
            t for m in ("point_data", "cell_data") for _, _, t in list_steps(self.contents, m)
        ]
        times = max([self.notes.get("times", []), *fields, [0]], key=len)
        self.add("time_whole", ["time_step"], times, "f8")
        nodal, elemental = (self.columns(m, len(times)) for m in ("point_data", "cell_data"))
        for i, values in enumerate(nodal.values(), 1):
            self.add(f"vals_nod_var{i}", ("time_step", "num_nodes"), values, "f8")
        spans = [span for _, span in self.contents.spans()]
        table = np.array([[not np.isnan(v[:, s]).all() for v in elemental.values()] for s in spans])
        for block, variable in zip(*np.nonzero(table)):
            values = list(elemental.values())[variable][:, spans[block]]
            dimensions = "time_step", f"num_el_in_blk{block + 1}"
            self.add(f"vals_elem_var{variable + 1}eb{block + 1}", dimensions, values, "f8")
        if elemental:
            self.add("elem_var_tab", ("num_el_blk", "num_elem_var"), table)
        field_data = self.contents.field_data
        overall = {n: field_data[n] for n in self.notes.get("global", ()) if n in field_data}
        if overall:
            values = np.transpose(list(overall.values()))
            self.add("vals_glo_var", ("time_step", "num_glo_var"), values, "f8")
        for kind, names in ("nod", nodal), ("elem", elemental), ("glo", overall):
            if names:
                self.add_names(f"name_{kind}_var", f"num_{kind}_var", names)


def _write(contents: Contents, path: Path) -> None:
    netcdf = require("netCDF4", "Writing Exodus")
    with plain_name(path) as name, netcdf.Dataset(name, "w", format="NETCDF3_64BIT_OFFSET") as file:
        writer, version = _Writer(file, contents), np.float32(5.1)
        file.setncatts({"api_version": version, "version": version})
        file.setncatts({"floating_point_word_size": np.int32(8), "file_size": np.int32(1)})
        file.setncatts(
            {"maximum_name_length": np.int32(255), "title": writer.notes.get("title", "")}
        )
        file.createDimension("time_step", None)
        for name, (dimensions, values) in writer.notes.get("copied", {}).items():
            writer.add(name, dimensions, values, "S1")
        for dimension, size in ("len_string", 33), ("len_line", 81), ("four", 4):
            if dimension not in file.dimensions:
                file.createDimension(dimension, size)
        writer.write_mesh()
        writer.write_sets()
        writer.write_variables()


EXODUS = Codec(_read, _write, _prepare)
