"""vtkCircumcentricDual."""
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import vtkIdList

import filters
import judge
import meshes
from meshes import cell_array


def enclosed(data, index):
    """The signed area of a polygon in z = 0, or the volume within a polyhedron's faces."""
    xyz, ids = meshes.points(data), vtkIdList()
    if data.GetCellType(index) != model.VTK_POLYHEDRON:
        data.GetCellPoints(index, ids)
        loop = xyz[[ids.GetId(i) for i in range(ids.GetNumberOfIds())]]
        return np.cross(loop, np.roll(loop, -1, axis=0))[:, 2].sum() / 2
    data.GetFaceStream(index, ids)
    stream, volume = [ids.GetId(i) for i in range(1, ids.GetNumberOfIds())], 0
    while stream:
        loop, stream = xyz[stream[1:stream[0] + 1]], stream[stream[0] + 1:]
        volume += np.cross(loop, np.roll(loop, -1, axis=0)).sum(axis=0) @ loop[0] / 6
    return volume


class Dual(unittest.TestCase):
    def test_cells_fill_each_region_and_hold_the_data_of_their_points(self):
        for name, size in ("inclusion", 3), ("cube", 4):
            given = meshes.with_linear_field(meshes.read(name))
            cells = filters.dual(given)[0]
            xyz, measures = meshes.points(given), cell_array(cells, "DualMeasure")
            regions = cell_array(given, "CellEntityIds")[meshes.types(given) == meshes.LINEAR[size]]
            sizes = judge.sizes(xyz, meshes.cells(given, size))
            for region in np.unique(regions):
                assert_allclose(measures[cell_array(cells, "CellEntityIds") == region].sum(),
                                sizes[regions == region].sum(), rtol=1e-12)
            assert_array_equal(cell_array(cells, "linear"),
                               meshes.linear(xyz)[cell_array(cells, "PrimalPoints")])
            sample = range(0, len(measures), 7)
            assert_allclose([enclosed(cells, i) for i in sample], measures[sample], atol=1e-12)

    def test_the_hodge_star_of_edges_is_the_cotangent_weight(self):
        xyz, triangles = meshes.square()
        weights = {}
        for triangle, cosines in zip(triangles, judge.h_over_r(xyz, triangles)):
            for i, cosine in enumerate(cosines):
                edge = tuple(sorted(np.delete(triangle, i)))
                weights[edge] = weights.get(edge, 0) + cosine / np.sqrt(1 - cosine ** 2) / 2
        _, dual_edges, _, primal_edges = filters.dual(meshes.grid(xyz, triangles))
        for edges, name in (dual_edges, "DualEdgeRatio"), (primal_edges, "HodgeStar"):
            ends = cell_array(edges, "PrimalPoints")
            self.assertEqual(len(ends), len(weights))
            assert_allclose(cell_array(edges, name), [weights[tuple(e)] for e in ends], atol=1e-11)

    def test_dual_edges_name_their_cells(self):
        given = meshes.read("cube")
        edges = filters.dual(given)[1]
        xyz, sides = meshes.points(given), cell_array(edges, "PrimalCells")
        centers = np.zeros((given.GetNumberOfCells(), 3))
        centers[meshes.types(given) == model.VTK_TETRA] = judge.circumcenters(
            xyz, meshes.cells(given, 4))[0]
        inner = sides[:, 1] >= 0
        assert_allclose(np.linalg.norm(centers[sides[inner, 0]] - centers[sides[inner, 1]], axis=1),
                        abs(cell_array(edges, "DualMeasure")[inner]), atol=1e-10)
        assert_allclose(cell_array(edges, "DualParts").sum(axis=1),
                        cell_array(edges, "DualMeasure"), atol=1e-14)
        assert_allclose(cell_array(edges, "PrimalMeasure")[~inner].sum(), 6)

    def test_negative_parts_are_in_the_obtuse_triangles(self):
        xyz, triangles = meshes.square()
        parts = filters.dual(meshes.grid(xyz, triangles))[2]
        obtuse = (judge.h_over_r(xyz, triangles).min(axis=1) < -1e-9).sum()
        self.assertEqual(parts.GetNumberOfCells(), 2 * obtuse)
        assert_allclose([-abs(enclosed(parts, i)) for i in range(2 * obtuse)],
                        cell_array(parts, "DualMeasure"), atol=1e-14)

    def test_all_is_positive_after_optimizing(self):
        cells, edges, parts, _ = filters.dual(filters.optimize(meshes.read("inclusion")))
        self.assertEqual(parts.GetNumberOfCells(), 0)
        self.assertGreater(cell_array(cells, "DualMeasure").min(), 0)
        self.assertGreater(cell_array(edges, "DualEdgeRatio").min(), 0)

    def test_each_block_gives_its_own_data(self):
        halves = [meshes.grid(*half) for half in meshes.halves(*meshes.square())]
        for value, half in enumerate(halves):
            meshes.add_array(half.GetPointData(), "side", np.full(half.GetNumberOfPoints(), value))
        cells = filters.dual(meshes.blocks(*halves))[0]
        assert_allclose(cell_array(cells, "DualMeasure") @ cell_array(cells, "side"), 0.5)


if __name__ == "__main__":
    unittest.main()
