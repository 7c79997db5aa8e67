"""The input file of the command, in the library that reads it best."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from . import optimizer, quality
from ._library import Error
from .formats import table
from .formats.contents import Cells, Contents
from .formats.paths import blaming, suffix_of
from .meshio_meshes import Blocks
from .options import read_options
from .regions import GROUP, USUAL_NAMES
from .simplices import Simplices, as_labels
from .ugrid import Ugrid


class MeshFile:
    """A mesh that has been read. `options` are the optimizer's keywords, with `coordinate_system`
    and, for Gmsh, `groups` and `fixed_groups`."""

    is_from_gmsh = False
    msh_version = 2.2  # for writing a .msh file

    def __init__(self, path: Path) -> None:
        self.path = path
        self.parts = [path]  # with the other files that it is stored in
        self.unread: list[str] = []  # what they hold that no output will
        self.outcome: optimizer.Outcome | None = None
        self.takes_layers = False  # prisms count for optimizing, and not for measuring

    def simplices(self, options: dict[str, Any]) -> Simplices:
        """The cells to measure. Takes what says how to read them out of the options."""
        raise NotImplementedError

    def contents(self) -> Contents:
        """The mesh as it is now, with its data."""
        raise NotImplementedError

    def apply(self, outcome: optimizer.Outcome) -> None:
        """Puts a result in place of the mesh."""

    def optimize(self, progress: optimizer.Progress, options: dict[str, Any]) -> optimizer.Outcome:
        """Makes the mesh well-centered."""
        self.takes_layers = True
        mesh = self.simplices(options)
        self.takes_layers = False
        self.outcome = optimizer.run(mesh, read_options(options), progress)
        self.apply(self.outcome)
        return self.outcome

    def measure(self, options: dict[str, Any]) -> dict[str, float]:
        """The summary."""
        mesh = self.simplices(options)
        return quality.summarize(mesh, options.get("threads", 0))

    def write(self, path: Path) -> None:
        """Writes the mesh as `Output` does."""
        from .output import Output

        Output(self, path).write()

    def close(self) -> None:
        """Lets go of the file, if it is still open."""

    def writes_itself(self, path: Path) -> bool:
        """Whether the next three serve for that output, and keep more than `contents` holds."""
        return False

    def own_losses(self, keeps_connectivity: bool) -> list[str]:
        """What `write_itself` may leave out."""
        return []

    def write_itself(self, path: Path) -> list[str]:
        """Returns what it has left out."""
        raise NotImplementedError

    def read_back(self, path: Path) -> Contents:
        """Reads what `write_itself` wrote."""
        raise NotImplementedError


class MeshioFile(MeshFile):
    """Any file that is read into `Contents`: by meshio, or by a module of `formats`."""

    def __init__(self, path: Path, region_array: str | None) -> None:
        super().__init__(path)
        with blaming(f"read {path}"):
            self.mesh = table.read(path)
        self.unread, self.mesh.unread = self.mesh.unread, []
        self.parts += self.mesh.notes.get("companions", [])
        self.region_array = region_array
        points = len(self.mesh.points)
        if any(
            b.data.size and not 0 <= b.data.min() <= b.data.max() < points for b in self.mesh.blocks
        ):
            raise Error(f"cannot read {path}: a cell has a point that the file lacks")

    def simplices(self, options: dict[str, Any]) -> Simplices:
        mesh, spans = self.mesh, [span for _, span in self.mesh.spans()]
        view = SimpleNamespace(
            points=mesh.points,
            cells=mesh.blocks,
            cell_data={name: [a[span] for span in spans] for name, a in mesh.cell_data.items()},
            cell_sets={
                name: [np.flatnonzero(mask[span]) for span in spans]
                for name, mask in zip(mesh.cell_sets, map(mesh.mask, mesh.cell_sets.values()))
            },
        )
        self.blocks = Blocks(view, self.region_array, self.takes_layers)
        self.blocks.simplices.coordinate_system = options.pop("coordinate_system", "Cartesian")
        return self.blocks.simplices

    def apply(self, outcome: optimizer.Outcome) -> None:
        mesh, (cells, sources) = self.mesh, self.blocks.new_cells(outcome)
        firsts = [span.start for _, span in mesh.spans()]
        self.mesh = replace(
            mesh.with_cells(
                [replace(block, data=rows) for block, (_, rows) in zip(mesh.blocks, cells)],
                np.concatenate([first + rows for first, rows in zip(firsts, sources)]),
            ),
            points=outcome.mesh.points,
            point_data={name: outcome.carry_point_data(a) for name, a in mesh.point_data.items()},
            point_sets={
                name: np.flatnonzero(outcome.carry_point_set(members))
                for name, members in mesh.point_sets.items()
            },
        )
        for name in mesh.cell_data:
            if name in outcome.densities or name.rpartition("@")[0] in outcome.densities:
                self.mesh.cell_data[name] = np.concatenate(
                    self.blocks.conserved(name, outcome, sources)
                )

    def contents(self) -> Contents:
        return self.mesh


class VtkFile(MeshFile):
    """A .vtu or .vtk file, read by VTK."""

    def __init__(self, path: Path, region_array: str | None) -> None:
        from .formats import by_vtk

        super().__init__(path)
        self.format, self.region_array = by_vtk, region_array
        with blaming(f"read {path}"):
            self.data, self.pieces, self.unread = by_vtk.read_dataset(path)

    def simplices(self, options: dict[str, Any]) -> Simplices:
        """As in other files, every usual array of regions counts, and so does every group."""
        from .vtk import arrays
        from .vtk.datasets import Dataset

        merging = "Always" if self.pieces > 1 else "Automatic"
        self.dataset = Dataset(self.data, self.region_array or "None", merging, self.takes_layers)
        mesh, given = self.dataset.simplices, self.data.GetCellData()
        usual = (self.region_array,) if self.region_array else USUAL_NAMES
        columns = {
            array.GetName(): arrays.to_numpy(array)
            for array in map(given.GetAbstractArray, range(given.GetNumberOfArrays()))
            if array.GetName() in usual or (array.GetName() or "").startswith(GROUP)
            if array.GetNumberOfComponents() == 1
        }
        mesh.names = {}
        for d, cells in mesh.element_ids.items():
            mesh.labels[d] = as_labels(len(cells), *(column[cells] for column in columns.values()))
            for name in [name for name in usual if name in columns][:1]:
                mesh.name_labels(d, name, columns[name][cells])
        mesh.coordinate_system = options.pop("coordinate_system", "Cartesian")
        return mesh

    def apply(self, outcome: optimizer.Outcome) -> None:
        given, self.data = self.data, self.dataset.rebuild(outcome)
        for name in [*outcome.summary, "Report"]:  # those of an earlier run are brought up to date
            if not given.GetFieldData().HasArray(name):
                self.data.GetFieldData().RemoveArray(name)

    def contents(self) -> Contents:
        return self.format.from_dataset(self.data)

    def writes_itself(self, path: Path) -> bool:
        is_grid = self.data.IsA("vtkUnstructuredGrid")
        return suffix_of(path) == ".vtk" or (suffix_of(path) == ".vtu" and is_grid)

    def write_itself(self, path: Path) -> list[str]:
        self.format.write_dataset(self.data, path)
        return []

    def read_back(self, path: Path) -> Contents:
        return self.format.VTK.read(path)


class UgridFile(MeshFile):
    """A UGRID netCDF file."""

    def __init__(self, path: Path, region_array: str | None = None) -> None:
        super().__init__(path)
        with blaming(f"read {path}"):
            self.ugrid = Ugrid(path, region_array)

    def simplices(self, options: dict[str, Any]) -> Simplices:
        mesh = self.ugrid.simplices
        mesh.coordinate_system = options.pop("coordinate_system", mesh.coordinate_system)
        return mesh

    def contents(self) -> Contents:
        mesh = self.outcome.mesh if self.outcome else self.ugrid.simplices
        return Contents(mesh.points, [Cells.of("triangle", mesh.cells)])

    def writes_itself(self, path: Path) -> bool:
        return True

    @staticmethod
    def _described(names: list[str]) -> list[str]:
        return [f'the variable "{name}", which describes the old mesh' for name in names]

    def own_losses(self, keeps_connectivity: bool) -> list[str]:
        return self._described(self.ugrid.losses(keeps_connectivity))

    def write_itself(self, path: Path) -> list[str]:
        outcome = self.outcome or optimizer.Outcome.of_nothing(self.ugrid.simplices)
        return self._described(self.ugrid.write(path, outcome))

    def read_back(self, path: Path) -> Contents:
        with contextlib.closing(UgridFile(path)) as written:
            return written.contents()

    def close(self) -> None:
        self.ugrid.file.close()
