"""The peers that are not in Gmsh, and the mesh format that the compiled ones read.

That format is the dimension and the counts of points and cells as int32, then the points as
float64, then the cells as int32.
"""
import itertools
import subprocess
import tempfile
from pathlib import Path

import gmsh
import numpy as np
from scipy import sparse

SIMPLEX_TYPE = {2: 2, 3: 4}


def current_mesh():
    """The points and cells of Gmsh's current model."""
    dimension = 3 if SIMPLEX_TYPE[3] in gmsh.model.mesh.getElementTypes() else 2
    tags, xyz, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    index = np.zeros(int(tags.max()) + 1, np.int32)
    index[tags] = np.arange(len(tags))
    corners = gmsh.model.mesh.getElementsByType(SIMPLEX_TYPE[dimension])[1]
    return xyz.reshape(-1, 3), index[corners].reshape(-1, dimension + 1)


def make_current(points, cells):
    dimension = cells.shape[1] - 1
    gmsh.model.add("peer")
    gmsh.model.addDiscreteEntity(dimension, 1)
    gmsh.model.mesh.addNodes(dimension, 1, np.arange(len(points)) + 1, points.ravel())
    gmsh.model.mesh.addElementsByType(1, SIMPLEX_TYPE[dimension], [], cells.ravel() + 1)


def packed(points, cells):
    header = np.array([cells.shape[1] - 1, len(points), len(cells)], np.int32)
    return header.tobytes() + points.tobytes() + cells.tobytes()


def unpacked(data):
    dimension, count, _ = np.frombuffer(data, np.int32, 3)
    return (np.frombuffer(data, np.float64, 3 * count, 12).reshape(-1, 3),
            np.frombuffer(data, np.int32, -1, 12 + 24 * count).reshape(-1, dimension + 1))


def boundary(cells):
    size = cells.shape[1]
    facets = np.sort(cells[:, list(itertools.combinations(range(size), size - 1))], 2)
    facets = facets.reshape(-1, size - 1)
    facets = facets[np.lexsort(facets.T)]
    twins = (facets[1:] == facets[:-1]).all(1)
    return facets[~(np.r_[twins, False] | np.r_[False, twins])]


def laplacian(points, cells, sweeps):
    """Moves each inner point to the mean of its neighbours."""
    size = cells.shape[1]
    fixed = np.zeros(len(points), bool)
    fixed[boundary(cells)] = True
    ends = cells[:, list(itertools.permutations(range(size), 2))].reshape(-1, 2)
    graph = sparse.csr_matrix((np.ones(len(ends)), ends.T), (len(points),) * 2).sign()
    degree = np.maximum(graph @ np.ones((len(points), 1)), 1)
    for _ in range(sweeps):
        points = np.where(fixed[:, None], points, graph @ points / degree)
    return points, cells


def tetgen(points, cells):
    """A conforming Delaunay mesh within the same boundary triangles."""
    used, facets = np.unique(boundary(cells), return_inverse=True)
    lines = [f"OFF\n{len(used)} {facets.size // 3} 0"]
    lines += [" ".join(map(repr, point)) for point in points[used].tolist()]
    lines += [f"3 {a} {b} {c}" for a, b, c in facets.reshape(-1, 3)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.off").write_text("\n".join(lines) + "\n")
        subprocess.run(["tetgen", "-pqDQz", "in.off"], cwd=folder, check=True,
                       stdout=subprocess.DEVNULL)
        nodes, elements = (np.loadtxt(Path(folder, f"in.1.{kind}"), skiprows=1)
                           for kind in ("node", "ele"))
    return nodes[:, 1:4].copy(), elements[:, 1:5].astype(np.int32)


def cgal(program, method, iterations, points, cells):
    return unpacked(subprocess.run([program, method, str(iterations)], input=packed(points, cells),
                                   stdout=subprocess.PIPE, check=True).stdout)
