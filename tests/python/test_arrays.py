"""wellcentered.optimize, measure and dual, on arrays and on meshio's meshes."""

import os
import signal
import unittest
import warnings

import meshio
import numpy as np

import wellcentered
from support import arched_grid, check_arched, failing, grid, in_space, judge, measure, on_globe


class Arrays(unittest.TestCase):
    def test_quadratic_cells_of_meshio_keep_their_shape(self):
        points, cells = arched_grid(6)
        after = wellcentered.optimize(
            meshio.Mesh(points, [("triangle6", cells)], {"xx": points[:, 0] ** 2})
        )
        check_arched(after.points, after.cells_dict["triangle6"], after.point_data["xx"])

    def test_regions_facets_fixed_points_and_fields_survive(self):
        points, cells, regions = grid(10)
        names, bottom = np.array(["left", "right"])[regions], np.c_[0:10, 1:11]
        given = points.copy()
        result = wellcentered.optimize(
            points,
            cells,
            labels=names,
            fixed=[35],
            facets=bottom,
            facet_labels=[7] * 3 + [8] * 7,
            point_data={"xy": points, "id": np.arange(len(points))},
            cell_data={"k": regions + 1.5},
            max_angle=80,
        )
        np.testing.assert_array_equal(points, given)
        self.assertGreater(judge.h_over_r(in_space(result.points)[result.cells]).min(), 0.1736)
        self.assertAlmostEqual(measure(result.points, result.cells[result.labels == "left"]), 0.5)
        self.assertAlmostEqual(
            measure(result.points, result.facets[result.facet_labels == 7]), given[3, 0]
        )
        np.testing.assert_array_equal(result.points[result.point_source == 35], given[35:36])
        np.testing.assert_allclose(result.point_data["xy"], result.points, atol=1e-14)
        old = result.point_source >= 0
        np.testing.assert_array_equal(result.point_data["id"][old], result.point_source[old])
        np.testing.assert_array_equal(result.cell_data["k"], (result.labels == "right") + 1.5)
        self.assertFalse(wellcentered.optimize(result.points, result.cells).changed)

    def test_mistakes_are_named(self):
        points, cells, _ = grid(2)
        for kind, words, arguments, options in (
            (wellcentered.Error, "out of range", (points, cells + 5), {}),
            (wellcentered.Error, "indices", (points, cells + 2**32), {}),
            (wellcentered.Error, "shape", (points.ravel(), cells), {}),
            (wellcentered.Error, "3 labels", (points, cells), {"labels": [1, 2, 3]}),
            (wellcentered.Error, "MaxAngle", (points, cells), {"max_angle": 50}),
            (wellcentered.Error, "whole number", (points, cells), {"threads": 1.5}),
            (wellcentered.Error, "Polar", (points, cells), {"coordinate_system": "Polar"}),
            (TypeError, "try max_angle", (points, cells), {"MaxAngle": 80}),
            (TypeError, "points and cells", (points,), {}),
        ):
            with self.subTest(words), self.assertRaisesRegex(kind, words):
                wellcentered.optimize(*arguments, **options)

    def test_cells_that_remain_warn_or_raise(self):
        square = [[0, 0], [1, 0], [1, 1], [0, 1]], [[0, 1, 2], [0, 2, 3]]
        with self.assertWarnsRegex(UserWarning, "2 cells are not"):
            wellcentered.optimize(*square, keep_connectivity=True)
        with self.assertRaises(wellcentered.StrictError):
            wellcentered.optimize(*square, keep_connectivity=True, strict=True)

    def test_places_name_the_labels_as_they_were_given(self):
        points, cells = [[0, 0], [4, 0], [2, 0.5]], [[0, 1, 2]]
        tags = {"labels": ["clay"], "facets": [[0, 1], [1, 2], [2, 0]], "facet_labels": [70, 9, 9]}
        with self.assertWarnsRegex(UserWarning, "in region clay"):
            (place,) = wellcentered.optimize(points, cells, keep_boundary=True, **tags).places
        self.assertEqual(sorted(place.sides), ["facet label 70", "facet label 9"])
        self.assertAlmostEqual(place.angle, np.degrees(np.arctan(0.25)))
        np.testing.assert_allclose(place.point, [2, 0.5 / 3, 0])

    def test_progress_can_stop_and_raise_and_be_interrupted(self):
        points, cells, _ = grid(10)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = wellcentered.optimize(points, cells, progress=lambda *_: True)
        self.assertEqual(result.ending, "cancelled")
        with self.assertRaises(ZeroDivisionError):
            wellcentered.optimize(points, cells, progress=lambda *_: 1 / 0)
        usual = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, usual)
        with self.assertRaises(KeyboardInterrupt):
            wellcentered.optimize(
                points, cells, progress=lambda *_: os.kill(os.getpid(), signal.SIGINT)
            )
        self.assertIs(signal.getsignal(signal.SIGINT), signal.default_int_handler)

    def test_measure(self):
        points, cells, _ = grid(6)
        quality = wellcentered.measure(points, cells)
        np.testing.assert_allclose(
            quality.cell_data["HOverRCorners"], judge.h_over_r(in_space(points)[cells]), atol=1e-12
        )
        self.assertEqual(quality.summary["NotWellCentered"], failing(points, cells))
        self.assertAlmostEqual(quality.point_data["DualMeasure"].sum(), 1)

    def test_the_hodge_star_gives_the_energy_of_a_linear_field(self):
        points, cells, regions = grid(6)
        dual = wellcentered.dual(points, cells)
        rise = np.diff(points[dual.simplices[1], 1]).ravel()
        self.assertAlmostEqual(rise @ dual.hodge_star(1) @ rise, 1)
        self.assertAlmostEqual(rise @ dual.hodge_star(1, 1 + 2 * regions) @ rise, 2)

    def test_a_soup_gets_the_result_of_the_merged_mesh(self):
        points, cells, _ = grid(8)
        soup = wellcentered.optimize(
            points[cells].reshape(-1, 2), np.arange(cells.size).reshape(-1, 3)
        )
        self.assertEqual(failing(soup.points, soup.cells), 0)
        self.assertEqual(len(np.unique(soup.cells)), len(soup.points))
        edges, uses = np.unique(judge.faces(soup.cells, 2)[0], axis=0, return_counts=True)
        self.assertAlmostEqual(measure(soup.points, edges[uses == 1]), 4)


