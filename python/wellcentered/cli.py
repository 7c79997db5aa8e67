"""Makes the triangles or tetrahedra of a mesh file contain their circumcenters.

  wellcentered IN OUT             IN is a mesh, or a .geo, STEP, IGES or BREP file to mesh first
  wellcentered check IN           only measure it
  wellcentered install-paraview FOLDER

Exit status: 0 done, 1 error, 2 wrong usage, 130 interrupted (OUT has the best mesh so far),
3 the goal is not met (from check, or with --strict, which then writes nothing).
"""
from __future__ import annotations

import argparse
import contextlib
import json
import math
import signal
import sys
import time
import warnings
from pathlib import Path
from typing import Any, Sequence

from . import files, paraview
from ._library import Error, StrictError, version
from .options import COORDINATE_SYSTEM, OPTIONS, Option, read_options

DONE, FAILED, GOAL_NOT_MET, INTERRUPTED = 0, 1, 3, 130
_CHECK_OPTIONS = "Goal", "Complete", "Threads"


class ProgressBar:
    """Also turns the first Ctrl-C into the end of the search."""

    WIDTH = 30

    def __init__(self, is_shown: bool) -> None:
        self.is_shown, self.is_interrupted = is_shown, False

    def __enter__(self) -> ProgressBar:
        self.usual = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: Any) -> None:
        signal.signal(signal.SIGINT, self.usual)
        if self.is_shown:
            print("\r\033[K", end="", file=sys.stderr, flush=True)

    def _interrupt(self, *_: Any) -> None:
        self.is_interrupted = True
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    def __call__(self, fraction: float, remaining: int) -> bool:
        if self.is_shown:
            bar = ("#" * round(self.WIDTH * fraction)).ljust(self.WIDTH, ".")
            print(f"\r[{bar}] {remaining} cells left\033[K", end="", file=sys.stderr, flush=True)
        return self.is_interrupted


def _add_option(parser: Any, option: Option) -> None:
    flag = "--" + option.keyword.replace("_", "-")
    if option.kind is bool:
        parser.add_argument(flag, action="store_true", help=option.help)
    else:
        parser.add_argument(
            flag,
            type=option.kind,
            default=option.default,
            choices=option.choices or None,
            metavar=None if option.choices else "LIST" if option.kind is str else "N",
            help=option.help + (f" ({option.default})" if option.default else ""),
        )


def _parser(is_check: bool) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "wellcentered" + " check" * is_check,
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("input", metavar="IN", type=Path)
    if not is_check:
        parser.add_argument("output", metavar="OUT", type=Path)
    for option in OPTIONS:
        if not is_check or option.name in _CHECK_OPTIONS:
            _add_option(parser, option)
    parser.add_argument(
        "--coordinate-system", choices=COORDINATE_SYSTEM.choices, help=COORDINATE_SYSTEM.help
    )
    parser.add_argument("--groups", metavar="LIST", help="Gmsh's physical groups to work on")
    if not is_check:
        parser.add_argument("--fixed-groups", metavar="LIST", help="groups that stay as they are")
    parser.add_argument(
        "--region-array",
        metavar="NAME",
        help="the cell array of regions, in a file that is not Gmsh's",
    )
    parser.add_argument("--dimension", type=int, choices=(2, 3), help="to mesh a geometry in")
    parser.add_argument("--size", type=float, metavar="N", help="the largest cell to mesh it with")
    parser.add_argument("--report", type=Path, metavar="FILE", help="write JSON there; - is stdout")
    parser.add_argument("-q", "--quiet", action="store_true", help="print only what goes wrong")
    parser.add_argument(
        "-v",
        "--verbose",
        action="store_true",
        help="print Gmsh's messages and the search's counters",
    )
    parser.add_argument("--version", action="version", version=version())
    return parser


def _open(args: argparse.Namespace) -> tuple[Any, dict[str, Any]]:
    """The file, and the options that say how to read it."""
    groups = {
        name: text for name in ("groups", "fixed_groups") if (text := getattr(args, name, ""))
    }
    system = {"coordinate_system": args.coordinate_system} if args.coordinate_system else {}
    suffix = args.input.suffix.lower()
    if not args.input.is_file():
        raise Error(f"there is no file {args.input}")
    if (args.dimension or args.size) and suffix not in files.GEOMETRY:
        raise Error("--dimension and --size are for a geometry, and this is a mesh")
    if suffix in files.GMSH_READS:
        if args.region_array:
            raise Error(f"the regions of {args.input} are its entities; leave out --region-array")
        return files.GmshFile(args.input, args.dimension, args.size, args.verbose), {
            **groups,
            **system,
        }
    if groups:
        raise Error(f"{args.input} has no physical groups")
    if suffix == ".nc":
        return files.UgridFile(args.input), system
    return files.MeshioFile(args.input, args.region_array), system


