"""Meshes a geometry with Gmsh: a .geo script, or a STEP, IGES or BREP file."""

from __future__ import annotations

import math
import re
from pathlib import Path

import numpy as np

from ._library import MAX_COUNT, Error, require

GEOMETRY = ".geo", ".step", ".stp", ".brep", ".iges", ".igs"
_STEP_SOLID = re.compile(rb"(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)\s*\(")
_LEAST_FILL = 1e-2  # of its bounding box, that a part is taken to fill


def _require_sane_size(size: float, dimension: int) -> None:
    """Gmsh would work until memory runs out."""
    gmsh = require("gmsh", "Meshing")
    if not (math.isfinite(size) and size > 0):
        raise Error(f"--size must be a positive number, not {size}")
    low, high = np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))
    sides = np.sort(high - low)[3 - dimension :]
    with np.errstate(over="ignore"):
        count = _LEAST_FILL * np.prod(np.maximum(sides / size, 1))
    if count > MAX_COUNT:
        raise Error(
            f"--size {size:g} would give over {MAX_COUNT:,} cells, the most that can be optimized; "
            f"the geometry is {sides[-1]:g} long"
        )


def _declares_solid(path: Path) -> bool:
    """OpenCASCADE reads a solid that it cannot close as its faces, with no error."""
    return path.suffix.lower() in (".step", ".stp") and bool(_STEP_SOLID.search(path.read_bytes()))


def mesh_geometry(path: Path, dimension: int | None = None, size: float | None = None) -> None:
    """Meshes Gmsh's current model, which has been opened from `path`.

    dimension: 2 or 3; by default the geometry's. size: the largest cell, in the geometry's units.
    A mesh that a script has made itself is kept, unless `size` is given.
    """
    gmsh = require("gmsh", "Meshing")
    dimension = dimension or (3 if _declares_solid(path) else gmsh.model.getDimension())
    if dimension < 2:
        raise Error(f"{path} has no surface or volume to mesh")
    if size is not None:
        _require_sane_size(size, dimension)
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        if len(gmsh.model.mesh.getElementTypes(2)):
            gmsh.model.mesh.generate(1)  # drops the script's mesh
    elif len(gmsh.model.mesh.getElementTypes(dimension)):
        return
    if dimension == 2:
        gmsh.model.mesh.generate(2)
    else:
        from .gmsh.solids import mesh_solids

        mesh_solids(str(path))
