"""Opens a mesh file with the library that reads it best."""

from __future__ import annotations

from pathlib import Path

from ._library import Error
from .formats import table
from .formats.paths import replacing, suffix_of
from .gmsh_file import GmshFile
from .meshing import GEOMETRY
from .sources import MeshFile, MeshioFile, UgridFile, VtkFile

__all__ = ["GEOMETRY", "GmshFile", "MeshioFile", "UgridFile", "VtkFile", "open_file", "replacing"]

GMSH_READS = *GEOMETRY, ".msh", ".stl", ".unv", ".bdf"
GMSH_WRITES = ".msh", ".vtk", ".stl", ".unv", ".bdf", ".inp", ".su2", ".mesh", ".med", ".cgns"


def open_file(
    path: Path,
    *,
    region_array: str | None = None,
    dimension: int | None = None,
    size: float | None = None,
    verbose: bool = False,
) -> MeshFile:
    """Reads a mesh, or meshes a geometry in that `dimension`, with cells up to that `size`.

    region_array: the cell array of regions, instead of the usual ones. verbose: let Gmsh print.
    """
    suffix = suffix_of(path)
    if not path.is_file():
        raise Error(f"there is no file {path}")
    if (dimension or size is not None) and suffix not in GEOMETRY:
        raise Error("--dimension and --size are for a geometry, and this is a mesh")
    if suffix in GMSH_READS:
        if region_array:
            raise Error(f"the regions of {path} are its entities; leave out --region-array")
        return GmshFile(path, dimension, size, verbose)
    if suffix == ".nc":
        return UgridFile(path, region_array)
    if suffix in table.VTK_SUFFIXES and table.is_installed("vtkmodules"):
        return VtkFile(path, region_array)
    return MeshioFile(path, region_array)
