"""pvpython box_method.py MESH.vtk... PICTURE.png: the resistance of the unit cube, which is 1.

The box method gives each edge the conductance (dual area) / (length). Device simulators add up
the dual area from triangles whose signs they drop, which is right only if none is negative.
"""
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from paraview import simple
from scipy.sparse import coo_matrix, csgraph
from scipy.sparse.linalg import spsolve

from views import BLUE, cell_array, figure, output, points

COUNTS = "Cells", "NotWellCentered", "NotCompletelyWellCentered"


def unsigned_conductances(xyz: np.ndarray, faces: Any) -> tuple[np.ndarray, np.ndarray]:
    """Each face gives each of its edges right triangles, with the parts of its dual edge as legs.
    The other leg, from the edge to the face's circumcenter, is length * cot(far angle) / 2."""
    turns = cell_array(faces, "PrimalPoints")[:, [[0, 1, 2], [1, 2, 0], [2, 0, 1]]]
    u, v = (xyz[turns[..., end]] - xyz[turns[..., 2]] for end in (0, 1))
    cotangents = (u * v).sum(axis=2) / np.linalg.norm(np.cross(u, v), axis=2)
    legs = abs(cell_array(faces, "DualParts")).sum(axis=1)
    return turns[..., :2].reshape(-1, 2), (abs(cotangents) * legs[:, None] / 4).ravel()


def solve(x: np.ndarray, ends: np.ndarray, conductances: np.ndarray) -> tuple[float, np.ndarray]:
    """The resistance and the potential, with 0 V at x = 0 and 1 V at x = 1."""
    links = coo_matrix((conductances, ends.T), (len(x), len(x)))
    laplacian = csgraph.laplacian(links + links.T).tocsr()
    potential = np.isclose(x, 1).astype(float)
    free = ~np.isclose(x, 0) & ~np.isclose(x, 1)
    potential[free] = spsolve(laplacian[free][:, free], -(laplacian @ potential)[free])
    return 1 / (potential @ laplacian @ potential), potential


def main(mesh_paths: list[str], picture_path: str) -> None:
    picture = Figure(figsize=(3.3 * len(mesh_paths), 3), layout="constrained")
    panels = picture.subplots(1, len(mesh_paths), sharey=True, squeeze=False)[0]
    for path, axes in zip(mesh_paths, panels):
        reader = simple.OpenDataFile(path)
        dual = simple.CircumcentricDual(Input=reader)
        mesh = output(simple.WellCenteredQuality(Input=reader))
        xyz, edges = points(mesh), output(dual, 3)
        x = xyz[:, 0]
        signed, _ = solve(x, cell_array(edges, "PrimalPoints"), cell_array(edges, "HodgeStar"))
        unsigned, potential = solve(x, *unsigned_conductances(xyz, output(dual, 1)))
        cells, bad, incomplete = (int(figure(mesh, name)) for name in COUNTS)
        print(f"{path}: {cells} cells, {bad} not well-centered, {incomplete} not completely; "
              f"error {100 * (unsigned - 1):.2g}% unsigned, {abs(signed - 1):.0e} signed")
        if not abs(signed - 1) < 1e-10:
            sys.exit("Signed dual areas must be exact for a linear potential.")
        if incomplete == 0 and not abs(unsigned - 1) < 1e-9:
            sys.exit("Unsigned dual areas must be exact on a completely well-centered mesh.")
        axes.plot(x, 1000 * (potential - x), ".", color=BLUE, markersize=3)
        axes.set(title=f"{Path(path).stem}: R = {unsigned:.4f}", xlabel="x")
    panels[0].set_ylabel("error of the potential (mV)")
    picture.savefig(picture_path, dpi=90)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1:-1], sys.argv[-1])
