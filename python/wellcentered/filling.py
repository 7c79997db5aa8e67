"""Fills a closed surface with tetrahedra through Gmsh, with a region for each enclosed part."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from typing import Iterator

import numpy as np

from ._library import MAX_COUNT, Error
from .closed_surfaces import facets
from .closed_surfaces.crossings import find_crossing
from .closed_surfaces.enclosures import OUTSIDE, parts_beside
from .closed_surfaces.surface import Surface, from_contents, number_rows, to_contents
from .formats.by_gmsh import other_model
from .formats.contents import Contents, grouped
from .gmsh.api import gmsh
from .gmsh.generating import TETRAHEDRON, TRIANGLE, generate
from .simplices import as_labels

_DEFAULT_SIZE = 0.1  # of the bounding box's diagonal, as Gmsh chooses for a geometry
_CELL_VOLUME = 0.2  # of Gmsh's tetrahedra on average, over the size cubed


class _Fault(Exception):
    """What is wrong with the surface, and a point where it is."""

    def __init__(self, cause: str, place: np.ndarray, advice: str) -> None:
        self.cause, self.place, self.advice = cause, place, advice


def _crossing(place: np.ndarray) -> _Fault:
    return _Fault(
        "the surface crosses or overlaps itself",
        place,
        "Triangles may meet only in whole edges and in corners: unite the bodies, or cut them "
        "along the lines where they meet",
    )


def _coordinates(point: np.ndarray, diagonal: float) -> str:
    """To a millionth of the surface's diagonal, however far it is from the origin."""
    rounded = np.round(point, 6 - int(np.floor(np.log10(diagonal)))) + 0.0
    return "(" + ", ".join(f"{x:.15g}" for x in rounded) + ")"


def _describe(place: np.ndarray, contents: Contents, diagonal: float) -> str:
    """A point on the surface, and the file's triangle that holds it."""
    corners = contents.points[np.vstack([b.data for b in contents.blocks if b.dim == 2])]
    a, b, c = ((corners - place) / diagonal).transpose(1, 0, 2)
    # The triangles from a point to the three sides have just the area of one that holds it.
    fan = sum(np.linalg.norm(np.cross(u, v), axis=1) for u, v in ((a, b), (b, c), (c, a)))
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        nearest = np.nan_to_num(fan / area, nan=np.inf).argmin()
    return (
        f"{_coordinates(place, diagonal)}, on triangle {nearest + 1} with the corners "
        + ", ".join(_coordinates(corner, diagonal) for corner in corners[nearest])
    )


def _require_closed(surface: Surface) -> None:
    edges = number_rows(surface.sides)
    if len(rim := surface.sides[np.bincount(edges)[edges] == 1]):
        raise _Fault(
            "the surface is open",
            surface.points[rim[0]].mean(0),
            f"Edges with only one triangle: {len(rim)}. Close the holes and gaps there",
        )


def _require_sane_size(surface: Surface, size: float) -> None:
    """Gmsh would work until memory runs out."""
    front, back = (parts_beside(surface) == OUTSIDE).T
    volume = np.linalg.det(surface.points[surface.triangles]) @ (1.0 * front - back) / 6
    if volume > MAX_COUNT * _CELL_VOLUME * min(size, surface.diagonal) ** 3:
        raise Error(f"--size would give over {MAX_COUNT:,} cells, the most that can be optimized")


@contextlib.contextmanager
def _model_of(surface: Surface, sheets: np.ndarray) -> Iterator[None]:
    """A current model with an entity for each sheet of triangles. Tags are indices plus 1."""
    with other_model():
        is_new = np.ones(len(surface.points), bool)
        for sheet, members in grouped(sheets):
            rows = surface.triangles[members].ravel()
            nodes = np.unique(rows[is_new[rows]])
            is_new[nodes] = False
            gmsh.model.addDiscreteEntity(2, sheet + 1)
            gmsh.model.mesh.addNodes(2, sheet + 1, nodes + 1, surface.points[nodes].ravel())
            gmsh.model.mesh.addElementsByType(sheet + 1, TRIANGLE, [], rows + 1)
        yield


def _generate_volumes(size: float) -> None:
    """Gmsh also fails on triangles that only nearly overlap."""
    errors = generate(3, {"Mesh.MeshSizeMax": size})
    if errors and len(nodes := gmsh.model.mesh.getLastNodeError()):
        # The last three are the corners of one of those.
        raise _crossing(np.mean([gmsh.model.mesh.getNode(tag)[0] for tag in nodes[-3:]], axis=0))
    if errors:
        raise Error(f"Gmsh failed: {errors[0]}")


