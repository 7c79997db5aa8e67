"""Views whose values belong to nodes or elements. The API cannot drop one value, so a view is made
again, under its tag, after the mesh."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from typing import Any, Iterable, Sequence

import numpy as np

from .._library import Error
from ..optimizer import Outcome
from ..options import as_text
from ..places import Place
from ..quality import Quality
from ..simplices import Simplices
from .api import copy_view_options, gmsh, quietly
from .model import Model
from .schemes import Basis, basis_of_simplex, is_on_current_model, read_bases, write_bases

_OURS = "WellCentered: "
_PLACES = _OURS + "places where cells remain"
_MARKER_OPTIONS = {"PointType": 1, "PointSize": 20, "LineWidth": 3, "ShowScale": 0}
_CROSS_OVERHANG = 0.075  # of the mesh's diagonal
_CROSSES = 5  # as many as the report describes
# A view may cover only a part of the mesh. A new node gets a value if this little of its weight is
# on nodes without one, which allows for the bulge of a curved side.
_MISSING = 0.2


@dataclass
class Step:
    index: int
    kind: str
    tags: np.ndarray
    values: list[np.ndarray]
    time: float
    components: int


@dataclass
class View:
    tag: int
    name: str
    steps: list[Step]
    bases: dict[int, Basis] = field(default_factory=dict)  # of ElementNodeData


def _option(tag: int, name: str) -> str:
    return f"View[{gmsh.view.getIndex(tag)}].{name}"


def _name_of(tag: int) -> str:
    return gmsh.option.getString(_option(tag, "Name"))


def _read_steps(tag: int) -> list[Step]:
    steps = []
    for index in range(int(gmsh.option.getNumber(_option(tag, "NbTimeStep")))):
        try:
            with quietly():  # on a list, getModelData would abort the process
                kind, tags, values, time, components = gmsh.view.getHomogeneousModelData(tag, index)
        except Exception:  # the view is a list, and holds its own coordinates
            continue
        if not len(tags):
            continue
        if kind == "ElementNodeData":  # its rows may differ in length
            rows = gmsh.view.getModelData(tag, index)[2]
        else:
            rows = list(np.reshape(values, (len(tags), -1)))
        steps.append(Step(index, kind, np.asarray(tags, np.int64), rows, time, components))
    return steps


def read_views(tags: Iterable[int] | None = None) -> list[View]:
    """The views of the current model's nodes and elements, or those with the given tags."""
    views = [
        View(tag, _name_of(tag), _read_steps(tag))
        for tag in (gmsh.view.getTags() if tags is None else tags)
        if not _name_of(tag).startswith(_OURS)
    ]
    views = [v for v in views if v.steps and (tags is not None or is_on_current_model(v.tag))]
    for view in views:
        if view.steps[0].kind == "ElementNodeData":
            view.bases = read_bases(view.tag)
    return views


def remove_our_views() -> None:
    for tag in gmsh.view.getTags():
        if _name_of(tag).startswith(_OURS):
            gmsh.view.remove(tag)


def carry_node_step(step: Step, model: Model, outcome: Outcome, tags: np.ndarray) -> None:
    indices = model.find(step.tags)
    values = np.zeros((len(model.tags), step.components + 1))
    values[indices[indices >= 0]] = np.c_[np.array(step.values), np.ones(len(indices))][
        indices >= 0
    ]
    carried = outcome.carry_point_data(values)
    present = carried[:, -1]
    keeps = outcome.carry_point_set(indices[indices >= 0], _MISSING) & (present > 0)
    step.tags, step.values = tags[keeps], list(carried[keeps, :-1] / present[keeps, None])


