"""Makes the triangles or tetrahedra of a mesh file contain their circumcenters.

  wellcentered IN OUT             IN is a mesh, or a .geo, STEP, IGES or BREP file to mesh first
  wellcentered IN OUT --dimension 3
                                  IN is a closed surface, to fill with tetrahedra first
  wellcentered IN OUT --grid KIND write a solver's grid: OUT is .uge, .disv, .disu, .foam or .vtu
  wellcentered check IN           only measure it
  wellcentered install-paraview FOLDER

Exit status: 0 done, 1 error, 2 wrong usage, 130 or 143 interrupted (OUT has the best mesh so far),
3 the goal is not met (from check, or with --strict, which then writes nothing),
4 a cell misses the target (with --require-target), 5 a weight is negative (with --require-weights).
For check, --max-angle or --margin implies both.
"""

from __future__ import annotations

import argparse
import contextlib
import json
import math
import sys
import time
import warnings
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Callable, Sequence

from . import files, paraview, quality
from ._library import Error, StrictError, version
from .formats.paths import is_same_file, remove_scratch, require_writable
from .formats.table import companions_of
from .grids import writing
from .grids.command import GridOutput
from .options import COORDINATE_SYSTEM, OPTIONS, Option, read_options
from .output import Output, check_path
from .sources import MeshFile
from .supervisor import Work, supervise

DONE, FAILED, GOAL_NOT_MET, TARGET_NOT_MET, NEGATIVE_WEIGHTS, INTERRUPTED = 0, 1, 3, 4, 5, 130
_CHECK_OPTIONS = "Goal", "MaxAngle", "Margin", "Complete", "Threads"
_ROUNDING = 1e-11  # in h/R, between the search's arithmetic and that of measuring


class ProgressBar:
    """Ends the search once the work is interrupted."""

    WIDTH = 30

    def __init__(self, is_shown: bool, work: Work | None = None) -> None:
        self.is_shown, self.work = is_shown, work or Work()

    @property
    def is_interrupted(self) -> bool:
        """Whether Ctrl-C has been pressed, or the process told to end."""
        return self.work.is_interrupted

    def __enter__(self) -> ProgressBar:
        self.listening = self.work.finishing()
        self.listening.__enter__()
        return self

    def __exit__(self, *_: Any) -> None:
        self.listening.__exit__(None, None, None)
        self.clear()

    def clear(self) -> None:
        """Removes the bar from the terminal."""
        if self.is_shown:
            print("\r\033[K", end="", file=sys.stderr, flush=True)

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
        parser.add_argument(
            "--grid", choices=("simplices", "voronoi"), help="write this finite-volume grid"
        )
        parser.add_argument(
            "--wells", metavar="LIST", default="", help="groups of points to center its cells on"
        )
        parser.add_argument("--fixed-groups", metavar="LIST", help="groups that stay as they are")
        parser.add_argument(
            "--msh-version",
            type=float,
            choices=(2.2, 4.1),
            help="of a .msh OUT (that of a .msh IN; else 4.1 after Gmsh, 2.2 after other readers)",
        )
    parser.add_argument(
        "--require-target", action="store_true", help="exit with 4 if a cell misses the target"
    )
    parser.add_argument(
        "--require-weights", action="store_true", help="exit with 5 if a weight is negative"
    )
    parser.add_argument(
        "--region-array",
        metavar="NAME",
        help="the cell array of regions, in a file that is not Gmsh's",
    )
    parser.add_argument(
        "--dimension", type=int, choices=(2, 3), help="to mesh a geometry in; 3 fills a surface"
    )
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


