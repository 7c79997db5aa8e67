"""Solvers' input files. Only their mesh is read; the rest is named, or the file is refused."""

from __future__ import annotations

import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Iterable

import numpy as np

from .._library import Error
from . import by_meshio
from .contents import Codec, Contents, Item, grouped, merge_copies, only_tagged_facets

_ADVICE = "export the mesh alone, optimize that, and import it again"

_KEYWORD = re.compile(rb"^[ \t]*\*(?!\*)([^,\r\n]*)(.*)$", re.M)
_ELEMENT_TYPE = re.compile(rb"^([ \t]*\*ELEMENT[ \t]*,.*?TYPE[ \t]*=[ \t]*)(\w+)", re.M | re.I)
_ABAQUS_READ = {"HEADING", "NODE", "ELEMENT", "NSET", "ELSET"}
# These place nodes elsewhere than their lines say, or bring more.
_ABAQUS_REFUSED = {"INCLUDE", "SYSTEM", "NMAP", "NGEN", "NFILL", "NCOPY", "ELGEN", "ELCOPY"}
# Families of elements that differ only in their physics, and a name that meshio knows for each.
_ABAQUS_ALIASES = (
    (rb"(CPS|CPE|CPEG|CAX|DC2D|DCAX|AC2D|M3D|DS)3[A-Z]*", b"CPS3"),
    (rb"(CPS|CPE|CPEG|CAX|DC2D|DCAX|AC2D|M3D|DS)4[A-Z]*", b"CPS4"),
    (rb"(CPS|CPE|CPEG|CAX|DC2D|DCAX|AC2D|M3D|DS)6[A-Z]*", b"CPE6"),
    (rb"[AD]?C3D4[A-Z]*", b"C3D4"),
    (rb"[AD]?C3D10[A-Z]*", b"C3D10"),
)
# For a mesh from another format: the plain elements in the plane, and in space.
_ABAQUS_TYPES = {
    "line": ("T2D2", "T3D2"),
    "line3": ("T2D3", "T3D3"),
    "triangle": ("CPS3", "S3"),
    "triangle6": ("CPS6", "STRI65"),
    "quad": ("CPS4", "S4"),
    "tetra": ("C3D4", "C3D4"),
    "tetra10": ("C3D10", "C3D10"),
    "hexahedron": ("C3D8", "C3D8"),
    "hexahedron20": ("C3D20", "C3D20"),
}
_TYPE_ARRAY = "abaqus:type"  # indices into the note of that name
ELEMENT_TYPES = Item("cell_data", _TYPE_ARRAY)

_NASTRAN_READ = set(
    "BEGIN CEND ENDDATA GRID CBAR CTRIA3 CTRIA6 CQUAD4 CQUAD8 CTETRA CHEXA CPENTA CPYRAM".split()
)
_UNV_READ = {b"2411", b"2412", b"2467", b"2477"}
_MARKER = re.compile(rb"^([ \t]*MARKER_TAG[ \t]*=[ \t]*)(.*?)[ \t\r]*$", re.M)
_SU2_READ = {b"NDIME", b"NELEM", b"NPOIN", b"NMARK", b"MARKER_TAG", b"MARKER_ELEMS", b"NZONE"}


def _named(noun: str, names: Iterable[str]) -> list[str]:
    return [f"the {noun} {name}" for name in dict.fromkeys(names)]


def _read_text(text: bytes, suffix: str, name: str) -> Contents:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mesh" + suffix).write_bytes(text)
        return by_meshio.read(Path(folder, "mesh" + suffix), name)


def is_abaqus(path: Path) -> bool:
    """AVS has the suffix .inp too, but no keywords."""
    return bool(_KEYWORD.search(path.read_bytes().removeprefix(b"\xef\xbb\xbf")))


def _abaqus_sections(text: bytes) -> list[tuple[str, bytes, bytes]]:
    """The keyword, the parameters and the lines of each."""
    parts = _KEYWORD.split(re.sub(rb"(?m)^[ \t]*\*\*.*\n?", b"", text))
    keywords = [" ".join(word.decode(errors="replace").upper().split()) for word in parts[1::3]]
    return list(zip(keywords, parts[2::3], parts[3::3]))


