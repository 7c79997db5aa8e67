"""The filters on several ranks. Every rank runs this script, and checks the merged result."""
import sys
import unittest

import numpy as np
from mpi4py import MPI
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import VTK_ID_TYPE, vtkBitArray, vtkStringArray
from vtkmodules.vtkFiltersCore import vtkExtractCells
from vtkmodules.vtkFiltersParallelDIY2 import vtkGenerateGlobalIds, vtkGhostCellsGenerator
from wellcentered_vtk import vtkWellCentered, vtkWellCenteredQuality

import filters
import judge
import meshes
from meshes import cell_array, cells, figures, point_array, points

WORLD = MPI.COMM_WORLD
RANK, RANKS = WORLD.rank, WORLD.size
ALONE = {"Controller": None}


def through(algorithm, data):
    algorithm.SetInputDataObject(data)
    algorithm.Update()
    return algorithm.GetOutputDataObject(0)


def sectors(offsets, ranks=RANKS):
    """A rank for each place. All cuts meet at the origin."""
    turns = (np.arctan2(offsets[:, 1], offsets[:, 0]) + 1) / (2 * np.pi) % 1
    return np.floor(turns * ranks)


def redistributed(whole):
    """This rank's cells, by their centers: a tagged face may land apart from its cell."""
    xyz, extractor = points(whole), vtkExtractCells()
    centers = np.vstack([xyz[cells(whole, size)].mean(axis=1) for size in range(1, 5)])
    for index in np.flatnonzero(sectors(centers - xyz.mean(axis=0)) == RANK):
        extractor.AddCellRange(index, index)
    return through(extractor, whole)


def with_ghosts(piece):
    generator = vtkGhostCellsGenerator()
    generator.SetBuildIfRequired(False)
    generator.SetNumberOfGhostLayers(1)
    return through(generator, through(vtkGenerateGlobalIds(), piece))


def piece_of(xyz, triangles, ranks=RANKS, kind=model.vtkUnstructuredGrid):
    own = sectors(xyz[triangles].mean(axis=1) - [0.47, 0.62, 0], ranks) == RANK
    return meshes.grid(*meshes.compact(xyz, triangles[own]), kind=kind)


def by_position(datasets, size):
    pieces = WORLD.allgather([(points(data), cells(data, size)) for data in datasets])
    return judge.merged(sum(pieces, []))


def by_global_id(data, size, cell_type=None):
    """The merged mesh. Checks that the ids have no gaps, and that each is at one place."""
    ids = vtk_to_numpy(data.GetPointData().GetGlobalIds())
    cell_ids = vtk_to_numpy(data.GetCellData().GetGlobalIds())
    pieces = WORLD.allgather((ids, points(data), ids[cells(data, size, cell_type)], cell_ids))
    ids, positions, merged, cell_ids = (np.concatenate(part) for part in zip(*pieces))
    assert_array_equal(np.sort(cell_ids), np.arange(len(cell_ids)))
    assert_array_equal(np.unique(ids), np.arange(ids.max() + 1))
    xyz = np.empty((ids.max() + 1, 3))
    xyz[ids] = positions
    assert_array_equal(xyz[ids], positions)
    return xyz, merged


class Densities(unittest.TestCase):
    def test_mass_is_kept_across_the_cuts(self):
        def mass(data):
            sizes = judge.sizes(points(data), cells(data, 3))
            return WORLD.allreduce(cell_array(data, "rho") @ sizes)

        piece = piece_of(*meshes.square())
        density = np.random.default_rng(RANK).uniform(1, 2, piece.GetNumberOfCells())
        meshes.add_array(piece.GetCellData(), "rho", density)
        assert_allclose(mass(filters.optimize(piece, Conserve="rho")), mass(piece), 1e-13)


