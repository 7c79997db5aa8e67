"""The models on which the search is judged. Each is drawn from its family by a number."""
import gmsh
import numpy as np

import random_domains
import random_solids

occ = gmsh.model.occ
TRIANGLE, TETRAHEDRON = 2, 4


def set_size(size):
    gmsh.option.setNumber("Mesh.MeshSizeMax", size)


def planar(rng):
    """Polygons with holes, notches, regions and cracks."""
    random_domains.make_domain(rng)
    return 2, {}


def cracked(rng):
    """A square with fractures that cross at small angles, or end just short of each other."""
    lines = []
    for _ in range(2):
        a, b = rng.uniform(0.1, 0.9, (2, 2))
        nudge = 10 ** rng.uniform(-2.2, -1.5) * rng.choice([-1, 1], 2)
        for ends in (a, b), (a + nudge, rng.choice([b - nudge, rng.uniform(0.1, 0.9, 2)])):
            lines.append((1, occ.addLine(*(occ.addPoint(*end, 0) for end in ends))))
    occ.fragment([(2, occ.addRectangle(0, 0, 0, 1, 1))], lines)
    set_size(0.12)
    return 2, {}


def surface(rng):
    """The faces of a random solid."""
    random_solids.make_solid(rng)
    gmsh.option.setNumber("Mesh.Algorithm", rng.choice([1, 5, 6]))
    return 2, {}


def fine(rng):
    """A box, ball, cylinder or cone, with about ten cells across."""
    random_solids.primitive(rng, np.zeros(3), 1)
    set_size(rng.uniform(0.15, 0.2))
    return 3, {}


def coarse(rng):
    """Unions and differences of those, at Gmsh's default size."""
    random_solids.make_solid(rng)
    return 3, {}


def drilled(rng):
    """A block with a boss and small holes, of which Gmsh's default size shows only a few facets."""
    height = rng.uniform(0.5, 1.2)
    body = occ.fuse([(3, occ.addBox(0, 0, 0, 4, 3, height))],
                    [(3, occ.addCylinder(1.2, 1.5, 0, 0, 0, height + 0.5, 0.7))])[0]
    holes = [(3, occ.addCylinder(x, y, -1, 0, 0, 4, rng.uniform(0.1, most)))
             for x, y, most in ((1.2, 1.5, 0.5), (3.1, rng.uniform(0.6, 2.4), 0.3))]
    occ.cut(body, holes)
    set_size(1)
    return 3, {}


def wedge(rng):
    """A layer that thins to nothing at 5 to 20 degrees, on a block."""
    height = 2 * np.tan(np.radians(rng.uniform(5, 20)))
    occ.fragment([(3, occ.addBox(0, -0.6, 0, 2.5, 0.6, 1.2))],
                 [(3, occ.addWedge(0, 0, 0, 2, height, 1.2, -1, 0))])
    set_size(0.3)
    return 3, {}


def thin(rng):
    """A plate or a tube whose wall is 3 to 8 times thinner than the cells are long."""
    wall = 0.4 / rng.uniform(3, 8)
    if rng.uniform() < 0.5:
        occ.addBox(0, 0, 0, 2, 1.5, wall)
    else:
        occ.cut(*([(3, occ.addCylinder(0, 0, 0, 0, 0, 0.8, r))] for r in (0.7, 0.7 - wall)))
    set_size(0.4)
    return 3, {}


def tangent(rng):
    """A bore or a cavity that misses a face of a block by 3 to 15% of a cell."""
    gap, radius = 0.4 * 10 ** rng.uniform(-1.5, -0.8), rng.uniform(0.3, 0.5)
    tool = (occ.addCylinder(1, gap + radius, -1, 0, 0, 3, radius) if rng.uniform() < 0.5
            else occ.addSphere(1, gap + radius, 0.7, radius))
    occ.cut([(3, occ.addBox(0, 0, 0, 2, 1.4, 1.4))], [(3, tool)])
    set_size(0.4)
    return 3, {}


def wire(rng):
    """A bent rod with only three to five edges round it."""
    occ.addTorus(0, 0, 0, 1, rng.uniform(0.1, 0.16), -1, rng.uniform(2, 4))
    set_size(0.3)
    return 3, {}


