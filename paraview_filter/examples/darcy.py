"""pvpython darcy.py MESH.vtk PICTURE.png: Darcy flow along the layers of darcy.geo.

Pressures live at the circumcenters and fluxes on the edges, with a diagonal Hodge star between.
The pressure falls from 1 on the left to 0 on the right, so the exact velocity is (permeability, 0).
"""
import sys

import numpy as np
from matplotlib.figure import Figure
from paraview import simple
from scipy.sparse import coo_matrix, diags
from scipy.sparse.linalg import spsolve

from views import cell_array, corners, output, points


def draw(xy: np.ndarray, triangles: np.ndarray, permeability: np.ndarray, velocity: np.ndarray,
         path: str) -> None:
    picture = Figure(figsize=(6, 6), layout="constrained")
    axes = picture.subplots()
    axes.tripcolor(*xy.T, triangles, facecolors=permeability, cmap="Blues", vmin=3, vmax=22,
                   edgecolors="0.55", linewidth=0.5)
    axes.quiver(*xy[triangles].mean(axis=1).T, *velocity.T, pivot="mid", scale=220, width=0.003)
    axes.set(aspect=1, xlim=(0, 1), ylim=(0, 1), title="Velocity, with permeabilities 5 and 10")
    picture.savefig(path, dpi=90)


def main(mesh_path: str, picture_path: str) -> None:
    reader = simple.OpenDataFile(mesh_path)
    mesh, edges = output(reader), output(simple.CircumcentricDual(Input=reader), 1)
    xy = points(mesh)[:, :2]
    triangles = corners(mesh, np.arange(mesh.GetNumberOfCells()), 3)
    permeability = np.where(cell_array(mesh, "CellEntityIds") % 2 == 1, 5.0, 10.0)

    # Each edge has two sides; on the boundary the second is cell -1, with no length.
    sides, middles = cell_array(edges, "PrimalCells"), xy[cell_array(edges, "PrimalPoints")].mean(1)
    weights = ((cell_array(edges, "DualParts") / permeability[sides]).sum(axis=1)
               / cell_array(edges, "PrimalMeasure"))
    inlet, outlet = np.isclose(middles[:, 0], 0), np.isclose(middles[:, 0], 1)
    conductance = diags(((sides[:, 1] >= 0) | inlet | outlet) / weights)
    edge, side = np.nonzero(sides >= 0)
    difference = coo_matrix((1 - 2.0 * side, (edge, sides[edge, side]))).tocsr()

    pressure = spsolve(difference.T @ conductance @ difference,
                       difference.T @ (conductance @ inlet))
    flux = conductance @ (difference @ pressure - inlet)
    areas = abs(np.linalg.det(xy[triangles[:, 1:]] - xy[triangles[:, :1]])) / 2
    moments = difference.T @ (flux[:, None] * middles)
    velocity = (moments - (difference.T @ flux)[:, None] * xy[triangles].mean(1)) / areas[:, None]

    error = abs(velocity - np.outer(permeability, [1, 0])).max()
    print(f"{len(triangles)} triangles, least weight {weights.min():.2g}, "
          f"largest velocity error {error:.0e}")
    draw(xy, triangles, permeability, velocity, picture_path)
    if weights.min() <= 0 or not error < 1e-10:
        sys.exit("A weight is not positive, or the velocity is not exact.")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
