"""A user's script in plain Python."""
from vtkmodules.vtkIOLegacy import vtkPolyDataReader
from wellcentered_vtk import vtkWellCentered, vtkWellCenteredQuality

square = vtkPolyDataReader()
square.SetFileName("square.vtk")
optimizer = vtkWellCentered()
optimizer.SetInputConnection(square.GetOutputPort())
counts = []
for source in (square, optimizer):
    quality = vtkWellCenteredQuality()
    quality.SetInputConnection(source.GetOutputPort())
    quality.Update()
    summary = quality.GetOutputDataObject(0).GetFieldData()
    counts.append(int(summary.GetArray("NotWellCentered").GetTuple1(0)))
print(*counts, sep=" -> ")