def _open(
    args: argparse.Namespace, work: Work, opened: ExitStack
) -> tuple[MeshFile, dict[str, Any]]:
    """The file, and the options that say how to read it."""
    names = "groups", "fixed_groups", "coordinate_system"
    reading = {name: text for name in names if (text := getattr(args, name, ""))}
    work.stage = f"reading {args.input}"
    mesh = files.open_file(
        args.input,
        region_array=args.region_array,
        dimension=args.dimension,
        size=args.size,
        verbose=args.verbose,
        keep_boundary=getattr(args, "keep_boundary", False),
    )
    opened.callback(mesh.close)
    if not mesh.is_from_gmsh and {"groups", "fixed_groups"} & set(reading):
        raise Error(f"{args.input} has no physical groups")
    return mesh, reading


def _given_options(args: argparse.Namespace) -> dict[str, Any]:
    values = {option.keyword: getattr(args, option.keyword, None) for option in OPTIONS}
    return {keyword: value for keyword, value in values.items() if value is not None}


def _unmet(args: argparse.Namespace, facts: dict[str, Any], requires_all: bool = False) -> int:
    """The status for the first thing that was required and is not so."""
    if (args.require_target or requires_all) and not facts["meets_target"]:
        return TARGET_NOT_MET
    if (args.require_weights or requires_all) and not facts["meets_weights"]:
        return NEGATIVE_WEIGHTS
    return DONE


def _check(args: argparse.Namespace, work: Work, opened: ExitStack) -> tuple[int, dict[str, Any]]:
    options = read_options(_given_options(args))
    mesh, reading = _open(args, work, opened)
    work.stage = "measuring"
    cells = mesh.simplices(reading)
    summary = quality.summarize(cells, options.threads)
    links = summary["NonDelaunayFacets"] + summary["WrongSideFacets"]
    negative, is_delaunay = links + summary["NegativeCouplings"], args.goal == "Delaunay"
    failing = summary["NotCompletelyWellCentered" if args.complete else "NotWellCentered"]
    left = negative if is_delaunay else failing
    # In a triangle, h/R at a corner is the cosine of its angle.
    is_flat = cells.dimension == 2
    least = math.cos(math.radians(options.max_angle)) if is_flat else options.margin
    has_target = args.max_angle is not None or args.margin is not None
    is_on_target = summary["MinHOverR"] >= least - _ROUNDING or (is_delaunay and not has_target)
    facts = {
        "meets_goal": not left,
        "meets_target": not left and is_on_target,
        "meets_weights": not negative,
    }
    report = (
        f"{summary['NotWellCentered']:.0f} of {summary['Cells']:.0f} cells are not "
        f"well-centered. h/R >= {summary['MinHOverR']:.3f}, angles {summary['MinAngle']:.1f} to "
        f"{summary['MaxAngle']:.1f}, {links:.0f} negative links and "
        f"{summary['NegativeCouplings']:.0f} negative couplings."
    )
    if (has_target or args.require_target) and not is_on_target:
        target = f"angles <= {options.max_angle:g}" if is_flat else f"h/R >= {options.margin:g}"
        report += f" The target of {target} is missed."
    status = GOAL_NOT_MET if left else _unmet(args, facts, has_target)
    return status, {**facts, "report": report, "summary": summary}


def _optimize(
    args: argparse.Namespace, work: Work, opened: ExitStack
) -> tuple[int, dict[str, Any]]:
    options = _given_options(args)
    read_options(options)
    if args.grid:
        writing.check_path(args.output)
    elif args.wells or args.output.suffix.lower() in writing.SOLVER_SUFFIXES:
        raise Error("to write a solver's grid, add --grid simplices or --grid voronoi")
    else:
        check_path(args.input, args.output)
    mesh, reading = _open(args, work, opened)
    mesh.msh_version = args.msh_version or mesh.msh_version
    _check_report(args.report, mesh.parts)
    work.stage = f"preparing {args.output}"
    output: Output | GridOutput = (
        GridOutput(mesh, args.output, args.grid, args.wells, args.region_array)
        if args.grid
        else Output(mesh, args.output, args.keep_connectivity)
    )
    work.stage, start = "searching", time.perf_counter()
    with ProgressBar(sys.stderr.isatty() and not args.quiet, work) as progress:
        outcome = mesh.optimize(progress, {**options, **reading})
        seconds = time.perf_counter() - start
        progress.clear()
        if args.verbose:
            print(outcome.trace)
        work.stage = f"writing {args.output}"
        left_out = output.write(args.strict)
    is_on_target = args.goal == "Delaunay" or not outcome.off_target
    facts = {
        "meets_goal": outcome.meets_goal,
        "meets_target": outcome.meets_goal and is_on_target,
        "meets_weights": not outcome.negative_weights,
        "needs_attention": outcome.needs_attention,
        "changed": outcome.changed,
        "ending": outcome.ending,
        "seconds": seconds,
        "left_out": left_out,
        "report": outcome.report,
        "summary": outcome.summary,
        "places": [place.as_json() for place in outcome.places],
    }
    return INTERRUPTED if progress.is_interrupted else _unmet(args, facts), facts


