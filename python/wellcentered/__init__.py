"""Makes triangle and tetrahedral meshes well-centered: every cell contains its circumcenter.

`optimize`, `measure` and `dual` take arrays, or a meshio or PyVista mesh. `wellcentered.gmsh` works
on Gmsh's current model.
"""
from ._library import Error, StrictError, version
from .api import Result, dual, measure, optimize
from .duals import Dual
from .quality import Quality

__version__ = version()
__all__ = ["Dual", "Error", "Quality", "Result", "StrictError", "dual", "measure", "optimize"]
