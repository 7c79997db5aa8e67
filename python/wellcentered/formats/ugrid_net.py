"""The faces and edges of a UGRID mesh, and the tables and centers that follow from them."""

from __future__ import annotations

from functools import cached_property

import numpy as np


class Net:
    """points: (n, 2). rows: the nodes of each face, filled up with -1. edges: (m, 2) in a file's
    order, or None to list the sides of the faces."""

    def __init__(
        self, points: np.ndarray, rows: np.ndarray, edges: np.ndarray | None, is_geographic: bool
    ) -> None:
        self.points, self.rows, self.is_geographic = points, rows, is_geographic
        self.is_triangle = (rows >= 0).sum(1) == 3
        self._edges = edges

    @cached_property
    def sides(self) -> np.ndarray:
        """The (faces, most corners, 2) nodes from each corner to the next, or -1."""
        following = np.roll(self.rows, -1, 1)
        following = np.where(following >= 0, following, self.rows[:, :1])
        return np.where(self.rows[..., None] >= 0, np.stack([self.rows, following], -1), -1)

    def _keys(self, pairs: np.ndarray) -> np.ndarray:
        return pairs.min(-1).astype(np.int64) * len(self.points) + pairs.max(-1)

    @cached_property
    def edges(self) -> np.ndarray:
        """Their (m, 2) nodes."""
        if self._edges is not None:
            return self._edges
        keys = np.unique(self._keys(self.sides[self.rows >= 0]))
        return np.transpose(np.divmod(keys, len(self.points)))

    def find_edges(self, pairs: np.ndarray) -> np.ndarray:
        """The index of the edge between each pair of nodes, or -1."""
        known, wanted = self._keys(self.edges), self._keys(pairs)
        order = np.argsort(known)
        at = order[np.minimum(np.searchsorted(known, wanted, sorter=order), len(order) - 1)]
        return np.where(known[at] == wanted, at, -1)

    @cached_property
    def face_edge_connectivity(self) -> np.ndarray:
        """The edge along each side of each face."""
        return self.find_edges(self.sides)

    @cached_property
    def edge_face_connectivity(self) -> np.ndarray:
        """The two faces of each edge; on the boundary the second is -1."""
        faces, corners = np.nonzero(self.face_edge_connectivity >= 0)
        edges = self.face_edge_connectivity[faces, corners]
        table = np.full((len(self.edges), 2), -1)
        table[edges[::-1], 0], table[edges, 1] = faces[::-1], faces
        table[table[:, 0] == table[:, 1], 1] = -1
        return table

    @cached_property
    def face_face_connectivity(self) -> np.ndarray:
        """The face across each side of each face."""
        pairs = self.edge_face_connectivity[self.face_edge_connectivity]
        is_first = pairs[..., 0] == np.arange(len(self.rows))[:, None]
        others = np.where(is_first, pairs[..., 1], pairs[..., 0])
        return np.where(self.face_edge_connectivity >= 0, others, -1)

    def corners(self, location: str) -> np.ndarray:
        """The coordinates of the nodes of each "face" or "edge", filled up with NaN."""
        rows = self.rows if location == "face" else self.edges
        return np.where(rows[..., None] >= 0, self.points[rows], np.nan)

    def _offsets(self, corners: np.ndarray, origins: np.ndarray) -> np.ndarray:
        """Longitudes go the short way round."""
        offsets = corners - origins
        if self.is_geographic:
            offsets[..., 0] = (offsets[..., 0] + 180) % 360 - 180
        return offsets

    def centroids(self, location: str) -> np.ndarray:
        """The mean of the nodes of each "face" or "edge"."""
        corners = self.corners(location)
        return corners[:, 0] + np.nanmean(self._offsets(corners, corners[:, :1]), 1)

    def _triangles(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Two sides of each face, in units that are alike in x and y, and the factors for that."""
        corners, factors = self.points[self.rows[:, :3]], np.ones((len(self.rows), 2))
        if self.is_geographic:
            factors[:, 0] = np.cos(np.radians(corners[..., 1].mean(1)))
        offsets = self._offsets(corners, corners[:, :1]) * factors[:, None]
        return offsets[:, 1], offsets[:, 2], factors

    def areas(self) -> np.ndarray:
        """Those of the triangles, in squares of the unit of y."""
        a, b, _ = self._triangles()
        return abs(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2

    def circumcenters(self, _: str = "face") -> np.ndarray:
        """Those of the triangles."""
        a, b, factors = self._triangles()
        sums = (a * a).sum(1, keepdims=True) * b - (b * b).sum(1, keepdims=True) * a
        with np.errstate(divide="ignore", invalid="ignore"):
            offsets = sums[:, ::-1] * [1, -1] / (2 * (a[:, :1] * b[:, 1:] - a[:, 1:] * b[:, :1]))
        return self.points[self.rows[:, 0]] + offsets / factors

    def find_triangles(self, places: np.ndarray) -> np.ndarray:
        """The triangle that each of some (n, 2) places is in, or else least far outside."""
        faces = np.flatnonzero(self.is_triangle)
        corners = self.points[self.rows[faces, :3]]
        corners = corners[:, :1] + self._offsets(corners, corners[:, :1])
        low, high = corners.min(1), corners.max(1)
        order = np.argsort(low[:, 0])
        faces, corners, low, high = faces[order], corners[order], low[order], high[order]
        reach, found = np.maximum.accumulate(high[:, 0]), []
        for place in places:
            span = slice(
                np.searchsorted(reach, place[0]), np.searchsorted(low[:, 0], place[0], "right")
            )
            near = span.start + np.flatnonzero(
                ((low[span] <= place) & (place <= high[span])).all(1)
            )
            depths = _least_weights(self._offsets(corners[near], place))
            if not len(near) or depths.max() < 0:
                near, depths = np.arange(len(faces)), _least_weights(self._offsets(corners, place))
            found.append(faces[near[depths.argmax()]])
        return np.array(found, int)


def _least_weights(corners: np.ndarray) -> np.ndarray:
    """The least barycentric weight of the origin in each triangle."""
    following = np.roll(corners, -1, 1)
    parts = corners[..., 0] * following[..., 1] - corners[..., 1] * following[..., 0]
    totals = parts.sum(1, keepdims=True)
    return np.divide(parts, totals, out=np.full_like(parts, -np.inf), where=totals != 0).min(1)
