"""pvpython paraview_plugin.py MESH.msh: the plugin in Python, which PV_PLUGIN_PATH must lead to."""
import sys

from paraview import servermanager, simple

from wellcentered import Error
from wellcentered.paraview import update


def figure(source, name):
    return source.FieldData[name].GetRange()[0]


reader = simple.GmshMeshReader(FileName=sys.argv[1])
before = update(simple.WellCenteredQuality(Input=reader, Bins=12))
after = update(simple.WellCentered(Input=reader, MaxAngle=80))
assert figure(before, "NotWellCentered") == figure(after, "NotWellCenteredBefore") > 0
assert figure(after, "NotWellCentered") == 0 and "gmsh:physical" in after.CellData.keys()
assert servermanager.Fetch(before, idx=1).GetNumberOfRows() == 12

dual = update(simple.CircumcentricDual(Input=after))
assert dual.CellData["DualMeasure"].GetRange()[0] > 0
assert simple.OutputPort(dual, 3).CellData["HodgeStar"].GetRange()[0] >= 0

try:
    update(
        simple.WellCentered(
            Input=reader, Strict=1, KeepConnectivity=1, KeepBoundary=1, Powers="2", Iterations=0
        )
    )
except Error as error:
    assert "Strict" in str(error)
else:
    sys.exit("Strict did not fail")
print("The plugin works")
