"""How well the triangles of a face follow its CAD."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .api import gmsh
from .cad import has_cad

TRIANGLE_AREA = math.sqrt(3) / 4  # over the square of its size


@dataclass
class Facets:
    area: float
    size: float  # their mean extent along the direction in which the face bends
    tilt: float = 0  # the mean of 1 - cos of the angle between their normals and the face's
    radius: float = math.inf  # of curvature
    sag: float = 0  # the volume between them and the face


def measure_facets(face: int) -> Facets | None:
    """None if the face has no CAD or no elements. A quadrangle counts as its first triangle."""
    nodes = [
        np.reshape(nodes, (len(elements), -1))[:, :3]
        for _, elements, nodes in zip(*gmsh.model.mesh.getElements(2, face))
        if len(elements)
    ]
    if not nodes or not has_cad((2, face)):
        return None
    tags, points, parameters = gmsh.model.mesh.getNodes(2, face, True)
    order = np.argsort(tags)
    found = np.searchsorted(tags, np.concatenate(nodes), sorter=order)
    corners = order[np.minimum(found, len(tags) - 1)]
    is_listed = (tags[corners] == np.concatenate(nodes)).all(axis=1)  # embedded nodes are not
    corners = corners[is_listed]
    if not len(corners):
        return None
    x = np.reshape(points, (-1, 3))[corners]
    edges = x - np.roll(x, 1, axis=1)
    normals = np.cross(edges[:, 0], edges[:, 1]) / 2
    areas = np.linalg.norm(normals, axis=1)
    flat = Facets(areas.sum(), math.sqrt(areas.mean() / TRIANGLE_AREA))
    if gmsh.model.getType(2, face) == "Plane" or len(parameters) != 2 * len(tags):
        return flat
    n = np.nan_to_num(np.reshape(gmsh.model.getNormal(face, parameters), (-1, 3)))[corners]
    turns = n - np.roll(n, 1, axis=1)
    # An edge e between normals that differ by t sags by e.t / 8, on a radius of e.t / t.t.
    sags = np.abs(np.sum(edges * turns, axis=2)) / 8
    weights, turn = areas[:, None] * sags, np.linalg.norm(turns, axis=2)
    if not weights.sum() > 0:
        return flat
    size = np.sum(weights * 8 * sags) / np.sum(weights * turn)
    upright = np.abs(np.einsum("tk,tck->tc", normals, n)).sum() / 3
    radius = size / np.average(turn, weights=weights)
    return Facets(flat.area, size, 1 - upright / flat.area, radius, weights.sum() / 3)
