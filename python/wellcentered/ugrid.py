"""UGRID netCDF files, as D-Flow FM and other coastal models keep their meshes in."""

from __future__ import annotations

import re
import shutil
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np

from ._library import POINT_FIXED, POINT_FROZEN, Error, require
from .formats import netcdf
from .formats.netcdf import dimensions_of, full_name
from .formats.paths import plain_name
from .formats.ugrid_net import Net
from .optimizer import Outcome
from .simplices import Simplices, as_corners, as_labels, as_points

_TABLES = "face_edge_connectivity", "face_face_connectivity", "edge_face_connectivity"
# Tables of indices that files do not always mark as such; the last are older D-Flow FM's.
_INDICES = re.compile(r".*(node|edge|face)_(node|edge|face)s?|BndLink|FlowLink|(Net)?ElemLink")
_SAME_CENTER = 0.01  # of a cell's size: within this, a rule for centers is the file's


@dataclass
class _Change:
    outcome: Outcome
    net: Net
    sources: dict[str, np.ndarray]  # for each new face and boundary edge, the old one
    keeps_numbers: bool  # nodes have only moved


# From a change, the new values of a variable, or None if it must be left out.
_Rule = Callable[[_Change], Optional[np.ndarray]]


def _axis_of(variable: Any) -> str:
    """In degrees, "lon" or "lat"; else "x" or "y", if it says."""
    name, units = (str(getattr(variable, key, "")).lower() for key in ("standard_name", "units"))
    if name in ("longitude", "latitude"):
        return name[:3]
    if found := re.fullmatch(r"degrees?_?([en])(ast|orth)?", units):
        return "lon" if found[1] == "e" else "lat"
    return name[11:12] if name.startswith("projection_") else ""


