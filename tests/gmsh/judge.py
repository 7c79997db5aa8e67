"""Judges the mesh of Gmsh's current model, with no code of the product."""
import itertools
import math

import gmsh
import numpy as np

import chains

RIGHT_ANGLE = 1e-9
FAMILIES = ("Point", "Line", "Triangle", "Tetrahedron")


def measures(corners):
    """The length, area or volume of simplices given as (count, corners, 3)."""
    edges = corners[:, 1:] - corners[:, :1]
    if edges.shape[1] == 3:
        return np.abs(np.linalg.det(edges)) / 6
    if edges.shape[1] == 2:
        return np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1) / 2
    return np.linalg.norm(edges[:, 0], axis=1)


def h_over_r(corners):
    """At each corner: the circumcenter's barycentric weight, times the height, over R."""
    dimension = corners.shape[1] - 1
    edges = corners[:, 1:] - corners[:, :1]
    gram = edges @ edges.transpose(0, 2, 1)
    weights = (np.linalg.pinv(gram, 1e-18) @ np.einsum("cii->ci", gram)[..., None])[..., 0] / 2
    radius = np.linalg.norm(np.einsum("ci,cij->cj", weights, edges), axis=1)
    weights = np.c_[1 - weights.sum(1), weights]
    facets = np.stack([measures(np.delete(corners, k, 1)) for k in range(dimension + 1)], 1)
    return weights * dimension * measures(corners)[:, None] / facets / radius[:, None]


def faces(simplices, size):
    """The faces of `size` corners of each simplex, sorted, and the simplex of each."""
    subsets = list(itertools.combinations(range(simplices.shape[1]), size))
    return (
        np.sort(simplices[:, subsets].reshape(-1, size), 1),
        np.repeat(np.arange(len(simplices)), len(subsets)),
    )


def as_set(rows):
    return set(map(tuple, rows.tolist()))


def whole_of(dim, tag):
    """The entity that a partition was cut from, or the entity itself."""
    parent = tuple(gmsh.model.getParent(dim, tag))
    return parent if parent[0] >= 0 else (dim, tag)


