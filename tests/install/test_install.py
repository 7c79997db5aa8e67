"""Each way to install the project does the main job, with no help from the checkout."""
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
SOURCE = HERE.parents[1]
BUILD = Path(os.environ["WC_BUILD"])
LIBDIR = os.environ["WC_LIBDIR"]
HOSTS = [host for host in ("gmsh", "paraview") if os.environ[f"WC_HAS_{host.upper()}"] == "1"]
SOLVED = "2 -> 0\n"


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def call(self, *command, **environment):
        run = subprocess.run(command, cwd=self.folder, text=True, capture_output=True,
                             env={**os.environ, **environment})
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return run.stdout

    def install(self, *components):
        """Installs to one prefix and moves it to another, so that no absolute path can serve."""
        for component in components:
            self.call("cmake", "--install", BUILD, "--prefix", "first", "--component", component)
        prefix = (self.folder / "first").rename(self.folder / "moved prefix")
        self.check_independent(prefix)
        return prefix

    def check_independent(self, prefix):
        for file in filter(Path.is_file, prefix.rglob("*")):
            content = file.read_bytes()
            if content.startswith(b"\x7fELF"):
                content = self.call("readelf", "-d", file).encode()
            for tree in (SOURCE, BUILD):
                self.assertNotIn(bytes(tree) + b"/", content, file)

    def run_consumer(self, *definitions):
        self.call("cmake", "-S", HERE / "consumer", "-B", "consumer", *definitions)
        self.call("cmake", "--build", "consumer")
        self.assertEqual(self.call(self.folder / "consumer/consumer"), SOLVED)

    def run_gmsh(self, prefix):
        model = prefix / "share/wellcentered/gmsh/plate.geo"
        self.assertIn("After: 0 of",
                      self.call(prefix / "bin/gmsh-wc", model, "-2", "-well_center", "-o", "a.msh"))


class Core(Case):
    def test_find_package(self):
        self.run_consumer(f"-DCMAKE_PREFIX_PATH={self.install('core')}")

    def test_pkg_config(self):
        libraries = self.install("core") / LIBDIR
        flags = self.call("pkg-config", "--cflags", "--libs", "wellcentered",
                          PKG_CONFIG_PATH=str(libraries / "pkgconfig"))
        self.call(os.environ["CC"], "-std=c99", HERE / "consumer/main.c", *shlex.split(flags))
        self.assertEqual(self.call("./a.out", LD_LIBRARY_PATH=str(libraries)), SOLVED)

    def test_examples_of_the_docs(self):
        page = (SOURCE / "docs/install.md").read_text()
        (self.folder / "build").symlink_to(BUILD)
        shutil.copy(HERE / "consumer/main.c", self.folder)
        for script in re.findall(r"^```sh\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
            self.call("bash", "-ec", script.replace("/lib/", f"/{LIBDIR}/"), HOME=str(self.folder))
        prefix = self.folder / "wellcentered"
        self.assertEqual(self.call("./a.out", LD_LIBRARY_PATH=str(prefix / LIBDIR)), SOLVED)

        (self.folder / "CMakeLists.txt").write_text(page.split("```cmake\n")[1].split("```")[0])
        self.call("cmake", "-B", "own", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call("cmake", "--build", "own")
        self.assertEqual(self.call("own/solver"), SOLVED)

    def test_soname_and_symbols(self):
        prefix = self.install("core")
        library = prefix / LIBDIR / "libwellcentered.so"
        if not library.exists():
            self.skipTest("the core is static")
        self.assertRegex(self.call("readelf", "-d", library), r"SONAME.*libwellcentered\.so\.\d+")
        exported = self.call("nm", "-D", "--defined-only", "--format=just-symbols", library)
        declared = re.findall(r"^WC_API [^(]*?(wc_\w+)\(",
                              (prefix / "include/wellcentered.h").read_text(), re.MULTILINE)
        self.assertEqual(set(exported.split()), set(declared))


class Fetched(Case):
    def test_static_core_with_no_host(self):
        repository = self.folder / "repository"
        shutil.copytree(SOURCE / "core", repository / "core")
        shutil.copy(SOURCE / "CMakeLists.txt", repository)  # the hosts' folders must not be needed
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@localhost"]
        for command in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Add the core"]):
            self.call(*git, *command)
        self.run_consumer(f"-DREPOSITORY={repository.as_uri()}", "-DWC_SHARED=OFF")

        self.call("cmake", "--install", "consumer", "--prefix", "static")
        shutil.rmtree(self.folder / "consumer")
        self.run_consumer(f"-DCMAKE_PREFIX_PATH={self.folder / 'static'}")


class ParaView(Case):
    MESH = ("# vtk DataFile Version 2.0\nsquare\nASCII\nDATASET POLYDATA\nPOINTS 4 double\n"
            "0 0 0 1 0 0 1 1 0 0 1 0\nPOLYGONS 2 8\n3 0 1 2\n3 0 2 3\n")

    def test_plugin_and_vtk_module(self):
        prefix = self.install("core", "paraview")
        (self.folder / "square.vtk").write_text(self.MESH)
        self.assertEqual(self.call("pvpython", HERE / "use_paraview.py",
                                   PV_PLUGIN_PATH=str(prefix / "lib/paraview")), SOLVED)
        self.assertEqual(self.call(sys.executable, HERE / "use_vtk.py",
                                   PYTHONPATH=str(prefix / os.environ["WC_PYTHONDIR"])), SOLVED)


class Gmsh(Case):
    def test_program_and_module(self):
        prefix = self.install("core", "gmsh")
        self.run_gmsh(prefix)
        output = self.call(sys.executable, prefix / "share/wellcentered/gmsh/optimize.py",
                           PYTHONPATH=os.pathsep.join([str(prefix / os.environ["WC_PYTHONDIR"]),
                                                       os.environ.get("PYTHONPATH", "")]))
        self.assertIn("after: 0 ", output)


class Packages(Case):
    def test_core_apart_from_hosts(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", ".")
        packages = {file.name.split("_")[0]: file for file in self.folder.glob("*.deb")}
        self.assertEqual(set(packages), {"libwellcentered", *(f"wellcentered-{h}" for h in HOSTS)})
        for name, file in packages.items():
            depends = self.call("dpkg-deb", "--field", file, "Depends")
            for host in ("gmsh", "paraview"):
                self.assertEqual(host in depends, host in name, f"{name} depends on {depends}")
            self.assertEqual("libwellcentered" in depends, name != "libwellcentered")
            self.call("dpkg-deb", "--extract", file, "root")
        prefix = self.folder / "root/usr"
        self.check_independent(prefix)
        self.run_consumer(f"-DCMAKE_PREFIX_PATH={prefix}")
        if "gmsh" in HOSTS:
            self.run_gmsh(prefix)
