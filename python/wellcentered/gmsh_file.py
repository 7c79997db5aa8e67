"""An input of the command that Gmsh reads: a geometry to mesh, or a mesh."""

from __future__ import annotations

import contextlib
import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from . import msh, optimizer
from ._library import Error, require
from .formats import decks
from .formats.contents import Contents
from .formats.paths import blaming, plain_name, suffix_of
from .meshing import GEOMETRY, mesh_geometry
from .simplices import Simplices
from .sources import MeshFile

_SECTIONS_READ = set(
    b"MeshFormat PhysicalNames Entities PartitionedEntities Nodes ParametricNodes Elements "
    b"Periodic GhostElements Parametrizations NodeData ElementData ElementNodeData "
    b"InterpolationScheme".split()
)
_IN_NO_GROUP = re.compile(rb"\n *\d+ +\d+ +[1-9] +0 ")  # a line of MSH2's elements


def _splits_entity_among_groups(path: Path) -> bool:
    """Converters write several physical groups within one elementary entity, which Gmsh merges."""
    members: dict[tuple[int, int], dict[int, int]] = {}
    with contextlib.suppress(Error):  # Gmsh may yet read it
        for block in msh.read(path).blocks:
            sums = np.prod(2 * block.nodes.astype(np.uint64) + 1, axis=1) >> np.uint64(1)
            dimension = msh.SHAPES[msh.SHAPE_OF[block.kind]][0]
            pairs, which = np.unique(
                np.c_[block.elementary, block.physical], axis=0, return_inverse=True
            )
            totals = np.zeros(len(pairs), np.uint64)
            np.add.at(totals, which.ravel(), sums)
            for (entity, group), total in zip(pairs.tolist(), totals.tolist()):
                groups = members.setdefault((dimension, entity), {})
                groups[group] = (groups.get(group, 0) + total) % 2**64
    return any(len(set(groups.values())) > 1 for groups in members.values())


class GmshFile(MeshFile):
    """A `MeshFile` that Gmsh reads or meshes. It becomes Gmsh's current model.

    path, dimension, size, verbose: as for `open_file`, but `dimension` and `size` are only for a
        geometry.
    """

    is_from_gmsh = True

    def __init__(
        self, path: Path, dimension: int | None, size: float | None, verbose: bool
    ) -> None:
        super().__init__(path)
        self.suffix = suffix_of(path)
        self.gmsh = gmsh = require("gmsh", f"Reading {path.suffix}")
        from .formats import by_gmsh

        self.format = by_gmsh
        by_gmsh.start(verbose)
        gmsh.option.setNumber("Mesh.IgnorePeriodicity", 0)
        scan = {".bdf": decks.unread_of_nastran, ".unv": decks.unread_of_unv}.get(self.suffix)
        self.unread = scan(path) if scan else []
        with blaming(f"read {path}"), plain_name(path) as name:
            if self.suffix == ".msh":
                self._open_msh(Path(name))
            else:
                gmsh.open(name)
        if self.suffix in GEOMETRY:
            with blaming(f"mesh {path}"):
                mesh_geometry(path, dimension, size)
        self.msh_version = gmsh.option.getNumber("Mesh.MshFileVersion")
        if self.suffix not in GEOMETRY or not self._has_cells_in_groups():
            gmsh.option.setNumber("Mesh.SaveAll", 1)

    def _has_cells_in_groups(self) -> bool:
        """A script's groups choose what is saved, unless that would be none of the cells."""
        model = self.gmsh.model
        meshed = [d for d in (3, 2) if len(model.mesh.getElementTypes(d))]
        return bool(meshed and model.getPhysicalGroups(meshed[0]))

    def _open_msh(self, path: Path) -> None:
        from .gmsh.copies import merge_copies

        gmsh, text, (version, is_binary) = self.gmsh, path.read_bytes(), msh.version_of(path)
        with tempfile.TemporaryDirectory() as folder:
            if not is_binary and (b"\r" in text or text.startswith(b"\xef\xbb\xbf")):
                path = Path(folder, "mesh.msh")  # Gmsh takes one kind of line end throughout
                path.write_bytes(text.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n"))
            gmsh.open(str(path))
            gmsh.option.setNumber("Mesh.MshFileVersion", 2.2 if 2 <= version < 3 else 4.1)
            gmsh.option.setNumber("Mesh.Binary", is_binary)
            if 2 <= version < 3:
                if self._may_mix_groups(text, is_binary) and _splits_entity_among_groups(path):
                    self._open_by_groups(path)
                merge_copies()
        # The sections that a newer Gmsh does not know, but writes again.
        kept: list[str] = getattr(gmsh.model, "getAttributeNames", list)()
        for name in dict.fromkeys(re.findall(rb"\$End(\w+)\s", text)):
            if name not in _SECTIONS_READ and name.decode() not in kept:
                self.unread.append(f"the section ${name.decode()}")

    def _may_mix_groups(self, text: bytes, is_binary: bool) -> bool:
        model = self.gmsh.model
        counts = [len(model.getPhysicalGroupsForEntity(*e)) for e in model.getEntities()]
        lines = text.find(b"$Elements"), text.find(b"$EndElements")
        return any(counts) and bool(
            max(counts) > 1 or is_binary or _IN_NO_GROUP.search(text, *lines)
        )

    def _open_by_groups(self, path: Path) -> None:
        """Gmsh can take the groups for the entities. Each entity is then given its group back."""
        gmsh = self.gmsh
        names = {
            group: gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()
        }
        gmsh.clear()
        gmsh.option.setNumber("Mesh.SwitchElementTags", 1)
        gmsh.open(str(path))
        gmsh.option.setNumber("Mesh.SwitchElementTags", 0)
        gmsh.model.removePhysicalGroups()
        for dimension, tag in set(names) & set(map(tuple, gmsh.model.getEntities())):
            gmsh.model.addPhysicalGroup(dimension, [tag], tag)
            if names[dimension, tag]:
                gmsh.model.setPhysicalName(dimension, tag, names[dimension, tag])
        warnings.warn(
            f"{self.path} has several physical groups within one elementary entity; "
            "each group is now an entity"
        )

    def simplices(self, options: dict[str, Any]) -> Simplices:
        from .gmsh.model import Model, entities_of_groups

        chosen = entities_of_groups(options.pop("groups", ()), "groups")
        mesh = Model().simplices(chosen, set(), will_change=False)
        mesh.coordinate_system = options.pop("coordinate_system", "Cartesian")
        return mesh

    def optimize(self, progress: optimizer.Progress, options: dict[str, Any]) -> optimizer.Outcome:
        from . import gmsh

        with blaming(f"optimize {self.path}"):
            self.outcome = gmsh.run(progress=progress, **options)
        return self.outcome

    def contents(self) -> Contents:
        """As Gmsh would save it, which a script may have asked to be in other units."""
        number = self.gmsh.option.getNumber
        contents = self.format.from_model(self.suffix, not number("Mesh.SaveAll"))
        contents.points *= number("Mesh.ScalingFactor")
        return contents

    def writes_itself(self, path: Path) -> bool:
        return suffix_of(path) == ".msh"

    def write_itself(self, path: Path) -> list[str]:
        from .gmsh.saving import save

        self.gmsh.option.setNumber("Mesh.MshFileVersion", self.msh_version)
        with plain_name(path) as name:
            save(Path(name))
        return []

    def read_back(self, path: Path) -> Contents:
        return self.format.read(path)