class Mesh:
    """A copy of the current mesh. Simplices hold indices into `points`."""

    def __init__(self):
        tags, xyz, _ = gmsh.model.mesh.getNodes()
        order = np.argsort(tags)
        self.tags, self.points = tags[order], xyz.reshape(-1, 3)[order]
        self.others, self.types, self.element_tags = [], set(), []
        used = np.zeros(len(tags), bool)
        blocks = {}
        for dim, tag in gmsh.model.getEntities():
            if whole_of(dim, tag)[0] != dim or gmsh.model.getType(dim, tag).startswith("Ghost"):
                continue
            for kind, ids, nodes in zip(*gmsh.model.mesh.getElements(dim, tag)):
                nodes = self.index(nodes).reshape(len(ids), -1)
                used[nodes] = True
                self.types.add(kind)
                self.element_tags += ids.tolist()
                if gmsh.model.mesh.getElementProperties(kind)[0].startswith(FAMILIES[dim]):
                    labels = np.full(len(ids), whole_of(dim, tag)[1])
                    blocks.setdefault(dim, []).append((nodes[:, : dim + 1], labels, ids))
                else:
                    self.others.append((dim, nodes))
        self.unused = int((~used).sum())
        self.simplices, self.labels, self.ids = (
            {dim: np.concatenate([block[k] for block in each]) for dim, each in blocks.items()}
            for k in range(3)
        )
        self.dimension = max(self.simplices)
        self.cells = self.simplices[self.dimension]
        self.chains, self.broken_chains = set(chains.generators().values()), chains.broken()
        self.groups = {
            (
                dim,
                tag,
                gmsh.model.getPhysicalName(dim, tag),
                frozenset(
                    whole_of(dim, e) for e in gmsh.model.getEntitiesForPhysicalGroup(dim, tag)
                ),
            )
            for dim, tag in gmsh.model.getPhysicalGroups()
        }

    def index(self, tags):
        found = np.searchsorted(self.tags, tags)
        assert (self.tags[found] == tags).all(), "an element has a node that the model lacks"
        return found

    def ratios(self):
        return h_over_r(self.points[self.cells])

    def failing(self):
        return int((~(self.ratios().min(1) > RIGHT_ANGLE)).sum())

    def max_angle(self):
        return math.degrees(math.acos(self.ratios().min()))

    def min_angle(self):
        """In degrees; dihedral for tetrahedra."""
        corners = self.points[self.cells]
        gradients = np.linalg.pinv(corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
        normals = np.concatenate([-gradients.sum(1, keepdims=True), gradients], 1)
        normals /= np.linalg.norm(normals, axis=2, keepdims=True)
        i, j = np.triu_indices(self.dimension + 1, 1)
        return math.degrees(math.acos(min(1, -(normals[:, i] * normals[:, j]).sum(2).min())))

    def negative_couplings(self):
        """How many edges have a dual of negative measure in some entity."""
        corners, n = self.points[self.cells], self.dimension + 1
        edges = corners[:, 1:] - corners[:, :1]
        center = (np.linalg.pinv(edges) @ (edges**2).sum(2)[..., None])[..., 0] / 2
        heights = self.ratios() * np.linalg.norm(center, axis=1)[:, None]
        keys, parts = [], []
        for a, b, c, *d in itertools.permutations(range(n)):
            if a < b:
                u, v = corners[:, a] - corners[:, c], corners[:, b] - corners[:, c]
                cotangent = (u * v).sum(1) / np.linalg.norm(np.cross(u, v), axis=1)
                height = heights[:, d[0]] / np.linalg.norm(u - v, axis=1) if d else 1
                keys.append(np.c_[np.sort(self.cells[:, [a, b]], 1), self.labels[n - 1]])
                parts.append(cotangent * height / 2 / (n - 2))
        groups = np.unique(np.vstack(keys), axis=0, return_inverse=True)[1].ravel()
        return int((np.bincount(groups, np.concatenate(parts)) < -RIGHT_ANGLE).sum())

    def part(self, dim, tag):
        """The corners' coordinates of an entity's simplices."""
        return self.points[self.simplices[dim][self.labels[dim] == tag]]

    def same_as(self, other):
        return (
            np.array_equal(self.tags, other.tags)
            and np.array_equal(self.points, other.points)
            and self.element_tags == other.element_tags
            and all(
                np.array_equal(rows, other.simplices[dim]) for dim, rows in self.simplices.items()
            )
        )

    def sizes(self):
        return {
            (dim, tag): measures(self.part(dim, tag)).sum()
            for dim in self.simplices
            if dim
            for tag in np.unique(self.labels[dim])
            if (dim, tag) not in self.chains  # a generator stands for a class, not for a place
        }

    def other_shapes(self):
        return as_set(
            np.concatenate(
                [np.empty((0, 3))] + [self.points[nodes].sum(1) for _, nodes in self.others]
            )
        )

    def loose(self):
        """How many points, lines and triangles are no face of a cell."""
        return sum(
            len(as_set(np.sort(rows, 1)) - as_set(faces(self.cells, dim + 1)[0]))
            for dim, rows in self.simplices.items()
            if dim < self.dimension
        )

    def pairs(self):
        """The cells of one entity that share a facet, and the measure of the facets left over."""
        cells, first = np.unique(np.sort(self.cells, 1), axis=0, return_index=True)
        facets, cell = faces(cells, self.dimension)
        keys = np.c_[facets, self.labels[self.dimension][first][cell]]
        _, group, count = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
        group = group.ravel()
        shared = np.flatnonzero(count[group] == 2)
        shared = shared[np.argsort(group[shared], kind="stable")]
        apex = cells[cell].sum(1) - facets.sum(1)
        rim = measures(self.points[facets[count[group] != 2]]).sum()
        return facets[shared[::2]], apex[shared[::2]], apex[shared[1::2]], rim

    def folds(self):
        """How many facets have both their cells on one side."""
        facet, a, b, _ = self.pairs()
        origin = self.points[facet[:, 0]]
        along = self.points[facet[:, 1]] - origin
        a, b = (np.cross(along, self.points[apex] - origin) for apex in (a, b))
        if self.dimension == 3:
            third = self.points[facet[:, 2]] - origin
            return int(((a * third).sum(1) * (b * third).sum(1) >= 0).sum())
        lengths = np.linalg.norm(a, axis=1) * np.linalg.norm(b, axis=1)
        return int(((a * b).sum(1) >= 0.95 * lengths).sum())

    def orientations(self):
        """The signs of the cells' volumes or, in a plane z = constant, areas, by entity."""
        edges = self.points[self.cells[:, 1:]] - self.points[self.cells[:, :1]]
        if self.dimension == 2 and np.ptp(self.points[:, 2]) > 0:
            return set()
        signs = np.sign(np.linalg.det(edges[:, :, : self.dimension]))
        return as_set(np.c_[self.labels[self.dimension], signs])


def true_size(dim, tag, meshed):
    """The size of an entity of the current model by its CAD, or `meshed` if it has none."""
    if (dim, tag) in gmsh.model.occ.getEntities(dim):
        return gmsh.model.occ.getMass(dim, int(tag))
    return meshed


def is_resized(key, was, now, tolerance, estimates):
    """Whether an entity has left the range from its former size to its true one."""
    if abs(now - was) <= tolerance * was:
        return False
    low, high = sorted((was, true_size(*key, estimates.get(key, was))))
    return tolerance < 1e-6 or not low * (1 - tolerance) <= now <= high * (1 + tolerance)


def faults(before, after, tolerance, estimates=None):
    """Why `after` is no valid mesh of the current model's domain.

    A size may move towards the CAD's, and past either by a share `tolerance`. `estimates` stand
    in for the sizes of CAD that is not OpenCASCADE's.
    """
    was, now = before.sizes(), after.sizes()
    sides = [key for key in was if key[0] == before.dimension - 1 and key in now]
    on_cad = 2 * sum(abs(now[key] - was[key]) for key in sides) if tolerance > 1e-6 else 0
    checks = {
        "coordinates are not finite": not np.isfinite(after.points).all(),
        "node tags repeat": len(set(after.tags.tolist())) < len(after.tags),
        "element tags repeat": len(set(after.element_tags)) < len(after.element_tags),
        "nodes are left over": after.unused > before.unused,
        "element types differ": after.types != before.types,
        "physical groups differ": after.groups != before.groups,
        "a chain is no longer closed": not after.broken_chains <= before.broken_chains,
        "elements came loose": after.loose() > before.loose(),
        "cells fold": after.folds() > before.folds(),
        "cells turned over": not after.orientations() <= before.orientations(),
        "other cells changed": after.other_shapes() != before.other_shapes(),
        "the boundary changed": abs(after.pairs()[3] - before.pairs()[3])
        > tolerance * before.pairs()[3] + on_cad,
        "entities differ": was.keys() != now.keys(),
    }
    resized = [
        f"entity {key} has {now[key] / size:.4g} times its size"
        for key, size in was.items()
        if is_resized(key, size, now.get(key, size), tolerance, estimates or {})
    ]
    return [fault for fault, found in checks.items() if found] + resized[:3]


def without_parameters():
    """The nodes of curves and surfaces that have none, as some of Gmsh's own above second order."""
    found = []
    for dim, tag in gmsh.model.getEntities(1) + gmsh.model.getEntities(2):
        tags, _, parameters = gmsh.model.mesh.getNodes(dim, tag)
        if len(parameters) != dim * len(tags):
            found += [node for node in tags if len(gmsh.model.mesh.getNode(node)[1]) != dim]
    return found


def off_geometry(excused=0):
    """The greatest distance from a node to the place that its parameters name. Infinite if more
    than `excused` have none; those are held to the nearest place."""
    worst, lacking = 0, without_parameters()
    if len(lacking) > excused:
        return math.inf
    for dim, tag in gmsh.model.getEntities(1) + gmsh.model.getEntities(2):
        tags, xyz, parameters = gmsh.model.mesh.getNodes(dim, tag)
        has, xyz = ~np.isin(tags, lacking), np.reshape(xyz, (-1, 3))
        if has.any():
            worst = max(
                worst, abs(gmsh.model.getValue(dim, tag, parameters) - xyz[has].ravel()).max()
            )
        for x in xyz[~has]:
            worst = max(worst, abs(gmsh.model.getClosestPoint(dim, tag, x)[0] - x).max())
    return worst


def misplaced_nodes():
    """How many nodes do not belong to the entity of lowest dimension whose elements have them."""
    seen, wrong = set(), 0
    for dim, tag in gmsh.model.getEntities():
        used = {node for nodes in gmsh.model.mesh.getElements(dim, tag)[2] for node in nodes}
        wrong += len((used - seen) ^ set(gmsh.model.mesh.getNodes(dim, tag)[0]))
        seen |= used
    return wrong


def periodic_gap(mesh):
    """The greatest distance from a periodic copy to the image of its original.

    Infinite if nothing is periodic, or a node of a periodic entity has no original.
    """
    gaps = []
    for dim, tag in gmsh.model.getEntities(1) + gmsh.model.getEntities(2):
        master, copies, originals, affine = gmsh.model.mesh.getPeriodicNodes(dim, tag, True)
        if master == tag:
            continue
        for entity, linked in ((tag, copies), (master, originals)):
            if not set(gmsh.model.mesh.getNodes(dim, entity)[0]) <= set(linked):
                return math.inf
        matrix = np.reshape(affine, (4, 4))[:3]
        images = mesh.points[mesh.index(originals)] @ matrix[:, :3].T + matrix[:, 3]
        gaps.append(np.abs(images - mesh.points[mesh.index(copies)]).max())
    return max(gaps, default=math.inf)


def least_jacobian(dimension):
    """The least ratio of a cell's smallest Jacobian to its largest, sampled on a lattice."""
    lattice = [
        [step / 6 for step in steps + (0,)][:3]
        for steps in itertools.product(range(7), repeat=dimension)
        if sum(steps) <= 6
    ]
    ratios = []
    for kind in gmsh.model.mesh.getElementTypes(dimension):
        matrices = gmsh.model.mesh.getJacobians(kind, np.ravel(lattice))[0]
        values = np.linalg.det(
            matrices.reshape(-1, len(lattice), 3, 3)[..., :dimension, :dimension]
        )
        values *= np.sign(values.sum(1, keepdims=True))
        ratios.append((values.min(1) / values.max(1)).min())
    return min(ratios)
