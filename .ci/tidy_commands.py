"""Keep one compile command for each source named on stdin, and print those that have one.

    tidy_commands.py BUILD_DIR OUTPUT_DIR
"""
import json
import re
import sys
from pathlib import Path


def main(build: Path, output: Path) -> None:
    sources = {str(Path(name).resolve()) for name in sys.stdin.read().splitlines()}
    commands = {entry["file"]: entry
                for entry in json.loads((build / "compile_commands.json").read_text())
                if entry["file"] in sources}
    for entry in commands.values():  # clang cannot read the headers that GCC has precompiled
        entry["command"] = re.sub(r" -include \S+/cmake_pch\.hxx", "", entry["command"])
    (output / "compile_commands.json").write_text(json.dumps(list(commands.values())))
    print("\n".join(sorted(commands, key=lambda name: name.endswith(".c"))))  # the slow ones first


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
