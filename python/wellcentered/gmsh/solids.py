"""Meshes the solids of the current model, with smaller sizes on the faces that need them.

Gmsh's default size knows nothing of curvature. A face that it leaves with a few facets round a
bore may cross its neighbour, enclose nothing, or miss much of the volume.
"""

from __future__ import annotations

import math
import warnings
from collections import Counter
from dataclasses import dataclass, field
from typing import Iterable

import numpy as np

from .._library import Error
from .api import Entity, gmsh, quietly
from .facets import TRIANGLE_AREA, Facets, measure_facets
from .flaws import collapse_flaws
from .generating import generate

_MOST_ROUNDS = 12  # Gmsh names one crossing at a time
_TILT_ROUNDS = 2  # a face that is still tilted then has a tip or a crease
_MOST_BLAMES = 4  # faces that still cross at an eighth of their size cross in the CAD
_SHRINKAGE = 0.6  # of a face's size in one round, which takes two thirds off its facets' sag
_VOLUME_TOLERANCE = 0.03  # the search may add 2% to this
_VOLUME_AIM = 0.02  # well within that, so that one more round is enough
_MOST_TILT = 0.2  # twice that of a prism with seven sides, which is Gmsh's coarsest cylinder
_SIZE_PER_RADIUS = 1.3  # five facets round a cylinder
_MOST_TRIANGLES = 2e5  # on one face; more than the optimizer would finish in minutes
_POINTLIKE = 1e-6  # of the model: such a curve is the pole of a sphere or the tip of a cone
_NO_LIMIT = 1e22  # Gmsh's


def _boundary(entity: Entity) -> list[int]:
    return [abs(tag) for _, tag in gmsh.model.getBoundary([entity], False, False)]


class _Sizes:
    """Upper limits on some faces and their curves. All of the user's sizes still apply."""

    def __init__(self) -> None:
        self.limits: dict[Entity, float] = {}

    def __call__(self, dimension: int, tag: int, *place_and_size: float) -> float:
        """Gmsh 4.8 passes no size, and takes the least itself."""
        return min((self.limits.get((dimension, tag), _NO_LIMIT), *place_and_size[3:]))

    def lower(self, face: int, facets: Facets, factor: float) -> bool:
        size = factor * self.limits.get((2, face), facets.size)
        size = min(size, _SIZE_PER_RADIUS * facets.radius)
        if not facets.area < _MOST_TRIANGLES * TRIANGLE_AREA * size**2:
            return False
        if not self.limits:
            gmsh.model.mesh.setSizeCallback(self)
        for entity in [(2, face)] + [(1, curve) for curve in _boundary((2, face))]:
            self.limits[entity] = min(size, self.limits.get(entity, math.inf))
        return True


@dataclass
class _Round:
    """What one try has given."""

    error: str = ""
    facets: dict[int, Facets] = field(default_factory=dict)
    blamed: set[int] = field(default_factory=set)  # faces, by Gmsh
    empty: list[int] = field(default_factory=list)  # solids
    inexact: dict[int, float] = field(default_factory=dict)  # solids, and their volume's error
    factors: dict[int, float] = field(default_factory=dict)  # on the sizes of faces, for the next


def _generate(dimension: int) -> str:
    """Returns Gmsh's first error, at which it stops."""
    options = {"General.AbortOnError": 1, "Mesh.Renumber": gmsh.option.getNumber("Mesh.Renumber")}
    return next(iter(generate(dimension, options)), "")


def _blamed_faces(faces: Iterable[int]) -> set[int]:
    """Those that Gmsh's last error names, or that have two of its nodes."""
    blamed = {tag for dimension, tag in gmsh.model.mesh.getLastEntityError() if dimension == 2}
    nodes = gmsh.model.mesh.getLastNodeError()
    for face in faces if len(nodes) else ():
        if np.isin(nodes, gmsh.model.mesh.getNodes(2, face, True, False)[0]).sum() > 1:
            blamed.add(face)
    return blamed


def _meshed_volume(solid: int) -> float:
    volume = 0.0
    for kind in gmsh.model.mesh.getElementTypes(3, solid):
        order = gmsh.model.mesh.getElementProperties(kind)[2]
        places, weights = gmsh.model.mesh.getIntegrationPoints(kind, f"Gauss{order}")
        determinants = gmsh.model.mesh.getJacobians(kind, places, solid)[1]
        volume += np.abs(np.reshape(determinants, (-1, len(weights))) @ weights).sum()
    return volume


def _volume_errors(solids: list[int]) -> dict[int, float]:
    """Relative, for the solids that are past the tolerance. Only OpenCASCADE knows volumes."""
    known = {tag for _, tag in gmsh.model.occ.getEntities(3)}.intersection(solids)
    volumes = {solid: abs(gmsh.model.occ.getMass(3, solid)) for solid in sorted(known)}
    errors = {solid: abs(_meshed_volume(solid) / v - 1) for solid, v in volumes.items() if v > 0}
    return {solid: error for solid, error in errors.items() if error > _VOLUME_TOLERANCE}


def _most_sagging(solid: int, facets: dict[int, Facets]) -> list[int]:
    """The faces with at least half of the mean."""
    sags = {f: facets[f].sag for f in _boundary((3, solid)) if f in facets and facets[f].sag > 0}
    return [face for face, sag in sags.items() if 2 * sag * len(sags) >= sum(sags.values())]


