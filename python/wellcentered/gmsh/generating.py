"""Runs Gmsh's mesher, and collects its errors."""

from __future__ import annotations

from typing import Mapping

from .api import gmsh, with_options

LINE, TRIANGLE, TETRAHEDRON = 1, 2, 4  # Gmsh's types of elements


def generate(dimension: int, options: Mapping[str, float]) -> list[str]:
    """Meshes the current model with those options, by default to the end and keeping its tags.
    Returns the errors."""
    gmsh.logger.start()
    try:
        # Gmsh would raise before it has noted where the fault is, and then refuse all later work.
        with with_options({"General.AbortOnError": 0, "Mesh.Renumber": 0, **options}):
            gmsh.model.mesh.generate(dimension)
        lines = gmsh.logger.get()
    finally:
        gmsh.logger.stop()
    return [line.partition(":")[2].strip() for line in lines if line.startswith("Error")]