class Ugrid:
    """The first two-dimensional mesh of a file. Faces that are no triangles pass through.

    Each variable gets a rule for its new values, so it is known beforehand which will be lost.
    """

    def __init__(self, path: Path, region_array: str | None = None) -> None:
        self.path, self.netcdf = path, require("netCDF4", "Reading UGRID")
        with plain_name(path) as name:
            self.file = self.netcdf.Dataset(name)
        self.file.set_auto_chartostring(False)
        self.file.set_auto_maskandscale(False)
        self.topology = self._find_topology()
        self.coordinates = self._variables("node_coordinates")[:2]
        if [_axis_of(variable) for variable in self.coordinates] in (["lat", "lon"], ["y", "x"]):
            self.coordinates.reverse()
        x = self.coordinates[0]
        is_geographic = _axis_of(x) == "lon" or getattr(x, "units", "").startswith("degree")
        self.along = {"node": x.dimensions[0]}
        self.rows, edges, self.boundary = map(self._read_nodes_of, ("face", "edge", "boundary"))
        points = np.transpose([netcdf.unpacked(variable) for variable in self.coordinates])
        self.net = Net(points, self.rows, edges, is_geographic)
        self.is_triangle = self.net.is_triangle
        self.simplices = Simplices(
            as_points(points),
            {2: as_corners(self.rows[self.is_triangle, :3], "faces", (3,))},
            coordinate_system="Geographic" if is_geographic else "Cartesian",
        )
        others = self.rows[~self.is_triangle]
        self.simplices.flag_points(others[others >= 0], POINT_FROZEN)
        self.locations = self._find_locations()
        self._add_labels(region_array)
        self.free_edges = np.zeros((0, 2), int) if edges is None else self._keep_free_edges(edges)

    def _find_topology(self) -> Any:
        found = self.file.get_variables_by_attributes(cf_role="mesh_topology")
        for topology in found:
            faces = getattr(topology, "face_node_connectivity", None)
            if (
                int(getattr(topology, "topology_dimension", 0)) == 2
                and faces in self.file.variables
            ):
                return topology
        if found or "NetLink" in self.file.variables:
            raise Error(
                f"{self.path} has no UGRID mesh with a table of faces, as in a net of only nodes "
                "and links; save it again in UGRID form with its cells, such as from D-Flow FM"
            )
        raise Error(f"{self.path} has no UGRID mesh of two dimensions")

    def _variables(self, role: str, topology: Any = None) -> list[Any]:
        names = str(getattr(self.topology if topology is None else topology, role, "")).split()
        return [self.file[name] for name in names if name in self.file.variables]

    def _read_nodes_of(self, location: str) -> Any:
        """The rows of its table of nodes, or None."""
        stated = getattr(self.topology, f"{location}_dimension", None)
        for variable in self._variables(f"{location}_node_connectivity"):
            self.along[location] = (
                stated if stated in variable.dimensions else variable.dimensions[0]
            )
            return self._read_rows(variable, self.along[location])
        if stated in self.file.dimensions:
            self.along[location] = stated
        return None

    @staticmethod
    def _read_rows(variable: Any, along: str) -> np.ndarray:
        """From 0, with -1 where a row ends."""
        stored = variable[:]
        rows = stored.astype(np.int64) - int(getattr(variable, "start_index", 0))
        rows = np.where(netcdf.is_missing(variable, stored) | (rows < 0), -1, rows)
        return rows if variable.dimensions[0] == along else rows.T

    def _stored(self, variable: Any, along: str, rows: np.ndarray) -> np.ndarray:
        """Undoes `_read_rows`. A row ends with what the file has used for that."""
        rows = rows if variable.dimensions[0] == along else rows.T
        ends = variable[:][self._read_rows(variable, variable.dimensions[0]) < 0]
        end = ends[0] if len(ends) else netcdf.fill_value(variable)
        stored = np.where(rows < 0, end, rows + int(getattr(variable, "start_index", 0)))
        fits = np.array_equal(stored.astype(variable.dtype), stored)
        return stored.astype(variable.dtype if fits else np.int32)

    def _find_locations(self) -> dict[str, str]:
        """What each of the mesh's dimensions counts. Data may have a dimension of its own."""
        locations = {dimension: location for location, dimension in self.along.items()}
        for variable in netcdf.all_variables(self.file):
            main = self.along.get(getattr(variable, "location", None) or "")
            is_data = (
                self._is_ours(variable) and getattr(variable, "cf_role", "") != "location_index_set"
            )
            if main and is_data and not set(dimensions_of(variable)) & set(locations):
                alike = [
                    d for d in variable.get_dims() if len(d) == len(self.file.dimensions[main])
                ]
                locations.update((full_name(d), variable.location) for d in alike[-1:])
        return locations

    def _is_ours(self, variable: Any) -> bool:
        return bool(getattr(variable, "mesh", self.topology.name) == self.topology.name)

    def _add_labels(self, region_array: str | None) -> None:
        """The boundary's edges are kept as lines, apart wherever their codes differ."""
        mesh, variables = self.simplices, self.file.variables
        if self.boundary is not None:
            along = (self.along["boundary"],)
            codes = [
                v[:] for v in variables.values() if v.dimensions == along and netcdf.is_integer(v)
            ]
            mesh.corners[1] = as_corners(self.boundary, "boundary edges", (2,))
            mesh.labels[1] = as_labels(len(self.boundary), *codes)
        if region_array is not None:
            if region_array not in variables or variables[region_array].shape != (len(self.rows),):
                raise Error(
                    f'{self.path} has no variable "{region_array}" with a value for each face'
                )
            mesh.labels[2] = as_labels(
                len(mesh.cells), variables[region_array][:][self.is_triangle]
            )
        for variable in netcdf.all_variables(self.file):
            for location, indices in self._references(variable).values():
                self._hold(location, indices[indices >= 0])

    def _keep_free_edges(self, edges: np.ndarray) -> np.ndarray:
        """Those of no face, such as channels beside a two-dimensional net."""
        sides = Net(self.net.points, self.rows, None, False)
        free = edges[(sides.find_edges(edges) < 0) & (edges >= 0).all(1)]
        self.simplices.flag_points(free.ravel(), POINT_FIXED)
        return free

    def _references(self, variable: Any) -> dict[int, tuple[str, np.ndarray]]:
        """By column, the nodes, edges or faces of our mesh that a contact or an index set lists."""
        role = getattr(variable, "cf_role", "")
        if role == "location_index_set" and variable.ndim == 1 and self._is_ours(variable):
            return {0: (variable.location, self._read_rows(variable, variable.dimensions[0]))}
        if role != "mesh_topology_contact" or variable.ndim != 2:
            return {}
        rows = self._read_rows(variable, variable.dimensions[variable.shape[1] != 2])
        ends = re.findall(r"(\S+?)\s*:\s*(\w+)", getattr(variable, "contact", ""))
        return {
            i: (end[1], rows[:, i]) for i, end in enumerate(ends) if end[0] == self.topology.name
        }

    def _hold(self, location: str, indices: np.ndarray) -> None:
        """A node or an edge that something refers to stays as it is."""
        mesh = self.simplices
        if location == "node":
            mesh.flag_points(indices, POINT_FIXED)
        elif location == "edge":
            lines, old = self.net.edges[indices], mesh.corners.get(1, np.zeros((0, 2), np.int32))
            mesh.flag_points(lines.ravel(), POINT_FROZEN)
            mesh.corners[1] = np.r_[old, lines].astype(np.int32)
            mesh.labels[1] = np.r_[mesh.labels.get(1, old[:, 0]), np.full(len(lines), -1)]

    def _mapped(self, variable: Any, change: _Change) -> np.ndarray:
        """A face's place is taken by the one that holds its centroid."""
        along = variable.dimensions[variable.ndim == 2 and variable.shape[1] != 2]
        rows, new_nodes = self._read_rows(variable, along), change.outcome.new_indices()
        for column, (location, old) in self._references(variable).items():
            new, known = (rows[:, column] if rows.ndim == 2 else rows), old[old >= 0]
            if location == "node":
                found = new_nodes[known]
            elif location == "edge":
                found = change.net.find_edges(new_nodes[self.net.edges[known]])
            else:
                found, moves = (
                    np.searchsorted(change.sources["face"], known),
                    self.is_triangle[known],
                )
                found[moves] = change.net.find_triangles(self.net.centroids("face")[known[moves]])
            new[old >= 0] = found
        return self._stored(variable, along, rows)

    def _center_rule(self, variable: Any, location: str) -> _Rule | None:
        """The one of some usual rules that gives the file's own centers, or its bounds."""
        stored, old = netcdf.unpacked(variable), self.net
        rows = self.is_triangle if location == "face" else slice(None)
        sizes = np.nanmax(abs(old.corners(location) - old.centroids(location)[:, None]), (1, 2))
        rules: Any = Net.centroids, Net.corners, *[Net.circumcenters] * (location == "face")
        errors = {}
        for rule in rules:
            for axis, values in enumerate(np.moveaxis(rule(old, location), -1, 0)):
                if values.shape == stored.shape:
                    misses = abs(values - stored).reshape(len(values), -1)[rows, :3].max(1)
                    errors[rule, axis] = np.median(np.nan_to_num(misses / sizes[rows], nan=1))
        if not errors or min(errors.values()) > _SAME_CENTER:
            return None
        rule, axis = min(errors, key=errors.__getitem__)

        def centers(change: _Change) -> np.ndarray:
            values = rule(change.net, location)[..., axis]
            if location == "face":
                others = ~change.net.is_triangle
                values[others] = stored[change.sources["face"][others]]
            is_plain = variable.dtype.kind == "f"
            made = np.where(np.isnan(values), netcdf.fill_value(variable), values)
            return made.astype(variable.dtype) if is_plain else values

        return centers

    def _carried(self, variable: Any, axis: int, location: str, change: _Change) -> np.ndarray:
        values, outcome = np.moveaxis(variable[...], axis, 0), change.outcome
        if location != "node":
            carried = values[change.sources[location]]
            if getattr(variable, "standard_name", "") == "cell_area" and netcdf.is_real(variable):
                ratios = (
                    change.net.areas()
                    / np.maximum(self.net.areas(), 1e-300)[change.sources["face"]]
                )
                scaled = (carried.T * np.where(change.net.is_triangle, ratios, 1)).T
                carried = np.where(netcdf.is_missing(variable, carried), carried, scaled)
        elif netcdf.is_real(variable):
            # A point has a value if most of its weight is on nodes that have one.
            is_known = ~netcdf.is_missing(variable, values)
            shares = outcome.carry_point_data(is_known.astype(float))
            sums = outcome.carry_point_data(np.where(is_known, values, 0).astype(float))
            means = sums / np.maximum(shares, 0.5)
            means = means if values.dtype.kind == "f" else np.round(means)
            missing = netcdf.fill_value(variable) if is_known.all() else values[~is_known][0]
            carried = np.where(shares >= 0.5, means, missing)
        else:
            carried = outcome.carry_point_data(values)
        return np.moveaxis(carried.astype(values.dtype), 0, axis)

    def _is_of_other_mesh(self, variable: Any) -> bool:
        """Its indices then stay true."""
        meshes = self.file.get_variables_by_attributes(cf_role="mesh_topology")
        named = (
            member.name
            for topology in meshes
            for role in topology.ncattrs()
            for member in self._variables(role, topology)
            if topology.name != self.topology.name
        )
        is_contact = hasattr(variable, "contact") and variable.ndim == 2
        return is_contact or not self._is_ours(variable) or variable.name in named

    def _mesh_rules(self) -> dict[str, _Rule | None]:
        """Those of the variables that describe the mesh itself."""
        rules: dict[str, _Rule | None] = {}

        def table(variable: Any, location: str, rows_of: Callable[[_Change], np.ndarray]) -> None:
            rules[variable.name] = lambda c: self._stored(
                variable, self.along[location], rows_of(c)
            )

        def boundary(change: _Change) -> np.ndarray:
            return change.outcome.mesh.corners[1][
                change.outcome.element_source[1] < len(self.boundary)
            ]

        has_edges = bool(self._variables("edge_node_connectivity"))
        for role in self.topology.ncattrs():
            location = role.partition("_")[0]
            for variable in self._variables(role) if role != "node_coordinates" else ():
                if role.endswith("_coordinates"):
                    is_known = location == "face" or (location == "edge" and has_edges)
                    for each in variable, *self._variables("bounds", variable):
                        rules[each.name] = self._center_rule(each, location) if is_known else None
                elif role in _TABLES and (has_edges or "edge" not in role):
                    table(variable, location, partial(lambda r, c: getattr(c.net, r), role))
                elif role.endswith("_connectivity"):
                    rules[variable.name] = None
        tables: Any = {
            "face": lambda c: c.net.rows,
            "edge": lambda c: c.net.edges,
            "boundary": boundary,
        }
        for location, rows_of in tables.items():
            for variable in self._variables(f"{location}_node_connectivity"):
                table(variable, location, rows_of)
        for axis, variable in enumerate(self.coordinates):  # as doubles, or cells would fail again
            rules[variable.name] = partial(lambda i, c: c.net.points[:, i], axis)
        return rules

    def _rules(self) -> tuple[dict[str, _Rule | None], set[str], set[str]]:
        """The rule of each variable that changes, or None. Then those that are computed anew, and
        those without a rule that stay true as long as nodes only move."""
        rules = self._mesh_rules()
        new = set(rules)
        by_number = {n for n, rule in rules.items() if not rule and netcdf.is_integer(self.file[n])}
        corners = set(self._variables("face_node_connectivity")[0].dimensions) - set(self.locations)
        for variable in netcdf.all_variables(self.file):
            name, dimensions = full_name(variable), dimensions_of(variable)
            axes = [i for i, dimension in enumerate(dimensions) if dimension in self.locations]
            location = self.locations[dimensions[axes[0]]] if axes else ""
            holds_indices = netcdf.is_integer(variable) and (
                hasattr(variable, "start_index")
                or str(getattr(variable, "cf_role", "")).endswith(("_connectivity", "_contact"))
                or _INDICES.fullmatch(variable.name)
            )
            if name in new:
                continue
            if self._references(variable):
                rules[name] = partial(self._mapped, variable)
                new.add(name)
            elif axes and _counts_up(variable):
                rules[name] = partial(self._renumbered, variable, location)
                new.add(name)
            elif (
                (holds_indices and not self._is_of_other_mesh(variable))
                or location == "edge"
                or len(axes) > 1
                or (location == "face" and corners & set(dimensions) and variable.dtype != "S1")
            ):
                rules[name] = None
                by_number.add(name)
            elif axes:
                rules[name] = partial(self._carried, variable, axes[0], location)
        return rules, new, by_number

    def _renumbered(self, variable: Any, location: str, change: _Change) -> np.ndarray:
        numbers = int(variable[0]) + np.arange(self._count(location, change))
        return numbers.astype(np.promote_types(variable.dtype, np.int32))

    def _count(self, location: str, change: _Change) -> int:
        if location == "edge" and not self._variables("edge_node_connectivity"):
            return len(self.file.dimensions[self.along["edge"]])
        if location == "edge":
            return len(change.net.edges)
        return len(change.net.points if location == "node" else change.sources[location])

    def _change(self, outcome: Outcome) -> _Change:
        new_nodes, old = np.r_[outcome.new_indices(), -1], self.net
        sources = np.r_[
            np.flatnonzero(self.is_triangle)[outcome.element_source[2]],
            np.flatnonzero(~self.is_triangle),
        ]
        padding = (0, 0), (0, self.rows.shape[1] - 3)
        triangles = np.pad(outcome.mesh.cells, padding, constant_values=-1)
        order = np.argsort(sources, kind="stable")
        rows = np.r_[triangles, new_nodes[self.rows[~self.is_triangle]]][order]
        points = outcome.mesh.points[:, :2]
        keeps_numbers = len(points) == len(old.points) and np.array_equal(rows, self.rows)
        net = Net(points, rows, old.edges if keeps_numbers else None, old.is_geographic)
        if len(self.free_edges) and not keeps_numbers:
            net = Net(points, rows, np.r_[net.edges, new_nodes[self.free_edges]], old.is_geographic)
        lines = outcome.element_source.get(1, np.zeros(0, int))
        lines = lines[lines < (0 if self.boundary is None else len(self.boundary))]
        return _Change(outcome, net, {"face": sources[order], "boundary": lines}, keeps_numbers)

    def losses(self, keeps_numbers: bool) -> list[str]:
        """The variables that a change leaves out, if it only moves nodes or if it does more."""
        rules, _, by_number = self._rules()
        return [
            n for n, rule in rules.items() if not rule and not (keeps_numbers and n in by_number)
        ]

    def write(self, path: Path, outcome: Outcome) -> list[str]:
        """Returns the names of the variables that were left out."""
        if not outcome.changed:
            shutil.copyfile(self.path, path)
            return []
        change, (rules, new, by_number) = self._change(outcome), self._rules()
        values = {
            name: rule(change) if rule else None
            for name, rule in rules.items()
            if not (change.keeps_numbers and name in by_number)
        }
        sizes = {name: self._count(location, change) for name, location in self.locations.items()}
        with (
            plain_name(path) as name,
            self.netcdf.Dataset(name, "w", format=self.file.data_model) as out,
        ):
            netcdf.copy_group(self.file, out, values, sizes, new)
        return [name for name, given in values.items() if given is None]


def _counts_up(variable: Any) -> bool:
    """Whether it only numbers the nodes, edges or faces."""
    is_list = variable.ndim == 1 and len(variable) > 2 and netcdf.is_integer(variable)
    return is_list and bool((np.diff(variable[:]) == 1).all())
