"""Wavefront OBJ. meshio drops its groups, materials and references to textures."""

from __future__ import annotations

import itertools
from pathlib import Path

import numpy as np

from .._library import Error
from ..simplices import as_labels
from .contents import Cells, Codec, Contents, Item, grouped

# A statement that holds for the faces after it, the prefix of its set's name, and its end.
_STATES = {
    "o": ("object:", ""),
    "g": ("", ""),
    "usemtl": ("material:", ""),
    "s": ("smooth:", "off"),
}
_OF_CORNERS = {"vt": "texture coordinates", "vn": "normals"}
_TEXT = {"encoding": "utf-8", "errors": "surrogateescape"}


class _Reader:
    def __init__(self) -> None:
        self.rows: dict[str, list[list[float]]] = {"v": [], "vt": [], "vn": []}
        self.faces: list[list[int]] = []
        self.corners: dict[str, list[int]] = {name: [] for name in _OF_CORNERS}  # or -1
        self.state: dict[str, list[str]] = {}
        self.sets: dict[str, list[int]] = {}
        self.group_ids: list[int] = []
        self.group_id = -1
        self.libraries: list[str] = []
        self.unread: dict[str, None] = {}

    def index(self, word: str, name: str) -> int:
        count, number = len(self.rows[name]), int(word)
        return number - 1 if number > 0 else count + number

    def add_face(self, words: list[str]) -> None:
        corners = [(word + "//").split("/") for word in words]
        for name in itertools.chain(*self.state.values()):
            self.sets.setdefault(name, []).append(len(self.faces))
        self.faces.append([self.index(corner[0], "v") for corner in corners])
        self.group_ids.append(self.group_id)
        for i, (name, indices) in enumerate(self.corners.items(), 1):
            indices += [self.index(c[i], name) if c[i] else -1 for c in corners]

    def add_line(self, keyword: str, words: list[str]) -> None:
        if keyword in self.rows:
            self.rows[keyword].append([float(word) for word in words])
        elif keyword == "f":
            self.add_face(words)
        elif keyword in _STATES:
            prefix, end = _STATES[keyword]
            names = words if keyword == "g" else [" ".join(words)]
            self.state[keyword] = [prefix + name for name in names if name not in ("", end)]
            self.group_id += keyword == "g"
        elif keyword == "mtllib":
            self.libraries.append(" ".join(words))
        else:
            self.unread[f'the statements "{keyword}"'] = None

    def add_corner_data(self, contents: Contents, name: str) -> None:
        """They can be carried if the faces around each point agree."""
        rows, indices = self.rows[name], np.array(self.corners[name])
        points = np.fromiter(itertools.chain(*self.faces), int)
        if (indices < 0).all() and len(rows) == len(contents.points):
            indices = points
        if not rows or (indices < 0).all():
            return
        given = np.r_[_table(rows, 0), np.full((1, max(map(len, rows))), np.nan)][indices]
        values = np.zeros((len(contents.points), given.shape[1]))
        values[points] = given
        if np.array_equal(values[points], given):
            contents.point_data[f"obj:{name}"] = values
        else:
            contents.unread.append(f"the {_OF_CORNERS[name]}, which differ from face to face")

    def contents(self) -> Contents:
        if not self.faces:
            raise Error("the mesh has no triangles or tetrahedra")
        vertices = _table(self.rows["v"], 1)
        blocks = [
            Cells.of({3: "triangle", 4: "quad"}.get(size, "polygon"), list(faces))
            for size, faces in itertools.groupby(self.faces, len)
        ]
        contents = Contents(vertices[:, :3], blocks, unread=list(self.unread))
        if (vertices[:, 3:] != 1).any():  # a weight, or a colour
            contents.point_data["obj:v"] = vertices[:, 3:]
        contents.cell_sets = {name: np.unique(members) for name, members in self.sets.items()}
        contents.cell_data["obj:group_ids"] = np.array(self.group_ids)
        contents.made_up.add(Item("cell_data", "obj:group_ids"))
        contents.notes["mtllib"] = self.libraries
        for name in _OF_CORNERS:
            self.add_corner_data(contents, name)
        return contents


def _table(rows: list[list[float]], usual: float) -> np.ndarray:
    width = max(map(len, rows))
    return np.array([row + [usual] * (width - len(row)) for row in rows])


def _read(path: Path) -> Contents:
    reader = _Reader()
    text = path.read_text("utf-8-sig", _TEXT["errors"]).replace("\\\n", " ")
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            try:
                reader.add_line(words[0], words[1:])
            except ValueError as error:
                raise Error(f"cannot read {path}, line {number}: {error}") from None
    return reader.contents()


def _statements(names: list[str]) -> dict[str, str]:
    """What puts the next faces in exactly those sets."""
    stated = {}
    for keyword, (prefix, end) in _STATES.items():
        if prefix:
            mine = [name for name in names if name.startswith(prefix)]
            names = [name for name in names if name not in mine]
            stated[keyword] = mine[0][len(prefix) :] if mine else end
    return {**stated, "g": " ".join(names)}


def _write(contents: Contents, path: Path) -> None:
    if any(block.type not in ("triangle", "quad", "polygon") for block in contents.blocks):
        raise Error("it has only faces")
    data = {name: contents.point_data.get(f"obj:{name}") for name in ("v", *_OF_CORNERS)}
    data["v"] = contents.points if data["v"] is None else np.c_[contents.points, data["v"]]
    corner = "/".join("" if rows is None else "{0}" for rows in data.values()).rstrip("/")
    masks = {name: contents.mask(members) for name, members in contents.cell_sets.items()}
    labels, state = as_labels(contents.cell_count, *masks.values()), _statements([])
    with path.open("w", encoding=_TEXT["encoding"], errors=_TEXT["errors"]) as file:
        file.writelines(f"mtllib {name}\n" for name in contents.notes.get("mtllib", ()))
        for name, rows in data.items():
            for row in () if rows is None else rows.reshape(len(rows), -1).tolist():
                file.write(f"{name} {' '.join(map(repr, row))}\n")
        for block, span in contents.spans():
            for _, faces in sorted(grouped(labels[span]), key=lambda pair: pair[1][0]):
                wanted = _statements([n for n, mask in masks.items() if mask[span][faces[0]]])
                changes = (k for k in _STATES if wanted[k] != state[k])
                file.writelines(f"{k} {wanted[k]}".rstrip() + "\n" for k in changes)
                state = wanted
                for face in (block.data[faces] + 1).tolist():
                    file.write(f"f {' '.join(map(corner.format, face))}\n")


OBJ = Codec(_read, _write)
