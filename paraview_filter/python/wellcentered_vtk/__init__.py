"""The WellCentered filters for plain VTK."""
# The wrapped classes look for their bases among the modules that are already loaded.
import vtkmodules.vtkCommonExecutionModel  # noqa: F401

from .vtkFiltersWellCentered import vtkCircumcentricDual, vtkWellCentered, vtkWellCenteredQuality

__all__ = ["vtkCircumcentricDual", "vtkWellCentered", "vtkWellCenteredQuality"]
