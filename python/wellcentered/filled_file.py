"""An input of the command that is a closed surface, to be filled with tetrahedra."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from pathlib import Path

import numpy as np

from ._library import Error
from .filling import fill
from .formats import by_gmsh
from .formats.contents import Contents
from .formats.paths import suffix_of
from .gmsh.api import gmsh
from .gmsh_file import GmshFile
from .sources import MeshFile


def _is_binary_stl(path: Path) -> bool:
    """It has a header of 80 bytes, a count, and 50 bytes for each triangle."""
    with path.open("rb") as file:
        return path.stat().st_size == 84 + 50 * int.from_bytes(file.read(84)[80:], "little")


def _in_unicode(name: str) -> str:
    """Gmsh takes only UTF-8. An OBJ file's names may be in an older encoding."""
    try:
        return name.encode().decode()
    except UnicodeEncodeError:
        return name.encode(errors="surrogateescape").decode("latin-1")


def _surface_of(source: MeshFile, region_array: str | None) -> Contents:
    """With the regions that the user has named, and the name of an STL file's only solid."""
    contents = source.contents()
    contents.cell_sets = {_in_unicode(name): cells for name, cells in contents.cell_sets.items()}
    if region_array:
        arrays = dict(contents.cell_data)
        tags = arrays.pop(region_array, np.zeros((0, 0)))
        if tags.ndim != 1 or tags.dtype.kind not in "iuf" or (tags != abs(tags.round())).any():
            raise Error(f'it has no cell array "{region_array}" of whole numbers from 0')
        return replace(contents, cell_data={**arrays, by_gmsh.PHYSICAL: tags.astype(int)})
    if suffix_of(source.path) == ".stl" and len(contents.blocks) == 1:
        name = gmsh.model.getEntityName(*gmsh.model.getEntities(2)[0])
        if name and not _is_binary_stl(source.path):  # Gmsh takes the header for a name
            contents.cell_sets[name] = np.arange(contents.cell_count)
    return contents


class FilledFile(GmshFile):
    """Becomes Gmsh's current model, whatever has read the surface. The rest is as for `fill`."""

    def __init__(
        self,
        source: MeshFile,
        region_array: str | None,
        size: float | None,
        keeps_surface: bool,
        verbose: bool,
    ) -> None:
        MeshFile.__init__(self, source.path)
        self.suffix, self.gmsh, self.format = ".msh", gmsh, by_gmsh
        by_gmsh.start(verbose)
        try:
            with contextlib.closing(source):
                surface = _surface_of(source, region_array)
            filled, losses = fill(surface, size, keeps_surface)
        except MemoryError:
            raise
        except Exception as error:  # Gmsh raises no narrower type
            raise Error(f"cannot fill {source.path}: {error}") from None
        self.parts, self.unread = source.parts, source.unread + surface.unread + losses
        self.msh_version = source.msh_version if source.is_from_gmsh else 4.1
        gmsh.clear()
        by_gmsh.add_elements(filled, False)
        gmsh.model.mesh.reclassifyNodes()
        gmsh.option.setNumber("Mesh.SaveAll", 1)
