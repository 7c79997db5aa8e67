"""The ParaView plugin in Python, its installation, and a check for scripts."""
from __future__ import annotations

import shutil
import tempfile
from pathlib import Path
from typing import Any

from .._library import Error

_NAME = "WellCenteredPython"


def install(folder: str | Path) -> Path:
    """Copies the plugin to a folder for PV_PLUGIN_PATH, and returns the file for ParaView to load.

    ParaView has a Python of its own, so the package goes along, out of sight of its search.
    """
    package, target = Path(__file__).resolve().parents[1], Path(folder).resolve()
    library = target / f".{_NAME}"
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target) as scratch:
        shutil.copytree(
            package,
            Path(scratch, "new", package.name),
            ignore=shutil.ignore_patterns("__pycache__"),
        )
        if library.exists():
            library.rename(Path(scratch, "old"))
        Path(scratch, "new").rename(library)
    return Path(shutil.copyfile(package / "paraview/plugin.py", target / f"{_NAME}.py"))


def update(source: Any) -> Any:
    """Updates one of the three filters, compiled or not, and raises if it failed; pvpython would
    carry on and exit with 0. Returns the filter."""
    source.UpdatePipeline()
    output = (
        source.GetClientSideObject().GetOutputDataObject(0)
        if source.GetClientSideObject()
        else None
    )
    failure = output.GetFieldData().GetAbstractArray("Error") if output else None
    if failure:
        raise Error(failure.GetValue(0))
    if "Error" in source.FieldData.keys() or source.GetDataInformation().GetNumberOfCells() == 0:
        raise Error(f"{source.GetXMLName()} failed; the cause is in the log")
    return source
