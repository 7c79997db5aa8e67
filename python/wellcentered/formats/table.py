"""Which library reads and writes a file, by its suffix."""

from __future__ import annotations

import contextlib
import importlib.util
from pathlib import Path
from typing import Iterator

from .._library import Error
from . import by_meshio, decks
from .contents import Codec, Contents
from .exodus import EXODUS
from .obj import OBJ
from .paths import suffix_of

VTK_SUFFIXES = ".vtu", ".vtk"
_OWN = {
    ".obj": OBJ,
    ".inp": decks.ABAQUS,
    ".su2": decks.SU2,
    ".exo": EXODUS,
    ".e": EXODUS,
    ".ex2": EXODUS,
}
# By suffix, meshio's names for the formats of which it reads everything, or tells what it skips.
_KNOWN_TO_MESHIO = {
    ".vtu": "vtu",
    ".vtk": "vtk",
    ".msh": "gmsh22",
    ".stl": "stl",
    ".xdmf": "xdmf",
    ".xmf": "xdmf",
    ".off": "off",
    ".ply": "ply",
    ".mesh": "medit",
    ".med": "med",
    ".node": "tetgen",
    ".ele": "tetgen",
    ".avs": "avsucd",
    ".bdf": "nastran",
    ".nas": "nastran",
    ".fem": "nastran",
}
_COMPANIONS = {".xdmf": [".h5"], ".xmf": [".h5"], ".node": [".ele"], ".ele": [".node"]}


def is_installed(module: str) -> bool:
    """Without importing it."""
    return importlib.util.find_spec(module) is not None


def companions_of(path: Path) -> list[Path]:
    """The other files that writing it makes."""
    beside = path.resolve().with_name(path.name)
    return [beside.with_suffix(suffix) for suffix in _COMPANIONS.get(suffix_of(path), ())]


def _meshio_name(path: Path) -> str:
    suffix = suffix_of(path)
    if suffix in _KNOWN_TO_MESHIO:
        return _KNOWN_TO_MESHIO[suffix]
    names = is_installed("meshio") and by_meshio.library().extension_to_filetypes.get(suffix)
    if not names:
        raise Error(
            f"the suffix of {path} names no format that is known"
            + ("" if is_installed("meshio") else " without the Python package meshio")
            + "; use one such as .msh, .vtu or .obj"
        )
    return names[0]


@contextlib.contextmanager
def _naming_vtk(path: Path) -> Iterator[None]:
    """meshio fails on many of VTK's files, such as ParaView's usual .vtu."""
    try:
        yield
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:
        if suffix_of(path) not in VTK_SUFFIXES:
            raise
        cause = "it is not in that format" if isinstance(error, SystemExit) else error
        raise Error(f"cannot read {path} without the Python package vtk: {cause}") from None


def require_known(path: Path) -> None:
    """Raises if its suffix names no format."""
    if suffix_of(path) not in (*_OWN, ".nc", ".unv", ".cgns"):
        _meshio_name(path)


def read(path: Path) -> Contents:
    """Reads a file for which neither Gmsh's model nor VTK's is used."""
    suffix = suffix_of(path)
    if suffix == ".inp" and not decks.is_abaqus(path):
        contents = by_meshio.read(path, "avsucd")
        contents.notes["is_avs"] = True
        return contents
    if suffix in _OWN:
        return _OWN[suffix].read(path)
    name = _meshio_name(path)
    unread = decks.unread_of_nastran(path) if name == "nastran" else []
    if suffix in VTK_SUFFIXES:
        unread.append("whatever only VTK reads, such as field data; install the Python package vtk")
    elif suffix not in _KNOWN_TO_MESHIO:
        unread.append(f"whatever meshio does not read of a {suffix} file")
    with _naming_vtk(path):
        contents = by_meshio.read(path, name)
    contents.unread += unread
    return contents


def codec_for(path: Path, contents: Contents, is_from_gmsh: bool, msh_version: float) -> Codec:
    """What writes the contents there. A mesh that Gmsh has read goes out through Gmsh if it can."""
    suffix = suffix_of(path)
    if suffix == ".inp" and contents.notes.get("is_avs"):
        return by_meshio.codec("avsucd")
    if suffix in _OWN:
        return _OWN[suffix]
    if suffix in VTK_SUFFIXES and is_installed("vtkmodules"):
        from .by_vtk import VTK

        return VTK
    is_gmsh_best = suffix in (".msh", ".stl", ".bdf") and is_installed("gmsh")
    is_gmsh_usual = suffix in (".mesh", ".med", ".cgns") or (
        suffix == ".vtk" and not is_installed("meshio")
    )
    if suffix == ".unv" or is_gmsh_best or (is_from_gmsh and is_gmsh_usual):
        from . import by_gmsh

        by_gmsh.start()
        if by_gmsh.can_write(suffix):
            return by_gmsh.codec(suffix, msh_version)
    return by_meshio.codec(_meshio_name(path))
