"""Runs the command, with no option but one thread, on generated CAD parts."""
import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gmsh
import numpy as np

import population

occ = gmsh.model.occ
SECONDS = 120  # the time limit of each search


def sleeve(rng):
    """A thin tube on a plate, whose two walls cross at Gmsh's default size."""
    inner = [(3, occ.addCylinder(0, 0, 0, 0, 0, rng.uniform(1, 3), rng.uniform(0.9, 0.94)))]
    occ.rotate(inner, 0, 0, 0, 0, 0, 1, rng.uniform(0.3, 0.6))
    occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, 1, 1))], inner)
    occ.addBox(-15, -15, -3, 30, 30, 2)


def rod(rng):
    """So long that Gmsh's default size gives it a flat skin."""
    occ.addCylinder(0, 0, 0, rng.uniform(20, 50), 0, 0, 0.5)


def filleted(rng):
    """A bored block with a small radius on each edge."""
    block = occ.addBox(0, 0, 0, *rng.uniform(2, 4, 2), rng.uniform(0.8, 1.5))
    body = occ.fillet([block], [tag for _, tag in occ.getEntities(1)], [rng.uniform(0.08, 0.2)])
    occ.cut(body, [(3, occ.addCylinder(1, 1, -1, 0, 0, 4, rng.uniform(0.15, 0.5)))])


def sheet(rng):
    """A plate 100 to 300 times as wide as it is thick, askew to the axes."""
    width = rng.uniform(100, 300)
    occ.rotate([(3, occ.addBox(0, 0, 0, width, width, 1))], 0, 0, 0, *rng.normal(size=3), 1)


FAMILIES = [population.coarse, population.drilled, population.thin, population.tangent,
            population.wedge, filleted, sleeve, rod, sheet]


def write_part(family, number, path):
    gmsh.clear()
    family(np.random.default_rng([FAMILIES.index(family), number]))
    occ.synchronize()
    gmsh.write(str(path))


def run(path, is_plain):
    """The cells that are left and all cells, or None if it fails; and the processor's seconds."""
    source, report = path.with_suffix(".geo"), path.with_suffix(".json")
    source.write_text(f'Merge "{path.name}";\n' + "Mesh 3;\n" * is_plain)
    process = subprocess.Popen(
        [sys.executable, "-m", "wellcentered", source, path.with_suffix(".msh"), "--threads", "1",
         "--time-limit", str(SECONDS), "--report", report],
        stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    summary = None if status else json.loads(report.read_text())["summary"]
    return summary, usage.ru_utime + usage.ru_stime


def row(title, runs):
    made = [summary for summary, _ in runs if summary]
    solved = sum(summary["NotWellCentered"] + summary["NegativeCouplings"] == 0 for summary in made)
    seconds, cells = [seconds for _, seconds in runs], [summary["Cells"] for summary in made] or [0]
    return (f"| {title} | {solved} of {len(runs)} | {np.median(seconds):.1f}, {max(seconds):.1f} | "
            f"{np.median(cells):,.0f}, {max(cells):,} |")


def main():
    parser = argparse.ArgumentParser(prog="./run bench cad", description=__doc__)
    parser.add_argument("--count", type=int, default=3, help="parts of each family")
    parser.add_argument("--plain", action="store_true", help="start from Gmsh's own mesh")
    args = parser.parse_args()
    gmsh.initialize([], False)
    gmsh.option.setNumber("General.Terminal", 0)
    print(f"Gmsh {gmsh.__version__}\n")
    print("| Parts | Solved | Seconds: median, most | Cells: median, most |\n" + "|---" * 4 + "|")
    everything = []
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        for family in FAMILIES:
            paths = [Path(folder, f"{family.__name__}-{n}.brep") for n in range(args.count)]
            for number, path in enumerate(paths):
                write_part(family, number, path)
            runs = list(pool.map(lambda path: run(path, args.plain), paths))
            print(row(family.__name__, runs), flush=True)
            everything += runs
    print(row("All", everything))


if __name__ == "__main__":
    main()
