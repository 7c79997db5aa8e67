"""wellcentered.h, as ctypes sees it."""

from __future__ import annotations

import ctypes as c
import importlib
import itertools
from pathlib import Path
from types import ModuleType
from typing import Any, Iterator

import numpy as np

NONE = -1
MAX_COUNT = 500_000_000
POINT_FIXED, POINT_FROZEN, ELEMENT_CURVED = 1, 2, 1
ENDINGS = "on target", "exhausted", "time limit", "cancelled"
_ERROR_MEMORY, _ERROR_STRICT = 4, 5


class Error(RuntimeError):
    """The call failed, and left the mesh as it was. The message names the cause."""


class StrictError(Error):
    """`strict` is set, and the goal was not reached."""


def _fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in groups for name in names.split()]


_index, _array, _arrays = c.c_int32, c.c_void_p, c.c_void_p * 4
Project = c.CFUNCTYPE(
    c.c_int, c.c_void_p, c.c_int, _index, c.POINTER(c.c_double), c.POINTER(c.c_double)
)
Progress = c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_double, c.c_int64)


class NodeLayout(c.Structure):
    _fields_ = _fields((c.c_int, "dimension node_count"), (_array, "places"))


class LabelName(c.Structure):
    _fields_ = _fields((c.c_int, "dimension"), (c.c_int32, "label"), (c.c_char_p, "name"))


class Mesh(c.Structure):
    _fields_ = _fields(
        (c.c_size_t, "struct_size"),
        (_index, "point_count"),
        (_array, "points point_flags point_ids"),
        (_index * 4, "element_count"),
        (_arrays, "corners labels element_flags element_ids"),
        (_index, "link_count"),
        (_array, "links"),
        (_index, "transform_count"),
        (_array, "transforms"),
        (Project, "project"),
        (_array, "project_context"),
        (c.c_int, "coordinate_system merges_soup layout_count"),
        (_array, "layouts"),
        (_arrays, "layout_of nodes"),
        (_index, "name_count"),
        (_array, "names"),
    )


class Fields(c.Structure):
    _fields_ = _fields(
        (c.c_size_t, "struct_size"),
        (c.c_double, "power"),
        (c.c_int, "threads"),
        (
            _array,
            "h_over_r h_over_r_corners well_centered completely_well_centered min_angle "
            "max_angle circumcenter circumradius energy min_h_over_r lonely dual_measure",
        ),
        (c.c_int, "bin_count"),
        (_array, "h_over_r_histogram angle_histogram negative_couplings"),
    )


class Summary(c.Structure):
    _fields_ = _fields(
        (c.c_size_t, "struct_size"),
        (c.c_int, "dimension"),
        (c.c_int64, "cells not_well_centered not_completely_well_centered"),
        (
            c.c_double,
            "min_h_over_r mean_h_over_r std_h_over_r min_angle max_angle mean_angle "
            "std_angle e_p e_infinity",
        ),
        (c.c_int64, "lonely_vertices non_delaunay_facets wrong_side_facets"),
        (c.c_double, "min_dual_edge_ratio"),
        (c.c_int64, "negative_couplings"),
    )


class Options(c.Structure):
    _fields_ = _fields(
        (c.c_size_t, "struct_size"),
        (c.c_double, "max_angle margin"),
        (c.c_int, "complete keep_connectivity keep_boundary power_count"),
        (_array, "powers"),
        (c.c_int, "iterations"),
        (c.c_double, "barrier feature_angle time_limit"),
        (c.c_int, "threads strict"),
        (Progress, "progress"),
        (_array, "progress_context summary"),
        (c.c_double, "max_growth"),
        (c.c_int, "goal"),
        (c.c_int64, "seed"),
        (c.c_double, "min_edge"),
    )


class Place(c.Structure):
    _fields_ = _fields(
        (c.c_double * 3, "point"),
        (c.c_double, "radius"),
        (c.c_int64, "cells"),
        (c.c_int * 2, "dimensions"),
        (c.c_int32 * 2, "labels"),
        (c.c_double, "gap angle"),
        (c.c_char_p, "cause description advice"),
    )