def _mesh_faces(faces: list[int]) -> _Round:
    """A script's own mesh of the faces is kept."""
    error = "" if len(gmsh.model.mesh.getElementTypes(2)) else _generate(2)
    with quietly():
        return _Round(error, {face: found for face in faces if (found := measure_facets(face))})


def _mesh_volumes(made: _Round, faces: list[int], solids: list[int]) -> None:
    made.error = made.error or _generate(3)
    made.empty = [solid for solid in solids if not len(gmsh.model.mesh.getElementTypes(3, solid))]
    made.blamed = _blamed_faces(faces) if made.error else set()
    made.inexact = {} if made.error or made.empty else _volume_errors(solids)
    curved = [face for face in made.blamed if face in made.facets and made.facets[face].sag > 0]
    made.factors = dict.fromkeys(curved or made.blamed, _SHRINKAGE)
    for solid in () if made.blamed else made.empty:
        made.factors |= dict.fromkeys(_most_sagging(solid, made.facets), _SHRINKAGE)
    for solid, error in made.inexact.items():
        # The volume that facets miss goes with the square of their size.
        factor = math.sqrt(_VOLUME_AIM / error)
        made.factors |= dict.fromkeys(_most_sagging(solid, made.facets), factor)


def _mesh_in_rounds(solids: list[int], sizes: _Sizes) -> _Round:
    faces = sorted({face for solid in solids for face in _boundary((3, solid))})
    blames: Counter[int] = Counter()

    def lowers(made: _Round) -> bool:
        wanted = [(face, factor) for face, factor in made.factors.items() if face in made.facets]
        return sum(sizes.lower(face, made.facets[face], factor) for face, factor in wanted) > 0

    last_errors: dict[int, float] = {}
    for number in range(1, _MOST_ROUNDS + 1):
        made = _mesh_faces(faces)
        if number <= _TILT_ROUNDS and not made.error:
            made.factors = {f: _SHRINKAGE for f in made.facets if made.facets[f].tilt > _MOST_TILT}
        if not lowers(made):
            _mesh_volumes(made, faces, solids)
            blames.update(made.blamed.intersection(made.factors))
            is_fixed = bool(made.inexact) and made.inexact == last_errors  # as if transfinite
            is_broken = max(blames.values(), default=0) > _MOST_BLAMES
            if number == _MOST_ROUNDS or is_fixed or is_broken or not lowers(made):
                break
            last_errors = made.inexact
        _generate(1)  # drops the other elements, but keeps those of faces that have no CAD
    return made


def _listing(noun: str, tags: Iterable[int], most: int = 8) -> str:
    listed = sorted(tags)
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return f"{noun}{'s' * (len(listed) > 1)} {', '.join(map(str, listed[:most]))}{rest}"


def _extent(entity: Entity) -> float:
    return float(np.ptp(np.reshape(gmsh.model.getBoundingBox(*entity), (2, 3)), axis=0).max())


def _open_faces(faces: Iterable[int]) -> set[int]:
    """Those with a curve that none of the others shares."""
    curves = {face: _boundary((2, face)) for face in faces}
    uses = Counter(curve for listed in curves.values() for curve in listed)
    least = _POINTLIKE * _extent((-1, -1))
    free = {curve for curve, count in uses.items() if count == 1 and _extent((1, curve)) > least}
    return {face for face, listed in curves.items() if free.intersection(listed)}


def _cause(made: _Round) -> str:
    if gaps := {face for solid in made.empty for face in _open_faces(_boundary((3, solid)))}:
        return f"the CAD is open along {_listing('face', gaps)}"
    if made.blamed:
        faces = _listing("face", made.blamed)
        return f"the CAD crosses or touches itself at {faces}, whatever the size ({made.error})"
    return made.error or "Gmsh leaves it empty"


def mesh_solids(name: str) -> None:
    """Raises an Error that names the faces, if a solid gets no cells at any size."""
    if not gmsh.model.getEntities(3):
        gaps = _open_faces(tag for _, tag in gmsh.model.getEntities(2))
        cause = f", as it is open along {_listing('face', gaps)}" if gaps else ""
        raise Error(f"{name} has no solid{cause}. --dimension 2 meshes its faces")
    only_visible = gmsh.option.getNumber("Mesh.MeshOnlyVisible")
    solids = [
        tag
        for _, tag in gmsh.model.getEntities(3)
        if not only_visible or gmsh.model.getVisibility(3, tag)
    ]
    sizes = _Sizes()
    try:
        made = _mesh_in_rounds(solids, sizes)
    finally:
        if sizes.limits:
            gmsh.model.mesh.removeSizeCallback()
    if made.error or made.empty:
        part = f"{_listing('solid', made.empty)} of " if made.empty else ""
        raise Error(f"cannot mesh {part}{name}: {_cause(made)}")
    lost = collapse_flaws()
    for dimension, noun in (1, "curve"), (2, "face"):
        if tags := [tag for d, tag in lost if d == dimension]:
            warnings.warn(f"too small for any cell, and so left out: {_listing(noun, tags)}")
    for solid, error in made.inexact.items():
        warnings.warn(f"the mesh of solid {solid} misses its volume by {error:.1%}")
