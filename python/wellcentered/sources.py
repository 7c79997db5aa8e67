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
    """A mesh that has been read. `open_file` returns one of its subclasses.

    path: the file.
    parts: that, and the other files that the mesh is stored in.
    unread: phrases for what those hold that no output will.
    outcome: what `optimize` has returned, or None.
    is_from_gmsh: whether the mesh is Gmsh's current model.
    msh_version: 2.2 or 4.1, for writing a .msh file.
    """

    is_from_gmsh = False
    msh_version = 2.2  # for writing a .msh file

    def __init__(self, path: Path) -> None:
        self.path = path
        self.parts = [path]  # with the other files that it is stored in
        self.unread: list[str] = []  # what they hold that no output will
        self.outcome: optimizer.Outcome | None = None
        self.takes_layers = False  # prisms count for optimizing, and not for measuring

    def simplices(self, options: dict[str, Any]) -> Simplices:
        """Returns the simplices, with `points`, (n, 3), and `cells`, (m, 3) or (m, 4).

        options: a dict, from which it removes `coordinate_system` and, for Gmsh, `groups`.
        """
        raise NotImplementedError

    def contents(self) -> Contents:
        """Returns the mesh as it is now, in no format's terms.

        That has `points`, (n, 3); `blocks` of cells, each with a `type` and a row of point indices
        for each cell as `data`; and the dicts `point_data`, `cell_data`, `field_data`, `point_sets`
        and `cell_sets`. Cells are numbered through all blocks, and a set is an array of indices.
        """
        raise NotImplementedError

    def apply(self, outcome: optimizer.Outcome) -> None:
        """Puts a result in place of the mesh. `optimize` calls it.

        outcome: what the optimizer has made of `simplices`.
        """

    def optimize(self, progress: optimizer.Progress, options: dict[str, Any]) -> optimizer.Outcome:
        """Makes the mesh well-centered in memory.

        progress: as for `wellcentered.optimize`, or None.
        options: a dict of the optimizer's keywords, with `coordinate_system` and, for Gmsh,
            `groups` and `fixed_groups`.

        Returns the outcome, whose `changed`, `ending`, `summary` and `report` are a `Result`'s.
        """
        self.takes_layers = True
        mesh = self.simplices(options)
        self.takes_layers = False
        self.outcome = optimizer.run(mesh, read_options(options), progress)
        self.apply(self.outcome)
        return self.outcome

    def measure(self, options: dict[str, Any]) -> dict[str, float]:
        """Returns the figures of `Quality.summary`.

        options: a dict, which may hold `threads` and what `simplices` takes.
        """
        mesh = self.simplices(options)
        return quality.summarize(mesh, options.get("threads", 0))

    def write(self, path: Path) -> None:
        """Writes the mesh as the command does, with a warning of what the format leaves out.

        path: a `pathlib.Path`, whose suffix tells the format. A file there is replaced only once
            the new one has been read back.
        """
        from .output import Output

        Output(self, path).write()

    def close(self) -> None:
        """Lets go of the file, if it is still open."""

    def writes_itself(self, path: Path) -> bool:
        """Whether the library that read the mesh can write it, keeping more than `contents` holds.

        path: the output. The next three methods serve only if the answer is true.
        """
        return False

    def own_losses(self, keeps_connectivity: bool) -> list[str]:
        """Returns phrases for what `write_itself` may leave out.

        keeps_connectivity: whether the search will only move nodes.
        """
        return []

    def write_itself(self, path: Path) -> list[str]:
        """Writes the mesh without checking the file, and returns phrases for what it left out.

        path: the output.
        """
        raise NotImplementedError

    def read_back(self, path: Path) -> Contents:
        """Returns what `write_itself` wrote, in the form of `contents`.

        path: that file.
        """
        raise NotImplementedError


class MeshioFile(MeshFile):
    """A `MeshFile` that meshio reads, or the package itself, as it does OBJ and Exodus.

    path, region_array: as for `open_file`.
    """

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
    """A `MeshFile` that VTK reads: .vtu or .vtk.

    path, region_array: as for `open_file`.
    """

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
    """A `MeshFile` in UGRID's netCDF, which stays open until `close`.

    path, region_array: as for `open_file`.
    """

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
