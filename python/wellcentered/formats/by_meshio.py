"""The formats that meshio reads and writes."""

from __future__ import annotations

import contextlib
import io
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any, Iterator
from xml.etree import ElementTree

import numpy as np

from .._library import Error, require
from ..simplices import as_labels, as_points
from .contents import Cells, Codec, Contents, Item, add_steps, as_column, grouped

_NOT_A_SET = "gmsh:bounding_entities"
_WITH_SETS = "abaqus", "flac3d"
_WITH_ARRAYS = "vtu", "vtk", "xdmf", "gmsh22", "h5m", "hmf"
_MEDIT_READ = set(
    b"MeshVersionFormatted Dimension Vertices Edges Triangles Quadrilaterals Tetrahedra Prisms "
    b"Pyramids Hexahedra End".split()
)
# The array that each format takes its regions from.
_REGION_ARRAYS = {
    "medit": "medit:ref",
    "netgen": "netgen:index",
    "tetgen": "tetgen:ref",
    "avsucd": "avsucd:material",
    "nastran": "nastran:ref",
}


def library(purpose: str = "This format") -> Any:
    """The module meshio."""
    return require("meshio", purpose)


@contextlib.contextmanager
def _listening() -> Iterator[io.StringIO]:
    """meshio prints what it skips."""
    heard = io.StringIO()
    with contextlib.redirect_stderr(heard), contextlib.redirect_stdout(io.StringIO()):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield heard


def _cell_array(parts: list[Any]) -> np.ndarray:
    return as_column(np.concatenate([part for part in parts if len(part)]))


def from_meshio(mesh: Any) -> Contents:
    """The contents of a meshio mesh."""
    if any(block.type.startswith("polyhedron") for block in mesh.cells):
        raise Error("polyhedra cannot be carried through meshio")
    if not any(len(block) for block in mesh.cells):
        raise Error("the mesh has no triangles or tetrahedra")
    blocks = [Cells.of(block.type, block.data) for block in mesh.cells]
    contents = Contents(as_points(mesh.points), blocks)
    contents.point_data = {name: as_column(values) for name, values in mesh.point_data.items()}
    contents.cell_data = {name: _cell_array(parts) for name, parts in mesh.cell_data.items()}
    contents.field_data = {name: np.atleast_1d(v) for name, v in mesh.field_data.items()}
    contents.point_sets = {n: np.unique(np.asarray(s, int)) for n, s in mesh.point_sets.items()}
    for name, parts in mesh.cell_sets.items():
        members = [
            span.start + np.asarray(part, int)
            for (_, span), part in zip(contents.spans(), parts)
            if part is not None and name != _NOT_A_SET
        ]
        if sum(map(len, members)):
            contents.cell_sets[name] = np.unique(np.concatenate(members))
    return contents.with_arrays_as_sets()


def to_meshio(contents: Contents, columns: int = 3) -> Any:
    """A meshio mesh with that many coordinates."""
    spans = [span for _, span in contents.spans()]
    return library().Mesh(
        contents.points[:, :columns],
        [(block.type, block.data) for block in contents.blocks],
        point_data=dict(contents.point_data),
        cell_data={n: [values[s] for s in spans] for n, values in contents.cell_data.items()},
        field_data=dict(contents.field_data),
        point_sets=dict(contents.point_sets),
        cell_sets={
            name: [np.flatnonzero(contents.mask(members)[span]) for span in spans]
            for name, members in contents.cell_sets.items()
        },
    )


def _read_families(contents: Contents, mesh: Any) -> None:
    """MED numbers each combination of groups."""
    for name, arrays, sets in (
        ("cell_tags", contents.cell_data, contents.cell_sets),
        ("point_tags", contents.point_data, contents.point_sets),
    ):
        families = getattr(mesh, name, {})
        for group in dict.fromkeys(group for groups in families.values() for group in groups):
            tags = [tag for tag, groups in families.items() if group in groups]
            if name in arrays and np.isin(arrays[name], tags).any():
                sets[group] = np.flatnonzero(np.isin(arrays[name], tags))
    contents.made_up |= {Item("point_data", "point_tags")}
    contents.notes["med:nom"] = contents.field_data.pop("med:nom", None)


def _families(
    sets: dict[str, np.ndarray], tags: np.ndarray, sign: int
) -> tuple[np.ndarray, dict[int, list[str]]]:
    """The old numbers are kept if they still tell the combinations apart."""
    masks = {name: np.isin(np.arange(len(tags)), members) for name, members in sets.items()}
    labels = as_labels(len(tags), tags, *masks.values())
    if len(np.unique(tags)) <= labels.max() or any((tags[s] == 0).any() for s in sets.values()):
        tags = sign * (1 + labels) * (np.any(list(masks.values()), 0) | (tags != 0))
    names = {
        tag: [name for name, mask in masks.items() if mask[rows[0]]] for tag, rows in grouped(tags)
    }
    return tags, {tag: groups for tag, groups in names.items() if groups}


def _med_mesh(contents: Contents) -> Any:
    made = replace(contents, cell_data=dict(contents.cell_data), field_data={})
    made.point_data, names = dict(contents.point_data), {}
    for name, arrays, sets, count, sign in (
        ("cell_tags", made.cell_data, made.cell_sets, made.cell_count, -1),
        ("point_tags", made.point_data, made.point_sets, len(made.points), 1),
    ):
        if sets:
            arrays[name], names[name] = _families(
                sets, arrays.get(name, np.zeros(count, int)), sign
            )
    mesh = to_meshio(made, contents.notes.get("columns", 3))
    mesh.cell_tags, mesh.point_tags = names.get("cell_tags", {}), names.get("point_tags", {})
    if contents.notes.get("med:nom") is not None:
        mesh.field_data["med:nom"] = contents.notes["med:nom"].tolist()
    return mesh


