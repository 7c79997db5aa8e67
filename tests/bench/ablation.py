"""What each mechanism of the search is worth, on a population of models over several seeds.

A variant changes constants of core/src/tuning_table.h, as in "patience=8,cooling=3". A name that
ends in .2 or .3 changes the constant for triangles or for tetrahedra alone.
"""
import argparse
import json
import multiprocessing
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gmsh
import gmsh_wc
import numpy as np

import population

# How to switch each mechanism off.
MECHANISMS = {
    "Penalties": "penalty=0",
    "Cooling of the margin": "cooling=1e9",
    "Uphill moves": "uphill=0",
    "Descent by L-BFGS": "descent=0,bulk_descent=0",
    "Relaxing and flipping before the trials": "flipping_rounds=0",
    "Early exit from a trial": "predicted_gain=inf",
    "Snapping through cells": "snapping=0",
    "Minor faults wait": "late_round=inf",
    "Subdomains for the threads": "fewest_divided=inf",
    "Starting cool": "resumed=1",
    "Sizes from layers": "layer_stretch=inf",
    "Tetrahedra: credit for a new cell": "cell_credit.3=0",
    "Tetrahedra: splits on trial": "splits.3=0",
    "Tetrahedra: no trial that is unlikely to pay": "recoverable.3=1",
    "Tetrahedra: no large flip or collapse": "largest_flip.3=inf,largest_collapse.3=inf",
    "Tetrahedra: a short bulk phase": "bulk_progress.3=0.95,bulk_patience.3=40,coarse_share.3=1",
    "Tetrahedra: shrinking at failures": "shrinkage.3=1",
    "Tetrahedra: wide envelopes": "surface_width.3=1,surface_sliding_width.3=5",
    "Tetrahedra: eight rings, not three": "rings.3=3",
    "Tetrahedra: constructing thin layers": "sheet_stretch.3=inf",
    "Tetrahedra: the limit on a face's longest edge": "boundary_stretch.3=inf",
    "Triangles: the limit on the shortest edge": "edge_shrinkage.2=inf",
    "Triangles: shrinking to a cell's height": "thickness_chance.2=0",
    "Triangles: random splits": "perturbation.2=0",
    "Triangles: coarsening": "removal_trials.2=0",
}
# Those that are judged on the families that they are meant for.
SPECIAL_MECHANISMS = {
    "Sizes from walls and faces": ("size_per_thickness=inf,size_per_width=inf", "ribbed", "capped"),
    "Refining once the cells prove too large": ("coarse_share=1", "machined"),
    "A limit on an attempt's rounds": ("most_rounds=inf", "machined"),
    "No polish where it is hopeless": ("polishable=inf", "machined"),
    "Shrinking from the present edges": ("size_per_edge=inf", "machined", "jagged"),
    "Several attempts on one copy": ("attempts=1", "machined", "cracked"),
    "Splitting the longest edge first": ("longest_first=0", "machined", "ribbed"),
    "Narrowing after a drift": ("narrowing=1", "faceted"),
    "Saving no mesh while faults fall fast": ("fast_fall=0", "large"),
    "With Complete, failures only where the copy failed": ("copies_failures=0", "complete"),
    "One descent for many faults": ("many_faults=inf", "lattice"),
    "Stopping when attempts diverge": ("divergence=inf", "cusp"),
    "Giving up when the cells run out": ("unaffordable_share=1", "capped"),
}
# Their mechanisms act late in a long search, so these families have the usual budget.
LONG_SEARCHES = ("machined", "complete", "cusp")
# Far under the usual, or the failures would take hours. "Solved" means within this. The polish
# has a small budget anyway, and keeps it.
BUDGET = ("least_budget.2=2e7,least_budget.3=8e7,budget_per_cell=0,"
          "polish_share.2=0.9,polish_share.3=0.15")


