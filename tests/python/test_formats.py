"""Random meshes go through every pair of formats. All that they hold is a function of place, so any
file can be judged by itself."""

import itertools
import re
import shutil

import gmsh
import meshio
import numpy as np

from support import ROOT, Case, in_space, judge
from wellcentered import files
from wellcentered.regions import USUAL_NAMES

GROUPS, FIELDS = {"left", "low", "wall"}, {"u", "u@0", "tensor", "code"}
ALL = GROUPS | FIELDS | {"regions"}
# The least that each format must keep, of triangles and of tetrahedra. None is a refusal.
KEEPS = {
    ".msh": (ALL, ALL),
    ".vtu": (ALL, ALL),
    ".vtk": (ALL, ALL),
    ".xdmf": (ALL, ALL),
    ".exo": (FIELDS | {"wall"},) * 2,
    ".med": (GROUPS | {"u", "u@0", "code"},) * 2,
    ".unv": (GROUPS,) * 2,
    ".inp": (GROUPS,) * 2,
    ".su2": ({"wall"},) * 2,
    ".bdf": ({"regions"},) * 2,
    ".mesh": ({"regions"},) * 2,
    ".avs": ({"regions", "u", "u@0", "code"},) * 2,
    ".node": (None, {"regions"}),
    ".obj": ({"left", "low"}, None),
    ".ply": ({"u", "u@0"}, None),
    ".off": (set(), None),
    ".stl": (set(), None),
}
MESHIO_READS = ".vtu", ".vtk", ".xdmf", ".med", ".mesh", ".avs", ".node", ".obj", ".ply", ".off"
TENSOR = np.arange(1.0, 10)


def is_on_rim(points, d):
    return (abs(points[:, :d] - 0.5) > 0.5 - 1e-7).any(1)


def truth(points, centers, dimensions):
    """What a file should hold, for its points and for the centers of its cells."""
    d = dimensions.max()
    is_cell, is_left, is_low = dimensions == d, centers[:, 0] < 0.5, centers[:, 1] < 0.5
    return {
        "left": is_cell & is_left,
        "low": is_cell & is_low,  # the two overlap, and leave a quarter in no group
        "wall": (dimensions == d - 1) & (centers[:, 0] < 1e-7),
        "regions": np.where(is_left, 3, 7).astype(np.int32),
        "tensor": np.outer(1 + is_left, TENSOR),
        "u@0": points @ [1, 2, 3],
        "u": points @ [-2, 1, 5] + 4,
        "code": is_on_rim(points, d).astype(np.int32),
    }


