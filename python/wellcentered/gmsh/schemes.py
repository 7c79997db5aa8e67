"""What the API does not tell of a view, but writes to a file: its model, and its basis."""

from __future__ import annotations

import re
import tempfile
import uuid
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .api import gmsh, quietly, with_options

# By the dimension of a simplex: Gmsh's number for its family, and its name.
_FAMILIES = {1: (2, "Line"), 2: (3, "Triangle"), 3: (5, "Tetrahedron")}
_OTHER_FAMILIES = {4: "Quadrangle", 6: "Pyramid", 7: "Prism", 8: "Hexahedron"}
_UNUSED_TAG = 2**30


@dataclass
class Basis:
    """Function i is the sum over j of coefficients[i, j] times (u, v, w) ** exponents[j]."""

    coefficients: np.ndarray
    exponents: np.ndarray

    def at(self, weights: np.ndarray) -> np.ndarray:
        """The (n, functions) values at (n, corners) barycentric weights."""
        places = 2 * weights[:, 1:] - 1 if weights.shape[1] == 2 else weights[:, 1:]
        padded = np.pad(places, ((0, 0), (0, 3)))[:, None, : self.exponents.shape[1]]
        return np.prod(padded**self.exponents, axis=2) @ self.coefficients.T


def _written(tag: int, with_mesh: bool) -> bytes:
    options = {"PostProcessing.SaveMesh": with_mesh, "Mesh.MshFileVersion": 4.1, "Mesh.Binary": 1}
    with tempfile.TemporaryDirectory() as folder, quietly(), with_options(options):
        gmsh.view.write(tag, str(Path(folder, "view.msh")))
        return Path(folder, "view.msh").read_bytes()


def is_on_current_model(tag: int) -> bool:
    """Whether a view of nodes or elements is on the current model, which is marked meanwhile."""
    if len(gmsh.model.list()) == 1:
        return True
    mark = uuid.uuid4().hex
    gmsh.model.setPhysicalName(0, _UNUSED_TAG, mark)
    try:
        return mark.encode() in _written(tag, with_mesh=True)
    finally:
        gmsh.model.removePhysicalName(mark)


def read_bases(tag: int) -> dict[int, Basis]:
    """The view's interpolation scheme, by Gmsh's number for each family of elements."""
    found = re.search(rb'\$InterpolationScheme\s+"[^"]*"([^$]*)', _written(tag, with_mesh=False))
    words = iter(found[1].split() if found else [b"0"])
    bases = {}
    for _ in range(int(next(words))):
        family, matrices = int(next(words)), []
        for _ in range(int(next(words))):
            shape = int(next(words)), int(next(words))
            values = [float(next(words)) for _ in range(shape[0] * shape[1])]
            matrices.append(np.reshape(values, shape))
        bases[family] = Basis(*matrices[:2])
    return bases


def basis_of_simplex(bases: dict[int, Basis], dimension: int) -> Basis | None:
    """That of lines, triangles or tetrahedra."""
    return bases.get(_FAMILIES[dimension][0]) if dimension else None


def write_bases(tag: int, bases: dict[int, Basis]) -> None:
    """Gives a view the scheme that `read_bases` found."""
    names = {**dict(_FAMILIES.values()), **_OTHER_FAMILIES}
    for family, basis in ((family, bases[family]) for family in names if family in bases):
        exponents = np.pad(basis.exponents, ((0, 0), (0, 3 - basis.exponents.shape[1])))
        gmsh.view.setInterpolationMatrices(
            tag, names[family], len(exponents), basis.coefficients.ravel(), exponents.ravel()
        )
