"""Answers to the names of the compiled plugins, for gmsh_wc in a Gmsh that cannot load them."""
from __future__ import annotations

from typing import Any, Callable, Mapping

from ..options import keyword_of
from . import measure, optimize
from .api import gmsh

_settings: dict[str, dict[str, Any]] = {"WellCentered": {}, "WellCenteredQuality": {}}


def run(plugin: str, options: Mapping[str, Any]) -> dict[str, float]:
    keywords = {keyword_of(name): value for name, value in options.items()}
    if plugin == "WellCentered":
        return optimize(**keywords)
    fields = keywords.pop("fields", "") or "HOverR"
    keywords["threads"] = int(keywords.get("threads", 0))
    return measure(fields=fields if keywords.pop("create_view", True) else (), **keywords)


def _intercept(name: str, ours: Callable[..., Any]) -> None:
    theirs = getattr(gmsh.plugin, name)
    if hasattr(theirs, "is_stand_in"):
        return

    def either(name: str, *arguments: Any, **keywords: Any) -> Any:
        return (ours if name in _settings else theirs)(name, *arguments, **keywords)

    setattr(either, "is_stand_in", True)
    setattr(gmsh.plugin, name, staticmethod(either))


def register() -> None:
    """Makes gmsh.plugin know the two names. Scripts in .geo files cannot see them."""

    def set_option(plugin: str, option: str, value: Any) -> None:
        _settings[plugin][option] = value

    def run_plugin(plugin: str) -> None:
        run(plugin, _settings[plugin])

    for name in "setNumber", "setString":
        _intercept(name, set_option)
    _intercept("run", run_plugin)
