"""Optimizes and measures the current model of any Gmsh from 4.8 on, through its public API."""
from __future__ import annotations

import warnings
from typing import Any

from .. import optimizer, quality
from .._library import Error
from ..options import read_options
from .api import gmsh
from .cad import attach_cad
from .model import Model, entities_of_groups
from .periodic import Periodic
from .rewrite import rewrite
from .views import read_views, show_fields, show_places

__all__ = ["measure", "optimize"]


def _require_gmsh() -> None:
    try:
        is_running = gmsh.isInitialized() if hasattr(gmsh, "isInitialized") else gmsh.model.list()
    except Exception:  # Gmsh raises no narrower type
        is_running = False
    if not is_running:
        raise Error("Gmsh is not initialized")


def _publish(summary: dict[str, float]) -> dict[str, float]:
    for name, value in summary.items():
        gmsh.onelab.setNumber(f"WellCentered/{name}", [value])
    return summary


def _mention_cohomology() -> None:
    for group in gmsh.model.getPhysicalGroups():
        name = gmsh.model.getPhysicalName(*group)
        if name.startswith("H^"):
            message = f'"{name}" may no longer be a cocycle; compute cohomology after optimizing'
            warnings.warn(message, stacklevel=4)


def run(
    *,
    groups: Any = (),
    fixed_groups: Any = (),
    coordinate_system: str = "Cartesian",
    progress: optimizer.Progress | None = None,
    **options: Any,
) -> optimizer.Outcome:
    """As `optimize`, but returns all that the core says, and leaves it to the caller to show."""
    settings = read_options(options)
    _require_gmsh()
    model, views = Model(), read_views()
    if model.is_partitioned:
        raise Error("Gmsh's API cannot rewrite a partitioned mesh; partition it afterwards")
    periodic = Periodic(model)
    mesh = model.simplices(
        entities_of_groups(groups, "groups"), entities_of_groups(fixed_groups, "fixed_groups")
    )
    mesh.coordinate_system = coordinate_system
    mesh.cell_arrays = [v.name for v in views if all(s.kind == "ElementData" for s in v.steps)]
    periodic.attach(mesh)
    attach_cad(model, mesh)
    outcome = optimizer.run(mesh, settings, progress)
    if outcome.changed:
        rewrite(model, outcome, periodic, views)
        _mention_cohomology()
    _publish(outcome.summary)
    return outcome


def optimize(
    *,
    groups: Any = (),
    fixed_groups: Any = (),
    create_view: bool = False,
    progress: optimizer.Progress | None = None,
    **options: Any,
) -> dict[str, float]:
    """Makes the current mesh well-centered, as Plugin(WellCentered) does.

    groups: physical names or tags, of where to work; by default everywhere.
    fixed_groups: those whose nodes and elements stay exactly as they are.
    create_view: add a view of the result's largest angles, or for tetrahedra of h/R.
    progress, options: as for `wellcentered.optimize`, with `coordinate_system`.

    Returns the figures of `Result.summary`.
    """
    outcome = run(groups=groups, fixed_groups=fixed_groups, progress=progress, **options)
    gmsh.logger.write(outcome.report)
    if outcome.needs_attention:
        warnings.warn(outcome.report, stacklevel=2)
    if create_view:
        measure(
            groups=groups,
            fields="MaxAngle" if outcome.mesh.dimension == 2 else "HOverR",
            coordinate_system=outcome.given.coordinate_system,
        )
    show_places(outcome.places, outcome.mesh.points)
    return outcome.summary


def measure(
    *,
    groups: Any = (),
    fields: Any = (),
    power: float = 4,
    threads: int = 0,
    coordinate_system: str = "Cartesian",
) -> dict[str, float]:
    """Returns the figures of `Quality.summary` for the current mesh.

    groups: physical names or tags, of where to measure; by default everywhere.
    fields: names from `Quality.cell_data` and `Quality.point_data`. Each becomes a view.
    power, threads, coordinate_system: as for `wellcentered.measure`.
    """
    _require_gmsh()
    mesh = Model().simplices(entities_of_groups(groups, "groups"), set(), will_change=False)
    mesh.coordinate_system = coordinate_system
    measured = quality.measure(mesh, power, threads=threads)
    show_fields(mesh, measured, fields)
    return _publish(measured.summary)
