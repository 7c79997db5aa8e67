"""Grids and Conserve beside the search, and OpenFOAM on the voronoi grid.

usage: grids.py time [CELLS]    seconds of CPU for a square and a cube of about that many cells
       grids.py foam A.geo ...  checkMesh and laplacianFoam, which must be on PATH

Needs the package on PYTHONPATH, and Gmsh's module.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import gmsh
import numpy as np

import wellcentered
from wellcentered.densities import Transfer
from wellcentered.grids.openfoam import header
from wellcentered.simplices import Simplices

CONTROLS = {
    "system/fvSchemes": """ddtSchemes {default steadyState;} gradSchemes {default leastSquares;}
        divSchemes {} laplacianSchemes {default Gauss linear corrected;}""",
    "system/fvSolution": """SIMPLE {nNonOrthogonalCorrectors 8;}
        solvers {T {solver PCG; preconditioner DIC; tolerance 1e-12; relTol 0;}}""",
    "constant/transportProperties": "DT 1;",
}


def megabytes(field: str) -> float:
    return int(Path("/proc/self/status").read_text().split(field)[1].split()[0]) / 1024


def timed(name: str, work: Callable[[], Any]) -> Any:
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before, start = megabytes("VmRSS:"), time.process_time()
    result = work()
    print(f"  {name}: {time.process_time() - start:.2f} s, {megabytes('VmHWM:') - before:.0f} MB")
    return result


def meshed(dimension: int, count: float) -> tuple[np.ndarray, np.ndarray]:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    if dimension == 2:
        gmsh.model.occ.addRectangle(0, 0, 0, 1, 1)
    else:
        gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.option.setNumber("Mesh.Algorithm", 5)
    gmsh.option.setNumber(
        "Mesh.MeshSizeMax", ((2.6, 4.5)[dimension - 2] / count) ** (1 / dimension)
    )
    gmsh.model.mesh.generate(dimension)
    tags, places, _ = gmsh.model.mesh.getNodes()
    nodes = gmsh.model.mesh.getElementsByType(2 * dimension - 2)[1]
    gmsh.finalize()
    return places.reshape(-1, 3)[np.argsort(tags)], nodes.reshape(-1, dimension + 1) - 1


def compare(d: int, count: float) -> None:
    points, cells = meshed(d, count)
    print(f"{len(cells)} cells of dimension {d}")
    new = timed("optimize", lambda: wellcentered.optimize(points, cells, threads=1))
    for kind in "simplices", "voronoi":
        timed(kind, lambda: wellcentered.grid(new.points, new.cells, kind=kind, threads=1))
    meshes = Simplices(points, {d: cells}), Simplices(new.points, {d: new.cells})
    timed(
        "conserve", lambda: Transfer(*meshes, {d: new.cell_source}, 1).carry(d, np.ones(len(cells)))
    )


def foam(model: str) -> None:
    """Solves for T = x, which the boundary is held at."""
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder)

        def run(*words: str) -> str:
            return subprocess.run(words, check=True, text=True, stdout=subprocess.PIPE).stdout

        run(sys.executable, "-m", "wellcentered", model, f"{case}/a.foam", "--grid", "voronoi")
        checked = run("checkMesh", "-case", folder)
        for name, text in CONTROLS.items():
            (case / name).write_text(header("dictionary", Path(name).name) + text)
        (case / "0").mkdir()
        (case / "0/T").write_text(
            header("volScalarField", "T")
            + """dimensions [0 0 0 1 0 0 0]; internalField uniform 0; boundaryField
            {".*" {type exprFixedValue; valueExpr "pos().x()"; value uniform 0;}}"""
        )
        run("laplacianFoam", "-case", folder)
        run("postProcess", "-case", folder, "-func", "writeCellCentres", "-time", "1")
        found, exact = (
            np.array(re.split(r"[()]", (case / "1" / name).read_text())[1].split(), float)
            for name in ("T", "Cx")
        )
        print(
            Path(model).stem,
            f"{len(exact)} cells,",
            *re.findall(r"non-orthogonality Max.*|Mesh OK|Failed.*", checked),
            f"error {np.sqrt(np.mean((found - exact) ** 2)) / np.ptp(exact):.1e}",
        )


if __name__ == "__main__":
    if sys.argv[1:2] == ["foam"]:
        for path in sys.argv[2:]:
            foam(path)
    else:
        for dimension in 2, 3:
            compare(dimension, float(sys.argv[2]) if sys.argv[2:] else 1e6)
