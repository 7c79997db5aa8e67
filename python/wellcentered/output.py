"""The output of the command. What it would lose is known before the search, and it replaces a file
only once it has been read back and found to hold the result."""

from __future__ import annotations

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from ._library import Error, StrictError
from .formats import table
from .formats.compare import Comparison, faults
from .formats.contents import Codec, Contents, Item
from .formats.decks import ABAQUS, ELEMENT_TYPES
from .formats.paths import blaming, is_same_file, replacing, require_writable, suffix_of
from .formats.trial import find_losses
from .meshing import GEOMETRY
from .sources import MeshFile

_ENTITY_IDS = Item("cell_data", "CellEntityIds")


def check_path(source: Path, path: Path) -> None:
    """Raises if the names alone show that the mesh of one file cannot be written to another."""
    if suffix_of(path) in GEOMETRY:
        raise Error(f"cannot write a mesh to {path}, which names a geometry")
    if (suffix_of(source) == ".nc") != (suffix_of(path) == ".nc"):
        raise Error("a UGRID file can only be written from a UGRID file, and to one")
    table.require_known(path)
    for each in path, *table.companions_of(path):
        require_writable(each)


class Output:
    """Raises at once if the mesh cannot go to `path`, or if it would replace its own file with
    less. `keeps_connectivity` says that the search will only move nodes."""

    def __init__(self, source: MeshFile, path: Path, keeps_connectivity: bool = False) -> None:
        check_path(source.path, path)
        self.source, self.path = source, path
        self.is_in_place = self._replaces_input()
        self.codec: Codec | None = None  # if the source does not write itself
        self.left_out: list[Item] = []
        with blaming(f"write {path}"):
            if source.writes_itself(path):
                losses = source.own_losses(keeps_connectivity)
            else:
                losses = self._plan(source.contents())
        self._require_harmless(source.unread + losses)

    def _replaces_input(self) -> bool:
        """Raises if it would replace only a part, or a file that belongs to neither."""
        written, parts = [self.path, *table.companions_of(self.path)], self.source.parts
        is_in_place = any(is_same_file(file, self.source.path) for file in written)
        for file in written:
            if not is_in_place and any(is_same_file(file, part) for part in parts):
                raise Error(
                    f"writing {self.path} would replace {file.name}, which holds a part of "
                    f"{self.source.path}; give the output another name"
                )
            if file.exists() and not self.path.exists():
                raise Error(f"writing {self.path} would replace {file.name}; choose another name")
        return is_in_place

    def _plan(self, contents: Contents) -> list[str]:
        source = self.source
        self.codec = table.codec_for(self.path, contents, source.is_from_gmsh, source.msh_version)
        contents = self._prepared(self.codec, contents)
        self.left_out = find_losses(contents, self.codec, suffix_of(self.path))
        return self._describe(contents)

    def _prepared(self, codec: Codec, contents: Contents) -> Contents:
        if self.source.is_from_gmsh and suffix_of(self.path) == ".vtk":  # as Gmsh itself writes
            groups, entities = (
                contents.cell_data[f"gmsh:{n}"] for n in ("physical", "geometrical")
            )
            arrays = {**contents.cell_data, _ENTITY_IDS.name: groups if groups.any() else entities}
            contents = replace(contents, cell_data=arrays, made_up=contents.made_up | {_ENTITY_IDS})
        return codec.prepare(contents if codec is ABAQUS else contents.without([ELEMENT_TYPES]))

    def _describe(self, contents: Contents) -> list[str]:
        """What is lost. A set or a value that goes with the cells that are left out counts too."""
        rest = contents.without(self.left_out)
        kept = set(rest.items()) | contents.made_up
        return contents.unread + [str(item) for item in contents.items() if item not in kept]

    def _require_harmless(self, losses: list[str]) -> None:
        if losses and self.is_in_place:
            raise Error(
                f"{self.path} would lose {'; '.join(losses)}. It stays as it was; to go on without "
                "that, write to another file"
            )

    def _verify(self, expected: Contents, found: Contents, is_strict: bool) -> list[Item]:
        """Raises unless the cells and the regions are there. Returns the other data that is not."""
        comparison = Comparison(expected, found, self.codec.precision if self.codec else 0)
        if self.source.outcome and not np.array_equal(expected.points, found.points):
            self._require_same_quality(expected, found, is_strict)
        lost = comparison.lost_cells() or comparison.lost_data()
        if wrong := [item for item in lost if item.member in ("cells", "cell_sets")]:
            raise Error(
                f"{self.path} was not written: read back, it did not have the result's "
                f"{', '.join(map(str, wrong))}; choose another format, such as .msh or .vtu"
            )
        return [item for item in lost if item not in expected.made_up]

    def _require_same_quality(self, expected: Contents, found: Contents, is_strict: bool) -> None:
        assert self.source.outcome
        if not any(block.is_simplex and block.dim >= 2 for block in found.blocks):
            return  # the cells are missing, which is the better message
        system = self.source.outcome.given.coordinate_system
        after = faults(found, system)
        before = faults(expected, system) if any(after) else after
        if after[0] > before[0] or after[1] > before[1]:
            raise (StrictError if is_strict else Error)(
                f"{self.path} was not written: its format rounds the coordinates, so that "
                f"{after[0]} cells are not well-centered instead of {before[0]}, and {after[1]} "
                f"links are negative instead of {before[1]}; choose a format such as .msh or .vtu, "
                "or move the mesh nearer to the origin"
            )

    def write(self, is_strict: bool = False) -> list[str]:
        """Writes the source's mesh as it is now. Warns of what is left out, and returns that."""
        source = self.source
        with replacing(self.path) as scratch, blaming(f"write {self.path}"):
            if self.codec:
                contents = self._prepared(self.codec, source.contents())
                losses, expected = self._describe(contents), contents.without(self.left_out)
                self.codec.write(expected, scratch)
                found = self.codec.read(scratch)
            else:
                losses, expected = source.write_itself(scratch), source.contents()
                found = source.read_back(scratch)
            losses = source.unread + losses + [*map(str, self._verify(expected, found, is_strict))]
            self._require_harmless(losses)
        if losses:
            warnings.warn(f"left out of {self.path}: {'; '.join(losses)}")
        return losses
