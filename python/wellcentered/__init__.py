"""Makes triangle and tetrahedral meshes well-centered: every cell contains its circumcenter.

`optimize`, `measure`, `dual` and `grid` take arrays, or a meshio or PyVista mesh.
`wellcentered.gmsh` works on Gmsh's current model.
"""
from ._library import Error, StrictError, version
from .api import Result, dual, grid, measure, optimize
from .duals import Dual
from .grids import Grid
from .places import Place
from .quality import Quality

__version__ = version()
__all__ = ["Dual", "Error", "Grid", "Place", "Quality", "Result", "StrictError"]
__all__ += ["dual", "grid", "measure", "optimize"]