def _at_new_nodes(
    values: np.ndarray, tag: int, old: np.ndarray, new: np.ndarray, d: int
) -> np.ndarray:
    """A function that is given at the nodes `old` of an element, at the nodes `new`."""
    if d <= 3 and len(old) == d + 1:
        weights = (new - old[0]) @ np.linalg.pinv(old[1:] - old[0])
        shares = np.c_[1 - weights.sum(1), weights]
    else:
        places = np.ravel([gmsh.model.mesh.getLocalCoordinatesInElement(tag, *x) for x in new])
        kind = gmsh.model.mesh.getElement(tag)[0]
        shares = gmsh.model.mesh.getBasisFunctions(kind, places, "Lagrange")[1]
    return (np.reshape(shares, (len(new), -1)) @ values.reshape(len(old), -1)).ravel()


class _Refit:
    """Finds a polynomial's coefficients in a new simplex, from those in an old one."""

    def __init__(self, basis: Basis, d: int) -> None:
        self.basis, self.d, self.count = basis, d, len(basis.coefficients)
        order = max(1, int(basis.exponents.sum(1).max()))
        steps = np.indices((order + 1,) * d).reshape(d, -1).T
        steps = steps[steps.sum(1) <= order]
        self.lattice = np.c_[order - steps.sum(1), steps] / order
        self.fit = np.linalg.pinv(basis.at(self.lattice))
        self.nodal: dict[int, bool] = {}

    def is_nodal(self, mesh: Simplices, element: int) -> bool:
        """Whether the coefficients are the values at the element's nodes."""
        layouts = mesh.high_order.layout_of.get(self.d)
        layout = -1 if layouts is None or self.count == self.d + 1 else int(layouts[element])
        if layout not in self.nodal:
            places = np.eye(self.d + 1)
            if layout >= 0:
                places = np.r_[places, mesh.high_order.layouts[layout].places[:, : self.d + 1]]
            self.nodal[layout] = np.allclose(self.basis.at(places), np.eye(self.count), atol=1e-6)
        return self.nodal[layout]

    def __call__(self, values: np.ndarray, old: np.ndarray, new: np.ndarray) -> np.ndarray:
        if np.array_equal(old, new):
            return values
        places = (self.lattice @ new - old[0]) @ np.linalg.pinv(old[1:] - old[0])
        shares = self.basis.at(np.c_[1 - places.sum(1), places])
        return (self.fit @ shares @ np.reshape(values, (self.count, -1))).ravel()


def _conserved(
    known: dict[int, Any], components: int, outcome: Outcome, tags: dict[int, np.ndarray]
) -> dict[int, np.ndarray]:
    """An element without a value counts as empty, and gets one if some of the mass reaches it."""
    carried: dict[int, np.ndarray] = {}
    for kind in outcome.transfer.types:
        ids = outcome.given.element_ids[kind]
        values = np.array([known.get(tag, np.zeros(components)) for tag in ids.tolist()])
        new = outcome.transfer.carry(kind, values)
        has_value = np.isin(ids, list(known))[outcome.element_source[kind]] | new.any(1)
        carried.update(zip(tags[kind][has_value].tolist(), new[has_value]))
    return carried


