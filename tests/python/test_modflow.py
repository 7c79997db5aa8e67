"""MODFLOW 6 on what the command wrote. It and flopy come from conda-forge: see .ci/conda."""

import os
import re
import sys
from pathlib import Path

import flopy
import meshio
import numpy as np

import aquifers
import test_docs
import wellcentered
from support import Case

os.environ["PATH"] += os.pathsep + str(Path(sys.executable).parent)


def block(name, *lines):
    return "\n".join([f"BEGIN {name}", *lines, f"END {name.split()[0]}", ""])


class Modflow(Case):
    def error(self, script, kind, suffix, contrast, *flags):
        """The largest, with the cells on the rim held at the exact heads."""
        (self.folder / "a.geo").write_text(script)
        self.command("a.geo", f"a.{suffix}", "--grid", kind, *flags)
        text = (self.folder / f"a.{suffix}").read_text()
        plan = np.array([r.split()[1:3] for r in text.split("CELL2D")[1].splitlines()[1:-1]], float)
        materials = np.loadtxt(self.folder / "a.mat", int)
        exact = aquifers.heads(np.tile(plan, (len(materials) // len(plan), 1)), contrast)

        def cells(group):
            ids = np.loadtxt(
                self.folder / f"a_{group}.{'cells' if suffix == 'disv' else 'nodes'}", int
            )
            return ids, (ids - 1) @ [len(plan), 1] if suffix == "disv" else ids - 1

        k = np.where(materials == materials[cells("sand")[1][0]], contrast, 1)
        held = [f"{' '.join(map(str, np.ravel(i)))} {exact[n]:.17g}" for i, n in zip(*cells("rim"))]
        self.assertLess(len(held), len(exact) / 4)
        packages = {
            "ic": block("GRIDDATA", "STRT", "CONSTANT 50"),
            "npf": block("GRIDDATA", "ICELLTYPE", "CONSTANT 0", "K", "INTERNAL", *map(str, k)),
            "chd": block("DIMENSIONS", f"MAXBOUND {len(held)}") + block("PERIOD 1", *held),
            "oc": block("OPTIONS", "HEAD FILEOUT a.hds") + block("PERIOD 1", "SAVE HEAD ALL"),
        }
        files = {
            **packages,
            "nam": block("PACKAGES", *(f"{name}6 a.{name}" for name in (suffix, *packages))),
            "tdis": block("DIMENSIONS", "NPER 1") + block("PERIODDATA", "1 1 1"),
            "ims": block("NONLINEAR", "OUTER_DVCLOSE 1e-10", "OUTER_MAXIMUM 50")
            + block("LINEAR", "INNER_DVCLOSE 1e-12", "INNER_RCLOSE 1e-8", "INNER_MAXIMUM 900"),
        }
        for name, content in files.items():
            (self.folder / f"a.{name}").write_text(content)
        (self.folder / "mfsim.nam").write_text(
            block("TIMING", "TDIS6 a.tdis")
            + block("MODELS", "GWF6 a.nam a")
            + block("EXCHANGES")
            + block("SOLUTIONGROUP 1", "IMS6 a.ims a")
        )
        self.launch(program=["mf6"])
        with flopy.utils.HeadFile(self.folder / "a.hds") as found:
            return abs(found.get_data().ravel() - exact).max()

    def test_a_linear_head_and_a_fault_are_exact(self):
        for script in aquifers.PLANE, aquifers.LAYERED:
            for suffix in "disv", "disu":
                for kind, contrast in ("simplices", 1), ("simplices", 100), ("voronoi", 1):
                    with self.subTest(layered="Extrude" in script, suffix=suffix, kind=kind):
                        error = self.error(script, kind, suffix, contrast, "--wells", "well")
                        self.assertLess(error, 1e-8)

    def test_voronoi_cells_blur_the_fault(self):
        self.assertGreater(self.error(aquifers.PLANE, "voronoi", "disv", 100), 1e-3)

    def test_flopy_takes_the_arguments(self):
        (self.folder / "a.geo").write_text(aquifers.LAYERED)
        self.command("a.geo", "a.msh")
        grid = wellcentered.grid(meshio.read(self.folder / "a.msh"), kind="voronoi")
        for package, arguments in ("disv", grid.disv()), ("disu", grid.disu()):
            model = flopy.mf6.ModflowGwf(flopy.mf6.MFSimulation(sim_ws=self.folder))
            getattr(flopy.mf6, f"ModflowGwf{package}")(model, **arguments)
            self.assertEqual(model.modelgrid.nnodes, len(grid.volumes))
            np.testing.assert_allclose(np.unique(model.modelgrid.botm.round(9)), [0, 6, 18])


class Tutorial(test_docs.Examples):
    def test_groundwater(self):
        errors = re.findall(r"RMS error (\S+)", self.follow("docs/groundwater.md"))
        gmsh_still, gmsh_pumped, still, pumped = map(float, errors)
        self.assertLess(still, 1e-8)
        self.assertGreater(gmsh_still, 1e-3)
        self.assertLess(pumped, gmsh_pumped / 5)
        self.assertTrue((self.folder / "groundwater.png").exists())
