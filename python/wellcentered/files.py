"""Mesh files, through Gmsh or meshio. Nothing is written over until its replacement is complete."""
from __future__ import annotations

import contextlib
import os
import re
import tempfile
import warnings
from pathlib import Path
from typing import Any, Iterator, Sequence

import numpy as np

from . import msh, optimizer, quality
from ._library import Error, require
from .meshio_meshes import Blocks
from .options import read_options
from .simplices import Simplices
from .ugrid import Ugrid

GEOMETRY = ".geo", ".step", ".stp", ".brep", ".iges", ".igs"
GMSH_READS = *GEOMETRY, ".msh", ".stl", ".unv", ".bdf"
GMSH_WRITES = ".msh", ".vtk", ".stl", ".unv", ".bdf", ".inp", ".su2", ".mesh", ".med", ".cgns"
_PROBE = 1 << 16  # bytes; more than any buffer that a writer may have dropped


def _require_room(path: Path) -> None:
    """Gmsh does not notice a write that fails. If one did, the file cannot grow now either."""
    size = path.stat().st_size
    with path.open("ab", buffering=0) as file:
        is_whole = file.write(bytes(_PROBE)) == _PROBE
        file.truncate(size)
        os.fsync(file.fileno())
    if not is_whole:
        raise OSError("there is no room left")


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields where to write instead. Any companion, such as XDMF's .h5, is moved along."""
    target = path.resolve()
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".wellcentered") as scratch:
            yield Path(scratch, path.name)
            written = sorted(Path(scratch).iterdir(), key=lambda file: file.name == path.name)
            for file in written:
                _require_room(file)
            for file in written:
                place = target if file.name == path.name else target.with_name(file.name)
                if place.exists():
                    file.chmod(place.stat().st_mode)
                file.replace(place)
    except OSError as error:
        raise Error(f"cannot write {path}: {error.strerror or error}") from None


@contextlib.contextmanager
def _blaming(action: str) -> Iterator[None]:
    """Gmsh raises a bare Exception, and meshio whatever its parser meets, or exits."""
    try:
        yield
    except (Error, MemoryError, OSError):
        raise
    except (Exception, SystemExit) as error:
        cause = "it is not in that format" if isinstance(error, SystemExit) else error
        raise Error(f"cannot {action}: {cause}") from None


_MARKER = re.compile(rb"^(\s*MARKER_TAG\s*=\s*)(.*?)\s*$", re.MULTILINE)


def _read_su2(meshio: Any, path: Path) -> tuple[Any, list[bytes]]:
    """meshio knows markers by number only, so they are numbered, and their names set aside."""
    names: list[bytes] = []

    def numbered(marker: re.Match[bytes]) -> bytes:
        names.append(marker[2])
        return marker[1] + b"%d" % len(names)

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, path.name).write_bytes(_MARKER.sub(numbered, path.read_bytes()))
        return meshio.read(Path(folder, path.name)), names


def _write_with_meshio(mesh: Any, path: Path, markers: Sequence[bytes] = ()) -> None:
    meshio = require("meshio", f"Writing {path.suffix}")
    if path.suffix == ".su2":  # meshio 5's writer still unpacks each block as a pair
        pair = type("Pair", (meshio.CellBlock,), {"__iter__": lambda b: iter((b.type, b.data))})
        mesh.cells = [pair(block.type, block.data) for block in mesh.cells]
    with replacing(path) as scratch, _blaming(f"write {path}"):
        meshio.write(scratch, mesh, "gmsh22" if path.suffix == ".msh" else None)
        if path.suffix == ".su2" and markers:
            scratch.write_bytes(
                _MARKER.sub(lambda m: m[1] + markers[int(m[2]) - 1], scratch.read_bytes())
            )


class MeshioFile:
    def __init__(self, path: Path, region_array: str | None) -> None:
        meshio = require("meshio", f"Reading {path.suffix or path.name}")
        with _blaming(f"read {path}"):
            self.mesh, self.markers = (
                _read_su2(meshio, path) if path.suffix == ".su2" else (meshio.read(path), [])
            )
        self.region_array = region_array

    def _blocks(self, options: dict[str, Any]) -> Blocks:
        blocks = Blocks(self.mesh, self.region_array)
        blocks.simplices.coordinate_system = options.pop("coordinate_system", "Cartesian")
        return blocks

    def optimize(self, progress: optimizer.Progress, options: dict[str, Any]) -> optimizer.Outcome:
        blocks = self._blocks(options)
        outcome = optimizer.run(blocks.simplices, read_options(options), progress)
        self.mesh = blocks.rebuild(outcome)
        return outcome

    def measure(self, options: dict[str, Any]) -> dict[str, float]:
        mesh = self._blocks(options).simplices
        return quality.measure(mesh, **options).summary

    def write(self, path: Path) -> None:
        _write_with_meshio(self.mesh, path, self.markers)


