"""--dimension 3 on closed surfaces."""

import itertools
import re

import gmsh
import numpy as np
from support import Case, failing, judge, measure

from wellcentered import files

CORNERS = np.array(list(itertools.product((0.0, 1.0), repeat=3)))
# The sides x = 0, x = 1, y = 0, ... of the unit cube.
SQUARES = np.array(
    [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]]
)
ROTATION = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]


def box(low, sides=1, diagonal=0):
    """The corners of its 12 triangles. `diagonal`, 0 or 1, chooses how each side is cut."""
    rows = np.roll(SQUARES, diagonal, axis=1)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    return (low + CORNERS * sides)[rows]


def prism(outline, height):
    """Over a polygon, with a fan of triangles at each end, as a CAD program exports it."""
    low, high = (np.c_[outline, np.full(len(outline), z)] for z in (0, height))
    ends = [p[[0, i, i + 1]] for p in (low, high) for i in range(1, len(low) - 1)]
    walls = [[low[i - 1], low[i], high[i]] for i in range(len(low))]
    return np.array(ends + walls + [[low[i - 1], high[i], high[i - 1]] for i in range(len(low))])


def text_of(point):
    return " ".join(map(repr, point.tolist()))


class Filling(Case):
    def write(self, name, **groups):
        """As a soup of triangles that face either way."""
        random, lines, count = np.random.default_rng(0), [], 0
        for group, triangles in groups.items():
            lines.append(f"solid {group}" if name.endswith(".stl") else f"g {group}")
            for corners in map(random.permutation, triangles):
                if name.endswith(".stl"):
                    lines += ["facet normal 0 0 0", "outer loop"]
                    lines += [f"vertex {text_of(p)}" for p in corners] + ["endloop", "endfacet"]
                else:
                    count += 3
                    lines += [f"v {text_of(p)}" for p in corners]
                    lines.append(f"f {count - 2} {count - 1} {count}")
            lines += [f"endsolid {group}"] * name.endswith(".stl")
        (self.folder / name).write_text("\n".join(lines) + "\n")

    def fill(self, name, **options):
        """Without optimizing."""
        gmsh.clear()
        return files.open_file(self.folder / name, dimension=3, **options).contents()

    def check(self, contents, **measures):
        """The volume, area or length of each group. Each face of a tetrahedron is either shared
        within its region, or is one of the triangles."""
        self.assertEqual(set(contents.cell_sets), set(measures))
        sizes = np.concatenate([judge.measures(contents.points[b.data]) for b in contents.blocks])
        for name, members in contents.cell_sets.items():
            self.assertAlmostEqual(sizes[members].sum() / measures[name], 1, 7, name)
        triangles = np.vstack([b.data for b in contents.blocks if b.dim == 2])
        walls = set(map(frozenset, triangles.tolist()))
        self.assertEqual(len(walls), len(triangles))
        found = set()
        for block in (block for block in contents.blocks if block.dim == 3):
            faces = np.sort(block.data[:, list(itertools.combinations(range(4), 3))], axis=2)
            faces, counts = np.unique(faces.reshape(-1, 3), axis=0, return_counts=True)
            self.assertLessEqual(set(map(frozenset, faces[counts != 2].tolist())), walls)
            found |= set(map(frozenset, faces.tolist()))
        self.assertLessEqual(walls, found)

    def refusal(self, words, triangles, *options):
        """Returns the point that the message gives, which must be on the triangle that it gives."""
        self.write("a.obj", all=triangles)
        message = self.command("a.obj", "b.msh", "--dimension", "3", *options, status=1)
        self.assertIn(words, message)
        self.assertFalse((self.folder / "b.msh").exists())
        found = re.search(r"at \((.*?)\), on triangle (\d+) ", message)
        point, corners = np.array(found[1].split(","), float), triangles[int(found[2]) - 1]
        weights = np.linalg.lstsq(np.r_[corners.T, [[1, 1, 1]]], [*point, 1], rcond=None)[0]
        np.testing.assert_allclose(weights.clip(0) @ corners, point, atol=1e-4)
        return point

    def test_the_command_fills_and_optimizes(self):
        self.write("a.stl", floor=box(0)[8:10], rest=np.delete(box(0), [8, 9], axis=0))
        self.command("a.stl", "b.msh", "--dimension", "3", "--size", "0.4", "--strict")
        gmsh.clear()
        contents = files.open_file(self.folder / "b.msh").contents()
        self.check(contents, floor=1, rest=5, region_1=1)
        self.assertEqual(failing(contents.points, contents.blocks[-1].data), 0)

    def test_nested_shells_and_a_body_apart(self):
        self.write("a.obj", a=box(0, 5), b=box(1, 3), c=box(2), d=box([6, 0, 0], 2))
        volumes = {"region_1": 125 - 27, "region_2": 27 - 1, "region_3": 8, "region_4": 1}
        self.check(self.fill("a.obj", size=3), a=150, b=54, c=6, d=24, **volumes)

    def test_bodies_that_share_a_wall_an_edge_or_a_corner(self):
        others = {"edge": box([-1, -1, 0]), "corner": box([4, 1, 1], 2)}
        volumes = {"region_1": 8, "region_2": 3, "region_3": 1, "region_4": 1}
        for diagonal in 0, 1:  # the two copies of the wall have the same triangles, or others
            self.write("a.obj", first=box(0), wall=box([1, 0, 0], [3, 1, 1], diagonal), **others)
            self.check(self.fill("a.obj", size=1), first=6, wall=14, edge=6, corner=24, **volumes)

    def test_a_body_that_touches_its_shell_from_within(self):
        tetrahedron = np.array([[0, 0, 0], [2, 1, 1], [1, 2, 1], [1, 1, 2]], float)
        inner = tetrahedron[list(itertools.combinations(range(4), 3))]
        self.write("a.obj", outer=box(0, 3), inner=inner)
        area = judge.measures(inner).sum()
        self.check(
            self.fill("a.obj", size=2), outer=54, inner=area, region_1=27 - 2 / 3, region_2=2 / 3
        )

    def test_bodies_that_stand_on_a_corner_or_an_edge_within_a_facet(self):
        rim, tip = CORNERS[SQUARES[5]], [0.5, 0.5, 1]
        skin = np.r_[box(0)[:10], [[rim[i - 1], rim[i], tip] for i in range(4)]]
        for foot in [0, 0, 2], [0, 0, 1]:
            corners = np.array([tip, foot, [1, 0, 2], [0, 1, 2]], float)
            body = corners[list(itertools.combinations(range(4), 3))]
            self.write("a.obj", skin=skin, body=body)
            areas = {"skin": 6, "body": judge.measures(body).sum()}
            self.check(self.fill("a.obj", size=0.3), **areas, region_1=1, region_2=1 / 6)

    def test_a_wall_that_parts_nothing(self):
        """A ring of four bodies, with only one of the walls between them."""
        turns = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]], float)
        pieces = [prism([a, 2 * a, 2 * b, b], 1) for a, b in zip(turns, turns[1:])]
        is_wall = [np.ptp(np.sign(p[:, :, :2]), axis=1).max(1) == 0 for p in pieces]
        ring = np.vstack([piece[~mask] for piece, mask in zip(pieces, is_wall)])
        self.write("a.obj", ring=ring, wall=pieces[0][is_wall[0]][::2])
        self.check(self.fill("a.obj", size=1), ring=48, wall=2**0.5, region_1=12)

    def test_size_applies_in_any_unit_and_place(self):
        for unit, shift in (1, 0), (1e-9, 0), (10, 5e6):
            self.write("a.obj", skin=box(0) @ ROTATION * unit + shift)
            contents = self.fill("a.obj", size=0.25 * unit)
            self.check(contents, skin=6 * unit**2, region_1=unit**3)
            ends = contents.points[contents.blocks[0].data[:, :2]]
            lengths = judge.measures(ends) / unit
            self.assertTrue(0.2 < lengths.mean() and lengths.max() < 0.35, lengths)
        self.assertEqual(len(self.fill("a.obj", keep_boundary=True).blocks[0]), 12)

    def test_needles_are_meshed_again_in_their_planes(self):
        angles = np.arange(16) * np.pi / 8
        triangles = prism(np.c_[np.cos(angles), np.sin(angles)], 8)
        self.write("a.stl", rod=triangles)
        contents, base = self.fill("a.stl"), 8 * np.sin(np.pi / 8)
        self.check(contents, rod=2 * base + 8 * 32 * np.sin(np.pi / 16), region_1=8 * base)
        rows = contents.blocks[0].data
        longest = judge.measures(contents.points[rows[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)])
        self.assertLess(longest.max(), 1.5)
        self.assertLessEqual(
            set(map(tuple, triangles.reshape(-1, 3))), set(map(tuple, contents.points))
        )

    def test_a_triangle_without_area_closes_a_t_junction(self):
        (a, b, c), rest = box(0)[0], box(0)[1:]
        middle = (a + b) / 2
        self.write("a.obj", skin=[[a, middle, c], [middle, b, c], [a, middle, b], *rest])
        self.check(self.fill("a.obj", size=0.5), skin=6, region_1=1)

    def test_gmsh_groups_keep_their_tags(self):
        self.mesh(
            """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 2, 3}; MeshSize{:} = 3;
            Physical Surface('a b; c', 7) = {1}; Physical Surface(9) = {2:6};
            Physical Curve("rim", 3) = {1}; Physical Point("tip", 4) = {1};"""
        )
        gmsh.write(str(self.folder / "a.msh"))
        contents = self.fill("a.msh", size=0.7)
        tip, *_ = contents.blocks[0].data.ravel()
        self.assertEqual(contents.points[tip].tolist(), [0, 0, 3])
        self.assertEqual(gmsh.model.getPhysicalGroups(), [(0, 4), (1, 3), (2, 7), (2, 9), (3, 10)])
        rest = contents.select(contents.for_each_cell(lambda block: block.dim > 0))
        self.check(rest, **{"a b; c": 6}, rim=3, region_1=6)
        self.assertEqual(len(rest.cell_sets["rim"]), 5)
        self.assertAlmostEqual(measure(rest.points, rest.blocks[0].data), 3)
        np.testing.assert_allclose(rest.points[rest.blocks[0].data][..., :2], 0, atol=1e-12)

    def test_regions_are_kept_and_other_data_is_named(self):
        import meshio

        points, cells = np.unique(box(0).reshape(-1, 3), axis=0, return_inverse=True)
        data = {"point_data": {"u": points[:, 0]}, "cell_data": {"wall": [[5] * 2 + [6] * 10]}}
        meshio.write_points_cells(
            self.folder / "a.vtu", points, [("triangle", cells.reshape(-1, 3))], **data
        )
        options = "--dimension", "3", "--size", "0.5", "--region-array", "wall"
        self.assertIn('point data "u"', self.command("a.vtu", "b.msh", *options))
        self.open("b.msh")
        self.assertEqual(gmsh.model.getPhysicalGroups(), [(2, 5), (2, 6), (3, 7)])
        self.refuses("would lose", "a.vtu", "a.vtu", *options)

    def test_an_open_surface_is_refused(self):
        self.assertEqual(self.refusal("is open", box(0)[:10])[2], 1)
        self.assertEqual(self.refusal("is open", np.r_[box(0, 3), box(1)[2:]])[0], 1)

    def test_a_sheet_that_encloses_nothing_is_refused(self):
        """It spans the hole of a ring."""
        turns = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]], float)
        ring = np.vstack([prism([a, 2 * a, 2 * b, b], 1) for a, b in zip(turns, turns[1:])])
        point = self.refusal("encloses nothing", np.r_[ring, box([-1, -1, 0], 2)[8:10]])
        self.assertTrue(abs(point).max() < 1 and point[2] == 0, point)

    def test_bodies_that_cross_or_overlap_are_refused(self):
        """One pierces the cube, three lie against a part of a side, and one is in its corner."""
        for low, side, size in (
            ([0.53, 0.41, 0.67], 1, "0.3"),
            ([0.23, 0.31, 1], 0.4, "0.3"),
            ([1, 0.37, 0.21], 1, "3"),
            ([0.5, 1, 0], 0.5, "3"),
            ([0, 0, 0], 0.5, "0.18"),
        ):
            bodies = np.r_[box(0), box(low, side)]
            point = self.refusal("crosses or overlaps", bodies, "--size", size)
            for center, half in (0.5, 0.5), (np.add(low, side / 2), side / 2):
                self.assertAlmostEqual(abs(point - center).max(), half, 4)

    def test_more_bodies_than_gmsh_is_given_at_once(self):
        """Each has a core, and touches another box in one corner."""
        sides = 1 + np.arange(20) / 100
        groups, measures = {}, {}
        for i, side in enumerate(sides):
            low = np.array([4.0 * i, 0, 0])
            boxes = box(low, side), box(low + side, side / 2), box(low + side / 4, side / 4)
            groups[f"body{i}"], measures[f"body{i}"] = np.vstack(boxes), 6 * side**2 * 21 / 16
        volumes = np.sort(np.outer(sides**3, [63 / 64, 1 / 8, 1 / 64]).ravel())[::-1]
        measures.update({f"region_{i + 1}": volume for i, volume in enumerate(volumes)})
        self.write("a.obj", **groups)
        self.check(self.fill("a.obj", size=0.5), **measures)

    def test_a_wedge_too_sharp_for_gmsh_is_refused(self):
        wedge = prism([[0, 0], [1, 0], [1, np.radians(0.08)]], 1)
        self.refusal("crosses or overlaps", wedge, "--keep-boundary")

    def test_names_from_an_old_encoding_and_none_from_a_binary_header(self):
        self.write("a.obj", NAME=box(0))
        path = self.folder / "a.obj"
        path.write_bytes(path.read_bytes().replace(b"NAME", "Fläche".encode("latin-1")))
        self.check(self.fill("a.obj", size=1), Fläche=6, region_1=1)
        rows = [bytes(12) + corners.astype("<f4").tobytes() + bytes(2) for corners in box(0)]
        head = b"An exporter".ljust(80) + len(rows).to_bytes(4, "little")
        (self.folder / "a.stl").write_bytes(head + b"".join(rows))
        self.check(self.fill("a.stl", size=1), region_1=1)

    def test_other_refusals(self):
        self.write("a.obj", skin=box(0))
        self.refuses("give --dimension 3", "a.obj", "b.msh", "--size", "1")
        for size, words in ("0", "positive"), ("nan", "positive"), ("1e-4", "would give over"):
            self.refuses(words, "a.obj", "b.msh", "--dimension", "3", "--size", size)
        for surface in "b.stl", "a.obj":
            self.refuses("tetra", "a.obj", surface, "--dimension", "3", "--size", "1")
        self.fill("a.obj", size=1)
        gmsh.write(str(self.folder / "solid.msh"))
        self.refuses("solid cells already", "solid.msh", "b.msh", "--dimension", "3")
        (self.folder / "a.obj").write_text("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n")
        self.refuses("quad cells", "a.obj", "b.msh", "--dimension", "3")
