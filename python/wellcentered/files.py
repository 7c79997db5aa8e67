"""Opens a mesh file with the library that reads it best, as the command does.

`GEOMETRY` is the tuple of the suffixes of files that are meshed first, such as ".step".
"""

from __future__ import annotations

from pathlib import Path

from ._library import Error
from .formats import table
from .formats.paths import replacing, suffix_of
from .gmsh_file import GmshFile
from .meshing import GEOMETRY
from .sources import MeshFile, MeshioFile, UgridFile, VtkFile

__all__ = ["open_file", "MeshFile", "GmshFile", "MeshioFile", "UgridFile", "VtkFile"]
__all__ += ["replacing", "GEOMETRY"]

GMSH_READS = *GEOMETRY, ".msh", ".stl", ".unv", ".bdf"
GMSH_WRITES = ".msh", ".vtk", ".stl", ".unv", ".bdf", ".inp", ".su2", ".mesh", ".med", ".cgns"


def open_file(
    path: Path,
    *,
    region_array: str | None = None,
    dimension: int | None = None,
    size: float | None = None,
    verbose: bool = False,
    keep_boundary: bool = False,
) -> MeshFile:
    """Reads a mesh, meshes a geometry or fills a closed surface, and returns a `MeshFile`.

    path: a `pathlib.Path`, whose suffix tells the format.
    region_array: the name of the cell array of regions, instead of the usual ones.
    dimension: 2 or 3, to mesh a geometry in; by default its own. 3 fills a mesh of triangles.
    size: the length of the largest cells' edges for either, in the file's unit.
    verbose: let Gmsh print.
    keep_boundary: fill a surface's triangles as they are, however large or thin.
    """
    suffix = suffix_of(path)
    if not path.is_file():
        raise Error(f"there is no file {path}")
    if suffix not in GEOMETRY and dimension == 3:
        from .filled_file import FilledFile

        surface = open_file(path, region_array=region_array, verbose=verbose)
        return FilledFile(surface, region_array, size, keep_boundary, verbose)
    if suffix not in GEOMETRY and (dimension or size is not None):
        raise Error(
            "--dimension and --size are for a geometry, and this is a mesh; "
            "to fill a closed surface, give --dimension 3"
        )
    if suffix in GMSH_READS:
        if region_array:
            raise Error(f"the regions of {path} are its entities; leave out --region-array")
        return GmshFile(path, dimension, size, verbose)
    if suffix == ".nc":
        return UgridFile(path, region_array)
    if suffix in table.VTK_SUFFIXES and table.is_installed("vtkmodules"):
        return VtkFile(path, region_array)
    return MeshioFile(path, region_array)
