"""Drives the real GUI under Xvfb. WC_SCREENSHOTS names a folder in which to keep what it saw."""
import os
import subprocess
import time
from pathlib import Path

import numpy as np

from harness import EXAMPLES, GMSH_WC, Case

WIDTH, HEIGHT = 1400, 800
PATIENCE = 120  # seconds; only a failure waits this long
# The main window on the left and the plugin window on the right, at known places.
LAYOUT = """General.GraphicsPositionX = 0; General.GraphicsPositionY = 0; General.FontSize = 13;
General.GraphicsWidth = 845; General.GraphicsHeight = 740; General.MenuWidth = 200;
General.PluginPositionX = 850; General.PluginPositionY = 0; General.ShowModuleMenu = 1;
General.PluginWidth = 550; General.PluginHeight = 780; General.Terminal = 1; Mesh.ColorCarousel = 0;
"""
PLUGIN_LIST, RECORD, RUN = (900, 300), (1114, 776), (1340, 776)
FIRST_VIEW = (1050, 28)
MODEL = (slice(40, 680), slice(210, 840))


class Gui(Case):
    def setUp(self):
        super().setUp()
        reader, writer = os.pipe()
        self.start(["Xvfb", "-displayfd", str(writer), "-screen", "0", f"{WIDTH}x{HEIGHT}x24",
                    "-nolisten", "tcp", "-noreset"], pass_fds=[writer], stderr=subprocess.DEVNULL)
        os.close(writer)
        with os.fdopen(reader) as number:
            self.environment = {**os.environ, "DISPLAY": ":" + number.readline().strip(),
                                "HOME": str(self.folder)}

    def start(self, command, **options):
        process = subprocess.Popen(command, **options)
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)

    def xdotool(self, *arguments):
        return subprocess.run(["xdotool", *map(str, arguments)], env=self.environment,
                              capture_output=True).returncode == 0

    def click(self, place):
        self.xdotool("mousemove", *place, "sleep", 0.2, "click", 1, "sleep", 0.2)

    def screen(self, name=None):
        command = ["import", "-silent", "-window", "root", "-depth", "8"]
        if name and "WC_SCREENSHOTS" in os.environ:
            subprocess.run([*command, Path(os.environ["WC_SCREENSHOTS"]) / f"{name}.png"],
                           env=self.environment, check=True)
        data = subprocess.check_output([*command, "rgb:-"], env=self.environment)
        return np.frombuffer(data, np.uint8).reshape(HEIGHT, WIDTH, 3).astype(int)

    def wait_until(self, what, condition):
        end = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > end:
                self.screen("failure")
                self.fail(f"waited in vain for {what}:\n{self.log()}")
            time.sleep(0.2)

    def log(self):
        return (self.folder / "log").read_text()

    def pixels(self, more, less):
        """How many pixels of the model have much more of one colour than of another."""
        model = self.screen()[MODEL]
        return (model[..., more] - model[..., less] > 100).sum()

    def run_plugin(self, name, runs):
        """Our plugins come last in the list."""
        self.click(PLUGIN_LIST)
        self.xdotool("key", *["Down"] * 80, *(["Up"] if name == "WellCentered" else []))
        self.click(RUN)
        self.wait_until(name, lambda: self.log().count("h/R >=") == runs)

    def open_plugins(self, settings=""):
        self.write("plate.geo", (EXAMPLES / "plate.geo").read_text())
        self.write(".gmshrc", LAYOUT + settings)
        with open(self.folder / "log", "w") as log:
            self.start([GMSH_WC, "plate.geo"], cwd=self.folder, env=self.environment, stdout=log,
                       stderr=log)
        self.wait_until("the model", lambda: "Done reading" in self.log())
        self.click((500, 60))
        self.xdotool("key", "2")
        self.wait_until("the mesh", lambda: "Done meshing 2D" in self.log())
        self.xdotool("key", "ctrl+shift+u")
        self.wait_until("the plugins", lambda: self.xdotool("search", "--onlyvisible", "--name",
                                                            "Plugins"))

    def test_a_second_run_stops_the_first(self):
        self.open_plugins("Mesh.MeshSizeFactor = 0.1; Plugin(WellCentered).MaxAngle = 60;"
                          "Plugin(WellCentered).Threads = 1;\n")
        self.run_plugin("WellCentered", 0)
        self.wait_until("progress", lambda: "%] " in self.log().split("Done meshing 2D")[1])
        self.click(RUN)
        self.wait_until("the end", lambda: "After:" in self.log())
        self.screen("stopped")
        self.assertIn("; cancelled.", self.log())
        self.assertNotIn("Error", self.log())

    def test_measure_optimize_and_record(self):
        self.open_plugins()
        self.run_plugin("WellCenteredQuality", 1)
        self.wait_until("red triangles", lambda: self.pixels(0, 2) > 1000)
        self.screen("before")

        self.click(RECORD)
        self.run_plugin("WellCentered", 2)
        self.wait_until("the view to go", lambda: self.pixels(0, 2) == 0)
        self.screen("optimized")
        self.assertIn("After: 0 of", self.log())
        self.click(RECORD)
        self.run_plugin("WellCenteredQuality", 3)
        self.wait_until("blue triangles", lambda: self.pixels(2, 0) > 10000)
        self.screen("after")
        self.assertEqual(self.pixels(0, 2), 0)

        # Gmsh calls a plugin for each selected view, and reads that view afterwards to record.
        self.click(FIRST_VIEW)
        self.click(RECORD)
        self.run_plugin("WellCenteredQuality", 4)
        self.wait_until("the record", (self.folder / "WellCentered.pos.opt").exists)
        self.assertNotIn("Error", self.log())

        recorded = (self.folder / "plate.geo.opt").rename(self.folder / "recorded.geo")
        self.assertIn("Plugin(WellCentered).Run;", recorded.read_text())
        replay = self.succeed(self.write("replay.geo", 'Include "plate.geo";\nMesh 2;\n'
                                                       'Include "recorded.geo";\n'), "-")
        self.assertIn(next(line for line in self.log().splitlines() if "After:" in line), replay)
