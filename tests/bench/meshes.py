"""Runs the plugin and its peers on one mesh, and prints a table. run.py calls this."""
import ctypes
import hashlib
import json
import multiprocessing
import os
import subprocess
import sys
import time
from pathlib import Path

import gmsh
import gmsh_wc

import peers

REPEATS = 3  # of the plugin, whose quickest run counts
MADV_POPULATE_WRITE = 23
SWEEPS = 10  # Laplacian smoothing has settled by then
CGAL_ITERATIONS = {2: 10, 3: 50}  # an iteration on a million triangles takes many seconds
ROW = "| {:34} | {:>8} | {:>9} | {:>8} | {:>9} | {:>17} | {:>18} | {:>14} |"


def status_bytes(key):
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * int(next(line for line in lines if line.startswith(key)).split()[1])


def measured(work):
    """Seconds and added peak memory of `work`, which returns a mesh or changes Gmsh's."""
    ctypes.CDLL(None).malloc_trim(0)  # or memory that meshing freed would come for nothing
    Path("/proc/self/clear_refs").write_text("5")
    resident, start = status_bytes("VmRSS"), time.perf_counter()
    mesh = work()
    seconds, peak = time.perf_counter() - start, status_bytes("VmHWM") - resident
    if isinstance(mesh, tuple):
        peers.make_current(*mesh)
        peak = None  # of another process, or of NumPy
    digest = hashlib.sha256(peers.packed(*peers.current_mesh())).hexdigest()
    return {"seconds": seconds, "peak": peak, "digest": digest, **gmsh_wc.measure(Threads=1)}


def own_every_page():
    """After a fork, the first write to each page would copy it, at the expense of the method."""
    for span, access, *_ in map(str.split, Path("/proc/self/maps").read_text().splitlines()):
        first, end = (int(address, 16) for address in span.split("-"))
        if access == "rw-p":
            ctypes.CDLL(None).madvise(ctypes.c_void_p(first), ctypes.c_size_t(end - first),
                                      MADV_POPULATE_WRITE)


def on_a_copy(work):
    """Measures `work` in a forked process, so that each method gets the same mesh with its CAD."""
    def in_child():
        own_every_page()
        sender.send(measured(work))

    receiver, sender = multiprocessing.Pipe(False)
    child = multiprocessing.get_context("fork").Process(target=in_child)
    child.start()
    sender.close()
    result = receiver.recv()
    child.join()
    return result


def show(name, result, meshing):
    cells, failing = int(result["Cells"]), int(result["NotWellCentered"])
    print(ROW.format(name, f"{result['seconds']:.3f}",
                     f"{result['seconds'] / meshing:.3f}" if meshing else "",
                     "" if result["peak"] is None else f"{result['peak'] / 1e6:.0f}", cells,
                     f"{failing} ({100 * failing / cells:.3g}%)",
                     int(result["NegativeCouplings"]),
                     f"{result['MinAngle']:.1f} to {result['MaxAngle']:.1f}"), flush=True)
    return result


def peer_methods(mesh, source, cgal_program):
    dimension = mesh[1].shape[1] - 1
    yield f"Laplacian smoothing, {SWEEPS} sweeps", lambda: peers.laplacian(*mesh, SWEEPS)
    if not source.endswith(".geo"):  # Gmsh's smoothers need the CAD
        return
    for method in {2: ("Laplace2D", "Relocate2D"), 3: ("", "Relocate3D")}[dimension]:
        yield (f"Gmsh {method or 'tetrahedron optimizer'}",
               lambda m=method: gmsh.model.mesh.optimize(m, True))
    if Path(source).stem == "part":
        yield "TetGen -pqD", lambda: peers.tetgen(*mesh)
        if cgal_program.exists():
            count = CGAL_ITERATIONS[3]
            yield (f"CGAL ODT, {count} steps, remeshed",
                   lambda: peers.cgal(cgal_program, "part", count, *mesh))
    elif cgal_program.exists():
        count = CGAL_ITERATIONS[dimension]
        for method in {2: ["Lloyd"], 3: ["Lloyd", "ODT"]}[dimension]:
            yield (f"CGAL {method}, {count} steps" + (", remeshed" if dimension == 3 else ""),
                   lambda m=method: peers.cgal(cgal_program, m.lower(), count, *mesh))


def compare_with_a_tenth(source, scale, figures):
    stem = Path(os.environ["WC_BENCH_MESHES"]) / Path(source).stem
    Path(f"{stem}-{scale:g}.json").write_text(json.dumps(figures))
    tenth = Path(f"{stem}-{scale / 10:g}.json")
    if tenth.exists():
        print("Against a tenth of the size:", ", ".join(
            f"{figures[name] / value:.1f} times the {name}"
            for name, value in json.loads(tenth.read_text()).items()))


def main(source, scale, programs, with_peers, copy):
    gmsh.initialize(["gmsh", "-setnumber", "scale", scale], False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("General.NumThreads", 1)  # a process with a thread pool cannot fork
    gmsh.open(source)
    is_model = source.endswith(".geo")
    print(ROW.format("Method", "Seconds", "x meshing", "Peak MB", "Cells", "Not well-centered",
                     "Negative couplings", "Angles"))
    print(ROW.format(*["---"] * 8))
    start = measured(lambda: gmsh.model.mesh.generate(3) if is_model else None)
    meshing = start["seconds"] if is_model else None
    show("Gmsh's meshing" if is_model else "Input", start, meshing)
    if copy:
        gmsh.option.setNumber("Mesh.Binary", 1)
        gmsh.write(copy)

    runs = [on_a_copy(lambda: gmsh_wc.optimize(Threads=count)) for count in (1, 2) * REPEATS]
    one, two = (show(f"WellCentered, Threads = {count}",
                     min(runs[count - 1::2], key=lambda run: run["seconds"]), meshing)
                for count in (1, 2))
    mesh = peers.current_mesh()
    if with_peers:
        for name, work in peer_methods(mesh, source, programs / "bench_cgal"):
            show(name, on_a_copy(work), meshing)

    same = len({run["digest"] for run in runs}) == 1
    print(f"\nTwo threads are {one['seconds'] / two['seconds']:.2f} times as fast as one; the "
          f"outputs are {'identical' if same else 'DIFFERENT'}.")
    for count in (1, 2):
        print(f"Each run with Threads = {count}:",
              ", ".join(f"{run['seconds']:.2f} s" for run in runs[count - 1::2]))
    peak = int(subprocess.run([programs / "bench_memory"], input=peers.packed(*mesh), check=True,
                              stdout=subprocess.PIPE).stdout)
    print(f"The core alone peaks at {peak / 1e6:.0f} MB, {peak / len(mesh[1]):.0f} bytes a cell.")
    compare_with_a_tenth(source, float(scale), {
        "cells": len(mesh[1]), "time on one thread": one["seconds"], "time on two": two["seconds"],
        "plugin's memory": two["peak"], "core's memory": peak})
    return 0 if same else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2], Path(sys.argv[3]), sys.argv[4] == "peers", sys.argv[5]))