def in_child(function, *arguments):
    """Runs a function in a forked process, which leaves Gmsh's model as it is. None if it dies."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    child = context.Process(target=lambda: theirs.send(function(*arguments)))
    child.start()
    theirs.close()
    try:
        return ours.recv()
    except EOFError:
        return None
    finally:
        child.join()


def run(name, options, variant, seed):
    os.environ["WC_TUNING"] = variant if name.startswith(LONG_SEARCHES) else f"{BUDGET},{variant}"
    gmsh.option.setNumber("General.Verbosity", 6)
    gmsh.logger.start()
    summary = gmsh_wc.optimize(**options, Seed=seed, Threads=1)
    log = "\n".join(gmsh.logger.get())
    faults = summary["NotWellCentered"] + summary["NegativeCouplings"]
    if options.get("Complete"):
        faults += int(re.search(r"result: .* (\d+) obtuse", log)[1])
    off_target = int(re.search(r"result: .* (\d+) off target", log)[1])
    if "Margin" in options or "MaxAngle" in options:
        faults += off_target
    work = 1000 * sum(map(int, re.findall(r" [a-z]+ +(\d+)(?: +\d+){8}$", log, re.M)))
    span = re.search(r"longest chain (\d+)", log)
    return {"faults": faults, "off_target": off_target,
            "cells": summary["Cells"], "work": max(work, 1),
            "span": max(int(span[1]) if span else work, 1)}


def run_model(name, variants, seeds):
    gmsh.initialize([], False)
    gmsh.option.setNumber("General.Terminal", 0)
    if Path(name).is_file():
        gmsh.open(name)
        if not len(gmsh.model.mesh.getNodes()[0]):
            gmsh.model.mesh.generate(3)
        options = {}
    else:
        options = population.mesh(name)
    given = gmsh_wc.measure(Threads=1)["Cells"]
    other = ".2=" if len(gmsh.model.mesh.getElementsByType(population.TETRAHEDRON)[0]) else ".3="
    variants = [v for v in variants if not all(other in change for change in v.split(","))]
    return [{"model": name, "variant": variant, "seed": seed, "given": given,
             **in_child(run, name, options, variant, seed)}
            for variant in variants for seed in seeds]


def by_model(runs, variant, figure):
    """The mean of a figure over the seeds of each model."""
    values = {}
    for each in runs:
        if each["variant"] == variant:
            values.setdefault(each["model"], []).append(figure(each))
    return {model: np.mean(of_seeds) for model, of_seeds in values.items()}


def mean_and_error(values):
    return np.mean(values), np.std(values, ddof=1) / np.sqrt(len(values))


def row(runs, title, variant, models):
    """The reference has its own figures. A variant has its change from them, model by model."""
    def compared(figure):
        own, reference = by_model(runs, variant, figure), by_model(runs, "", figure)
        return mean_and_error([own[m] - reference[m] if variant else own[m]
                               for m in models if m in own])

    def ratio(figure, unit=""):
        mean, error = compared(lambda each: np.log(figure(each)))
        if variant:
            return f"{100 * np.expm1(mean):+.0f} ± {100 * np.exp(mean) * error:.0f}%"
        return f"{np.exp(mean):.3g} ± {np.exp(mean) * error:.2g}{unit}"

    solved, error = compared(lambda each: 100 * (each["faults"] == 0))
    columns = [title, f"`{variant}`" if variant else "",
               f"{solved:+.1f} ± {error:.1f}" if variant else f"{solved:.1f} ± {error:.1f}%",
               ratio(lambda each: each["work"] / 1e6, " million"),
               ratio(lambda each: each["span"] / 1e6, " million"),
               ratio(lambda each: each["cells"] / each["given"], " × the input's")]
    return f"| {' | '.join(columns)} |"


def models_named(words):
    """Each word is a family, a single model or a file."""
    families = {family.__name__: family for family in population.FAMILIES}
    return [name for word in words
            for name in (population.names([families[word]]) if word in families else [word])]


def rows_for(variants, words):
    """By title: the variant, and the models that it is run on."""
    usual = models_named(words) or population.names(population.USUAL)
    switches = {"Everything": "", **({variant: variant for variant in variants} or MECHANISMS)}
    rows = {title: (variant, usual) for title, variant in switches.items()}
    for title, (variant, *families) in () if variants else SPECIAL_MECHANISMS.items():
        rows[title if words else f"{title} ({', '.join(families)})"] = (
            variant, models_named(words or families))
    return rows


def main():
    parser = argparse.ArgumentParser(prog="./run bench ablation", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("variants", nargs="*", help="each mechanism switched off, by default")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--models", nargs="+", default=[],
                        help="families, single models such as thin-2, or files")
    parser.add_argument("--record", type=Path,
                        help="keep each run in this file, and repeat none that it has")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    rows = rows_for(args.variants, args.models)
    models = list(dict.fromkeys(name for _, names in rows.values() for name in names))
    runs = []
    if args.record and args.record.exists():
        runs = [json.loads(line) for line in args.record.read_text().splitlines()]

    def measure(name):
        done = {each["variant"] for each in runs
                if each["model"] == name and each["seed"] == args.seeds - 1}
        variants = [variant for variant, names in rows.values() if name in names]
        wanted = [variant for variant in dict.fromkeys(["", *variants]) if variant not in done]
        return in_child(run_model, name, wanted, range(args.seeds)) if wanted else []

    with ThreadPoolExecutor(args.jobs) as pool:
        for name, results in zip(models, pool.map(measure, models)):
            if results is None:
                sys.exit(f"{name} could not be meshed, or the search failed on it")
            runs += results
            if args.record:
                with args.record.open("a") as record:
                    record.writelines(json.dumps(each) + "\n" for each in results)
    runs = [each for each in runs if each["model"] in models and each["seed"] < args.seeds]
    print(f"{len(models)} models, {args.seeds} seeds; ± is the standard error over the models\n")
    print("| Without | Variant | Solved | Work | Longest chain | Cells |\n" + "|---" * 6 + "|")
    for title, (variant, names) in rows.items():
        print(row(runs, title, variant, names))


if __name__ == "__main__":
    main()
