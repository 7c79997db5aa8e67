"""Finite-volume grids, and the files in which solvers take them."""

from .arrays import Faces, Grid, Group

__all__ = ["Faces", "Grid", "Group"]