class Maps(unittest.TestCase):
    def test_the_angles_are_those_on_the_globe(self):
        square, cells, _ = grid(10)
        x, y = (square - 0.5).T * 4
        pole = np.c_[np.degrees(np.arctan2(y + 0.01, x + 0.01)), 90 - np.hypot(x + 0.01, y + 0.01)]
        for name, degrees, low in (
            ("date line", np.c_[(x + 360) % 360 - 180, y / 2 - 60], -180),
            ("Greenwich", np.c_[x % 360, y / 2 + 60], 0),
            ("pole", pole, -180),
        ):
            with self.subTest(name):
                points = np.c_[degrees, -1000 * square[:, 0]]
                result = wellcentered.optimize(
                    points, cells, point_data={"z": points[:, 2]}, coordinate_system="Geographic"
                )
                self.assertEqual(
                    result.summary["NotWellCenteredBefore"], failing(on_globe(points), cells)
                )
                self.assertGreater(
                    judge.h_over_r(on_globe(result.points)[result.cells]).min(), 0.0871
                )
                self.assertTrue(
                    low <= result.points[:, 0].min() and result.points[:, 0].max() <= low + 360
                )
                np.testing.assert_allclose(result.points[:, 2], result.point_data["z"], atol=1e-9)
                dual = wellcentered.dual(
                    result.points, result.cells, coordinate_system="Geographic"
                )
                self.assertAlmostEqual(
                    dual.dual_measure[0].sum() / 6371008.8**2 / measure(on_globe(points), cells),
                    1,
                    3,
                )
                self.assertLess(
                    abs(dual.centers[2][:, 1] - result.points[result.cells, 1].mean(1)).max(), 0.3
                )

    def test_plan_takes_z_for_data(self):
        square, cells, _ = grid(8)
        result = wellcentered.optimize(
            np.c_[square, 5 * square.sum(1)], cells, coordinate_system="Plan"
        )
        self.assertEqual(failing(result.points[:, :2], result.cells), 0)
        np.testing.assert_allclose(result.points[:, 2], 5 * result.points[:, :2].sum(1), atol=1e-13)

    def test_degrees_taken_for_lengths_are_warned_of(self):
        square, cells, _ = grid(4)
        with self.assertWarnsRegex(UserWarning, "CoordinateSystem"):
            wellcentered.optimize(square + [5, 61], cells)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            wellcentered.optimize(square, cells)


