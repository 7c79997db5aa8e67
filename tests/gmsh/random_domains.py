"""Meshes random planar domains with Gmsh, and checks that they come back valid and acute.

    random_domains.py [COUNT] [--first SEED] [--keep FOLDER]

Domains have holes, sharp corners, inner segments and several regions. The run fails if one comes
back invalid, or if more than 0.5% keep a triangle that is not acute.
"""
import argparse
import sys
from pathlib import Path

import gmsh
import gmsh_wc
import numpy as np

import judge

ALLOWED_SHARE = 0.005


def polygon(rng, center, radius):
    """A star-shaped polygon; deep notches and close directions make sharp corners."""
    count = rng.integers(3, 13)
    turns = (np.arange(count) + rng.uniform(0, 0.9 if count > 4 else 0.4, count)) / count
    angles = 2 * np.pi * (turns + rng.uniform())
    radii = radius * rng.uniform(rng.choice([0.15, 0.5, 0.9]), 1, count)
    occ = gmsh.model.occ
    points = [occ.addPoint(center[0] + r * np.cos(a), center[1] + r * np.sin(a), 0)
              for a, r in zip(angles, radii)]
    lines = [occ.addLine(a, b) for a, b in zip(points, points[1:] + points[:1])]
    return 2, occ.addPlaneSurface([occ.addCurveLoop(lines)])


def make_domain(rng):
    occ = gmsh.model.occ
    regions = [polygon(rng, (0, 0), 1)]
    for _ in range(rng.integers(0, 3)):
        regions = occ.cut(regions, [polygon(rng, rng.uniform(-0.6, 0.6, 2), 0.15)])[0] or [
            polygon(rng, (0, 0), 1)]
    tools = [polygon(rng, rng.uniform(-0.5, 0.5, 2), 0.4) for _ in range(rng.integers(0, 3))]
    for _ in range(rng.integers(0, 4)):
        ends = [occ.addPoint(*rng.uniform(-0.7, 0.7, 2), 0) for _ in range(2)]
        tools.append((1, occ.addLine(*ends)))
    if tools:
        occ.fragment(regions, tools)
    occ.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMax", rng.uniform(0.04, 0.2))
    gmsh.option.setNumber("Mesh.Algorithm", rng.choice([1, 5, 6]))
    gmsh.option.setNumber("Mesh.Smoothing", rng.integers(0, 2))


def try_domain(seed, keep):
    """Returns the faults, and how many triangles are not acute."""
    gmsh.clear()
    make_domain(np.random.default_rng(seed))
    gmsh.model.mesh.generate(2)
    before = judge.Mesh()
    kept = keep / f"domain_{seed}.msh" if keep else None
    if kept:
        gmsh.write(str(kept))
    gmsh.logger.start()
    try:
        gmsh_wc.optimize()
    except gmsh_wc.Error:
        pass  # it is in the log
    log = [line for line in gmsh.logger.get() if not line.startswith("Info")]
    gmsh.logger.stop()
    after = judge.Mesh()
    faults = judge.faults(before, after, 1e-9) + [line for line in log if line.startswith("Error")]
    if judge.off_geometry() > 1e-6:
        faults.append("nodes left the geometry")
    if after.failing() > before.failing():
        faults.append("more triangles fail than before")
    if faults or after.failing():
        print(f"seed {seed}: {before.failing()} of {len(before.cells)} -> {after.failing()} of "
              f"{len(after.cells)}", *faults, *log, sep="\n  ", flush=True)
    elif kept:
        kept.unlink()
    return faults, after.failing()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int, nargs="?", default=30)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--keep", type=Path, help="leave the input of each failure here")
    args = parser.parse_args()
    gmsh.initialize([], False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.Binary", 1)
    results = [try_domain(args.first + i, args.keep) for i in range(args.count)]
    invalid = sum(bool(faults) for faults, _ in results)
    obtuse = sum(left > 0 for _, left in results)
    print(f"{args.count} domains: {invalid} invalid, {args.count - obtuse} fully acute")
    return 1 if invalid or obtuse > ALLOWED_SHARE * args.count else 0


if __name__ == "__main__":
    sys.exit(main())
