"""MODFLOW 6's DISV and DISU packages. Its files count from 1, and flopy's arguments from 0."""

from __future__ import annotations

from typing import Any, Iterator

import numpy as np

from .._library import Error
from .arrays import GridArrays
from .text import Files, legal_names, require_lengths, table

_WORD = 40  # characters in the name of a boundary


def _layered(solid: GridArrays) -> tuple[GridArrays, np.ndarray]:
    if solid.plan is None or solid.elevations is None:
        raise Error("MODFLOW's cells are upright: it needs triangles or prisms, not tetrahedra")
    return solid.plan, solid.elevations


def _outline(plan: GridArrays, copies: int) -> dict[str, Any]:
    """The polygons go clockwise."""
    assert plan.polygons
    loops = plan.polygons.take(np.arange(len(plan.volumes)), True).tolist()
    cells = list(zip(plan.centers[:, :2].tolist(), loops)) * copies
    return {
        "nvert": len(plan.vertices),
        "vertices": [[i, x, y] for i, (x, y) in enumerate(plan.vertices[:, :2].tolist())],
        "cell2d": [[i, *center, len(loop), *loop] for i, (center, loop) in enumerate(cells)],
    }


def disv_arguments(grid: GridArrays) -> dict[str, Any]:
    """As `Grid.disv`, from a grid in three dimensions."""
    require_lengths(grid, "DISV")
    plan, z = _layered(grid)
    return {"nlay": len(z) - 1, "ncpl": z.shape[1], "top": z[0], "botm": z[1:], **_outline(plan, 1)}


def disu_arguments(solid: GridArrays) -> dict[str, Any]:
    """As `Grid.disu`. Each cell lists itself, and then its neighbours in ascending order."""
    plan, z = _layered(solid)
    layers, count, faces = len(z) - 1, len(solid.volumes), solid.connections
    widths = np.tile(plan.connections.areas, layers)
    is_horizontal = np.arange(len(faces.areas)) < len(widths)
    rows, columns = (
        np.r_[np.arange(count), faces.cells[:, i], faces.cells[:, 1 - i]] for i in (0, 1)
    )
    order = np.lexsort((columns, rows != columns, rows))

    def entries(forth: np.ndarray, back: np.ndarray) -> np.ndarray:
        return np.r_[np.zeros(count, forth.dtype), forth, back][order]

    sizes = np.r_[widths, faces.areas[len(widths) :]]
    angles = np.degrees(np.arctan2(faces.normals[:, 1], faces.normals[:, 0]))
    return {
        "nodes": count,
        "nja": len(order),
        "top": z[:-1].ravel(),
        "bot": z[1:].ravel(),
        "area": np.tile(plan.volumes, layers),
        "iac": np.bincount(rows),
        "ja": columns[order],
        "ihc": np.where(order < count, 1, entries(*[is_horizontal.astype(int)] * 2)),
        "cl12": entries(*faces.distances.T),
        "hwva": entries(sizes, sizes),
        "angldegx": entries(angles % 360, (angles + 180) % 360),
        **({} if solid.coordinate_system == "Geographic" else _outline(plan, layers)),
    }


def _package(arguments: dict[str, Any], blocks: dict[str, str]) -> Iterator[str]:
    yield "BEGIN DIMENSIONS"
    yield from (f"  {n.upper()} {v}" for n, v in arguments.items() if isinstance(v, int))
    yield "END DIMENSIONS"
    for block, names in blocks.items():
        yield f"BEGIN {block}"
        for name in names.split():
            yield f"  {name.upper()}\n    INTERNAL"
            yield from table(np.ravel(arguments[name]) + (name == "ja"))
        yield f"END {block}"
    if "vertices" in arguments:
        yield "BEGIN VERTICES"
        yield from (f"{i + 1} {x!r} {y!r}" for i, x, y in arguments["vertices"])
        yield "END VERTICES\nBEGIN CELL2D"
        for i, x, y, size, *loop in arguments["cell2d"]:
            yield f"{i + 1} {x!r} {y!r} {size} " + " ".join(str(v + 1) for v in loop)
        yield "END CELL2D"


def _companions(grid: GridArrays, stem: str, ids: np.ndarray) -> Files:
    yield f"{stem}.mat", table(grid.materials)
    for name, word in legal_names(grid.groups, _WORD).items():
        if len(cells := grid.groups[name].cells):
            yield f"{stem}_{word}.{'cells' if ids.ndim == 2 else 'nodes'}", table(ids[cells] + 1)


def disv_files(grid: GridArrays, stem: str) -> Files:
    """NAME.disv, NAME.mat, and NAME_GROUP.cells with a layer and a cell on each line."""
    arguments = disv_arguments(grid)
    yield f"{stem}.disv", _package(arguments, {"GRIDDATA": "top botm"})
    ids = np.column_stack(np.divmod(np.arange(len(grid.volumes)), arguments["ncpl"]))
    yield from _companions(grid, stem, ids)


def disu_files(grid: GridArrays, stem: str) -> Files:
    """NAME.disu, NAME.mat, and NAME_GROUP.nodes with a cell on each line."""
    blocks = {"GRIDDATA": "top bot area", "CONNECTIONDATA": "iac ja ihc cl12 hwva angldegx"}
    yield f"{stem}.disu", _package(disu_arguments(grid), blocks)
    yield from _companions(grid, stem, np.arange(len(grid.volumes)))