def _require_one_part(path: Path, sections: list[tuple[str, bytes, bytes]]) -> None:
    keywords = [keyword for keyword, _, _ in sections]
    causes = [f"*{keyword}" for keyword in sorted(_ABAQUS_REFUSED & set(keywords))]
    causes += [f"several *{k}" for k in ("PART", "INSTANCE", "NODE") if keywords.count(k) > 1]
    causes += ["a moved *INSTANCE" for k, _, lines in sections if k == "INSTANCE" and lines.strip()]
    causes += ["INPUT=" for k, given, _ in sections if k in _ABAQUS_READ and b"INPUT" in given]
    if causes:
        raise Error(f"cannot read {path}, which has {causes[0]}; {_ADVICE}, one part at a time")


def _abaqus_members(lines: bytes, given: bytes, known: dict[str, np.ndarray]) -> np.ndarray:
    words = [word.strip() for word in re.split(r"[,\n]", lines.decode(errors="replace"))]
    numbers = np.array([int(word) for word in words if word.isdigit()], int)
    if b"GENERATE" in given.upper():
        rows = [[*map(int, re.findall(rb"\d+", line)), 1] for line in lines.strip().splitlines()]
        numbers = np.concatenate([np.arange(row[0], row[1] + 1, row[2]) for row in rows])
    sets = {name.upper(): members for name, members in known.items()}
    return np.concatenate([numbers, *(sets[w.upper()] for w in words if w and not w.isdigit())])


def _abaqus_sets(
    sections: list[tuple[str, bytes, bytes]], owner: str, keyword: str
) -> dict[str, np.ndarray]:
    """meshio loses the sets that *NODE names, and those that come in several sections."""
    ids, sets = [], dict[str, np.ndarray]()
    for word, given, lines in sections:
        name = re.search(rb"\b" + keyword.encode() + rb"\s*=\s*([^,\r]*)", given, re.I)
        if word == owner:
            firsts = re.findall(rb"(?<!,)\n[ \t]*(\d+)", re.sub(rb"[ \t\r]+\n", b"\n", lines))
            members = np.array(firsts, int)
            ids.append(members)
        elif word == keyword:
            members = _abaqus_members(lines, given, sets)
        if name and word in (owner, keyword):
            key = name[1].strip().decode(errors="replace")
            sets[key] = np.r_[sets.get(key, members[:0]), members]
    numbers = np.concatenate(ids)
    found = {name: np.flatnonzero(np.isin(numbers, members)) for name, members in sets.items()}
    return {name: members for name, members in found.items() if len(members)}


