"""WellCentered's plugins for Gmsh's Python API.

    gmsh.initialize()
    gmsh_wc.register()
    gmsh.plugin.run("WellCentered")     # or gmsh_wc.optimize(MaxAngle=80)

Where the compiled plugins do not fit the Gmsh in use, the wellcentered package stands in for them.
"""
import ctypes
from pathlib import Path
from typing import Any, Dict, Iterable, Union

import gmsh

__all__ = ["Error", "measure", "optimize", "register"]

# CMake writes the way from the installed module to the library here.
_LIBRARY = "@WC_LIBRARY_FROM_MODULE@"
_PREFIX = "WellCentered/"

Option = Union[float, str, Iterable[Union[float, str]]]


class Error(RuntimeError):
    """A plugin failed, and left the mesh as it was unless the message says otherwise."""


def _library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(str(Path(__file__).resolve().parent / _LIBRARY))
    except OSError as error:
        raise Error(f"the compiled plugin does not load: {error}") from None
    ours, theirs = (ctypes.cast(each.gmshInitialize, ctypes.c_void_p).value
                    for each in (library, gmsh.lib))
    if ours != theirs:
        raise Error(f"{gmsh.__file__} uses another Gmsh library than the plugin was built for")
    return library


def _stand_in() -> Any:
    """The module that does the plugins' work through Gmsh's API, or None if they load."""
    try:
        _library()
        return None
    except Error as error:
        try:
            from wellcentered.gmsh import stand_in
        except ImportError:
            raise Error(f"{error}; install the wellcentered package, which needs none") from None
        return stand_in


def register() -> None:
    """Add Plugin(WellCentered) and Plugin(WellCenteredQuality) to Gmsh.

    gmsh.finalize() removes them, so call this again after the next gmsh.initialize().
    """
    if stand_in := _stand_in():
        stand_in.register()
    else:
        _library().wc_gmsh_register()


def _last_failure() -> str:
    return "".join(gmsh.onelab.getString(_PREFIX + "Error"))


def _set(plugin: str, name: str, value: Option) -> None:
    if _library().wc_gmsh_takes_text(plugin.encode(), name.encode()):
        items = [value] if isinstance(value, str) or not isinstance(value, Iterable) else value
        gmsh.plugin.setString(plugin, name, ", ".join(map(str, items)))
        return
    try:
        gmsh.plugin.setNumber(plugin, name, float(value))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise Error(f"{plugin} has no text option {name}, so {value!r} will not do") from None
    except Exception:  # Gmsh raises no narrower type
        raise Error(f"{plugin} has no number option {name}") from None


def _run(plugin: str, options: Dict[str, Option]) -> Dict[str, float]:
    if stand_in := _stand_in():
        try:
            return stand_in.run(plugin, options)
        except (RuntimeError, TypeError) as error:
            raise Error(str(error)) from None
    try:
        _last_failure()
    except Exception:
        raise Error("Gmsh is not initialized") from None
    _library().wc_gmsh_reset(plugin.encode())
    for name, value in options.items():
        _set(plugin, name, value)
    try:
        gmsh.plugin.run(plugin)
    except Exception:
        if not _last_failure():
            raise
    if _last_failure():
        raise Error(_last_failure())
    return {name[len(_PREFIX):]: float(value)
            for name in gmsh.onelab.getNames(f"^{_PREFIX}")
            for value in gmsh.onelab.getNumber(name)}


def optimize(**options: Option) -> Dict[str, float]:
    """Run Plugin(WellCentered) on the current model; return the figures of `Result.summary`.

    options: the plugin's, such as `MaxAngle` in degrees, `TimeLimit` in seconds and `Groups`.
        Those not given have their defaults. A text option may be a number or a list.
    """
    return _run("WellCentered", options)


def measure(**options: Option) -> Dict[str, float]:
    """Run Plugin(WellCenteredQuality) likewise; return the figures of `Quality.summary`.

    options: the plugin's, such as `Fields` and `Groups`. It makes no view unless one asks for it.
    """
    wants_view = "Fields" in options or "FailingOnly" in options
    summary = _run("WellCenteredQuality", {"CreateView": wants_view, **options})
    # The optimizer's own figures may be left from an earlier run.
    return {name: value for name, value in summary.items()
            if name != "NotWellCenteredBefore" and not name.startswith("Shortest")}
