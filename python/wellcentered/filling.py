"""Fills a closed surface with tetrahedra through Gmsh, with a region for each enclosed part."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ._library import MAX_COUNT, Error
from .closed_surfaces import facets
from .closed_surfaces.crossings import find_crossing
from .closed_surfaces.enclosures import OUTSIDE, parts_beside
from .closed_surfaces.surface import Surface, components, from_contents, number_rows, to_contents
from .formats.by_gmsh import other_model
from .formats.contents import Contents, grouped
from .gmsh.api import gmsh
from .gmsh.generating import TETRAHEDRON, TRIANGLE, generate
from .gmsh.replacing import Elements, Nodes, replace_mesh
from .simplices import as_labels

_DEFAULT_SIZE = 0.1  # of the bounding box's diagonal, as Gmsh chooses for a geometry
_CELL_VOLUME = 0.2  # of Gmsh's tetrahedra on average, over the size cubed
# For each body, Gmsh goes through all the surfaces of its model.
_BODIES_AT_ONCE = 16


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


def _add_sheets(points: np.ndarray, triangles: np.ndarray, sheets: np.ndarray) -> None:
    """Gives the current model an entity for each sheet of triangles. Tags are indices plus 1."""
    is_new, nodes, elements, last = np.ones(len(points), bool), [], [], 0
    for sheet, members in grouped(sheets):
        entity, rows = (2, sheet + 1), triangles[members]
        own = np.unique(rows[is_new[rows]])
        is_new[own] = False
        gmsh.model.addDiscreteEntity(*entity)
        nodes.append(Nodes(entity, own + 1, points[own], np.zeros(0)))
        elements.append(Elements(entity, TRIANGLE, last + 1 + np.arange(len(rows)), rows + 1))
        last += len(rows)
    replace_mesh(nodes, elements)


def _add_volumes(beside: np.ndarray) -> None:
    """From the parts on the two sides of each sheet."""
    geo, is_inner = gmsh.model.geo, beside[:, 0] == beside[:, 1]
    walls = np.flatnonzero(~is_inner)
    for part, sides in grouped(beside[walls].ravel()):
        if part != OUTSIDE:
            geo.addVolume([geo.addSurfaceLoop(walls[sides // 2] + 1)], part)
    geo.synchronize()
    for sheet in np.flatnonzero(is_inner):
        gmsh.model.mesh.embed(2, [sheet + 1], 3, int(beside[sheet, 0]))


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


class _Batch:
    """The mesh of some bodies. Its points are those of the surface in `used`, and then Gmsh's."""

    def __init__(self, surface: Surface, chosen: np.ndarray, beside: np.ndarray, size: float):
        """chosen: the bodies' triangles. beside: the parts on the sides of those."""
        self.used, labels = np.unique(surface.triangles[chosen]), surface.labels[2][chosen]
        parts = np.union1d(OUTSIDE, beside)
        sheets = as_labels(len(chosen), labels, *beside.T)
        firsts = np.unique(sheets, return_index=True)[1]
        with other_model():
            triangles = np.searchsorted(self.used, surface.triangles[chosen])
            _add_sheets(surface.points[self.used], triangles, sheets)
            _add_volumes(np.searchsorted(parts, beside[firsts]))
            _generate_volumes(size)
            # Gmsh may have split some triangles, to make them faces of tetrahedra.
            self.triangles, sheets = _elements(TRIANGLE, 3, len(firsts))
            self.tetrahedra, volumes = _elements(TETRAHEDRON, 4, len(parts) - 1)
            tags, places, _ = gmsh.model.mesh.getNodes()
        if len(np.unique(volumes)) < len(parts) - 1:
            raise Error("Gmsh left an enclosed part empty")
        self.labels, self.parts = labels[firsts[sheets]], parts[volumes + 1] - 1
        self.points = np.zeros((max(int(tags.max()), len(self.used)), 3))
        self.points[tags - 1] = places.reshape(-1, 3)


def _batch_of_triangles(surface: Surface, beside: np.ndarray) -> np.ndarray:
    """A body is the parts that touch, if only in a point."""
    count, parts = len(surface.points), beside.max(1)
    pairs = np.r_[
        np.c_[surface.triangles.ravel(), count + np.repeat(parts, 3)],
        count + beside[beside.min(1) != OUTSIDE],
    ]
    bodies = components(count + parts.max() + 1, pairs)[count + parts]
    return as_labels(len(bodies), bodies) // _BODIES_AT_ONCE


def _join(surface: Surface, batches: list[_Batch]) -> np.ndarray:
    """Gives the surface their points and triangles, and returns their tetrahedra."""
    count, triangles, tetrahedra = len(surface.points), [], []
    points = np.concatenate([surface.points, *(b.points[len(b.used) :] for b in batches)])
    for batch in batches:
        added = len(batch.points) - len(batch.used)
        indices = np.r_[batch.used, count : count + added]
        points[indices] = batch.points
        triangles.append(indices[batch.triangles])
        tetrahedra.append(indices[batch.tetrahedra])
        count += added
    surface.points, surface.corners[2] = points, np.concatenate(triangles)
    surface.labels[2] = np.concatenate([batch.labels for batch in batches])
    return np.concatenate(tetrahedra)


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
    batches = [
        _Batch(surface, chosen, beside[chosen], size)
        for _, chosen in grouped(_batch_of_triangles(surface, beside))
    ]
    tetrahedra, parts = _join(surface, batches), np.concatenate([b.parts for b in batches])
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
