"""One call of wc_optimize, and carrying data over to what it returns."""

from __future__ import annotations

import contextlib
import ctypes
import signal
import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Callable, Iterator, Optional, Sequence

import numpy as np

from . import _library as library
from ._layers import CORNER_COUNTS, QUADRANGLE, LayeredResult
from ._library import Error, copy_array, core
from .densities import Transfer, find_names
from .places import Place, read_places
from .simplices import Simplices

# Hears the fraction done and the cells that remain. A true answer ends the search.
Progress = Callable[[float, int], Optional[bool]]

_ON_FACE = 1e-9  # a barycentric weight under this is a rounded zero


@dataclass
class Outcome:
    """As wc_result."""

    given: Simplices
    mesh: Simplices
    point_source: np.ndarray
    element_source: dict[int, np.ndarray]
    moved_points: np.ndarray
    moved_nodes: np.ndarray  # of the input's cell that each lies in
    moved_weights: np.ndarray
    changed: bool
    ending: str
    meets_goal: bool
    needs_attention: bool  # the report is a warning
    summary: dict[str, float]
    report: str
    trace: str
    code_source: np.ndarray | None = None  # for each point, the input's that gives it its integers
    off_target: int = 0  # cells that miss `max_angle`, `margin` or `complete`
    negative_weights: int = 0
    places: list[Place] = field(default_factory=list)
    densities: Sequence[str] = ()  # the cell data that Conserve names
    threads: int = 0

    @cached_property
    def transfer(self) -> Transfer:
        """For carrying the densities."""
        return Transfer(self.given, self.mesh, self.element_source, self.threads)

    @classmethod
    def of_nothing(cls, mesh: Simplices) -> Outcome:
        """That of leaving a mesh as it is."""
        same = {d: np.arange(len(rows)) for d, rows in mesh.corners.items()}
        moves = np.zeros(0, int), np.zeros((0, 1), int), np.zeros((0, 1))
        points = np.arange(len(mesh.points))
        return cls(mesh, mesh, points, same, *moves, False, "", False, False, {}, "", "")

    def new_indices(self) -> np.ndarray:
        """For each of the input's points, its index now, or -1."""
        survivors = np.flatnonzero(self.point_source >= 0)
        indices = np.full(len(self.given.points), -1)
        indices[self.point_source[survivors]] = survivors
        return indices

    def carry_point_data(self, given: Any) -> np.ndarray:
        """Real numbers are interpolated, and anything else comes from the same feature."""
        values = np.asarray(given)
        if values.shape[:1] != self.given.points.shape[:1]:
            raise Error(
                f"point data of shape {values.shape} does not fit "
                f"{len(self.given.points)} points"
            )
        if not np.issubdtype(values.dtype, np.inexact):
            return values[self.point_source if self.code_source is None else self.code_source]
        carried, around = values[self.point_source], values[self.moved_nodes]
        # A value that is missing at the far corner must not spoil a point on a face.
        is_idle = abs(self.moved_weights) <= _ON_FACE
        around[is_idle] = np.nan_to_num(around[is_idle], posinf=0, neginf=0)
        carried[self.moved_points] = np.einsum("mk,mk...->m...", self.moved_weights, around)
        return carried

    def carry_point_set(self, members: Any, slack: float = _ON_FACE) -> np.ndarray:
        """Which points are in a set now. A new one is if it lies between members."""
        is_member = np.zeros(len(self.given.points), bool)
        is_member[members] = True
        outside = (abs(self.moved_weights) * ~is_member[self.moved_nodes]).sum(1)
        carried = is_member[self.point_source]
        is_new = self.point_source[self.moved_points] < 0
        carried[self.moved_points[is_new]] = outside[is_new] <= slack
        return carried


class _Callbacks:
    """An exception cannot pass through the core, so it cancels the search and is raised after."""

    def __init__(self, mesh: Simplices, progress: Progress | None) -> None:
        self.mesh, self.progress = mesh, progress
        self.failure: BaseException | None = None

    def report(self, _: int, fraction: float, remaining: int) -> bool:
        try:
            return self.failure is not None or bool(
                self.progress and self.progress(fraction, remaining)
            )
        except BaseException as failure:
            self.failure = failure
            return True

    def project(self, _: int, dimension: int, element: int, __: Any, point: Any) -> bool:
        try:
            foot = self.mesh.project(dimension, element, point[:3]) if self.mesh.project else None
        except BaseException as failure:
            self.failure, foot = failure, None
        if foot is not None:
            point[0], point[1], point[2] = foot
        return foot is not None

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        catches = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if catches:
            signal.signal(signal.SIGINT, lambda *_: setattr(self, "failure", KeyboardInterrupt()))
        try:
            yield
        finally:
            if catches:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            if self.failure is not None:
                raise self.failure


