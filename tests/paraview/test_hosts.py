"""Gmsh and ParaView give the same numbers on the same mesh."""
import os
import re
import subprocess
import tempfile
import unittest

from numpy.testing import assert_allclose
from paraview import simple

import meshes

PUBLISHED_METHOD = {"KeepConnectivity": 1, "KeepBoundary": 1, "Powers": "4"}


def in_paraview(path, options):
    source = simple.OpenDataFile(path)
    if options:
        source = simple.WellCentered(Input=source, **options)
    quality = simple.WellCenteredQuality(Input=source)
    quality.UpdatePipeline()
    return meshes.figures(quality.GetClientSideObject().GetOutputDataObject(0))


def in_gmsh(path, options, names):
    lines = [f'Merge "{path}";']
    if options:
        lines += [f"Plugin(WellCentered).{name} = {value!r};".replace("'", '"')
                  for name, value in options.items()] + ["Plugin(WellCentered).Run;"]
    lines.append("Plugin(WellCenteredQuality).Run;")
    lines += [f'Printf("figure {name} %.17g", GetNumber("WellCentered/{name}"));' for name in names]
    with tempfile.TemporaryDirectory() as folder:
        with open(os.path.join(folder, "run.geo"), "w") as script:
            script.write("\n".join(lines) + "\n")
        log = subprocess.run([os.environ["WC_GMSH_WC"], "run.geo", "-parse_and_exit"], cwd=folder,
                             check=True, capture_output=True, text=True).stdout
    return {name: float(value) for name, value in re.findall(r"figure (\w+) (\S+)", log)}


class Hosts(unittest.TestCase):
    def compare(self, name, options, names=None, tolerance=1e-12):
        ours = in_paraview(meshes.path_of(name), options)
        names = names or list(ours)
        theirs = in_gmsh(meshes.path_of(name), options, names)
        for figure in names:
            assert_allclose(ours[figure], theirs[figure], rtol=tolerance, err_msg=figure)

    def test_measuring(self):
        self.compare("ball", None)
        self.compare("plate", None)

    def test_the_published_method(self):
        self.compare("plate", PUBLISHED_METHOD, ["Cells", "NotWellCentered", "Ep", "MaxAngle"],
                     1e-6)

    def test_the_repair(self):
        self.compare("plate", {"MaxAngle": 84}, ["Cells", "NotWellCentered", "Ep", "MaxAngle"],
                     1e-6)


if __name__ == "__main__":
    unittest.main()