def _check(args: argparse.Namespace) -> tuple[int, dict[str, Any]]:
    mesh, reading = _open(args)
    summary = mesh.measure({"threads": args.threads, **reading})
    links = summary["NonDelaunayFacets"] + summary["WrongSideFacets"]
    left = (
        links + summary["NegativeCouplings"]
        if args.goal == "Delaunay"
        else summary["NotCompletelyWellCentered" if args.complete else "NotWellCentered"]
    )
    report = (
        f"{summary['NotWellCentered']:.0f} of {summary['Cells']:.0f} cells are not "
        f"well-centered. h/R >= {summary['MinHOverR']:.3f}, angles {summary['MinAngle']:.1f} to "
        f"{summary['MaxAngle']:.1f}, {links:.0f} negative links and "
        f"{summary['NegativeCouplings']:.0f} negative couplings."
    )
    return GOAL_NOT_MET if left else DONE, {
        "meets_goal": not left,
        "report": report,
        "summary": summary,
    }


def _optimize(args: argparse.Namespace) -> tuple[int, dict[str, Any]]:
    options = {option.keyword: getattr(args, option.keyword) for option in OPTIONS}
    read_options(options)
    if not args.output.resolve().parent.is_dir() or args.output.suffix.lower() in files.GEOMETRY:
        raise Error(f"cannot write a mesh to {args.output}")
    if (args.input.suffix.lower() == ".nc") != (args.output.suffix.lower() == ".nc"):
        raise Error("a UGRID file can only be written from a UGRID file, and to one")
    mesh, reading = _open(args)
    start = time.perf_counter()
    with ProgressBar(sys.stderr.isatty() and not args.quiet) as progress:
        outcome = mesh.optimize(progress, {**options, **reading})
    seconds = time.perf_counter() - start
    if args.verbose:
        print(outcome.trace)
    mesh.write(args.output)
    return INTERRUPTED if progress.is_interrupted else DONE, {
        "meets_goal": outcome.meets_goal,
        "needs_attention": outcome.needs_attention,
        "changed": outcome.changed,
        "ending": outcome.ending,
        "seconds": seconds,
        "report": outcome.report,
        "summary": outcome.summary,
    }


def _write_report(path: Path, facts: dict[str, Any]) -> None:
    summary = {
        name: None if not math.isfinite(v) else int(v) if v == int(v) else v
        for name, v in facts.get("summary", {}).items()
    }
    text = json.dumps({**facts, "summary": summary}, indent=2) + "\n"
    if str(path) == "-":
        sys.stdout.write(text)
        return
    with files.replacing(path) as scratch:
        scratch.write_text(text)


def _install(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("wellcentered install-paraview")
    parser.add_argument("folder", type=Path, help="for the plugin")
    plugin = paraview.install(parser.parse_args(arguments).folder)
    print(
        f"Start ParaView with PV_PLUGIN_PATH={plugin.parent}\n"
        f"or load {plugin} under Tools > Manage Plugins."
    )
    return DONE


def _run(arguments: Sequence[str]) -> int:
    if arguments[:1] == ["install-paraview"]:
        return _install(arguments[1:])
    is_check = arguments[:1] == ["check"]
    args = _parser(is_check).parse_args(arguments[is_check:])
    with contextlib.redirect_stdout(sys.stderr if str(args.report) == "-" else sys.stdout):
        try:
            status, facts = (_check if is_check else _optimize)(args)
        except StrictError as error:
            status, facts = GOAL_NOT_MET, {
                "meets_goal": False,
                "needs_attention": True,
                "report": str(error),
            }
        if facts.get("needs_attention"):
            print(facts["report"], file=sys.stderr)
        elif not args.quiet:
            print(facts["report"])
    if args.report:
        _write_report(args.report, facts)
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    warnings.formatwarning = lambda message, *_, **__: f"wellcentered: warning: {message}\n"
    try:
        return _run(list(sys.argv[1:] if arguments is None else arguments))
    except (Error, MemoryError, OSError) as error:
        print(f"wellcentered: {error}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