def sheets(rng):
    """One to three askew layers, 15 to 300 times thinner than the cells are long, with any outline
    and perhaps a hole."""
    angles = 2 * np.pi * (np.arange(6) + rng.uniform(-0.3, 0.3, 6)) / 6
    corners = [occ.addPoint(r * np.cos(a), r * np.sin(a), 0)
               for a, r in zip(angles, rng.uniform(0.7, 1.3, 6))]
    loop = occ.addCurveLoop([occ.addLine(corners[i - 1], corners[i]) for i in range(6)])
    faces = [(2, occ.addPlaneSurface([loop]))]
    if rng.uniform() < 0.5:
        faces = occ.cut(faces, [(2, occ.addDisk(0, 0, 0, 0.3, 0.3))])[0]
    thickness = 0.2 / 10 ** rng.uniform(1.2, 2.5)
    for _ in range(rng.integers(1, 4)):
        faces = occ.extrude(faces, 0, 0, thickness * rng.uniform(0.8, 1.2))[:1]
    occ.rotate(occ.getEntities(3), 0, 0, 0, *rng.normal(size=3), rng.uniform(0, np.pi))
    set_size(0.2)
    return 3, {}


def stricter(rng):
    """Simple shapes with a goal beyond the default."""
    options = rng.choice([{"MaxAngle": 77}, {"Margin": 0.04}, {"Complete": 1}])
    random_solids.primitive(rng, np.zeros(3), 1)
    set_size(0.12 if "MaxAngle" in options else 0.28)
    return 2 if "MaxAngle" in options else 3, options


def ribbed(rng):
    """A block with a thin rib and a narrow step, far smaller than Gmsh's default size."""
    rib, step = rng.uniform(0.05, 0.09, 2)
    occ.fuse([(3, occ.addBox(0, 0, 0, 3, 2, 1))],
             [(3, occ.addBox(rng.uniform(0.8, 2), 0.3, 1, rib, 1.4, 0.7)),
              (3, occ.addBox(3, 0, 0, step, 2, 1 - step))])
    set_size(0.8)
    return 3, {}


def jagged(rng):
    """A cube whose cells are put in two regions by their centroids, as from an image."""
    occ.addBox(0, 0, 0, 1, 1, 1)
    occ.synchronize()
    set_size(0.35)
    gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    gmsh.model.mesh.generate(3)
    tags, points, _ = gmsh.model.mesh.getNodes()
    cells = np.reshape(gmsh.model.mesh.getElementsByType(TETRAHEDRON)[1], (-1, 4))
    centroids = np.reshape(gmsh.model.mesh.getBarycenters(TETRAHEDRON, -1, False, True), (-1, 3))
    is_above = (centroids - 0.5) @ rng.normal(size=3) > 0
    gmsh.model.add("regions")
    regions = [gmsh.model.addDiscreteEntity(3) for _ in range(2)]
    gmsh.model.mesh.addNodes(3, regions[0], tags, points)
    for region, chosen in zip(regions, (is_above, ~is_above)):
        gmsh.model.mesh.addElementsByType(region, TETRAHEDRON, [], cells[chosen].ravel())
    return 0, {}


def faceted(rng):
    """A closed cylinder of long facets with no CAD, as from an STL file."""
    sides = rng.integers(12, 30)
    angles, height = 2 * np.pi * np.arange(sides) / sides, rng.uniform(1.5, 3)
    points = [(np.cos(a), np.sin(a), z) for z in (0, height) for a in angles]
    points += [(0, 0, 0), (0, 0, height)]
    triangles = []
    for a, b in zip(range(sides), np.roll(range(sides), -1)):
        triangles += [(a, b, b + sides), (a, b + sides, a + sides), (b, a, 2 * sides),
                      (a + sides, b + sides, 2 * sides + 1)]
    face = gmsh.model.addDiscreteEntity(2)
    gmsh.model.mesh.addNodes(2, face, np.arange(len(points)) + 1, np.ravel(points))
    gmsh.model.mesh.addElementsByType(face, TRIANGLE, [], np.ravel(triangles) + 1)
    return 0, {}


