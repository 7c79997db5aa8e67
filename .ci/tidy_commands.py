"""Write clang-tidy's compile commands for the sources named on stdin, and print what to check.

    tidy_commands.py BUILD_DIR OUTPUT_DIR

The hosts' headers take clang-tidy far longer than our code does. So the C++ sources that have the
same flags are checked as one file, which includes them all.
"""
import json
import re
import sys
from pathlib import Path

Entry = dict[str, str]


def flags_of(entry: Entry) -> str:
    """Without the file names, and the headers that GCC has precompiled, which clang cannot read."""
    return re.sub(r" -include \S+/cmake_pch\.hxx| -o \S+ -c \S+$", "", entry["command"])


def main(build: Path, output: Path) -> None:
    sources = {str(Path(name).resolve()) for name in sys.stdin.read().splitlines()}
    entries = {entry["file"]: entry
               for entry in json.loads((build / "compile_commands.json").read_text())
               if entry["file"] in sources}
    groups: dict[str, list[str]] = {}
    for name, entry in entries.items():
        groups.setdefault(name if name.endswith(".c") else flags_of(entry), []).append(name)
    commands: list[Entry] = []
    for names in sorted(groups.values(), key=len, reverse=True):  # the slow ones first
        entry, file = entries[names[0]], Path(names[0])
        if len(names) > 1:
            file = output.resolve() / f"group{len(commands)}.cpp"
            file.write_text("".join(f'#include "{name}" // NOLINT\n' for name in names))
        commands.append(entry | {"file": str(file), "command": f"{flags_of(entry)} -c {file}"})
        print(file)
    (output / "compile_commands.json").write_text(json.dumps(commands))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
