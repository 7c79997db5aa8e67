"""The optimizer's options: the core's table, for keywords, flags and ParaView's properties."""

from __future__ import annotations

import ctypes
import difflib
import re
from typing import Any, Iterable, Mapping, NamedTuple

from . import _library as library
from ._library import Error, core

_INFO = {info.contents.name.decode(): info for info in library.listed(core.wc_option)}
# By wc_option_kind: the type, and the choices.
_KINDS = (
    (float, ()),
    (int, ()),
    (int, ()),
    (bool, ()),
    (str, ("WellCentered", "Delaunay")),
    (str, ()),
)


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
        usual = library.defaults(library.Options)
        return self.kind(core.wc_option_get(ctypes.byref(usual), _INFO[self.name]))


def _described(name: str, info: library.OptionInfo) -> Option:
    kind, choices = _KINDS[info.kind]
    return Option(name, kind, info.help.decode(), choices)


OPTIONS = (
    *(_described(name, info.contents) for name, info in _INFO.items()),
    Option("Conserve", str, core.wc_conserve_help().decode()),
)
# It describes the mesh, so measuring and the dual have it too.
COORDINATE_SYSTEM = Option(
    "CoordinateSystem",
    str,
    core.wc_coordinate_system_help().decode(),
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


def _set_number(options: library.Options, option: Option, value: Any) -> None:
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise Error(f"{option.keyword} must be a number, not {value!r}") from None
    if option.kind is not float and not number.is_integer():
        raise Error(f"{option.keyword} must be a whole number, not {value!r}")
    given = ctypes.c_double(bool(number) if option.kind is bool else number)
    library.call(core.wc_option_set, ctypes.byref(options), _INFO[option.name], given)


def read_options(given: Mapping[str, Any]) -> library.Options:
    """The core's options from keywords, checked."""
    known = {option.keyword: option for option in OPTIONS}
    options = library.defaults(library.Options)
    for keyword, value in given.items():
        if keyword not in known:
            near = difflib.get_close_matches(keyword_of(keyword), known, 1)
            raise TypeError(f"there is no option {keyword}" + "".join(f"; try {n}" for n in near))
        if keyword == "conserve":
            options.conserve = value or ()
        elif keyword == "powers":
            _set_powers(options, as_text(value))
        elif known[keyword].choices:
            setattr(options, keyword, library.parse_choice(keyword, value))
        else:
            _set_number(options, known[keyword], value)
    library.call(core.wc_options_check, ctypes.byref(options))
    return options