class Meshio(unittest.TestCase):
    def test_blocks_sets_and_data(self):
        points, cells, regions = grid(8)
        points = np.r_[points, [[2, 0], [2, points[17, 1]]]]
        mesh = meshio.Mesh(
            points,
            [("line", np.c_[0:8, 1:9]), ("triangle", cells), ("quad", [[8, 81, 82, 17]])],
            point_data={"x": points[:, 0]},
            cell_data={"k": [np.zeros(8), regions * 1.0, [9.0]]},
            cell_sets={"right": [[], np.flatnonzero(regions), []]},
            point_sets={"bottom": np.arange(9)},
        )
        after = wellcentered.optimize(mesh, max_angle=76)
        lines, triangles, quads = (block.data for block in after.cells)
        self.assertEqual(failing(after.points, triangles), 0)
        self.assertAlmostEqual(measure(after.points, triangles[after.cell_sets["right"][1]]), 0.5)
        self.assertAlmostEqual(measure(after.points, triangles[after.cell_data["k"][1] == 1]), 0.5)
        np.testing.assert_array_equal(after.points[quads], points[mesh.cells[2].data])
        self.assertIn(tuple(sorted(quads[0, [0, 3]])), judge.as_set(judge.faces(triangles, 2)[0]))
        np.testing.assert_array_equal(after.point_sets["bottom"], np.unique(lines))
        np.testing.assert_allclose(after.point_data["x"], after.points[:, 0], atol=1e-14)


class Codes(unittest.TestCase):
    def test_codes_stay_on_their_features(self):
        def codes(points):
            return (abs(points[:, :2] - 0.5) > 0.5 - 1e-9).any(1).astype(int)

        for seed in range(4):
            points, cells, _ = grid(8, 0.45, seed)
            result = wellcentered.optimize(
                points, cells, point_data={"code": codes(points)}, max_angle=70
            )
            self.assertTrue((result.point_source < 0).any())
            np.testing.assert_array_equal(result.point_data["code"], codes(result.points))

    def test_codes_of_quadratic_cells(self):
        def codes(points):
            x, y = points[:, :2].T
            return (abs(np.c_[x, y - x * (1 - x)] - 0.5) > 0.5 - 1e-7).any(1).astype(int)

        points, cells = arched_grid(6)
        mesh = meshio.Mesh(points, {"triangle6": cells}, {"code": codes(points)})
        after = wellcentered.optimize(mesh, max_angle=75)
        np.testing.assert_array_equal(after.point_data["code"], codes(after.points))

    def test_a_mask_may_be_of_integers(self):
        points, cells, _ = grid(6)
        mask = np.isin(np.arange(49), (16, 18, 30, 32)).astype(np.uint8)
        result = wellcentered.optimize(points, cells, fixed=mask, max_angle=75)
        self.assertLessEqual({*map(tuple, points[mask > 0])}, {*map(tuple, result.points)})

    def test_periodic_pairs_of_meshio(self):
        points, cells, _ = grid(6, 0.4)
        left = np.arange(0, 49, 7)
        points[left + 6, 1] = points[left, 1]
        side = [1, (2, 4), None, np.c_[left + 6, left]]
        mesh = meshio.Mesh(in_space(points), {"triangle": cells}, gmsh_periodic=[side])
        after = wellcentered.optimize(mesh, max_angle=72)
        copies, originals = after.gmsh_periodic[0][3].T
        np.testing.assert_allclose(
            after.points[copies] - [1, 0, 0], after.points[originals], atol=1e-12
        )
        self.assertEqual(sorted(copies), np.flatnonzero(after.points[:, 0] > 1 - 1e-9).tolist())

    def test_the_dual_of_prisms_is_refused(self):
        points = np.array([[x, y, z] for z in (0, 1) for x, y in ((0, 0), (1, 0), (0.5, 1))])
        mesh = meshio.Mesh(points, {"wedge": [range(6)], "triangle": [range(3)]})
        self.assertRaisesRegex(wellcentered.Error, "prisms", wellcentered.dual, mesh)