class Quality(unittest.TestCase):
    def check(self, piece, whole):
        ours, table, _ = filters.outputs(filters.prepare(vtkWellCenteredQuality, piece))
        alone = filters.prepare(vtkWellCenteredQuality, whole, **ALONE)
        serial, serial_table, _ = filters.outputs(alone)
        for name, value in figures(serial).items():
            assert_allclose(figures(ours)[name], value, rtol=1e-11, err_msg=name)
        if RANK == 0:
            assert_array_equal(vtk_to_numpy(table.GetColumnByName("Count")),
                               vtk_to_numpy(serial_table.GetColumnByName("Count")))
        return ours, serial

    def check_points(self, ours, serial):
        expected = dict(zip(map(tuple, points(serial)), point_array(serial, "DualMeasure")))
        ghosts = ours.GetPointGhostArray()
        own = vtk_to_numpy(ghosts) == 0 if ghosts else slice(None)
        assert_allclose(point_array(ours, "DualMeasure")[own],
                        [expected[tuple(point)] for point in points(ours)[own]], atol=1e-13)

    def test_gmsh_meshes(self):
        for name in "inclusion", "cube":
            whole = meshes.read(name)
            self.check_points(*self.check(redistributed(whole), whole))

    def test_ghost_cells(self):
        xyz, triangles = meshes.square(24)
        piece = with_ghosts(piece_of(xyz, triangles))
        self.assertTrue(piece.HasAnyGhostCells())
        ours, serial = self.check(piece, meshes.grid(xyz, triangles))
        self.check_points(ours, serial)
        assert_allclose(cell_array(ours, "HOverRCorners"),
                        judge.h_over_r(points(piece), cells(piece, 3)), atol=1e-12)

    def test_an_empty_rank(self):
        xyz, triangles = meshes.square(24)
        piece = piece_of(xyz, triangles, RANKS - 1)
        self.check(piece if RANK < RANKS - 1 else piece.NewInstance(), meshes.grid(xyz, triangles))

    def test_blocks_and_soups(self):
        halves = meshes.halves(*meshes.square(24))
        whole = meshes.blocks(*[meshes.grid(*half) for half in halves])
        self.check(meshes.blocks(*[piece_of(*half) for half in halves]), whole)
        self.check(meshes.blocks(*[piece_of(*meshes.soup(*half)) for half in halves]), whole)
        self.check(meshes.blocks(*[whole.GetBlock(i) if i == RANK else None for i in range(2)]),
                   whole)

    def test_the_dual_is_shared_out_without_overlap(self):
        whole = meshes.read("cube")
        piece = through(vtkGenerateGlobalIds(), redistributed(whole))
        for ours, serial in zip(filters.dual(piece), filters.dual(whole, **ALONE)):
            measures = np.concatenate(WORLD.allgather(cell_array(ours, "DualMeasure")))
            assert_allclose(np.sort(measures), np.sort(cell_array(serial, "DualMeasure")),
                            atol=1e-12)
            self.assertIn("PrimalPoints", meshes.names(ours.GetCellData()))