class UgridFile:
    def __init__(self, path: Path) -> None:
        with _blaming(f"read {path}"):
            self.ugrid = Ugrid(path)

    def _mesh(self, options: dict[str, Any]) -> Simplices:
        mesh = self.ugrid.simplices
        mesh.coordinate_system = options.pop("coordinate_system", mesh.coordinate_system)
        return mesh

    def optimize(self, progress: optimizer.Progress, options: dict[str, Any]) -> optimizer.Outcome:
        mesh = self._mesh(options)
        self.outcome = optimizer.run(mesh, read_options(options), progress)
        return self.outcome

    def measure(self, options: dict[str, Any]) -> dict[str, float]:
        mesh = self._mesh(options)
        return quality.measure(mesh, **options).summary

    def write(self, path: Path) -> None:
        with replacing(path) as scratch, _blaming(f"write {path}"):
            self.ugrid.write(scratch, self.outcome)


def _splits_entity_among_groups(path: Path) -> bool:
    """Converters write several physical groups within one elementary entity, which Gmsh merges."""
    members: dict[tuple[int, int], dict[int, int]] = {}
    with contextlib.suppress(Error):  # Gmsh may yet read it
        for block in msh.read(path).blocks:
            sums = np.prod(2 * block.nodes.astype(np.uint64) + 1, axis=1) >> np.uint64(1)
            dimension = msh.SHAPES[msh.SHAPE_OF[block.kind]][0]
            for entity, group, value in zip(
                block.elementary.tolist(), block.physical.tolist(), sums.tolist()
            ):
                groups = members.setdefault((dimension, entity), {})
                groups[group] = groups.get(group, 0) + value
    return any(len(set(groups.values())) > 1 for groups in members.values())


class GmshFile:
    def __init__(
        self, path: Path, dimension: int | None, size: float | None, verbose: bool
    ) -> None:
        self.gmsh = gmsh = require("gmsh", f"Reading {path.suffix}")
        # A script that calls this program can tell that it is being read by it.
        gmsh.initialize(["wellcentered", "-setnumber", "WellCentered", "1"], False)
        gmsh.option.setNumber("General.Terminal", verbose)
        gmsh.option.setNumber("Mesh.IgnorePeriodicity", 0)
        with _blaming(f"read {path}"):
            gmsh.open(str(path))
        if path.suffix.lower() in GEOMETRY:
            with _blaming(f"mesh {path}"):
                self._mesh(dimension or gmsh.model.getDimension(), size)
        elif path.suffix.lower() == ".msh":
            self._keep_format(path)

    def _mesh(self, dimension: int, size: float | None) -> None:
        if size:
            self.gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        if size or not len(self.gmsh.model.mesh.getElementTypes(dimension)):
            self.gmsh.model.mesh.generate(dimension)

    def _keep_format(self, path: Path) -> None:
        with path.open("rb") as file:
            words = file.read(64).split()
        if len(words) > 2 and words[0].endswith(b"$MeshFormat"):
            self.gmsh.option.setNumber("Mesh.MshFileVersion", 2.2 if words[1] < b"3" else 4.1)
            self.gmsh.option.setNumber("Mesh.Binary", words[2] == b"1")
            model = self.gmsh.model
            is_shared = any(
                len(model.getPhysicalGroupsForEntity(*e)) > 1 for e in model.getEntities()
            )
            if words[1] < b"3" and is_shared and _splits_entity_among_groups(path):
                self._open_by_groups(path)

    def _open_by_groups(self, path: Path) -> None:
        """Gmsh can take the groups for the entities. Each entity is then given its group back."""
        gmsh = self.gmsh
        names = {
            group: gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()
        }
        gmsh.clear()
        gmsh.option.setNumber("Mesh.SwitchElementTags", 1)
        gmsh.open(str(path))
        gmsh.option.setNumber("Mesh.SwitchElementTags", 0)
        gmsh.model.removePhysicalGroups()
        for dimension, tag in set(names) & set(map(tuple, gmsh.model.getEntities())):
            gmsh.model.addPhysicalGroup(dimension, [tag], tag)
            if names[dimension, tag]:
                gmsh.model.setPhysicalName(dimension, tag, names[dimension, tag])
        warnings.warn(
            f"{path} has several physical groups within one elementary entity; "
            "each group is now an entity"
        )

    def optimize(self, progress: optimizer.Progress, options: dict[str, Any]) -> optimizer.Outcome:
        from . import gmsh

        return gmsh.run(progress=progress, **options)

    def measure(self, options: dict[str, Any]) -> dict[str, float]:
        from . import gmsh

        return gmsh.measure(**options)

    def write(self, path: Path) -> None:
        from .gmsh.saving import save

        if path.suffix.lower() in GMSH_WRITES:
            with replacing(path) as scratch, _blaming(f"write {path}"):
                save(scratch)
            return
        meshio = require("meshio", f"Writing {path.suffix}")
        with tempfile.TemporaryDirectory() as folder, _blaming(f"convert the mesh for {path}"):
            self.gmsh.option.setNumber("Mesh.MshFileVersion", 2.2)
            self.gmsh.option.setNumber("Mesh.Binary", 1)
            save(Path(folder, "mesh.msh"))
            mesh = meshio.read(Path(folder, "mesh.msh"), "gmsh")
        mesh.field_data, mesh.cell_sets = {}, {}
        _write_with_meshio(mesh, path)