def write_random(path, d, n, rng):
    """A shaken square or cube with facets on one side."""
    steps = np.indices((n + 1,) * d).reshape(d, -1).T
    strides = (n + 1) ** np.arange(d)[::-1]
    firsts = np.flatnonzero((steps < n).all(1))[:, None]
    cells = np.concatenate([firsts + np.cumsum([0, *p]) for p in itertools.permutations(strides)])
    is_free = steps % (n // 2) > 0
    points = in_space((steps + is_free * rng.uniform(-0.2, 0.2, steps.shape)) / n)
    is_turned = np.linalg.det(points[cells[:, 1:], :d] - points[cells[:, :1], :d]) < 0
    cells[is_turned, :2] = cells[is_turned, 1::-1]
    cells = rng.permutation(cells)
    faces = np.concatenate([np.delete(cells, i, 1) for i in range(d + 1)])
    facets = faces[(points[faces, 0] == 0).all(1)]
    centers = np.r_[points[cells].mean(1), points[facets].mean(1)]
    true = truth(points, centers, np.repeat([d, d - 1], [len(cells), len(facets)]))
    arrays = {"MaterialIDs": true["regions"], "tensor": true["tensor"]}
    arrays.update((f"group:{name}", true[name].astype(np.uint8)) for name in sorted(GROUPS))
    kinds = "line", "triangle", "tetra"
    meshio.Mesh(
        points,
        [(kinds[d - 1], cells), (kinds[d - 2], facets)],
        {name: true[name] for name in ("u@0", "u", "code")},
        {name: np.split(values, [len(cells)]) for name, values in arrays.items()},
    ).write(path)


class Pairs(Case):
    def holds(self, name, d, before=ALL | {"integers"}):
        """The things that a file holds, each of which must be right, and all its items.

        before: what the file that it was made from held."""
        gmsh.finalize()
        self.start()
        mesh = files.open_file(self.folder / name).contents()
        dimensions = mesh.for_each_cell(lambda block: block.dim)
        centers = np.concatenate([mesh.points[block.data].mean(1) for block in mesh.blocks])
        sizes = np.concatenate([judge.measures(mesh.points[block.data]) for block in mesh.blocks])
        self.assertAlmostEqual(sizes[dimensions == d].sum(), 1, 6)
        true, is_cell, found = truth(mesh.points, centers, dimensions), dimensions == d, set()
        for key in GROUPS & set(mesh.cell_sets):
            np.testing.assert_array_equal(mesh.cell_sets[key], np.flatnonzero(true[key]), key)
            self.assertAlmostEqual(sizes[true[key]].sum(), 1 if key == "wall" else 0.5, 6)
        has_interface = before & {"left", "regions"}
        if "code" in mesh.point_data and mesh.point_data["code"].dtype.kind in "iu":
            found.add("integers")
        # A format that has only reals cannot say that they are codes, so they are interpolated.
        for key in FIELDS & set(mesh.point_data) - (
            {"code"} if "integers" not in before else set()
        ):
            np.testing.assert_allclose(mesh.point_data[key], true[key], atol=1e-6, err_msg=key)
        if "tensor" in mesh.cell_data:
            values = mesh.cell_data["tensor"][is_cell].reshape(-1, 9)
            wanted = true["tensor"][is_cell] if has_interface else values[:, :1] * TENSOR
            np.testing.assert_allclose(values, wanted)
        for key in set(USUAL_NAMES) & set(mesh.cell_data):
            if set(mesh.cell_data[key][is_cell].tolist()) == {3, 7}:
                np.testing.assert_array_equal(
                    mesh.cell_data[key][is_cell], true["regions"][is_cell]
                )
                found.add("regions")
        if name.endswith(MESHIO_READS):
            other = meshio.read(self.folder / name)
            rows = other.cells_dict["tetra" if d == 3 else "triangle"]
            self.assertEqual(len(rows), is_cell.sum())
            self.assertAlmostEqual(judge.measures(in_space(other.points)[rows]).sum(), 1, 6)
        names = {*mesh.cell_sets, *mesh.cell_data, *mesh.point_data}
        return found | (ALL & names), [item for item in mesh.items() if item not in mesh.made_up]

    def convert(self, source, target, d, given, flags):
        """Returns what the target holds."""
        held, items = given
        if KEEPS[re.search(r"\.\w+", target)[0]][d - 2] is None:
            self.refuses("cannot hold", source, target, *flags)
            return None
        # A place where cells remain quotes the groups there, which are not lost.
        said = re.sub(r"(?m)^Place \d+ \(.*\n", "", self.command(source, target, *flags))
        kept, kept_items = self.holds(target, d, held)
        named = set(re.findall(r'"([^"]*)"', said))
        self.assertEqual(named & (GROUPS | FIELDS), held - kept - {"regions", "integers"}, said)
        for item in items:  # a region array may come back under the format's name for it
            if item.name not in USUAL_NAMES and not said.count("in no group"):
                self.assertEqual(str(item) in said, item not in kept_items, f"{item}: {said}")
        if "regions" in held - kept:
            self.assertTrue(named & set(USUAL_NAMES), said)
        return kept, kept_items

    def first_files(self, d, n, rng):
        """Makes a file in each format that can hold the mesh, and returns what each holds."""
        write_random(self.folder / "start.vtu", d, n, rng)
        start, made = self.holds("start.vtu", d), {}
        self.assertLessEqual(ALL, start[0])
        idle = "--keep-connectivity", "--powers", "2", "--iterations", "0"  # the bad cells stay
        for suffix, wanted in KEEPS.items():
            with self.subTest(suffix, d=d):
                if given := self.convert("start.vtu", f"in{d}{suffix[1:]}{suffix}", d, start, idle):
                    self.assertLessEqual(wanted[d - 2], given[0])
                    made[suffix] = given
        return made

    def test_every_pair_and_in_place(self):
        rng = np.random.default_rng(1)
        made = {2: self.first_files(2, 4, rng), 3: self.first_files(3, 2, rng)}
        flags = {2: ("--max-angle", "80"), 3: ("--keep-connectivity", "--goal", "Delaunay")}
        for first, second in itertools.product(KEEPS, KEEPS):
            possible = [d for d in (2, 2, 3) if first in made[d]]
            for d in set(possible) if first == second else [rng.choice(possible)]:
                with self.subTest(first=first, second=second, d=d):
                    source, given = f"in{d}{first[1:]}{first}", made[d][first]
                    target = f"out{second[1:]}{second}"
                    self.convert(source, target, d, given, flags[d])
                    if first == second:
                        given = self.holds(target, d, given[0])
                        again = self.convert(target, target, d, given, flags[d])
                        self.assertEqual(again[0], given[0])
        self.assertEqual(list(self.folder.glob(".w*")), [])

    def test_a_sample_tells_what_a_large_mesh_will_lose(self):
        self.assertEqual(len(self.first_files(2, 12, np.random.default_rng(2))), len(KEEPS) - 1)

    def test_the_manual_lists_these_formats(self):
        page = (ROOT / "docs/python.md").read_text().split("## Formats")[1].split("\n## ")[0]
        rows = [line.split("|")[1] for line in page.splitlines() if line.startswith("| `")]
        listed = [set(re.findall(r"`(\.\w+)`", row)) for row in rows]
        untested = [row for row in listed if not row & {*KEEPS, ".nc", ".geo"}]
        self.assertEqual((untested, set(KEEPS) - set().union(*listed)), ([], set()))

    def test_a_format_of_which_little_is_known_is_never_replaced(self):
        write_random(self.folder / "start.vtu", 2, 4, np.random.default_rng(0))
        self.command("start.vtu", "a.vol")
        self.refuses("whatever meshio does not read", "a.vol", "a.vol")
        shutil.copy(self.folder / "a.vol", self.folder / "b.vol")
        self.assertIn("whatever meshio does not read", self.command("a.vol", "b.vol"))
        self.assertIn("regions", self.holds("b.vol", 2)[0])