class Result(c.Structure):
    _fields_ = _fields(
        (c.POINTER(Mesh), "mesh"),
        (_array, "point_source"),
        (_arrays, "element_source"),
        (_index, "moved_count"),
        (_array, "moved_points moved_cells moved_weights"),
        (c.c_int, "changed ending"),
        (c.c_int64, "not_well_centered_before not_well_centered off_target defective duplicates"),
        (c.c_char_p, "report trace"),
        (c.c_int64, "negative_weights"),
        (c.c_int, "looks_geographic"),
        (c.c_int64, "flattened_nodes"),
        (_array, "moved_code_sources"),
        (c.c_double, "shortest_edge_before shortest_edge shortest_link_before shortest_link"),
        (_index, "place_count"),
        (c.POINTER(c.POINTER(Place)), "places"),
    )


class OptionInfo(c.Structure):
    _fields_ = _fields(
        (c.c_char_p, "name"), (c.c_int, "kind"), (c.c_size_t, "offset"), (c.c_char_p, "help")
    )


class Dual(c.Structure):
    _fields_ = _fields(
        (c.c_int, "dimension"),
        (_index * 4, "count"),
        (_arrays, "corners centers primal_measure dual_measure cell_faces cell_parts"),
        (_array, "edge_ratio"),
    )


class Shapes(c.Structure):
    _fields_ = _fields(
        (c.c_int64, "point_count"),
        (_array, "points"),
        (c.c_int64, "count"),
        (_array, "first_loop first_point loop_points primal cell measure"),
    )


def _load() -> c.CDLL:
    folder = Path(__file__).resolve().parent
    for path in sorted(folder.glob("libwellcentered.*")):
        return c.CDLL(str(path))
    raise ImportError(f"{folder} has no compiled core; install the package with pip")


core = _load()
core.wc_conserve_help.restype = c.c_char_p
core.wc_version.restype = core.wc_summary_figure.restype = c.c_char_p
core.wc_region_array_name.restype = core.wc_coordinate_system_help.restype = c.c_char_p
core.wc_option.restype = c.POINTER(OptionInfo)
core.wc_option_get.restype = c.c_double


def listed(function: Any) -> Iterator[Any]:
    """What a function of the core gives for 0, 1, ... until that is null."""
    return itertools.takewhile(bool, map(function, itertools.count()))


def version() -> str:
    return core.wc_version().decode()


def call(function: Any, *arguments: Any) -> None:
    """Calls a function whose last parameter is a wc_error, and raises what that says."""
    message = c.create_string_buffer(1024)
    status = function(*arguments, message)
    if status:
        kind = {_ERROR_MEMORY: MemoryError, _ERROR_STRICT: StrictError}.get(status, Error)
        raise kind(message.value.decode(errors="replace"))


def parse_choice(option: str, text: str) -> int:
    choice = c.c_int()
    call(getattr(core, f"wc_parse_{option}"), str(text).encode(), c.byref(choice))
    return choice.value


def defaults(kind: Any) -> Any:
    """A new Fields, Summary or Options."""
    struct = kind()
    getattr(core, f"wc_{kind.__name__.lower()}_init")(c.byref(struct), c.c_size_t(c.sizeof(kind)))
    return struct


def copy_array(address: int | None, dtype: Any, *shape: int) -> np.ndarray:
    """A copy of an array that the core owns."""
    array = np.zeros(shape, dtype)
    if address and array.size:
        c.memmove(array.ctypes.data, address, array.nbytes)
    return array


def figures(summary: Summary) -> dict[str, float]:
    """The summary under the names that every host gives it."""
    value = c.c_double()
    found: dict[str, float] = {}
    while name := core.wc_summary_figure(c.byref(summary), len(found), c.byref(value)):
        found[name.decode()] = value.value
    return found


def require(module: str, purpose: str) -> ModuleType:
    """Imports an optional package, or names it in an error."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise Error(f"{purpose} needs the Python package {package}: {error}") from error