def _elements(kind: int, width: int, entity_count: int) -> tuple[np.ndarray, np.ndarray]:
    """The indices of their points, and of their entities."""
    rows = [gmsh.model.mesh.getElementsByType(kind, i + 1)[1] for i in range(entity_count)]
    entities = np.repeat(np.arange(entity_count), [len(nodes) // width for nodes in rows])
    return np.concatenate(rows).astype(int).reshape(-1, width) - 1, entities


def _tetrahedralize(surface: Surface, size: float) -> tuple[np.ndarray, np.ndarray]:
    """Returns the tetrahedra and their regions, from 1 for the largest. Adds Gmsh's points to the
    surface."""
    beside = parts_beside(surface)
    if len(bare := np.flatnonzero((beside == OUTSIDE).all(1))):
        raise _Fault(
            "the surface encloses nothing",
            surface.points[surface.triangles[bare[0]]].mean(0),
            f"Triangles with the outside on both sides: {len(bare)}. Remove them",
        )
    sheets = as_labels(len(beside), surface.labels[2], *beside.T)
    firsts = np.unique(sheets, return_index=True)[1]
    front, back = beside[firsts].T
    with _model_of(surface, sheets):
        geo = gmsh.model.geo
        for part in range(1, beside.max() + 1):
            bounds = np.flatnonzero((front == part) != (back == part))
            geo.addVolume([geo.addSurfaceLoop(bounds + 1)], part)
        geo.synchronize()
        for sheet in np.flatnonzero(front == back):
            gmsh.model.mesh.embed(2, [sheet + 1], 3, int(front[sheet]))
        _generate_volumes(size)
        triangles, sheets = _elements(TRIANGLE, 3, len(firsts))
        tetrahedra, parts = _elements(TETRAHEDRON, 4, beside.max())
        tags, places, _ = gmsh.model.mesh.getNodes()
    if len(np.unique(parts)) < beside.max():
        raise Error("Gmsh left an enclosed part empty")
    # Gmsh may have split some triangles, to make them faces of tetrahedra.
    surface.points = np.zeros((int(tags.max()), 3))
    surface.points[tags - 1] = places.reshape(-1, 3)
    surface.corners[2], surface.labels[2] = triangles, surface.labels[2][firsts[sheets]]
    corners = surface.points[tetrahedra]
    volumes = np.bincount(parts, abs(np.linalg.det(corners[:, 1:] - corners[:, :1])))
    return tetrahedra, np.argsort(np.argsort(-volumes))[parts] + 1


def _frame(surface: Surface) -> tuple[np.ndarray, float]:
    """An origin near the surface, and a unit near its diagonal: some of Gmsh's tolerances are
    absolute. Neither rounds a coordinate, since the unit is a power of two, and the difference of
    two numbers within a factor of two is exact."""
    corner, diagonal = surface.points[surface.triangles[0, 0]], surface.diagonal
    return np.where(abs(corner) > 2 * diagonal, corner, 0), 2.0 ** round(np.log2(diagonal))


def fill(
    contents: Contents, size: float | None = None, keeps_surface: bool = False
) -> tuple[Contents, list[str]]:
    """Returns the surface with its tetrahedra, and what that lacks of the contents.

    size: the length of the largest cells' edges, in the surface's unit.
    keeps_surface: fill the triangles as they are, however large or thin.
    """
    if size is not None and not (np.isfinite(size) and size > 0):
        raise Error(f"--size must be a positive number, not {size}")
    given, losses = from_contents(contents)
    origin, unit = _frame(given)
    surface = replace(given, points=(given.points - origin) / unit)
    size = size / unit if size else _DEFAULT_SIZE * surface.diagonal
    try:
        facets.merge_walls(surface)
        _require_closed(surface)
        _require_sane_size(surface, size)
        if not keeps_surface:
            facets.remesh(surface, size)
        if (place := find_crossing(surface)) is not None:
            raise _crossing(place)
        tetrahedra, regions = _tetrahedralize(surface, size)
    except _Fault as fault:
        where = _describe(origin + unit * fault.place, contents, unit)
        raise Error(f"{fault.cause} at {where}. {fault.advice}") from None
    surface.points = origin + unit * surface.points
    return to_contents(surface, contents, tetrahedra, regions), losses