def _layered(result: library.Result) -> LayeredResult:
    """The wc_layered_result that begins with this."""
    return LayeredResult.from_address(ctypes.addressof(result))


def _read_layers(result: LayeredResult, outcome: Outcome) -> None:
    for kind in (kind for kind in outcome.given.corners if kind >= QUADRANGLE):
        listed, source = result.layers[kind - QUADRANGLE], result.sources[kind - QUADRANGLE]
        corners = copy_array(listed.corners, np.int32, listed.count, CORNER_COUNTS[kind])
        outcome.mesh.corners[kind] = corners
        outcome.mesh.labels[kind] = copy_array(listed.labels, np.int32, listed.count)
        outcome.element_source[kind] = copy_array(source, np.int32, listed.count)


def _interpolation(given: Simplices, result: library.Result) -> tuple[np.ndarray, np.ndarray]:
    """For each point that moved, some of the input's points and their weights."""
    places = copy_array(result.moved_weights, np.float64, result.moved_count, 4)
    if given.has_prisms:
        return copy_array(_layered(result).moved_corners, np.int32, result.moved_count, 4), places
    cells = copy_array(result.moved_cells, np.int32, result.moved_count)
    top = given.dimension
    nodes = given.points_of(top)[cells]
    weights = np.zeros(nodes.shape)
    weights[:, : top + 1] = places[:, : top + 1]
    if top in given.high_order.layout_of:
        layout_of = given.high_order.layout_of[top][cells]
        for index in np.unique(layout_of[layout_of >= 0]):
            values = given.high_order.layouts[index].shape_functions(places[layout_of == index])
            weights[layout_of == index, : values.shape[1]] = values
    return np.where(nodes < 0, nodes[:, :1], nodes), weights


def _read_outcome(
    given: Simplices, result: library.Result, options: library.Options, summary: library.Summary
) -> Outcome:
    mesh = result.mesh.contents
    counts = {d: mesh.element_count[d] for d in given.corners if d <= 3}
    sources = {d: copy_array(result.element_source[d], np.int32, n) for d, n in counts.items()}
    simplices = Simplices(
        copy_array(mesh.points, np.float64, mesh.point_count, 3),
        {d: copy_array(mesh.corners[d], np.int32, n, d + 1) for d, n in counts.items()},
        {d: copy_array(mesh.labels[d], np.int32, counts[d]) for d in given.labels if d <= 3},
        links=copy_array(mesh.links, np.int32, mesh.link_count, 3),
        transforms=given.transforms,
        high_order=given.high_order.of_result(mesh, sources),
    )
    left = result.negative_weights if options.goal else result.not_well_centered
    point_source = copy_array(result.point_source, np.int32, mesh.point_count)
    moved = copy_array(result.moved_points, np.int32, result.moved_count)
    code_source = point_source.copy()
    code_source[moved] = copy_array(result.moved_code_sources, np.int32, len(moved))
    return Outcome(
        given,
        simplices,
        point_source,
        sources,
        moved,
        *_interpolation(given, result),
        bool(result.changed),
        library.ENDINGS[result.ending],
        left + result.defective == 0,
        left + result.defective + result.negative_weights + result.flattened_nodes > 0
        or bool(result.looks_geographic),
        {
            **library.figures(summary),
            "NotWellCenteredBefore": result.not_well_centered_before,
            "ShortestEdgeBefore": result.shortest_edge_before,
            "ShortestEdge": result.shortest_edge,
            "ShortestLinkBefore": result.shortest_link_before,
            "ShortestLink": result.shortest_link,
        },
        result.report.decode(errors="replace"),
        result.trace.decode(),
        code_source,
        result.off_target,
        result.negative_weights,
        read_places(result, given.names),
    )


def run(given: Simplices, options: library.Options, progress: Progress | None = None) -> Outcome:
    densities = find_names(getattr(options, "conserve", ()), given.cell_arrays)
    callbacks, summary = _Callbacks(given, progress), library.defaults(library.Summary)
    view, result = given.view(), ctypes.POINTER(library.Result)()
    given.attach_names(view)
    view.project = library.Project(callbacks.project)
    options.progress = library.Progress(callbacks.report)
    options.summary = ctypes.addressof(summary)
    try:
        with callbacks.running():
            arguments = ctypes.byref(options), ctypes.byref(result)
            if given.has_prisms:
                library.call(core.wc_optimize_layers, ctypes.byref(view), view.layers, *arguments)
            else:
                library.call(core.wc_optimize, ctypes.byref(view), *arguments)
        outcome = _read_outcome(given, result.contents, options, summary)
        outcome.densities, outcome.threads = densities, options.threads
        if given.has_prisms:
            _read_layers(_layered(result.contents), outcome)
        return outcome
    finally:
        (core.wc_layered_result_free if given.has_prisms else core.wc_result_free)(result)
