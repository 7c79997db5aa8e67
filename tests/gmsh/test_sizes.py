"""Zero is no luck: the cube and the ball reach it at five sizes, from both of Gmsh's meshers."""
import gmsh_wc

import judge
from harness import OCC, Case

SHAPES = {"cube": ("Box(1) = {0, 0, 0, 1, 1, 1};", (0.14, 0.125, 0.11, 0.1, 0.08)),
          "ball": ("Sphere(1) = {0, 0, 0, 1};", (0.3, 0.25, 0.2, 0.17, 0.14))}
ALGORITHMS = {"Delaunay": 1, "HXT": 10}


class Sizes(Case):
    def test_zero(self):
        for name, (shape, sizes) in SHAPES.items():
            for size in sizes:
                for algorithm, number in ALGORITHMS.items():
                    with self.subTest(f"{name} at {size}, {algorithm}"):
                        before = self.mesh(f"{OCC}{shape} Mesh.MeshSizeMax = {size};"
                                           f"Mesh.Algorithm3D = {number};", 3)
                        gmsh_wc.optimize()
                        after = judge.Mesh()
                        self.assertGreater(before.failing(), 0.2 * len(before.cells))
                        self.assertEqual(after.failing(), 0)
                        self.assertEqual(judge.faults(before, after, 0.02), [])
