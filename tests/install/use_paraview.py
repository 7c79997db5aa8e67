"""A user's pvpython script."""
from paraview import simple

square = simple.LegacyVTKReader(FileNames=["square.vtk"])
counts = []
for source in (square, simple.WellCentered(Input=square)):
    quality = simple.WellCenteredQuality(Input=source)
    quality.UpdatePipeline()
    counts.append(int(quality.FieldData["NotWellCentered"].GetRange()[0]))
print(*counts, sep=" -> ")
