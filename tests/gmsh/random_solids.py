"""Meshes random solids with Gmsh at its default size, and checks what comes back.

    random_solids.py [COUNT] [--first SEED] [--time-limit SECONDS] [--at-zero SHARE] [--keep FOLDER]

Solids are unions and differences of boxes, cylinders, spheres and cones, with fillets and several
regions. The run fails if one comes back invalid or worse, or too few are fully well-centered.
"""
import argparse
import multiprocessing
import sys
import time
from pathlib import Path

import gmsh
import gmsh_wc
import numpy as np

import judge

MESHING_SECONDS = 10  # OpenCASCADE never finishes some of these operations


def primitive(rng, center, size):
    occ = gmsh.model.occ
    kind = rng.integers(4)
    axis = np.eye(3)[rng.integers(3)] * size * rng.uniform(1.2, 2.4)
    radius = size * rng.uniform(0.5, 0.9)
    if kind == 0:
        sides = size * rng.uniform(1, 2, 3)
        box = occ.addBox(*(center - sides / 2), *sides)
        if rng.uniform() < 0.5:
            edges = [tag for _, tag in occ.getEntities(1)[-12:]]
            return occ.fillet(
                [box], [int(rng.choice(edges))], [sides.min() * rng.uniform(0.1, 0.3)]
            )
        return [(3, box)]
    if kind == 1:
        return [(3, occ.addCylinder(*(center - axis / 2), *axis, radius))]
    if kind == 2:
        return [(3, occ.addSphere(*center, radius))]
    return [(3, occ.addCone(*(center - axis / 2), *axis, radius, radius * rng.choice([0, 0.5])))]


def make_solid(rng):
    occ = gmsh.model.occ
    solid = primitive(rng, np.zeros(3), 1)
    for _ in range(rng.integers(1, 3)):
        tool = primitive(rng, rng.uniform(-0.6, 0.6, 3), rng.uniform(0.4, 0.8))
        solid = (occ.fuse, occ.cut, occ.fragment)[rng.integers(3)](solid, tool)[0]
    occ.synchronize()


def mesh_solid(seed):
    """The mesh, or None if OpenCASCADE or Gmsh fails on the solid."""
    gmsh.initialize([], False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        make_solid(np.random.default_rng(seed))
        gmsh.model.mesh.generate(3)
        mesh = judge.Mesh()
    except Exception:
        return None
    return mesh if mesh.dimension == 3 and not mesh.folds() else None


def try_solid(seed, before, args):
    """The faults, the tetrahedra that are not well-centered, the seconds and the growth."""
    off_geometry, start = judge.off_geometry(), time.perf_counter()
    gmsh_wc.optimize(TimeLimit=args.time_limit, Threads=args.threads)
    seconds, after = time.perf_counter() - start, judge.Mesh()
    faults = judge.faults(before, after, 0.02)
    if judge.off_geometry() > off_geometry + 1e-5:
        faults.append("nodes left the geometry")
    if after.failing() > before.failing():
        faults.append("more tetrahedra fail than before")
    if after.min_angle() < min(10, before.min_angle()) - 1e-3:
        faults.append(f"the least angle fell from {before.min_angle()} to {after.min_angle()}")
    print(
        f"seed {seed}: {before.failing()} of {len(before.cells)} -> {after.failing()} of "
        f"{len(after.cells)} in {seconds:.1f} s",
        *faults,
        sep="\n  ",
        flush=True,
    )
    if args.keep and (faults or after.failing()):
        gmsh.write(str(args.keep / f"solid_{seed}.brep"))
    return faults, after.failing(), seconds, len(after.cells) / len(before.cells)


def examine(seed, args, pipe):
    before = mesh_solid(seed)
    pipe.send(before is not None)
    if before:
        pipe.send(try_solid(seed, before, args))


def result_of(seed, args):
    """None if Gmsh gives no mesh. After a failure it gives no other, so each gets a process."""
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=examine, args=(seed, args, theirs))
    child.start()
    theirs.close()
    is_meshed = False
    try:
        is_meshed = ours.poll(MESHING_SECONDS) and ours.recv()
        return ours.recv() if is_meshed else None
    except EOFError:
        print(f"seed {seed}: crashed in", "the optimizer" if is_meshed else "Gmsh", flush=True)
        return (["crashed"], 1, 0, 1) if is_meshed else None
    finally:
        child.kill()
        child.join()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int, nargs="?", default=4)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--time-limit", type=float, default=0, help="for each optimization")
    parser.add_argument("--threads", type=int, default=0)
    parser.add_argument("--at-zero", type=float, default=0.95, help="the share to ask for")
    parser.add_argument("--keep", type=Path, help="leave the solid of each failure here")
    args = parser.parse_args()
    results, seed = [], args.first
    while len(results) < args.count:
        if result := result_of(seed, args):
            results.append(result)
        seed += 1
    faults, left, seconds, growth = zip(*results)
    invalid, at_zero = sum(map(bool, faults)), left.count(0)
    for name, share in ("Half", 0.5), ("Nine in ten", 0.9):
        print(f"{name} take up to {np.quantile(seconds, share):.1f} s, and up to "
              f"{np.quantile(growth, share):.1f} times the cells")
    print(f"{args.count} solids: {invalid} invalid, {at_zero} fully well-centered")
    return 1 if invalid or at_zero < args.at_zero * args.count else 0


if __name__ == "__main__":
    sys.exit(main())
