"""Geometry in NumPy that shares nothing with the product."""
from math import factorial

import numpy as np
from numpy.testing import assert_allclose

# New facets on the ball are chords of the old. With edges of up to 0.2 they sag by 0.2^2 / 6 of the
# radius, and so take three times that share of the volume at most.
BALL_SAG = 0.02


def edges_from_first(xyz, cells):
    return xyz[cells[:, 1:]] - xyz[cells[:, :1]]


def sizes(xyz, cells):
    edges = edges_from_first(xyz, cells)
    return np.sqrt(np.linalg.det(edges @ edges.transpose(0, 2, 1))) / factorial(edges.shape[1])


def signed_sizes(xyz, cells):
    """Of tetrahedra, or of triangles in a plane z = constant."""
    n = cells.shape[1] - 1
    return np.linalg.det(edges_from_first(xyz, cells)[:, :, :n]) / factorial(n)


def circumcenters(xyz, cells):
    """Also returns their barycentric coordinates."""
    edges = edges_from_first(xyz, cells)
    gram = edges @ edges.transpose(0, 2, 1)
    weights = np.linalg.solve(gram, (edges ** 2).sum(axis=2)[..., None] / 2)[..., 0]
    centers = xyz[cells[:, 0]] + np.einsum("ci,cix->cx", weights, edges)
    return centers, np.column_stack([1 - weights.sum(axis=1), weights])


def h_over_r(xyz, cells):
    centers, weights = circumcenters(xyz, cells)
    n = cells.shape[1] - 1
    facets = np.column_stack([sizes(xyz, np.delete(cells, i, axis=1)) for i in range(n + 1)])
    radii = np.linalg.norm(centers - xyz[cells[:, 0]], axis=1)
    return weights * n * (sizes(xyz, cells) / radii)[:, None] / facets


def count_bad(xyz, cells):
    return int((h_over_r(xyz, cells).min(axis=1) <= 1e-9).sum())


def facets(cells):
    """Each facet once, and the number of cells on it."""
    sides = np.vstack([np.delete(cells, i, axis=1) for i in range(cells.shape[1])])
    return np.unique(np.sort(sides, axis=1), axis=0, return_counts=True)


def boundary(cells):
    unique, counts = facets(cells)
    return unique[counts == 1]


def merged(pieces):
    """One mesh of several (points, cells), with equal points joined."""
    corners = np.vstack([xyz[cells.ravel()] for xyz, cells in pieces])
    xyz, index = np.unique(corners, axis=0, return_inverse=True)
    return xyz, index.reshape(-1, pieces[0][1].shape[1])


def check_valid(xyz, cells, size, boundary_size, tolerance=1e-12):
    """No cell is inverted, and there is no overlap, gap or hanging vertex."""
    signed = signed_sizes(xyz, cells)
    assert (signed > 0).all() or (signed < 0).all(), "some cells are inverted"
    assert facets(cells)[1].max() <= 2, "a facet has more than two cells"
    assert_allclose(abs(signed.sum()), size, rtol=tolerance)
    assert_allclose(sizes(xyz, boundary(cells)).sum(), boundary_size, rtol=tolerance)


def check_centered(xyz, cells, size, boundary_size, tolerance=1e-12):
    check_valid(xyz, cells, size, boundary_size, tolerance)
    bad = count_bad(xyz, cells)
    assert bad == 0, f"{bad} of {len(cells)} cells are not well-centered"


def extent(xyz, cells):
    """The size of the domain and of its boundary."""
    return sizes(xyz, cells).sum(), sizes(xyz, boundary(cells)).sum()
