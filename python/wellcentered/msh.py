"""Reads Gmsh's .msh files, versions 1, 2 and 4, where there is no Gmsh: in ParaView."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable

import numpy as np

from ._library import Error

# Gmsh's types of element, by shape: its dimension, its corners, and the nodes of each type.
SHAPES = {
    "point": (0, 1, {15: 1}),
    "line": (
        1,
        2,
        {
            1: 2,
            8: 3,
            26: 4,
            27: 5,
            28: 6,
            62: 7,
            63: 8,
            64: 9,
            65: 10,
            66: 11,
        },
    ),
    "triangle": (
        2,
        3,
        {
            2: 3,
            9: 6,
            20: 9,
            21: 10,
            22: 12,
            23: 15,
            24: 15,
            25: 21,
            42: 28,
            43: 36,
            44: 45,
            45: 55,
            46: 66,
            52: 18,
            53: 21,
            54: 24,
            55: 27,
            56: 30,
        },
    ),
    "quadrangle": (
        2,
        4,
        {
            3: 4,
            10: 9,
            16: 8,
            36: 16,
            37: 25,
            38: 36,
            39: 12,
            40: 16,
            41: 20,
            47: 49,
            48: 64,
            49: 81,
            50: 100,
            51: 121,
            57: 24,
            58: 28,
            59: 32,
            60: 36,
            61: 40,
        },
    ),
    "tetrahedron": (
        3,
        4,
        {
            4: 4,
            11: 10,
            29: 20,
            30: 35,
            31: 56,
            32: 22,
            33: 28,
            71: 84,
            72: 120,
            73: 165,
            74: 220,
            75: 286,
            79: 34,
            80: 40,
            81: 46,
            82: 52,
            83: 58,
            137: 16,
        },
    ),
    "hexahedron": (
        3,
        8,
        {
            5: 8,
            12: 27,
            17: 20,
            92: 64,
            93: 125,
            94: 216,
            95: 343,
            96: 512,
            97: 729,
            98: 1000,
            99: 32,
            100: 44,
            101: 56,
            102: 68,
            103: 80,
            104: 92,
            105: 104,
        },
    ),
    "prism": (
        3,
        6,
        {
            6: 6,
            13: 18,
            18: 15,
            90: 40,
            91: 75,
            106: 126,
            107: 196,
            108: 288,
            109: 405,
            110: 550,
            111: 24,
            112: 33,
            113: 42,
            114: 51,
            115: 60,
            116: 69,
            117: 78,
        },
    ),
    "pyramid": (
        3,
        5,
        {
            7: 5,
            14: 14,
            19: 13,
            118: 30,
            119: 55,
            120: 91,
            121: 140,
            122: 204,
            123: 285,
            124: 385,
            125: 21,
            126: 29,
            127: 37,
            128: 45,
            129: 53,
            130: 61,
            131: 69,
        },
    ),
}
SHAPE_OF = {kind: shape for shape, (_, _, kinds) in SHAPES.items() for kind in kinds}


@dataclass
class Block:
    kind: int
    tags: np.ndarray
    nodes: np.ndarray  # their tags
    physical: np.ndarray  # each element's first group, or 0
    elementary: np.ndarray


@dataclass
class Data:
    name: str
    on_nodes: bool
    tags: np.ndarray
    values: np.ndarray  # a row for each tag; of $ElementNodeData, node after node, filled with NaN
    step: int = 0


@dataclass
class Msh:
    tags: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))
    points: np.ndarray = field(default_factory=lambda: np.zeros((0, 3)))
    blocks: list[Block] = field(default_factory=list)
    names: dict[tuple[int, int], str] = field(default_factory=dict)
    groups: dict[tuple[int, int], list[int]] = field(default_factory=dict)  # of each entity
    data: list[Data] = field(default_factory=list)


def _node_count(kind: int) -> int:
    if kind not in SHAPE_OF:
        raise ValueError(f"elements of type {kind} are not known")
    return SHAPES[SHAPE_OF[kind]][2][kind]


class _Source:
    """The numbers of a file, in text or binary. A count is checked before anything is allocated."""

    def __init__(self, content: bytes) -> None:
        self.content, self.at = content.removeprefix(b"\xef\xbb\xbf"), 0
        self.is_binary, self.order, self.size = False, "<", "u8"
        self.words: np.ndarray | None = None

    def line(self) -> str:
        """The next that is not blank; empty at the end."""
        found = re.compile(rb"\s*([^\n]*)\n?").match(self.content, self.at)
        assert found
        self.at = found.end()
        return found[1].decode(errors="replace").strip()

    def counted_lines(self) -> list[str]:
        count = int(self.line())
        if count > len(self.content) - self.at:
            raise ValueError(f"a count of {count} is more than the file holds")
        return [self.line() for _ in range(count)]

    def skip_section(self, name: str) -> None:
        end = re.compile(rb"\$END" + re.escape(name.encode()), re.I).search(self.content, self.at)
        if not end:
            raise ValueError("the file ends here")
        self.at, self.words = end.end(), None

    def take(self, count: int, *kinds: str) -> list[np.ndarray]:
        """`count` records, as a column for each kind: "i4", "f8", "size", or "3f8" for three."""
        layout = np.dtype([(str(i), *self._column(kind)) for i, kind in enumerate(kinds)])
        count = int(count)
        if self.is_binary:
            if not 0 <= count * layout.itemsize <= len(self.content) - self.at:
                raise ValueError(f"a count of {count} is more than the file holds")
            records = np.frombuffer(self.content, layout, count, self.at)
            self.at += records.nbytes
            columns = [records[str(i)] for i in range(len(kinds))]
        else:
            widths = [layout[i].shape[0] for i in range(len(kinds))]
            rows = self._take_words(count * sum(widths)).reshape(count, sum(widths))
            columns = np.split(rows, np.cumsum(widths)[:-1], axis=1)
        return [c.astype(float if "f8" in kind else np.int64) for c, kind in zip(columns, kinds)]

    def _column(self, kind: str) -> tuple[str, tuple[int]]:
        name = kind.lstrip("0123456789")
        return self.order + (self.size if name == "size" else name), (int(kind[: -len(name)] or 1),)

    def _take_words(self, count: int) -> np.ndarray:
        if self.words is None:
            end = self.content.find(b"$", self.at)
            self.words = np.array(self.content[self.at : end if end >= 0 else None].split(), float)
        if not 0 <= count <= len(self.words):
            raise ValueError(f"a count of {count} is more than the file holds")
        taken, self.words = self.words[:count], self.words[count:]
        return taken

    def numbers(self, *kinds: str) -> list[int]:
        return [int(n) for column in self.take(1, *kinds) for n in column[0]]

    def list_of_ints(self) -> list[int]:
        return self.take(self.numbers("size")[0], "i4")[0].ravel().tolist()


class _Reader:
    def __init__(self, content: bytes) -> None:
        self.source, self.msh, self.version = _Source(content), Msh(), 1.0

    def read_format(self) -> None:
        source = self.source
        version, is_binary, size = source.line().split()
        self.version, source.is_binary = float(version), is_binary != "0"
        if not (2 <= self.version <= 4.1) or size not in ("4", "8"):
            raise ValueError(f"version {version} is not known; save it as 4.1 or 2.2")
        source.size = f"u{size}"
        if source.is_binary and source.numbers("i4") != [1]:
            source.order = ">"

    def read_names(self) -> None:
        for line in self.source.counted_lines():
            dimension, tag, name = line.split(None, 2)
            self.msh.names[int(dimension), int(tag)] = name[1:-1]

    def read_entities(self, are_partitions: bool = False) -> None:
        source = self.source
        if self.version < 4:
            return self._read_entities_3()
        if are_partitions:
            source.numbers("size" if self.version > 4 else "i4")
            source.take(source.numbers("size")[0], "2i4")
        for dimension, count in enumerate(source.numbers("4size")):
            for _ in range(count):
                tag = source.numbers("3i4" if are_partitions else "i4")[0]
                if are_partitions:
                    source.list_of_ints()
                source.take(1, "3f8" if dimension == 0 and self.version > 4 else "6f8")
                self.msh.groups[dimension, tag] = [abs(group) for group in source.list_of_ints()]
                if dimension > 0:
                    source.list_of_ints()

    def _read_entities_3(self) -> None:
        """They are text in any file."""
        for dimension, count in enumerate(map(int, self.source.line().split())):
            for _ in range(count):
                tag, *rest = map(int, self.source.line().split())
                groups = rest[rest[0] + 2 :] if dimension else rest[1:]
                self.msh.groups[dimension, tag] = [abs(group) for group in groups]

    def _read_nodes_with_entities(self) -> list[np.ndarray]:
        """In version 3, and with parameters in version 2, each node has a length of its own."""
        source, rows = self.source, []
        for _ in range(int(source.line())):
            rows.append(np.concatenate(source.take(1, "i4", "3f8"), axis=1)[0])
            if self.version < 3:
                count = source.numbers("2i4")[0] % 3  # its dimension, but none in a volume
            else:
                count = source.numbers("i4")[0] if source.numbers("i4")[0] else 0
            source.take(count, "i4" if count == 3 else "f8")  # in a volume, three zeros
        table = np.reshape(rows, (-1, 4))
        return [table[:, :1].astype(np.int64), table[:, 1:]]

    def _read_elements_3(self) -> None:
        source = self.source
        rows: dict[int, list[list[int]]] = {}
        for _ in range(int(source.line())):
            tag, kind, entity, length = source.numbers("4i4")
            nodes = source.take(length, "i4")[0].ravel()[: _node_count(kind)].tolist()
            if len(nodes) != _node_count(kind):
                raise ValueError(f"element {tag} does not have {_node_count(kind)} nodes")
            groups = self.msh.groups.get((SHAPES[SHAPE_OF[kind]][0], entity)) or [0]
            rows.setdefault(kind, []).append([tag, groups[0], entity, *nodes])
        for kind, listed in rows.items():
            self._add_old_block(kind, np.array(listed, np.int64))

    def _block_header(self) -> tuple[int, int, int, int]:
        """The dimension and tag of its entity, its kind, and its count."""
        first, second, kind, count = self.source.numbers("3i4", "size")
        return (first, second, kind, count) if self.version > 4 else (second, first, kind, count)

    def _block_count(self) -> int:
        return self.source.numbers("4size" if self.version > 4 else "2size")[0]

    def read_nodes(self, have_parameters: bool = False) -> None:
        source, parts = self.source, [[self.msh.tags[:, None], self.msh.points]]
        if have_parameters or 3 <= self.version < 4:
            parts.append(self._read_nodes_with_entities())
        elif self.version < 4:
            parts.append(source.take(int(source.line()), "i4", "3f8"))
        for _ in range(self._block_count() if self.version >= 4 else 0):
            dimension, _, is_parametric, count = self._block_header()
            place = f"{3 + (dimension if is_parametric and dimension in (1, 2) else 0)}f8"
            tags, points = (
                source.take(count, "size") + source.take(count, place)
                if self.version > 4
                else source.take(count, "i4", place)
            )
            parts.append([tags, points[:, :3]])
        self.msh.tags = np.concatenate([tags for tags, _ in parts]).ravel()
        self.msh.points = np.concatenate([points for _, points in parts])

    def _add_old_block(self, kind: int, rows: np.ndarray) -> None:
        """Each row has a tag, some labels, and the nodes."""
        count = _node_count(kind)
        labels = np.pad(rows[:, 1:-count], ((0, 0), (0, 2)))
        self.msh.blocks.append(
            Block(kind, rows[:, 0], rows[:, -count:], labels[:, 0], labels[:, 1])
        )

    def _read_old_elements(self) -> None:
        source = self.source
        left = int(source.line())
        while source.is_binary and left > 0:
            kind, count, width = source.numbers("3i4")
            if count < 1 or not 0 <= width < 2**16:
                raise ValueError("a block of elements has no valid header")
            self._add_old_block(kind, source.take(count, f"{1 + width + _node_count(kind)}i4")[0])
            left -= count
        rows: dict[int, list[list[int]]] = {}
        for _ in range(0 if source.is_binary else left):
            tag, kind, *rest = map(int, source.line().split())
            count = _node_count(kind)
            labels = rest[:2] if self.version < 2 else rest[1:-count]
            if len(rest) != count + (3 if self.version < 2 else 1 + len(labels)) or (
                self.version >= 2 and rest[0] != len(labels)
            ):
                raise ValueError(f"element {tag} does not have {count} nodes")
            rows.setdefault(kind, []).append([tag, *(labels + [0, 0])[:2], *rest[-count:]])
        for kind, listed in rows.items():
            self._add_old_block(kind, np.array(listed, np.int64))

    def read_elements(self) -> None:
        if self.version < 4:
            return self._read_old_elements() if self.version < 3 else self._read_elements_3()
        index = "size" if self.version > 4 else "i4"
        for _ in range(self._block_count()):
            dimension, entity, kind, count = self._block_header()
            tags, nodes = self.source.take(count, index, f"{_node_count(kind)}{index}")
            group = (self.msh.groups.get((dimension, entity)) or [0])[0]
            self.msh.blocks.append(
                Block(kind, tags.ravel(), nodes, np.full(count, group), np.full(count, entity))
            )

    def _read_rows_of_nodes(self, count: int, components: int) -> list[np.ndarray]:
        """Each element has its tag, its number of nodes, and their values."""
        tags, rows = [], []
        for _ in range(count):
            tag, nodes = self.source.numbers("2i4")
            tags.append(tag)
            rows.append(self.source.take(nodes * components, "f8")[0].ravel())
        values = np.full((len(rows), max(map(len, rows), default=1)), np.nan)
        for target, row in zip(values, rows):
            target[: len(row)] = row
        return [np.array(tags, np.int64), values]

    def read_data(self, on_nodes: bool, has_nodes: bool = False) -> None:
        source = self.source
        texts, _, numbers = source.counted_lines(), source.counted_lines(), source.counted_lines()
        if not 1 <= int(numbers[1]) <= 9:
            raise ValueError(f"a field has {numbers[1]} components")
        step, components, count = map(int, numbers[:3])
        tags, values = (
            self._read_rows_of_nodes(count, components)
            if has_nodes
            else source.take(count, "i4", f"{components}f8")
        )
        name = texts[0].strip('"') if texts else ""
        self.msh.data.append(Data(name, on_nodes, tags.ravel(), values, step))

    def run(self) -> Msh:
        sections: dict[str, Callable[[], None]] = {
            "MeshFormat": self.read_format,
            "PhysicalNames": self.read_names,
            "Entities": self.read_entities,
            "PartitionedEntities": lambda: self.read_entities(True),
            "Nodes": self.read_nodes,
            "ParametricNodes": lambda: self.read_nodes(True),
            "NOD": self.read_nodes,
            "Elements": self.read_elements,
            "ELM": self.read_elements,
            "NodeData": lambda: self.read_data(True),
            "ElementData": lambda: self.read_data(False),
            "ElementNodeData": lambda: self.read_data(False, True),
        }
        while title := self.source.line():
            try:
                if not title.startswith("$"):
                    raise ValueError("this is no section that can be read")
                sections.get(title[1:], lambda: None)()
                self.source.skip_section(title[1:])
            except (ValueError, IndexError, OverflowError) as error:
                raise Error(f"in {title[:40]!r}: {error}") from None
        return self.msh


def version_of(path: Path) -> tuple[float, bool]:
    """The version that a file states, or 1, and whether it is binary."""
    with path.open("rb") as file:
        found = re.search(rb"\$MeshFormat\s+(\d+\.?\d*)\s+(\d)", file.read(1 << 16))
    return (float(found[1]), found[2] == b"1") if found else (1.0, False)


def read(path: str | Path) -> Msh:
    try:
        with np.errstate(invalid="ignore"):
            msh = _Reader(Path(path).read_bytes()).run()
    except (Error, OSError) as error:
        raise Error(f"{path}: {error}") from None
    if not msh.blocks:
        raise Error(f"{path} has no elements")
    return msh