def _read_abaqus(path: Path) -> Contents:
    sections = _abaqus_sections(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
    _require_one_part(path, sections)
    types: list[str] = []

    def known_type(found: re.Match[bytes]) -> bytes:
        given = found[2].upper()
        types.append(given.decode())
        aliases = [alias for pattern, alias in _ABAQUS_ALIASES if re.fullmatch(pattern, given)]
        return b"*ELEMENT, TYPE=" + [*aliases, given][0]

    mesh = [b"*" + k.encode() + given + lines for k, given, lines in sections if k == "NODE"]
    for keyword, given, lines in sections:
        if keyword == "ELEMENT" and (found := _ELEMENT_TYPE.match(b"*ELEMENT" + given)):
            mesh.append(known_type(found) + lines)
    contents = _read_text(b"\n".join(part.rstrip() for part in mesh) + b"\n", ".inp", "abaqus")
    contents.point_sets = _abaqus_sets(sections, "NODE", "NSET")
    contents.cell_sets = _abaqus_sets(sections, "ELEMENT", "ELSET")
    contents.notes[_TYPE_ARRAY] = names = sorted(set(types))
    contents.cell_data[_TYPE_ARRAY] = np.repeat(
        [names.index(name) for name in types], [len(block) for block in contents.blocks]
    )
    contents.made_up.add(ELEMENT_TYPES)
    contents.unread += _named("keyword", (f"*{k}" for k, _, _ in sections if k not in _ABAQUS_READ))
    return contents


def _write_abaqus(contents: Contents, path: Path) -> None:
    """meshio would give every triangle the type of a rigid element."""
    known = contents.notes.get(_TYPE_ARRAY) if _TYPE_ARRAY in contents.cell_data else None
    keys = contents.cell_data[_TYPE_ARRAY] if known else np.zeros(contents.cell_count, int)
    contents, block_keys = contents.sorted_by(keys)
    types = (
        known[key] if known else _ABAQUS_TYPES.get(block.type, ("", ""))[not contents.is_planar]
        for block, key in zip(contents.blocks, block_keys)
    )
    by_meshio.write(contents, path, "abaqus")
    text = _ELEMENT_TYPE.sub(lambda m: m[1] + (next(types).encode() or m[2]), path.read_bytes())
    path.write_bytes(text)


def unread_of_nastran(path: Path) -> list[str]:
    """The cards that are no mesh. Raises if some may move or add nodes."""
    found = re.findall(rb"^([A-Za-z][A-Za-z0-9]*)", path.read_bytes(), re.M)
    cards = [card.decode().upper() for card in dict.fromkeys(found)]
    for card in cards:
        if card.startswith(("CORD", "INCLUDE", "GRDSET")):
            raise Error(f"cannot read {path}, whose {card} cards may move or add nodes; {_ADVICE}")
    return _named("card", (card for card in cards if card not in _NASTRAN_READ))


def unread_of_unv(path: Path) -> list[str]:
    """The datasets of a universal file other than nodes, elements and groups."""
    sets = re.split(rb"(?m)^ +-1[ \r]*$", path.read_bytes())[1::2]
    numbers = [text.split(None, 1)[0] for text in sets if text.strip()]
    return _named("dataset", (n.decode(errors="replace") for n in numbers if n not in _UNV_READ))


def _read_su2(path: Path) -> Contents:
    """meshio knows markers by number only, so they are numbered, and their names set aside."""
    text, names = path.read_bytes(), []
    keywords = re.findall(rb"^[ \t]*([A-Z_]+)[ \t]*=[ \t]*(\S*)", text, re.M)
    if sum(keyword == b"NDIME" for keyword, _ in keywords) > 1:
        raise Error(f"cannot read {path}, which has several zones; put each in a file of its own")

    def numbered(marker: re.Match[bytes]) -> bytes:
        names.append(marker[2].decode(errors="replace"))
        return marker[1] + b"%d" % len(names)

    boxes = re.search(rb"^[ \t]*(FFD_|NPERIODIC)", text, re.M)
    mesh = _MARKER.sub(numbered, text[: boxes.start()] if boxes else text)
    contents = _read_text(mesh, ".su2", "su2")
    for tag, members in grouped(contents.cell_data["su2:tag"]):
        if tag:
            contents.cell_sets[names[tag - 1]] = members
    contents.made_up.add(Item("cell_data", "su2:tag"))
    unknown = [k.decode() for k, value in keywords if k not in _SU2_READ and value != b"0"]
    contents.unread += ["the FFD boxes"] * any(k.startswith("FFD_") for k in unknown)
    contents.unread += _named("keyword", (k for k in unknown if not k.startswith("FFD_")))
    return merge_copies(contents)


def _write_su2(contents: Contents, path: Path) -> None:
    meshio, top = by_meshio.library("Writing .su2"), contents.dimension
    if top == 2 and not contents.is_planar:
        raise Error("its triangles must lie in the plane z = 0")
    dimensions = contents.for_each_cell(lambda block: block.dim)
    markers = {n: s for n, s in contents.cell_sets.items() if (dimensions[s] == top - 1).all()}
    bare = replace(contents, cell_sets={}, cell_data={})
    masks = [dimensions == top, *map(contents.mask, markers.values())]
    blocks = [(tag, b) for tag, mask in enumerate(masks) for b in bare.select(mask).blocks]
    mesh = meshio.Mesh(
        contents.points[:, :top],
        [(block.type, block.data) for _, block in blocks],
        cell_data={"su2:tag": [np.full(len(block), tag) for tag, block in blocks]},
    )
    # meshio 5's writer still unpacks each block as a pair.
    pair = type("Pair", (meshio.CellBlock,), {"__iter__": lambda b: iter((b.type, b.data))})
    mesh.cells = [pair(block.type, block.data) for block in mesh.cells]
    meshio.write(path, mesh, "su2")
    names = [name.encode() for name in markers]
    path.write_bytes(_MARKER.sub(lambda m: m[1] + names[int(m[2]) - 1], path.read_bytes()))


ABAQUS = Codec(_read_abaqus, _write_abaqus)
SU2 = Codec(_read_su2, _write_su2, only_tagged_facets)
