"""A finite-volume grid, with the forms in which solvers take it."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable

from .._library import require
from . import modflow, vtu, writing
from .arrays import GridArrays


@dataclass
class Grid(GridArrays):
    """n cells whose faces are at right angles to the lines between their centers.

    Lengths are in the mesh's unit. On the globe they are metres on the sphere, while places stay
    longitude and latitude in degrees.

    kind: "simplices" or "voronoi".
    dimension: 2 for polygons, 3 for polyhedra.
    coordinate_system: as it was given.
    centers: (n, 3) the place of each cell's unknown.
    volumes: (n,) in the unit cubed. For polygons, they are areas.
    materials: (n,) the label of each cell; for a Voronoi cell, the one that fills the most of it.
    cell_points: (n,) the mesh's point that a cell is centered on or over, or -1.
    cell_elements: (n,) a triangle, tetrahedron or prism of that material in the cell.
    connections: the `Faces` between two cells.
    boundary: the `Faces` of only one cell.
    groups: a `Group` for each name, or for each value of `labels` and `facet_labels`.
    vertices: (v, 3) the corners of the cells.
    polygons: `Loops` of each cell's vertices, anticlockwise; None in dimension 3.
    plan: for layers, the grid of polygons that each repeats, and otherwise None. Cell
        `k * len(plan.volumes) + j` lies in layer k from the top, over cell j of the plan.
    elevations: (layers + 1, cells of the plan) the top, and the bottom of each layer, or None.
    """

    plan: Grid | None
    _extrude: Callable[[float], Grid] = field(repr=False)

    def solid(self, thickness: float = 1) -> Grid:
        """Returns a plane grid as one layer of polyhedra, and any other as it is.

        thickness: of that layer, in the grid's unit of length.
        """
        return self if self.dimension == 3 else self._extrude(thickness)

    def disv(self) -> dict[str, Any]:
        """Returns the keyword arguments of flopy's `ModflowGwfdisv`. A plane grid is 1 thick."""
        return modflow.disv_arguments(self.solid())

    def disu(self) -> dict[str, Any]:
        """Returns the keyword arguments of flopy's `ModflowGwfdisu`. A plane grid is 1 thick."""
        return modflow.disu_arguments(self.solid())

    def to_pyvista(self) -> Any:
        """Returns the n cells, with the arrays `Volume`, `Center`, `Material` and `group:NAME`."""
        pyvista = require("pyvista", "A PyVista mesh")
        return pyvista.wrap(vtu.to_vtk(self))

    def write(self, path: str | Path) -> None:
        """Writes the grid for a solver, with the files that go with it.

        path: ends in .uge (PFLOTRAN), .disv or .disu (MODFLOW 6), .foam (OpenFOAM) or .vtu.
        """
        writing.write(self, Path(path), self.solid)
