"""UGRID netCDF files, as D-Flow FM and other coastal models keep their meshes in."""
from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ._library import POINT_FROZEN, Error, require
from .optimizer import Outcome
from .simplices import Simplices, as_corners


class Ugrid:
    """The first two-dimensional mesh of a file. Faces that are no triangles pass through."""

    def __init__(self, path: Path) -> None:
        self.netcdf = require("netCDF4", "Reading UGRID")
        self.file = self.netcdf.Dataset(path.name, memory=path.read_bytes())
        self.file.set_auto_chartostring(False)
        meshes = self.file.get_variables_by_attributes(
            cf_role="mesh_topology", topology_dimension=2
        )
        if not meshes:
            raise Error(f"{path} has no UGRID mesh of two dimensions")
        self.topology = meshes[0]
        x, y = self.coordinates = self._variables("node_coordinates")[:2]
        (self.faces,) = self._variables("face_node_connectivity")
        self.face_dimension = getattr(self.topology, "face_dimension", self.faces.dimensions[0])
        self.rows = self._read_rows(self.faces, self.face_dimension)
        self.is_triangle = (self.rows >= 0).sum(1) == 3
        is_geographic = getattr(x, "units", "").startswith("degree")
        self.simplices = Simplices(
            np.c_[np.ma.filled(x[:], np.nan), np.ma.filled(y[:], np.nan), np.zeros(len(x))],
            {2: as_corners(self.rows[self.is_triangle, :3], "faces", (3,))},
            coordinate_system="Geographic" if is_geographic else "Cartesian",
        )
        others = self.rows[~self.is_triangle]
        self.simplices.flag_points(others[others >= 0], POINT_FROZEN)

    def _variables(self, role: str) -> list[Any]:
        return [
            self.file[name]
            for name in getattr(self.topology, role, "").split()
            if name in self.file.variables
        ]

    @staticmethod
    def _read_rows(variable: Any, along: str) -> np.ndarray:
        """From 0, with -1 where a row ends."""
        rows = np.ma.filled(variable[:].astype(np.int64) - getattr(variable, "start_index", 0), -1)
        return np.maximum(rows if variable.dimensions[0] == along else rows.T, -1)

    @staticmethod
    def _stored(variable: Any, along: str, rows: np.ndarray) -> np.ndarray:
        stored = np.ma.masked_less(rows, 0) + getattr(variable, "start_index", 0)
        return stored if variable.dimensions[0] == along else stored.T

    def _new_faces(self, outcome: Outcome) -> tuple[np.ndarray, np.ndarray]:
        """Their sources and their rows."""
        sources = np.r_[
            np.flatnonzero(self.is_triangle)[outcome.element_source[2]],
            np.flatnonzero(~self.is_triangle),
        ]
        triangles = np.pad(
            outcome.mesh.cells, ((0, 0), (0, self.rows.shape[1] - 3)), constant_values=-1
        )
        rows = np.r_[triangles, np.r_[outcome.new_indices(), -1][self.rows[~self.is_triangle]]]
        order = np.argsort(sources, kind="stable")
        return sources[order], rows[order]

    def _geometry(
        self, outcome: Outcome, rows: np.ndarray
    ) -> tuple[dict[str, Any], dict[str, int]]:
        """The variables that describe the new mesh, and the sizes of its dimensions."""
        points = outcome.mesh.points
        values = {v.name: points[:, i] for i, v in enumerate(self.coordinates)}
        values[self.faces.name] = self._stored(self.faces, self.face_dimension, rows)
        sizes = {self.coordinates[0].dimensions[0]: len(points), self.face_dimension: len(rows)}
        following = np.where(np.roll(rows, -1, 1) >= 0, np.roll(rows, -1, 1), rows[:, :1])
        edges = np.unique(
            np.sort(np.c_[rows.ravel(), following.ravel()][rows.ravel() >= 0], 1), axis=0
        )
        for variable in self._variables("edge_node_connectivity"):
            along = getattr(self.topology, "edge_dimension", variable.dimensions[0])
            values[variable.name], sizes[along] = self._stored(variable, along, edges), len(edges)
        return values, sizes

    def _is_derived(self, variable: Any) -> bool:
        """Whether it follows from the geometry, as centers do. Models make those again."""
        derived = [
            v
            for role in self.topology.ncattrs()
            if role.endswith(("_coordinates", "_connectivity")) and role != "node_coordinates"
            for v in self._variables(role)
        ]
        return any(variable.name in (v.name, getattr(v, "bounds", "")) for v in derived)

    def _carry(self, variable: Any, outcome: Outcome, sources: np.ndarray) -> Any:
        """Its new values, or None if it lies on edges."""
        values, along_nodes = variable[...], self.coordinates[0].dimensions[0]
        if self.face_dimension in variable.dimensions:
            return values.take(sources, variable.dimensions.index(self.face_dimension))
        if along_nodes not in variable.dimensions:
            return None
        axis = variable.dimensions.index(along_nodes)
        values = np.moveaxis(values, axis, 0)
        if np.issubdtype(values.dtype, np.inexact):
            carried = np.ma.masked_invalid(outcome.carry_point_data(np.ma.filled(values, np.nan)))
        else:
            carried = values[outcome.carry_point_data(np.arange(len(values)))]
        return np.moveaxis(carried, 0, axis)

    def write(self, path: Path, outcome: Outcome) -> None:
        sources, rows = self._new_faces(outcome)
        values, sizes = self._geometry(outcome, rows) if outcome.changed else ({}, {})
        for name, variable in self.file.variables.items():
            if not set(variable.dimensions) & set(sizes):
                values[name] = variable[...]
            elif name not in values and not self._is_derived(variable):
                values[name] = self._carry(variable, outcome, sources)
        if dropped := [name for name in self.file.variables if values.get(name) is None]:
            warnings.warn(
                f"These describe the old edges or centers, and were left out: {', '.join(dropped)}"
            )
        with self.netcdf.Dataset(path, "w", format=self.file.data_model) as out:
            out.setncatts(self.file.__dict__)
            for name, dimension in self.file.dimensions.items():
                out.createDimension(
                    name, None if dimension.isunlimited() else sizes.get(name, len(dimension))
                )
            for name, variable in self.file.variables.items():
                if name not in dropped:
                    _copy_variable(out, variable, values[name], dropped)


def _copy_variable(out: Any, variable: Any, values: Any, dropped: list[str]) -> None:
    attributes = dict(variable.__dict__)
    for key, text in list(attributes.items()):
        if key.endswith(("coordinates", "_connectivity")) or key == "bounds":
            attributes[key] = " ".join(word for word in str(text).split() if word not in dropped)
            if not attributes[key]:
                del attributes[key]
    made = out.createVariable(
        variable.name,
        variable.datatype,
        variable.dimensions,
        fill_value=attributes.pop("_FillValue", None),
    )
    made.set_auto_chartostring(False)
    made.setncatts(attributes)
    made[...] = values
