"""Optimizes every 3D model of Debian's gmsh-doc that meshes in a minute, and judges the result.

    ./run bench gmsh-doc        or        gmsh_doc.py [--time-limit SECONDS] [NAME ...]
"""
import argparse
import gzip
import multiprocessing
import os
import re
import runpy
import shutil
import sys
import tempfile
import time
from pathlib import Path

import gmsh
import gmsh_wc
import numpy as np

import judge

DOCS = Path("/usr/share/doc/gmsh-doc/doc/gmsh")
MESHING_SECONDS = 60
SIZE_TOLERANCE = 0.02
# Scripts that start other programs or wait for a user are no models.
INTERACTIVE = re.compile(r"SystemCall|OnelabRun|onelab\.run|subprocess|fltk\.(initialize|wait)|"
                         r"GetValue|GetStringValue")
ROW = "| {:44} | {:>16} | {:>16} | {:>7} | {} |"


def unpack(folder):
    shutil.copytree(DOCS, folder, dirs_exist_ok=True)
    for packed in list(folder.rglob("*.gz")):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    # The Python tutorials t1, t2, ... repeat the .geo ones.
    scripts = [*folder.rglob("*.geo"), *folder.glob("demos/api/*.py"),
               *folder.glob("tutorial/python/x*.py")]
    return sorted(s for s in scripts if not INTERACTIVE.search(s.read_text(errors="replace")))


def load(script):
    """Leaves the script's model in Gmsh, meshed. Returns whether it has tetrahedra."""
    os.chdir(script.parent)
    if script.suffix == ".geo":
        gmsh.initialize([], False)
        gmsh.open(script.name)
    else:
        sys.argv = [script.name, "-nopopup"]
        gmsh.finalize = gmsh.fltk.run = lambda: None
        runpy.run_path(script.name, run_name="__main__")
    if gmsh.model.getEntities(3) and not len(gmsh.model.mesh.getElementTypes(3)):
        gmsh.model.mesh.generate(3)
    return any(gmsh.model.mesh.getElementProperties(kind)[0].startswith("Tetrahedron")
               for kind in gmsh.model.mesh.getElementTypes(3))


def model_flaws(mesh):
    extent = np.ptp(mesh.points, axis=0).max()
    return {"nodes left the geometry": judge.off_geometry() / extent,
            "nodes are on the wrong entity": judge.misplaced_nodes(),
            "periodic nodes do not match": judge.periodic_gap(mesh) / extent}


def refined_sizes():
    """Nearer to those of the CAD, on which Gmsh puts the nodes that it adds. It spoils the mesh."""
    gmsh.model.mesh.refine()
    return judge.Mesh().sizes()


def examine(script, time_limit, pipe):
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    try:
        pipe.send("3D" if load(script) else "no tetrahedra")
    except (Exception, SystemExit):
        pipe.send("Gmsh fails on it")
    if not pipe.recv():
        return
    before = judge.Mesh()
    flaws, start = model_flaws(before), time.perf_counter()
    try:
        gmsh_wc.optimize(TimeLimit=time_limit)
        faults = []
    except gmsh_wc.Error as error:
        faults = [f"refused: {error}"]
    seconds, after = time.perf_counter() - start, judge.Mesh()
    faults += [name for name, value in model_flaws(after).items() if value > flaws[name] + 1e-6]
    if judge.faults(before, after, SIZE_TOLERANCE):
        faults += judge.faults(before, after, SIZE_TOLERANCE, refined_sizes())
    pipe.send([f"{mesh.failing()} of {len(mesh.cells)}" for mesh in (before, after)]
              + [f"{seconds:.1f}", "; ".join(faults) or "valid"])


def row_of(script, time_limit):
    """The cells of the script's row, or why it has none."""
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=examine,
                                                        args=(script, time_limit, theirs))
    child.start()
    theirs.close()
    state = "Gmsh fails on it"
    try:
        state = ours.recv() if ours.poll(MESHING_SECONDS) else "takes over a minute"
        if state != "3D":
            return state
        ours.send(True)
        return ours.recv()
    except EOFError:
        return ["", "", "", "CRASHED"] if state == "3D" else state
    finally:
        child.kill()
        child.join()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="file names; all by default")
    parser.add_argument("--time-limit", type=float, default=60, help="for each optimization")
    args = parser.parse_args()
    print(ROW.format("Model", "Failing before", "Failing after", "Seconds", "Result"))
    print(ROW.format(*["---"] * 5), flush=True)
    results, left_out, at_zero = [], {}, 0
    with tempfile.TemporaryDirectory() as folder:
        for script in unpack(Path(folder)):
            if args.names and script.name not in args.names:
                continue
            row = row_of(script, args.time_limit)
            if isinstance(row, str):
                left_out.setdefault(row, []).append(script.name)
                continue
            print(ROW.format(str(script.relative_to(folder)), *row), flush=True)
            results.append(row[-1])
            at_zero += row[1].startswith("0 ")
    print(f"\n{results.count('valid')} of {len(results)} valid, {at_zero} with no failing cell.")
    for reason, names in left_out.items():
        print(f"Left out, {reason}:", len(names) if reason == "no tetrahedra" else ", ".join(names))
    return 0 if results and set(results) == {"valid"} else 1


if __name__ == "__main__":
    sys.exit(main())
