"""The benchmarks: time, peak memory and quality, beside the peers, on the same meshes."""
import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
USUAL = ["kernels", "plate", "ball", "part", "scaling", "paraview"]
PARTS = USUAL + ["tenfold", "gmsh-doc", "cad", "ablation"]


def hardware():
    names = [line.split(":")[1].strip() for line in Path("/proc/cpuinfo").read_text().splitlines()
             if line.startswith("model name")]
    return f"{names[0] if names else os.uname().machine}, {len(os.sched_getaffinity(0))} cores"


def commands(part, args, folder):
    """The titles and command lines of one part."""
    programs = args.build / "bin"

    def on_mesh(source, scale, peers=True, copy=""):
        return [sys.executable, HERE / "meshes.py", source, str(scale), programs,
                "peers" if peers and not args.no_peers else "alone", copy]

    if part == "kernels":
        yield "Kernels", [programs / "bench_kernels"]
    elif part in ("plate", "ball"):
        yield part, on_mesh(HERE / f"{part}.geo", args.scale, copy=folder / f"{part}.vtk")
    elif part == "part":
        yield part, on_mesh(HERE / "part.geo", 1)
    elif part == "tenfold":
        for name in ("plate", "ball"):
            if name not in args.parts[:args.parts.index(part)]:
                yield name, on_mesh(HERE / f"{name}.geo", args.scale, False)
            yield f"{name}, tenfold", on_mesh(HERE / f"{name}.geo", 10 * args.scale, False)
    elif part == "paraview":
        for name in ("plate", "ball"):
            if not (folder / f"{name}.vtk").exists():
                subprocess.run([programs / "gmsh-wc", HERE / f"{name}.geo", "-3", "-v", "2", "-bin",
                                "-setnumber", "scale", str(args.scale),
                                "-o", folder / f"{name}.vtk"], check=True)
        for script in sorted(HERE.glob("paraview_*.py")):
            yield script.stem, ["pvpython", script]
    elif part == "ablation":
        yield "Ablation", ["env", f"LD_PRELOAD={args.build / 'lib/libtuned.so'}", sys.executable,
                           HERE / "ablation.py", *args.passed_on]
    elif part == "scaling":
        yield "Size and threads", [sys.executable, HERE / "scaling.py"]
    elif part == "cad":
        yield "CAD parts", [sys.executable, HERE / "cad.py", *args.passed_on]
    elif part == "gmsh-doc":
        yield "The 3D models of Gmsh's documentation", [sys.executable, HERE / "gmsh_doc.py"]
    else:
        yield Path(part).name, on_mesh(part, 1)


def main():
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("parts", nargs="*", default=USUAL,
                        help=f"any of {', '.join(PARTS)}, or mesh files; the first six by "
                             "default. What follows cad or ablation is for that; try cad --help")
    parser.add_argument("--scale", type=float, default=1, help="a factor on the cell counts")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--build", type=Path, default=HERE.parents[1] / "build")
    words = sys.argv[1:]
    own = next((i + 1 for i, word in enumerate(words) if word in ("cad", "ablation")), len(words))
    args = parser.parse_args(words[:own], argparse.Namespace(passed_on=words[own:]))
    for part in args.parts:
        if part not in PARTS and not Path(part).is_file():
            parser.error(f"{part} is neither a part nor a file")

    print(hardware())
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        environment = {
            **os.environ, "WC_BENCH_MESHES": folder, "PYTHONDONTWRITEBYTECODE": "1",
            "PV_PLUGIN_PATH": str(args.build / "lib/paraview"), "OPENBLAS_NUM_THREADS": "1",
            "PYTHONPATH": f"{args.build / 'lib/python'}:{HERE.parent / 'gmsh'}"}
        for part in args.parts:
            for title, command in commands(part, args, Path(folder)):
                print(f"\n## {title}\n", flush=True)
                failed |= subprocess.run(command, env=environment).returncode != 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
