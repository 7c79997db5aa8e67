"""WellCentered's plugins for Gmsh's Python API.

    gmsh.initialize()
    gmsh_wc.register()
    gmsh.plugin.run("WellCentered")     # or gmsh_wc.optimize(MaxAngle=80)
"""
import ctypes
from pathlib import Path
from typing import Dict, Union

import gmsh

__all__ = ["Error", "measure", "optimize", "register"]

# CMake writes the way from the installed module to the library here.
_LIBRARY = "@WC_LIBRARY_FROM_MODULE@"
_PREFIX = "WellCentered/"

Option = Union[float, str]


class Error(RuntimeError):
    """A plugin failed, and left the mesh as it was."""


def _library() -> ctypes.CDLL:
    library = ctypes.CDLL(str(Path(__file__).resolve().parent / _LIBRARY))
    ours, theirs = (ctypes.cast(each.gmshInitialize, ctypes.c_void_p).value
                    for each in (library, gmsh.lib))
    if ours != theirs:
        raise Error(f"{gmsh.__file__} uses another Gmsh library than the plugin was built for")
    return library


def register() -> None:
    """Add Plugin(WellCentered) and Plugin(WellCenteredQuality) to Gmsh.

    gmsh.finalize() removes them, so call this again after the next gmsh.initialize().
    """
    _library().wc_gmsh_register()


def _last_failure() -> str:
    return "".join(gmsh.onelab.getString(_PREFIX + "Error"))


def _run(plugin: str, options: Dict[str, Option]) -> Dict[str, float]:
    _library().wc_gmsh_reset(plugin.encode())
    for name, value in options.items():
        try:
            if isinstance(value, str):
                gmsh.plugin.setString(plugin, name, value)
            else:
                gmsh.plugin.setNumber(plugin, name, float(value))
        except Exception:  # Gmsh raises no narrower type
            kind = "text" if isinstance(value, str) else "number"
            raise Error(f"{plugin} has no {kind} option {name}") from None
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
    """Run Plugin(WellCentered), with defaults for the options not given; return its summary."""
    return _run("WellCentered", options)


def measure(**options: Option) -> Dict[str, float]:
    """Run Plugin(WellCenteredQuality) likewise. It makes no view unless an option asks for one."""
    wants_view = "Fields" in options or "FailingOnly" in options
    summary = _run("WellCenteredQuality", {"CreateView": wants_view, **options})
    summary.pop("NotWellCenteredBefore", None)
    return summary
