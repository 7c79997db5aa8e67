"""OpenFOAM's polyMesh, in ASCII."""

from __future__ import annotations

from itertools import chain
from typing import Iterable, Iterator

import numpy as np

from .arrays import GridArrays
from .centroids import fit_centroids
from .text import Files, legal_names, require_lengths, table

_WORD = 200  # characters in a name
_REST, _FLAT_SIDES = "defaultFaces", "frontAndBack"
# What checkMesh reads besides the mesh. A case's own files are never replaced by these.
SETTINGS = {
    "controlDict": "startFrom startTime; startTime 0; stopAt endTime; endTime 1; deltaT 1; "
    "writeControl timeStep; writeInterval 1; writePrecision 12;",
    "fvSchemes": "ddtSchemes {} gradSchemes {} divSchemes {} laplacianSchemes {} "
    "interpolationSchemes {} snGradSchemes {}",
    "fvSolution": "solvers {}",
}


def header(kind: str, name: str) -> str:
    """What each file begins with."""
    return f"FoamFile\n{{\n  version 2.0;\n  format ascii;\n  class {kind};\n  object {name};\n}}\n"


def _listed(name: str, kind: str, count: int, items: Iterable[str]) -> tuple[str, Iterator[str]]:
    return f"constant/polyMesh/{name}", chain([header(kind, name), f"{count}\n("], items, [")"])


def _patches(grid: GridArrays, is_plane: bool) -> tuple[np.ndarray, list[str]]:
    """The patch of each boundary face, and their names. A face goes to its smallest group."""
    names = [name for name, group in grid.groups.items() if len(group.boundary)]
    patch_of = np.full(len(grid.boundary.areas), len(names))
    for i in sorted(range(len(names)), key=lambda i: -len(grid.groups[names[i]].boundary)):
        patch_of[grid.groups[names[i]].boundary] = i
    if is_plane:
        patch_of[grid.boundary.normals[:, 2] != 0] = len(names) + 1
    return patch_of, [*legal_names(names, _WORD, (_REST, _FLAT_SIDES)).values(), _REST, _FLAT_SIDES]


def files(grid: GridArrays, stem: str, is_plane: bool = False) -> Files:
    """A face's owner is the lower of its cells, and faces go by owner and then by neighbour."""
    require_lengths(grid, "OpenFOAM")
    inner, outer = grid.connections, grid.boundary
    pairs = np.sort(inner.cells, 1)
    order = np.lexsort(pairs.T[::-1])
    patch_of, names = _patches(grid, is_plane)
    by_patch = np.lexsort((outer.cells, patch_of))
    loops = inner.loops.take(order, (inner.cells[:, 0] > inner.cells[:, 1])[order]).tolist()
    loops += outer.loops.take(by_patch).tolist()
    points = fit_centroids(grid) if grid.kind == "voronoi" and not grid.plan else grid.vertices
    yield _listed("points", "vectorField", len(points), table(points, form="({})"))
    yield _listed(
        "faces", "faceList", len(loops), (f"{len(v)}({' '.join(map(str, v))})" for v in loops)
    )
    yield _listed(
        "owner", "labelList", len(loops), table(np.r_[pairs[order, 0], outer.cells[by_patch]])
    )
    yield _listed("neighbour", "labelList", len(order), table(pairs[order, 1]))

    sizes = np.bincount(patch_of, minlength=len(names))
    patches = [
        f"{name} {{ type {'empty' if name == _FLAT_SIDES else 'patch'}; nFaces {size}; "
        f"startFace {len(order) + end - size}; }}"
        for name, size, end in zip(names, sizes, np.cumsum(sizes))
        if size
    ]
    yield _listed("boundary", "polyBoundaryMesh", len(patches), patches)
    zones = {
        name: g.cells for name, g in grid.groups.items() if len(g.cells) and not len(g.boundary)
    }
    yield _listed(
        "cellZones",
        "regIOobject",
        len(zones),
        (
            f"{word} {{ type cellZone; cellLabels List<label> {len(zones[name])}\n(\n"
            + "\n".join(table(zones[name]))
            + "\n); }"
            for name, word in legal_names(zones, _WORD).items()
        ),
    )
    yield f"{stem}.foam", []
