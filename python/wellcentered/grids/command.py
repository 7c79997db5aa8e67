"""The output of the command with --grid."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from .._library import Error
from ..formats.paths import is_same_file, suffix_of
from ..sources import MeshFile, UgridFile
from .building import build
from .reading import from_contents


class GridOutput:
    """Raises at once if the mesh cannot become that grid in that file."""

    def __init__(
        self, source: MeshFile, path: Path, kind: str, wells: str, region_array: str | None
    ) -> None:
        if any(is_same_file(path, part) for part in source.parts):
            raise Error(f"a grid would replace the mesh in {path}; give it a name of its own")
        if isinstance(source, UgridFile) and not source.ugrid.is_triangle.all():
            raise Error(f"a grid needs only triangles, and {source.path} has other faces")
        self.source, self.path, self.kind = source, path, kind
        self.wells, self.region_array = wells, region_array
        given = from_contents(source.contents(), region_array)
        given.well_points(wells)
        if given.cell_type == 3 and suffix_of(path) in (".disv", ".disu"):
            raise Error("MODFLOW's cells are upright: it needs triangles or prisms, not tetrahedra")

    def write(self, _: Any = None) -> list[str]:
        """Writes the grid of the source's mesh as it is now."""
        assert self.source.outcome
        mesh = from_contents(self.source.contents(), self.region_array)
        mesh.mesh.coordinate_system = self.source.outcome.given.coordinate_system
        thickness = 0 if suffix_of(self.path) in (".vtu", ".foam") else 1
        build(mesh, self.kind, self.wells, thickness).write(self.path)
        return []
