"""The optimizer's options: one table for keywords, flags and ParaView's properties."""
from __future__ import annotations

import ctypes
import difflib
import re
from typing import Any, Iterable, Mapping, NamedTuple

from . import _library as library
from ._library import Error, core


class Option(NamedTuple):
    name: str  # as in Gmsh and ParaView
    kind: type
    help: str
    choices: tuple[str, ...] = ()

    @property
    def keyword(self) -> str:
        return keyword_of(self.name)

    @property
    def default(self) -> Any:
        if self.kind is str:
            return self.choices[0] if self.choices else ""
        return self.kind(getattr(library.defaults(library.Options), self.keyword))


OPTIONS = (
    Option(
        "Goal",
        str,
        "Delaunay asks only that no link or coupling of the dual is negative",
        ("WellCentered", "Delaunay"),
    ),
    Option("MaxAngle", float, "the target for triangles, in degrees"),
    Option("Margin", float, "the target for tetrahedra: the least h/R"),
    Option("Complete", bool, "the faces of tetrahedra must be acute as well"),
    Option("MaxGrowth", float, "at most this many times the input's cells; 0 chooses by its size"),
    Option("KeepConnectivity", bool, "only move vertices"),
    Option("KeepBoundary", bool, "leave boundaries, interfaces and tagged faces as they are"),
    Option("FeatureAngle", float, "with no CAD behind it, a crease sharper than this is kept"),
    Option("Powers", str, "a list such as 4,6,10: minimize E_p for each p, after any repair"),
    Option("Iterations", int, "the most iterations for each power"),
    Option("Barrier", float, "the weight of the inverse mean ratio beside E_p"),
    Option("TimeLimit", float, "seconds until the best mesh so far is returned; 0 is none"),
    Option("Threads", int, "0 is all cores"),
    Option("Seed", int, "of the random choices in the search; another gives another mesh"),
    Option("Strict", bool, "fail if the goal is not reached"),
)
# It describes the mesh, so measuring and the dual have it too.
COORDINATE_SYSTEM = Option(
    "CoordinateSystem",
    str,
    "Geographic if x and y are longitude and latitude, or Plan for the "
    "angles seen from above; z is then data",
    ("Cartesian", "Geographic", "Plan"),
)


def keyword_of(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()


def as_text(value: Any) -> str:
    """A list, a number or text, as text with commas."""
    items = [value] if isinstance(value, str) or not isinstance(value, Iterable) else value
    return ", ".join(map(str, items))


def _set_powers(options: library.Options, text: str) -> None:
    options.own_powers = powers = (ctypes.c_double * (len(text) + 1))()
    count = ctypes.c_int()
    library.call(core.wc_parse_powers, text.encode(), powers, len(powers), ctypes.byref(count))
    options.powers, options.power_count = ctypes.addressof(powers), count.value


def _as_number(option: Option, value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise Error(f"{option.keyword} must be a number, not {value!r}") from None
    if option.kind is not float and not (number.is_integer() and abs(number) < 2**31):
        raise Error(f"{option.keyword} must be a whole number, not {value!r}")
    return number if option.kind is float else int(number)


def read_options(given: Mapping[str, Any]) -> library.Options:
    """The core's options from keywords, checked."""
    known = {option.keyword: option for option in OPTIONS}
    options = library.defaults(library.Options)
    for keyword, value in given.items():
        if keyword not in known:
            near = difflib.get_close_matches(keyword_of(keyword), known, 1)
            raise TypeError(f"there is no option {keyword}" + "".join(f"; try {n}" for n in near))
        if keyword == "powers":
            _set_powers(options, as_text(value))
        elif known[keyword].choices:
            setattr(options, keyword, library.parse_choice(keyword, value))
        else:
            setattr(options, keyword, _as_number(known[keyword], value))
    library.call(core.wc_options_check, ctypes.byref(options))
    return options
