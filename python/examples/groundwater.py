"""Heads in aquifer.geo by MODFLOW 6, on Gmsh's triangles and on a well-centered grid.

usage: groundwater.py GMSH.msh CENTERED.msh PICTURE
"""

from __future__ import annotations

import sys
import tempfile
from typing import Any, NamedTuple

import flopy
import matplotlib.pyplot as plt
import meshio
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm

import wellcentered

SAND, SILT = 100.0, 1.0  # transmissivities in m2/day; the layer is 1 m thick
PUMPING = 200.0  # m3/day
WELL, ON_FAULT = np.array([350.0, 300.0]), np.array([500.0, 0.0])
ACROSS = np.array([3, -1]) / np.sqrt(10)  # the fault's normal, toward the silt


class Model(NamedTuple):
    """DISV's arguments, and the cells on the rim and at the well."""

    disv: dict[str, Any]
    rim: np.ndarray
    well: int

    @property
    def centers(self) -> np.ndarray:
        return np.array([cell[1:3] for cell in self.disv["cell2d"]])


def exact_heads(places: np.ndarray, pumping: float) -> np.ndarray:
    """A uniform flow of 0.02 m2/day across the fault, and the well with its image in the fault."""
    across = (places - ON_FAULT) @ ACROSS
    image = WELL - 2 * ((WELL - ON_FAULT) @ ACROSS) * ACROSS
    near, far = (np.log(np.hypot(*(places - p).T).clip(1e-9) / 500) for p in (WELL, image))
    in_sand = (near + (SAND - SILT) / (SAND + SILT) * far) / (2 * SAND)
    drawdown = pumping / np.pi * np.where(across < 0, in_sand, near / (SAND + SILT))
    return 20 - 0.02 * across / np.where(across < 0, SAND, SILT) + drawdown


def well_centered(mesh: Any) -> Model:
    grid = wellcentered.grid(mesh, kind="simplices", wells="well")
    return Model(grid.disv(), grid.groups["rim"].cells, grid.groups["well"].cells[0])


def with_centroids(mesh: Any) -> Model:
    """The usual way: each triangle is centered at its centroid, and one holds the well."""
    points, triangles = mesh.points[:, :2], mesh.cells_dict["triangle"]
    a, b, c = (points[triangles[:, i]] for i in range(3))
    is_clockwise = np.linalg.det(np.stack([b - a, c - a], 1)) < 0
    loops, centers = np.where(is_clockwise[:, None], triangles, triangles[:, ::-1]), (a + b + c) / 3
    disv = dict(nlay=1, ncpl=len(loops), nvert=len(points), top=1.0, botm=0.0)
    vertices = [[i, *point] for i, point in enumerate(points)]
    cell2d = [[i, *center, 3, *loop] for i, (center, loop) in enumerate(zip(centers, loops))]
    on_rim = mesh.cells_dict["line"][mesh.cell_sets_dict["rim"]["line"]]
    return Model(
        {**disv, "vertices": vertices, "cell2d": cell2d},
        np.flatnonzero(np.isin(triangles, on_rim).sum(1) >= 2),
        int(np.hypot(*(centers - WELL).T).argmin()),
    )


def solve(model: Model, pumping: float) -> np.ndarray:
    """The cells on the rim are held at the exact heads."""
    exact, is_sand = exact_heads(model.centers, pumping), (model.centers - ON_FAULT) @ ACROSS < 0
    with tempfile.TemporaryDirectory() as folder:
        simulation = flopy.mf6.MFSimulation(sim_ws=folder, verbosity_level=0)
        simulation.simulation_data.float_precision = 16  # flopy rounds to 8 digits otherwise
        simulation.simulation_data.float_characters = 25
        simulation.simulation_data.set_sci_note_upper_thres(0)
        flopy.mf6.ModflowTdis(simulation)
        flopy.mf6.ModflowIms(
            simulation, outer_dvclose=1e-11, inner_dvclose=1e-12, inner_maximum=500
        )
        flow = flopy.mf6.ModflowGwf(simulation, modelname="aquifer")
        flopy.mf6.ModflowGwfdisv(flow, **model.disv)
        flopy.mf6.ModflowGwfic(flow)
        flopy.mf6.ModflowGwfnpf(flow, k=np.where(is_sand, SAND, SILT))
        flopy.mf6.ModflowGwfchd(flow, stress_period_data=[((0, i), exact[i]) for i in model.rim])
        flopy.mf6.ModflowGwfwel(flow, stress_period_data=[((0, model.well), -pumping)])
        flopy.mf6.ModflowGwfoc(flow, head_filerecord="aquifer.hds", saverecord=[("HEAD", "ALL")])
        simulation.write_simulation(silent=True)
        if not simulation.run_simulation(silent=True)[0]:
            sys.exit("MODFLOW failed")
        return flow.output.head().get_data().ravel()


def draw(axes: Any, model: Model, values: np.ndarray, title: str, **style: Any) -> Any:
    vertices = np.array(model.disv["vertices"])[:, 1:]
    cells = PolyCollection([vertices[cell[4:]] for cell in model.disv["cell2d"]], **style)
    cells.set(array=values, edgecolor="0.3", linewidth=0.2)
    axes.add_collection(cells)
    axes.set(xlim=(0, 1000), ylim=(0, 600), aspect=1, title=title, xticks=[], yticks=[])
    return cells


def main(as_meshed: str, optimized: str, picture: str) -> None:
    models = {
        "Gmsh's triangles": with_centroids(meshio.read(as_meshed)),
        "Well-centered": well_centered(meshio.read(optimized)),
    }
    figure, axes = plt.subplots(3, 2, figsize=(9, 8), layout="constrained")
    for column, (name, model) in zip(axes.T, models.items()):
        is_away = np.hypot(*(model.centers - WELL).T) > 30
        for row, pumping in (1, 0.0), (2, PUMPING):
            heads = solve(model, pumping)
            errors = abs(heads - exact_heads(model.centers, pumping))
            rms = np.sqrt(np.mean(errors[is_away] ** 2))
            print(f"{name}, {len(heads)} cells, pumping {pumping:g}: RMS error {rms:.1e} m")
            title = f"Error with the well {'on' if pumping else 'off'}"
            shown = draw(
                column[row], model, errors.clip(1e-6), title, norm=LogNorm(1e-6, 0.1), cmap="Reds"
            )
        levels = draw(column[0], model, heads, f"{name}: head", clim=(10, 20))
    figure.colorbar(levels, ax=axes[0], label="m")
    figure.colorbar(shown, ax=axes[1:], label="m", aspect=40)
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main(*sys.argv[1:])
