"""A faulted aquifer whose heads are known, for the tests of grids."""

import numpy as np

from support import ROOT

PLANE = (ROOT / "python/examples/aquifer.geo").read_text()
LAYERED = PLANE.split("Physical")[0] + """
a[] = Extrude {0, 0, 30} {Surface{1, 2}; Layers{{1, 2}, {0.2, 1}}; Recombine;};
Physical Volume("sand") = {a[1]}; Physical Volume("silt") = {a[7]};
Physical Surface("rim") = CombinedBoundary{Volume{:};};
Physical Surface("rim") -= {1, 2, a[0], a[6]};
Physical Surface("top") = {a[0], a[6]}; Physical Surface("fault") = {a[3]};
Physical Point("well") = {7};
"""


def across(places):
    """The signed distance from the fault."""
    return (places[:, :2] - [500, 0]) @ [3, -1] / np.sqrt(10)


def heads(places, contrast):
    """A steady flow across and along the fault, where sand is `contrast` times as conductive."""
    along, normal = places[:, :2] @ [1, 3] / 1000, across(places) / 100
    return 50 + along + normal / np.where(normal < 0, contrast, 1)
