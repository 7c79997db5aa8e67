"""test_docs.py PAGE.md: runs the examples of a page, in order, in a copy of the top folder.

A Python block is saved under the name in its first line, for a shell block to run.
"""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def main(page):
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", Path(page).read_text(), re.M | re.S)
    commands = "".join(text for language, text in blocks if language == "sh")
    assert commands, f"{page} has no examples"
    with tempfile.TemporaryDirectory() as folder:
        top = Path(folder)
        (top / "build").symlink_to(os.environ["WC_BUILD"])
        for name in "paraview_filter", "gmsh_plugin":
            (top / name).symlink_to(Path(os.environ["WC_SOURCE"]) / name)
        for text in (text for language, text in blocks if language == "python"):
            name = re.match(r"# (\w+\.py)\n", text)[1]
            assert name in commands, f"nothing runs {name}"
            (top / name).write_text(text)
        # The page must say all that a user needs.
        environment = {name: value for name, value in os.environ.items()
                       if name not in ("PV_PLUGIN_PATH", "PYTHONPATH")}
        environment["PATH"] = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
        log = subprocess.run(["bash", "-ex", "-c", commands], cwd=top, env=environment, text=True,
                             stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    print(log.stdout)
    assert log.returncode == 0 and not re.search(r"(ERR|WARN)\|", log.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
