"""diffusion.py MESH.msh... PICTURE.png: a solute spreads from one point, by the box method.

No concentration can turn negative, but the computed one does beside an edge of negative coupling.
On each mesh the solute is released at the worst place: an end of the edge of least coupling.
"""
import sys
from pathlib import Path

import gmsh
import numpy as np
from matplotlib.figure import Figure
from scipy.sparse import coo_matrix, csgraph
from scipy.sparse.linalg import spsolve

import wellcentered

TETRAHEDRON = 4
BLUE, RED = "#337abd", "#e0502a"
ROUNDING = 1e-12
STEP = 0.02  # in squared edge lengths, so that the solute reaches little but the next points


def read(path: str) -> tuple[np.ndarray, np.ndarray]:
    gmsh.open(path)
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    used, cells = np.unique(gmsh.model.mesh.getElementsByType(TETRAHEDRON)[1], return_inverse=True)
    order = np.argsort(tags)
    return xyz.reshape(-1, 3)[order[np.searchsorted(tags[order], used)]], cells.reshape(-1, 4)


def diffuse(points: np.ndarray, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each point's distance from the source, and its concentration after one implicit step."""
    dual = wellcentered.dual(points, cells)
    couplings, count = dual.hodge_star(1).diagonal(), len(points)
    links = coo_matrix((couplings, dual.simplices[1].T), (count, count))
    laplacian, volumes = csgraph.laplacian(links + links.T), dual.hodge_star(0)
    source = dual.simplices[1][couplings.argmin(), 0]
    start = (np.arange(count) == source).astype(float)
    step = STEP * np.median(dual.primal_measure[1]) ** 2
    concentration = spsolve((volumes + step * laplacian).tocsc(), volumes @ start)
    return np.linalg.norm(points - points[source], axis=1), concentration


def main(mesh_paths: list[str], picture_path: str) -> None:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    picture = Figure(figsize=(4 * len(mesh_paths), 3.2), layout="constrained")
    panels = picture.subplots(1, len(mesh_paths), sharex=True, sharey=True, squeeze=False)[0]
    for path, axes in zip(mesh_paths, panels):
        distance, concentration = diffuse(*read(path))
        negative, least = concentration < -ROUNDING, concentration.min()
        print(f"{path}: {negative.sum()} negative concentrations; the least is {least:.2g}")
        axes.axhline(0, color="gray", linewidth=0.5)
        axes.scatter(distance, concentration, s=14, c=np.where(negative, RED, BLUE))
        axes.set_yscale("symlog", linthresh=1e-4)
        axes.set(title=Path(path).name, xlabel="distance from the source")
        axes.set_xlim(-0.02 * distance.max(), 0.3 * distance.max())
    panels[0].set_ylabel("concentration")
    picture.savefig(picture_path, dpi=90)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1:-1], sys.argv[-1])
