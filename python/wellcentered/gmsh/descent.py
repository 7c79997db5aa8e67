"""Finds the nearest point of a surface from a guess of its parameters."""

from __future__ import annotations

import ctypes
import math
from typing import Any, Sequence

from .api import gmsh

_STEPS = 20
_CONVERGED = 1e-7  # of an element; the last step then leaves far less


class Descent:
    """Gauss-Newton through Gmsh's C API, in plain floats: NumPy would take ten times as long."""

    def __init__(self, surface: int) -> None:
        self.surface = surface
        bounds = gmsh.model.getParametrizationBounds(2, surface)
        self.low, self.high = ([float(bound) for bound in pair] for pair in bounds)
        self.at, self.error = (ctypes.c_double * 2)(), ctypes.c_int()
        self.values = ctypes.POINTER(ctypes.c_double)()
        results = self.values, ctypes.c_size_t(), self.error
        self.arguments = 2, surface, self.at, ctypes.c_size_t(2), *map(ctypes.byref, results)

    def _ask(self, function: Any, count: int) -> list[float]:
        function(*self.arguments)
        if self.error.value:
            return [math.nan] * count
        values = self.values[:count]
        gmsh.lib.gmshFree(self.values)
        return list(values)

    def __call__(
        self, point: Sequence[float], u: float, v: float, size: float
    ) -> tuple[list[float], bool]:
        """Returns where it ends, and whether that is a foot of the point within the bounds."""
        for _ in range(_STEPS):
            self.at[0], self.at[1] = u, v
            x, y, z = foot = self._ask(gmsh.lib.gmshModelGetValue, 3)
            ux, uy, uz, vx, vy, vz = self._ask(gmsh.lib.gmshModelGetDerivative, 6)
            dx, dy, dz = point[0] - x, point[1] - y, point[2] - z
            uu, vv = ux * ux + uy * uy + uz * uz, vx * vx + vy * vy + vz * vz
            uv = ux * vx + uy * vy + uz * vz
            along_u, along_v = dx * ux + dy * uy + dz * uz, dx * vx + dy * vy + dz * vz
            determinant = uu * vv - uv * uv
            if not determinant > 0:
                break
            du = (vv * along_u - uv * along_v) / determinant
            dv = (uu * along_v - uv * along_u) / determinant
            if du * along_u + dv * along_v < (_CONVERGED * size) ** 2:
                return [x + du * ux + dv * vx, y + du * uy + dv * vy, z + du * uz + dv * vz], True
            last = u, v
            u = min(max(u + du, self.low[0]), self.high[0])
            v = min(max(v + dv, self.low[1]), self.high[1])
            if (u, v) == last:
                break
        return foot, False
