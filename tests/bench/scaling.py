"""How the time grows with the mesh and falls with the threads, and how soon a search stops."""
import itertools
import re
import time
from pathlib import Path

import gmsh
import numpy as np

import wellcentered.gmsh
from wellcentered import optimizer
from wellcentered.options import read_options
from wellcentered.simplices import Simplices

HERE = Path(__file__).resolve().parent
THREADS = 16


def jittered_grid(n):
    """6 n^3 tetrahedra, with each point moved by up to a fifth of a cube within the sides."""
    index = np.arange((n + 1)**3).reshape(n + 1, n + 1, n + 1)
    points = np.indices(index.shape).reshape(3, -1).T.astype(float)
    points += (points % n > 0) * np.random.default_rng(0).uniform(-0.2, 0.2, points.shape)
    steps = [np.cumsum([0, *order]) for order in itertools.permutations(
        (1, n + 1, (n + 1)**2))]
    cells = index[:-1, :-1, :-1].reshape(-1, 1, 1) + np.array(steps)
    return Simplices(points, {3: cells.reshape(-1, 4).astype(np.int32)})


def labelled_grid(k):
    """k^2 regions of 32 triangles each."""
    n = 4 * k
    index = np.arange((n + 1)**2).reshape(n + 1, n + 1)
    points = np.c_[np.indices(index.shape).reshape(2, -1).T, np.zeros(index.size)]
    cells = (index[:-1, :-1].reshape(-1, 1, 1) + [[0, n + 1, n + 2], [0, n + 2, 1]]).reshape(-1, 3)
    labels = points[cells].mean(1) // 4 @ [k, 1, 0]
    return Simplices(points, {2: cells.astype(np.int32)}, {2: labels.astype(np.int32)})


def timed(work):
    start = time.perf_counter()
    outcome = work()
    return time.perf_counter() - start, outcome


def optimized(mesh, **options):
    return timed(lambda: optimizer.run(mesh, read_options(options)))


def show_growth(title, small, large):
    counts = [len(mesh.corners[mesh.dimension]) for mesh in (small, large)]
    seconds = [optimized(mesh, threads=1)[0] for mesh in (small, large)]
    print(f"{title}: {counts[0]:,} cells take {seconds[0]:.2f} s, and {counts[1]:,} take "
          f"{seconds[1] / seconds[0]:.1f} times as long")


def show_threads(title, source):
    """A pass takes at least as long as its longest cluster, and as its work over the threads."""
    seconds = []
    for threads in 1, 2:
        gmsh.initialize([], False)
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.open(str(source))
        gmsh.model.mesh.generate(3)
        taken, outcome = timed(lambda: wellcentered.gmsh.run(threads=threads))
        seconds.append(taken)
        gmsh.finalize()  # forgets the script's sizes
    work = sum(map(int, re.findall(r"clusters, work (\d+)", outcome.trace)))
    chain = int(re.search(r"longest chain (\d+)", outcome.trace)[1])
    print(f"{title}: {seconds[0]:.2f} s on one thread, and {seconds[0] / seconds[1]:.2f} times as "
          f"fast on two. The work is {work / 1e6:.0f} million and its longest chain "
          f"{chain / 1e6:.1f}, which allows {work / max(chain, work / THREADS):.1f} on {THREADS}")


def main():
    large = jittered_grid(43)
    show_growth("Jittered grid", jittered_grid(20), large)
    show_growth("400 and 3,969 labels", labelled_grid(20), labelled_grid(63))
    late = max(optimized(large, time_limit=limit)[0] - limit for limit in (0.1, 1, 3))
    print(f"On the large grid, the result comes at most {late:.1f} s after TimeLimit")
    show_threads("Ball", HERE / "ball.geo")
    show_threads("Bearing block", HERE / "part.geo")
    show_threads("Heat sink", HERE / "fins.geo")


if __name__ == "__main__":
    main()