def carry_element_step(
    step: Step,
    name: str,
    outcome: Outcome,
    tags: dict[int, np.ndarray],
    others: np.ndarray,
    bases: dict[int, Basis] | None = None,
) -> None:
    """`tags` are those of the outcome's elements, and `others` those of the elements that stay."""
    known = dict(zip(step.tags.tolist(), step.values))
    carried = {tag: known[tag] for tag in others.tolist() if tag in known}
    given, mesh, is_exact = outcome.given, outcome.mesh, True
    for d, sources in outcome.element_source.items():
        basis = basis_of_simplex(bases or {}, d) if d <= 3 else None
        refit = _Refit(basis, d) if basis else None
        old_rows, new_rows = given.points_of(d), mesh.points_of(d)
        for element, source in enumerate(sources.tolist()):
            tag = int(given.element_ids[d][source])
            values = known.get(tag)
            if values is None:
                continue
            count = len(values) // step.components
            node_count = (old_rows[source] >= 0).sum()
            is_nodal = step.kind == "ElementNodeData" and count in (d + 1, node_count)
            if refit and refit.count == count and not (is_nodal and refit.is_nodal(given, source)):
                corners = given.points[given.corners[d][source]]
                values = refit(values, corners, mesh.points[mesh.corners[d][element]])
            elif not is_nodal:
                is_exact &= count == 1
            else:
                old, new = (
                    given.points[old_rows[source, :count]],
                    mesh.points[new_rows[element, :count]],
                )
                if not np.array_equal(old, new):
                    values = _at_new_nodes(np.asarray(values), tag, old, new, d)
            carried[int(tags[d][element])] = values
    if name in outcome.densities:
        carried.update(_conserved(known, step.components, outcome, tags))
    if not is_exact:
        warnings.warn(
            f'View "{name}" has values inside its elements, which were copied, not ' "interpolated"
        )
    step.tags, step.values = np.array(list(carried), np.int64), list(carried.values())


def write_view(view: View) -> None:
    spare = gmsh.view.add("")
    copy_view_options(view.tag, spare)
    gmsh.view.remove(view.tag)
    gmsh.view.add(view.name, view.tag)
    for step in view.steps:
        if len(step.tags):
            gmsh.view.addModelData(
                view.tag,
                step.index,
                gmsh.model.getCurrent(),
                step.kind,
                step.tags,
                step.values,
                step.time,
                step.components,
            )
    if view.bases:
        write_bases(view.tag, view.bases)
    copy_view_options(spare, view.tag)
    gmsh.view.remove(spare)


def show_fields(mesh: Simplices, quality: Quality, fields: Any) -> None:
    names = as_text(fields).replace(",", " ").split()
    known = {**quality.cell_data, **quality.point_data}
    for name in names:
        if name not in known:
            raise Error(f'fields: there is no field "{name}"; there are {", ".join(known)}')
    if names:
        remove_our_views()
    for name in names:
        on_nodes = name in quality.point_data
        tags = mesh.point_ids if on_nodes else mesh.element_ids[mesh.dimension]
        values = known[name].astype(float).reshape(len(known[name]), -1)
        keeps = np.unique(mesh.cells) if on_nodes else slice(None)
        kind = "NodeData" if on_nodes else "ElementNodeData" if "Corners" in name else "ElementData"
        gmsh.view.addHomogeneousModelData(
            gmsh.view.add(_OURS + name),
            0,
            gmsh.model.getCurrent(),
            kind,
            np.asarray(tags)[keeps],
            values[keeps].ravel(),
            numComponents=1 if "Corners" in name else values.shape[1],
        )


def show_places(places: Sequence[Place], points: np.ndarray) -> None:
    """Marks the places where cells remain, as the compiled plugin does."""
    for tag in gmsh.view.getTags():
        if _name_of(tag) == _PLACES:
            gmsh.view.remove(tag)
    if not places:
        return
    tag = gmsh.view.add(_PLACES)
    gmsh.view.addListData(tag, "SP", len(places), [x for p in places for x in (*p.point, p.cells)])
    bounds = np.c_[points.min(0), points.max(0)]
    bounds += _CROSS_OVERHANG * np.linalg.norm(np.diff(bounds)) * np.array([-1, 1])
    lines = []
    for number, place in enumerate(places[:_CROSSES], 1):
        for axis in 0, 2, 1:
            ends = np.repeat([*place.point, place.cells], 2).reshape(4, 2)
            ends[axis] = bounds[axis]
            lines.append(ends)
        gmsh.view.addListDataString(tag, ends[:3, 1], [f" {number}: {place.cause}"])
    gmsh.view.addListData(tag, "SL", len(lines), np.ravel(lines))
    for option, value in _MARKER_OPTIONS.items():
        gmsh.option.setNumber(f"View[{gmsh.view.getIndex(tag)}].{option}", value)