def _is_stream(path: Path) -> bool:
    """Such as a pipe or /dev/stderr, which is written to and not replaced."""
    is_special = path.exists() and not (path.is_file() or path.is_dir())
    return is_special or path.absolute().parts[1:2] in (("dev",), ("proc",)) and path.is_symlink()


def _check_report(path: Path | None, meshes: Sequence[Path]) -> None:
    if path is None or str(path) == "-":
        return
    if any(is_same_file(path, mesh) for mesh in meshes):
        raise Error(f"--report {path} would replace the mesh; give it a name of its own")
    if not _is_stream(path):
        require_writable(path)


def _write_report(path: Path, facts: dict[str, Any]) -> None:
    summary = {
        name: None if not math.isfinite(v) else int(v) if v == int(v) else v
        for name, v in facts.get("summary", {}).items()
    }
    text = json.dumps({**facts, "summary": summary}, indent=2) + "\n"
    if str(path) == "-":
        sys.stdout.write(text)
        return
    with contextlib.nullcontext(path) if _is_stream(path) else files.replacing(path) as scratch:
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


def _work(args: argparse.Namespace, work: Work) -> int:
    with contextlib.redirect_stdout(sys.stderr if str(args.report) == "-" else sys.stdout):
        try:
            with ExitStack() as opened:
                status, facts = (_optimize if "output" in args else _check)(args, work, opened)
        except StrictError as error:
            status, facts = GOAL_NOT_MET, {
                "meets_goal": False,
                "meets_target": False,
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


def _reporting(run: Callable[[], int], work: Work | None = None) -> int:
    """Turns a failure into a message and a status."""
    try:
        return run()
    except MemoryError:
        cause = "out of memory" + (f" while {work.stage}" if work else "")
    except ImportError as error:
        cause = f"a library is incomplete, or there is too little memory to load it: {error}"
    except (Error, OSError) as error:
        cause = str(error)
    except KeyboardInterrupt:
        return INTERRUPTED
    print(f"wellcentered: {cause}", file=sys.stderr)
    return FAILED


def _run(arguments: Sequence[str], is_program: bool = False) -> int:
    if arguments[:1] == ["install-paraview"]:
        return _install(arguments[1:])
    is_check = arguments[:1] == ["check"]
    args = _parser(is_check).parse_args(arguments[is_check:])
    written = [] if is_check else [args.output, *companions_of(args.output)]
    _check_report(args.report, [args.input, *written])

    def run(work: Work) -> int:
        return _reporting(lambda: _work(args, work), work)

    def clear_up(process: int) -> None:
        for path in written + [args.report] * bool(args.report):
            remove_scratch(path, process)

    # A caller's redirected output would not leave a child process, but a script may exit.
    needs_child = is_program or args.input.suffix.lower() == ".geo"
    return supervise(run, clear_up) if needs_child else run(Work())


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command with those arguments, or else the program's, and returns its status."""
    warnings.formatwarning = lambda message, *_, **__: f"wellcentered: warning: {message}\n"
    words = list(sys.argv[1:] if arguments is None else arguments)
    return _reporting(lambda: _run(words, arguments is None))