class Optimize(unittest.TestCase):
    def check_gmsh_mesh(self, name, size, tolerance):
        whole = meshes.with_linear_field(meshes.read(name))
        piece = redistributed(whole)
        output = filters.optimize(piece, Threads=1)
        xyz, merged = by_global_id(output, size)
        judge.check_centered(xyz, merged, *judge.extent(points(whole), cells(whole, size)),
                             tolerance)
        self.assertEqual(figures(output)["Cells"], len(merged))
        self.assertEqual(figures(output)["NotWellCenteredBefore"],
                         judge.count_bad(points(whole), cells(whole, size)))
        assert_allclose(output.GetNumberOfCells(), piece.GetNumberOfCells(), rtol=0.5)
        assert_allclose(point_array(output, "linear"), meshes.linear(points(output)), atol=1e-10)
        self.assertEqual(meshes.names(output.GetPointData()), {"linear", "GlobalPointIds"})
        self.assertEqual(meshes.names(output.GetCellData()) - meshes.names(piece.GetCellData()),
                         {"GlobalCellIds"})
        return merged, by_global_id(output, size - 1)[1]

    def test_a_planar_mesh_with_regions(self):
        triangles, lines = self.check_gmsh_mesh("inclusion", 3, 1e-12)
        self.assertLessEqual(set(map(tuple, np.sort(lines))),
                             set(map(tuple, judge.facets(triangles)[0])))

    def test_the_ball(self):
        tetrahedra, skin = self.check_gmsh_mesh("ball", 4, judge.BALL_SAG)
        assert_array_equal(np.unique(np.sort(skin), axis=0), judge.boundary(tetrahedra))

    def test_ghosts_an_empty_rank_and_polydata(self):
        xyz, triangles = meshes.square(24)
        for piece in (with_ghosts(piece_of(xyz, triangles)), piece_of(xyz, triangles, RANKS - 1),
                      piece_of(xyz, triangles, kind=model.vtkPolyData)):
            output = filters.optimize(piece)
            self.assertIsInstance(output, type(piece))
            judge.check_centered(*by_global_id(output, 3), 1, 4)

    def test_a_piece_much_wider_than_the_band_at_its_cut(self):
        xyz, triangles = meshes.square(90)
        piece = meshes.with_linear_field(piece_of(xyz, triangles))
        output = filters.optimize(piece, MaxGrowth=1.2)
        judge.check_centered(*by_global_id(output, 3), 1, 4)
        self.assertLessEqual(figures(output)["Cells"], 1.2 * len(triangles))
        assert_allclose(point_array(output, "linear"), meshes.linear(points(output)), atol=1e-10)
        output = filters.optimize(meshes.blocks(
            *[piece_of(*meshes.soup(*half)) for half in meshes.halves(xyz, triangles)]))
        judge.check_centered(*by_position([output.GetBlock(i) for i in range(2)], 3), 1, 4)

    def test_a_layer_across_the_cuts_is_refined_up_to_max_growth(self):
        xyz, triangles = meshes.square(24)
        piece = piece_of(xyz, triangles)
        points(piece)[:, 1] /= 8
        refined = by_global_id(filters.optimize(piece), 3)
        judge.check_centered(*refined, 1 / 8, 2 + 2 / 8)
        self.assertGreater(len(refined[1]), 3 * len(triangles))
        bounded = by_global_id(filters.optimize(piece, MaxGrowth=2), 3)
        judge.check_valid(*bounded, 1 / 8, 2 + 2 / 8)
        self.assertLessEqual(len(bounded[1]), 2 * len(triangles))

    def test_each_point_is_unmarked_on_one_rank(self):
        output = filters.optimize(with_ghosts(piece_of(*meshes.square(24))))
        unmarked = (vtk_to_numpy(output.GetPointGhostArray()) == 0).sum()
        self.assertEqual(WORLD.allreduce(unmarked), len(by_global_id(output, 3)[0]))

    def test_fixed_points_stay(self):
        piece = piece_of(*meshes.square(24))
        fixed = (points(piece)[:, 0] * 1e6).astype(int) % 15 == 1
        meshes.add_array(piece.GetPointData(), "fixed", fixed.astype(float))
        xyz, _ = by_global_id(filters.optimize(piece, FixedPointArray="fixed"), 3)
        self.assertLessEqual(set(map(tuple, points(piece)[fixed])), set(map(tuple, xyz)))

    def test_a_soup_with_jumps_and_a_rank_with_lines_alone(self):
        xyz, triangles = meshes.square(24)
        piece = piece_of(*meshes.soup(xyz, triangles), RANKS - 1)
        if RANK == RANKS - 1:
            piece = meshes.grid(*meshes.compact(xyz, judge.boundary(triangles)))
        meshes.add_array(piece.GetPointData(), "u",
                         np.arange(piece.GetNumberOfPoints(), dtype=float))
        output = filters.optimize(piece)
        judge.check_centered(*by_global_id(output, 3), 1, 4)
        assert_array_equal(np.unique(np.sort(by_global_id(output, 2)[1]), axis=0),
                           judge.boundary(by_global_id(output, 3)[1]))
        if RANK < RANKS - 1:
            self.assertEqual(output.GetNumberOfPoints(), 3 * output.GetNumberOfCells())

    def test_a_time_limit_and_strict(self):
        piece = redistributed(meshes.read("cube"))
        output = filters.optimize(piece, TimeLimit=1e-6)
        self.assertIn("TimeLimit", figures(output)["Report"])
        judge.check_valid(*by_global_id(output, 4), 1, 6)
        self.assertIn("Strict",
                      filters.failure(vtkWellCentered, piece, TimeLimit=1e-6, Strict=True))

    def test_quadratic_cells(self):
        whole = meshes.read("curved_disk")
        xyz, nodes = points(whole), cells(whole, 6, model.VTK_QUADRATIC_TRIANGLE)
        own = nodes[sectors(xyz[nodes].mean(axis=1)) == RANK]
        output = filters.optimize(meshes.grid(*meshes.compact(xyz, own),
                                              model.VTK_QUADRATIC_TRIANGLE))
        xyz, nodes = by_global_id(output, 6, model.VTK_QUADRATIC_TRIANGLE)
        self.assertEqual(judge.count_bad(xyz, nodes[:, :3]), 0)
        self.assertEqual(len(np.unique(nodes[:, 3:])), len(judge.facets(nodes[:, :3])[0]))
        assert_allclose(np.linalg.norm(xyz[judge.boundary(nodes[:, :3])], axis=2), 1, atol=1e-5)

    def test_the_published_method_moves_the_cuts_too(self):
        xyz, triangles = meshes.square(24)
        piece = piece_of(xyz, triangles)
        output = filters.optimize(piece, KeepConnectivity=True, KeepBoundary=True, Powers="4")
        moved, merged = by_global_id(output, 3)
        judge.check_valid(moved, merged, 1, 4)
        stayed = set(map(tuple, moved)) & set(map(tuple, xyz))
        self.assertEqual(stayed, set(map(tuple, xyz[judge.boundary(triangles).ravel()])))

    def test_blocks_that_touch(self):
        halves = meshes.halves(*meshes.square(24))
        output = filters.optimize(meshes.blocks(*[piece_of(*half) for half in halves]))
        judge.check_centered(*by_position([output.GetBlock(0), output.GetBlock(1)], 3), 1, 4)
        judge.check_centered(*by_position([output.GetBlock(0)], 3), 0.5, 3)

    def test_a_block_on_each_rank(self):
        halves = [meshes.grid(*half) for half in meshes.halves(*meshes.square(24))]
        output = filters.optimize(meshes.blocks(*[halves[i] if i == RANK else None
                                                  for i in (0, 1)]))
        own = [output.GetBlock(RANK)] if RANK < 2 else []
        judge.check_centered(*by_position(own, 3), 1, 4)
        for half in own:
            judge.check_centered(points(half), cells(half, 3), 0.5, 3)

    def test_arrays_of_every_kind_survive_the_journey(self):
        piece = piece_of(*meshes.square(24))
        name = 'Région, "100%s" <&>'
        for array, value in (vtkStringArray(), f"<é {RANK}>"), (vtkBitArray(), RANK % 2):
            array.SetName(name + array.GetClassName())
            for _ in range(piece.GetNumberOfCells()):
                array.InsertNextValue(value)
            piece.GetCellData().AddArray(array)
        arrays = filters.optimize(piece).GetCellData()
        for kind, value in ("vtkStringArray", f"<é {RANK}>"), ("vtkBitArray", RANK % 2):
            array = arrays.GetAbstractArray(name + kind)
            self.assertEqual({array.GetValue(i) for i in range(array.GetNumberOfTuples())}, {value})

    def test_global_ids_tell_a_crack_from_a_cut(self):
        xyz, triangles = meshes.cracked_square(24)
        own = triangles[np.floor(xyz[triangles].mean(axis=1)[:, 0] * 2) == RANK]
        piece = meshes.grid(*meshes.compact(xyz, own))
        piece.GetPointData().SetGlobalIds(
            meshes.add_array(piece.GetPointData(), "id", np.unique(own), VTK_ID_TYPE))
        judge.check_centered(*by_global_id(filters.optimize(piece), 3),
                             *judge.extent(xyz, triangles))

    def test_a_crack_across_a_cut_is_ambiguous_without_them(self):
        xyz, triangles = meshes.cracked_square(24)
        own = triangles[(xyz[triangles].mean(axis=1)[:, 1] > 0.25) == RANK]
        self.assertIn("a crack meets the cut",
                      filters.failure(vtkWellCentered, meshes.grid(*meshes.compact(xyz, own))))

    def test_a_mesh_on_target_is_unchanged_and_a_static_one_optimized_once(self):
        algorithm = filters.prepare(vtkWellCentered, piece_of(*meshes.square(24)))
        once = filters.outputs(algorithm)[0]
        assert_array_equal(points(filters.optimize(once)), points(once))
        algorithm.SetInputDataObject(meshes.with_linear_field(piece_of(*meshes.square(24))))
        again = filters.outputs(algorithm)[0]
        self.assertIn("reused", figures(again)["Report"])
        assert_allclose(point_array(again, "linear"), meshes.linear(points(again)), atol=1e-12)

    def test_an_error_on_one_rank_ends_all(self):
        piece = piece_of(*meshes.square(24))
        if RANK == 1:
            points(piece)[3, 0] = np.nan
        for kind in vtkWellCentered, vtkWellCenteredQuality:
            self.assertRegex(filters.failure(kind, piece), "rank 1: .*NaN")

    def test_a_cancel_on_one_rank_ends_all(self):
        algorithm = filters.prepare(vtkWellCentered, redistributed(meshes.read("cube")), Threads=1)
        if RANK == 1:
            algorithm.AddObserver("ProgressEvent", lambda caller, _: caller.SetAbortExecute(
                bool(caller.GetProgressText())))
        output = filters.outputs(algorithm)[0]
        self.assertIn("cancelled", figures(output)["Report"])
        judge.check_valid(*by_global_id(output, 4), 1, 6)


class EndAllRanks(unittest.TextTestResult):
    """After a failure on one rank, the others would wait for it."""

    def stopTest(self, test):
        if not self.wasSuccessful():
            self.printErrors()
            WORLD.Abort(1)


if __name__ == "__main__":
    assert RANKS > 1, "run this under mpiexec"
    unittest.main(argv=sys.argv, exit=False,
                  testRunner=unittest.TextTestRunner(resultclass=EndAllRanks))