def _read_series(path: Path) -> Contents:
    with library().xdmf.TimeSeriesReader(path) as reader:
        contents = from_meshio(library().Mesh(*reader.read_points_cells()))
        steps = [reader.read_data(i) for i in range(reader.num_steps)]
    for member, column, convert in ("point_data", 1, as_column), ("cell_data", 2, _cell_array):
        for name in dict.fromkeys(name for step in steps for name in step[column]):
            present = [step for step in steps if name in step[column]]
            values = [convert(step[column][name]) for step in present]
            add_steps(contents, member, name, values, [step[0] for step in present])
    contents.unread.append("the form of a time series, whose steps become arrays")
    return contents


def _heavy_data(path: Path) -> dict[Path, set[str]]:
    """The HDF5 files that an XDMF file refers to, and their datasets that it uses."""
    found: dict[Path, set[str]] = {}
    for item in ElementTree.parse(path).iter("DataItem"):
        if item.get("Format") == "HDF":
            name, _, dataset = (item.text or "").strip().rpartition(":")
            found.setdefault(path.parent / name, set()).add(dataset.strip("/"))
    return found


def _other_datasets(file: Path, used: set[str]) -> list[str]:
    h5py, names = require("h5py", "XDMF"), list[str]()
    with h5py.File(file, "r") as heavy:
        heavy.visit(names.append)
        others = [n for n in names if n not in used and isinstance(heavy[n], h5py.Dataset)]
    return [f'dataset "{name}" of {file.name}' for name in others]


def _read_xdmf(path: Path) -> Contents:
    grids = ElementTree.parse(path).iter("Grid")
    is_series = any(grid.get("CollectionType") == "Temporal" for grid in grids)
    contents = _read_series(path) if is_series else from_meshio(library().read(path, "xdmf"))
    for file, used in _heavy_data(path).items():
        contents.notes.setdefault("companions", []).append(file)
        contents.unread += [] if is_series else _other_datasets(file, used)
    return contents


def _note_tetgen(contents: Contents, path: Path) -> None:
    contents.notes["companions"] = [path.with_suffix(s) for s in (".node", ".ele")]
    for name, values in contents.point_data.items():
        if name.startswith("tetgen:ref"):  # markers are codes, which meshio reads as reals
            contents.point_data[name] = values.astype(int)
    others = (path.with_suffix(suffix) for suffix in (".face", ".edge", ".neigh", ".vol", ".mtr"))
    contents.unread += [f"what {other.name} says of the mesh" for other in others if other.exists()]


def _note_medit(contents: Contents, path: Path) -> None:
    keywords = re.findall(rb"^[ \t]*([A-Za-z]+)", path.read_bytes(), re.M)
    contents.unread += [
        f"the {k.decode()}" for k in dict.fromkeys(keywords) if k not in _MEDIT_READ
    ]
    for member in "point_data", "cell_data":  # the format must have these
        if not np.any(getattr(contents, member).get("medit:ref", 0)):
            contents.made_up.add(Item(member, "medit:ref"))


def read(path: Path, name: str) -> Contents:
    """Reads a file in the format that meshio has that name for."""
    meshio = library(f"Reading {path.suffix}")
    for part in (path.with_suffix(s) for s in (".node", ".ele") if name == "tetgen"):
        if not re.search(rb"(?m)^[ \t]*\d", part.read_bytes()):  # meshio would never return
            raise Error(f"{part.name} is empty")
    with _listening() as heard:
        if name == "xdmf":
            return _read_xdmf(path)
        mesh = meshio.read(path, "gmsh" if name == "gmsh22" else name)
    contents = from_meshio(mesh)
    contents.notes["columns"] = mesh.points.shape[1]
    if name == "med":
        _read_families(contents, mesh)
    elif name == "tetgen":
        _note_tetgen(contents, path)
    elif name == "medit" and path.suffix.lower() == ".mesh":
        _note_medit(contents, path)
    elif heard.getvalue().strip():
        contents.unread.append(f"what meshio skips ({' '.join(heard.getvalue().split())[:200]})")
    return contents


def write(contents: Contents, path: Path, name: str) -> None:
    """Writes a file in the format that meshio has that name for."""
    meshio = library(f"Writing {path.suffix}")
    if name in _WITH_ARRAYS:
        contents = contents.with_sets_as_arrays()
    elif name not in (*_WITH_SETS, "med"):
        contents = replace(contents, cell_sets={}, point_sets={})
    regions = contents.regions()
    if name in _REGION_ARRAYS and regions is not None:
        others = {n: a for n, a in contents.cell_data.items() if a is not regions}
        contents = replace(contents, cell_data={_REGION_ARRAYS[name]: regions, **others})
    if name not in ("abaqus", "vtu", "vtk"):
        contents = contents.merged()
    is_flat = contents.is_planar and name in ("abaqus", "medit", "xdmf", "dolfin-xml")
    columns = contents.notes.get("columns", 3) if is_flat else 3
    mesh = _med_mesh(contents) if name == "med" else to_meshio(contents, columns)
    with _listening():
        meshio.write(path, mesh, name)


def codec(name: str) -> Codec:
    """That of the format that meshio has that name for."""
    return Codec(
        lambda path: read(path, name),
        lambda contents, path: write(contents, path, name),
        precision=1e-10 if name == "nastran" else 1e-13,
    )