def large(rng):
    """A ball of about 80,000 cells."""
    occ.addSphere(0, 0, 0, 1)
    set_size(rng.uniform(0.06, 0.064))
    return 3, {}


def lattice(rng):
    """A structured grid of about 60,000 cells, which is cured by shifting all its vertices."""
    occ.addBox(0, 0, 0, *rng.uniform(0.95, 1.05, 3))
    occ.synchronize()
    for _, curve in gmsh.model.getEntities(1):
        gmsh.model.mesh.setTransfiniteCurve(curve, 23)
    for _, face in gmsh.model.getEntities(2):
        gmsh.model.mesh.setTransfiniteSurface(face)
    gmsh.model.mesh.setTransfiniteVolume(1)
    return 3, {}


def machined(rng):
    """A block with rounded edges, a shallow pocket, and bores with narrow countersinks."""
    height, depth, bevel = rng.uniform(0.8, 1.2), *rng.uniform(0.03, 0.07, 2)
    block = occ.addBox(0, 0, 0, 3, 2, height)
    rim = [tag for _, tag in occ.getEntitiesInBoundingBox(-1, -1, height - 0.1, 4, 3, 2, 1)]
    body = occ.fillet([block], rim[:rng.integers(1, 4)], [rng.uniform(0.06, 0.15)])
    tools = [occ.addBox(rng.uniform(0.3, 0.6), 0.5, height - depth, 0.8, 1, 1)]
    for y in 0.6, 1.4:
        x, radius = rng.uniform(2, 2.4), rng.uniform(0.15, 0.25)
        tools += [occ.addCylinder(x, y, -1, 0, 0, 3, radius),
                  occ.addCone(x, y, -bevel, 0, 0, 3 * bevel, radius + 2 * bevel, radius - bevel)]
    occ.cut(body, [(3, tool) for tool in tools])
    set_size(0.5)
    return 3, {}


def cusp(rng):
    """A fillet on a plate, as a region of its own. Its two faces are tangent along a line."""
    radius = rng.uniform(1, 1.3)
    fillet = occ.cut([(3, occ.addBox(0, -1, 0.6, 0.8, 2, 0.5))],
                     [(3, occ.addCylinder(0, -1, 0.6 + radius, 0, 2, 0, radius))])[0]
    occ.fragment([(3, occ.addBox(-1, -1, 0, 2, 2, 0.6))], fillet)
    set_size(0.6)
    return 3, {}


def complete(rng):
    """A block with a bore or a cavity close to a face, whose faces must be acute too."""
    return tangent(rng)[0], {"Complete": 1}


def capped(rng):
    """A thin tube that may not have the cells that it needs."""
    wall = rng.uniform(0.008, 0.012)
    occ.cut(*([(3, occ.addCylinder(0, 0, 0, 0, 0, 0.8, r))] for r in (0.7, 0.7 - wall)))
    set_size(0.2)
    return 3, {"MaxGrowth": 2}


# Triangles cost little, so there are more of them.
USUAL = {planar: 8, cracked: 4, surface: 6, fine: 3, coarse: 8, drilled: 4, wedge: 4, thin: 4,
         tangent: 4, stricter: 5, wire: 3, sheets: 4}
# Most of these cost far more. They serve only to judge the mechanisms that are meant for them.
SPECIAL = {ribbed: 4, jagged: 4, large: 3, machined: 8, capped: 2, faceted: 6, lattice: 3,
           complete: 8, cusp: 4}
FAMILIES = {**USUAL, **SPECIAL}


def names(families):
    return [f"{family.__name__}-{n}" for family in families for n in range(FAMILIES[family])]


def mesh(name):
    """Meshes the model "family-number" in Gmsh, and returns the optimizer's options for it."""
    family, number = name.split("-")
    index, make = next(pair for pair in enumerate(FAMILIES) if pair[1].__name__ == family)
    dimension, options = make(np.random.default_rng([index, int(number)]))
    if dimension > 0:  # or the family has made the mesh
        occ.synchronize()
        gmsh.model.mesh.generate(dimension)
    return options
