"""Judges the generators of (co)homology in Gmsh's current model, with no code of the product."""
import itertools
import re
from collections import Counter

import gmsh

NAME = re.compile(r"H([_^])\d\{([\d,]+)\}(?:,\{([\d,]+)\})?\d+")


def generators():
    """The entity of each, by name."""
    names = {gmsh.model.getPhysicalName(*group): group for group in gmsh.model.getPhysicalGroups()}
    return {name: (dim, gmsh.model.getEntitiesForPhysicalGroup(dim, tag)[0])
            for name, (dim, tag) in names.items() if NAME.fullmatch(name)}


def simplices(dim, tag):
    kinds, _, blocks = gmsh.model.mesh.getElements(dim, tag)
    return [row[:dim + 1] for kind, nodes in zip(kinds, blocks) for row in
            nodes.reshape(-1, gmsh.model.mesh.getElementProperties(kind)[3]).tolist()]


def coefficients(dim, tag):
    """Of an entity as a chain, by the sorted corners of each simplex."""
    chain = Counter()
    for row in simplices(dim, tag):
        chain[tuple(sorted(row))] += (-1) ** sum(a > b for a, b in itertools.combinations(row, 2))
    return chain


def facets(simplex):
    return [((-1) ** k, simplex[:k] + simplex[k + 1:]) for k in range(len(simplex))]


def faces_of_groups(listed, size):
    tags = {int(tag) for tag in (listed or "").split(",") if tag}
    entities = gmsh.model.getEntities(gmsh.model.getDimension()) if tags == {0} else [
        (dim, entity) for dim, tag in gmsh.model.getPhysicalGroups() if tag in tags
        for entity in gmsh.model.getEntitiesForPhysicalGroup(dim, tag)]
    return {face for entity in entities for row in simplices(*entity)
            for face in itertools.combinations(sorted(row), size)}


def is_closed(name, dim, tag):
    """Whether it is a cycle or cocycle of its domain, relative to its subdomain, and not zero."""
    kind, domain, subdomain = NAME.fullmatch(name).groups()
    chain = coefficients(dim, tag)
    if not any(chain.values()) or not set(chain) <= faces_of_groups(domain, dim + 1):
        return False
    if kind == "^":
        return not set(chain) & faces_of_groups(subdomain, dim + 1) and not any(
            sum(sign * chain[facet] for sign, facet in facets(face))
            for face in faces_of_groups(domain, dim + 2))
    boundary = Counter()
    for simplex, count in chain.items():
        for sign, facet in facets(simplex):
            boundary[facet] += sign * count
    return dim == 0 or {f for f in boundary if boundary[f]} <= faces_of_groups(subdomain, dim)


def broken():
    return {name for name, entity in generators().items() if not is_closed(name, *entity)}
