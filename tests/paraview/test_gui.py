"""Drives ParaView's GUI, then replays its trace and reloads its state. Needs a display.

The GUI and pvpython import this file for their steps. Screenshots stay in the working folder.
"""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import meshes


def start():
    from paraview import simple, smtrace
    smtrace.start_trace()
    simple.Show(simple.OpenDataFile(meshes.path_of("inclusion")))
    simple.Render()


def pause(picture, next_input):
    from paraview import simple
    if shutil.which("import"):
        subprocess.run(["import", "-window", "root", picture + ".png"], check=True)
    simple.SetActiveSource(simple.FindSource(next_input))


def check():
    from paraview import simple
    sources = {proxy.GetXMLName(): proxy for proxy in simple.GetSources().values()}
    quality = sources["WellCenteredQuality"]
    quality.UpdatePipeline()
    assert sources["WellCentered"].MaxAngle == 82 and "CircumcentricDual" in sources
    assert quality.FieldData["MaxAngle"].GetRange()[1] <= 82
    assert simple.GetColorTransferFunction("HOverR").RGBPoints[0:8:4] == [-0.5, 1e-9]
    charts = [view for view in simple.GetViews() if view.GetXMLName() == "XYBarChartView"]
    bars = simple.GetDisplayProperties(quality[1], charts[0])
    assert bars.Visibility and list(bars.SeriesVisibility) == ["Count"]
    assert not bars.UseIndexForXAxis


def finish():
    from paraview import simple, smtrace
    Path("trace.py").write_text(smtrace.stop_trace())
    check()
    simple.SaveState("state.pvsm")


def main(paraview, pvpython):
    for old in "trace.py", "state.pvsm":
        Path(old).unlink(missing_ok=True)
    Path("start.py").write_text("import test_gui; test_gui.start()\n")
    script = os.path.join(os.path.dirname(os.path.abspath(__file__)), "gui.xml")
    subprocess.run([paraview, "--dr", "--script=start.py", "--test-script=" + script, "--exit"],
                   check=True)
    assert Path("state.pvsm").exists(), "the checks in the GUI failed"
    for step in "exec(open('trace.py').read())", "LoadState('state.pvsm')":
        lines = "from paraview.simple import *", step, "import test_gui", "test_gui.check()"
        Path("step.py").write_text("\n".join(lines) + "\n")
        subprocess.run([pvpython, "--dr", "step.py"], check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
