"""Make a mesh well-centered from Gmsh's Python API."""
from pathlib import Path

import gmsh
import gmsh_wc

gmsh.initialize()
gmsh.open(str(Path(__file__).with_name("plate.geo")))
gmsh.model.mesh.generate(2)

before = gmsh_wc.measure()
after = gmsh_wc.optimize(MaxAngle=80)
for name, summary in (("before", before), ("after", after)):
    print(f"{name}: {summary['NotWellCentered']:.0f} of {summary['Cells']:.0f} triangles are not "
          f"acute; the largest angle is {summary['MaxAngle']:.1f}")

gmsh.write("plate.msh")
gmsh.finalize()
