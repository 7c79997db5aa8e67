"""Finite-volume grids, and the files in which solvers take them."""

from .arrays import Faces, Group, Loops
from .grid import Grid

__all__ = ["Faces", "Grid", "Group", "Loops"]
