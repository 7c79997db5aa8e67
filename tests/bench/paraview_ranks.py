"""WellCentered on 1, 2 and 3 local ranks: time, memory, and traffic as Open MPI counts it."""
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIdList
from vtkmodules.vtkFiltersCore import vtkCellCenters, vtkExtractCells
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader, vtkUnstructuredGridWriter
from wellcentered_vtk import vtkWellCentered

REPEATS = 3  # the quickest counts
LOCAL_MPI = {"pml": "ob1,monitoring", "btl": "self,vader", "oob_tcp_if_include": "lo",
             "rmaps_base_oversubscribe": "1", "mpi_yield_when_idle": "1",
             "pml_monitoring_enable": "1", "pml_monitoring_enable_output": "3"}


def read(path):
    reader = vtkUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def memory(kind):
    return 1024 * int(re.search(kind + r":\s*(\d+)", Path("/proc/self/status").read_text())[1])


def run_rank(folder):
    """Reads this rank's piece alone, so that the peak memory is the filter's."""
    optimizer = vtkWellCentered()
    rank = int(os.environ["OMPI_COMM_WORLD_RANK"])
    optimizer.SetInputData(read(folder / f"{rank}.vtk"))
    optimizer.SetThreads(1)
    before, start = memory("VmRSS"), time.perf_counter()
    optimizer.Update()
    left = optimizer.GetOutput().GetFieldData().GetArray("NotWellCentered").GetValue(0)
    (folder / f"{rank}.json").write_text(
        json.dumps([time.perf_counter() - start, memory("VmHWM") - before, left]))


def write_slabs(mesh, ranks, folder):
    centers = vtkCellCenters()
    centers.SetInputData(mesh)
    centers.Update()
    order = np.argsort(vtk_to_numpy(centers.GetOutput().GetPoints().GetData())[:, 0])
    for rank, cells in enumerate(np.array_split(order, ranks)):
        ids, extractor, writer = vtkIdList(), vtkExtractCells(), vtkUnstructuredGridWriter()
        for cell in np.sort(cells):
            ids.InsertNextId(cell)
        extractor.SetInputData(mesh)
        extractor.SetCellList(ids)
        writer.SetInputConnection(extractor.GetOutputPort())
        writer.SetFileName(str(folder / f"{rank}.vtk"))
        writer.SetFileTypeToBinary()
        writer.Write()


def bytes_sent(profile):
    return sum(map(int, re.findall(r"^E\t\d+\t\d+\t(\d+) bytes", profile.read_text(), re.M)))


def run_job(ranks, folder, environment):
    subprocess.run(["mpiexec", "--allow-run-as-root", "-n", str(ranks), "pvbatch", "--symmetric",
                    __file__, str(folder)], check=True, env=environment)
    return tuple(np.max(
        [json.loads((folder / f"{rank}.json").read_text()) for rank in range(ranks)], axis=0))


def measure(name, mesh, ranks, folder):
    write_slabs(mesh, ranks, folder)
    settings = {**LOCAL_MPI, "pml_monitoring_filename": str(folder / "sent")}
    # pvpython has joined an MPI job of its own, which the new one must not inherit.
    environment = {key: value for key, value in os.environ.items()
                   if not key.startswith(("OMPI_", "PMIX_", "ORTE_"))}
    environment.update({"OMPI_MCA_" + key: value for key, value in settings.items()})
    seconds, peak, left = min(run_job(ranks, folder, environment) for _ in range(REPEATS))
    sent = max(bytes_sent(folder / f"sent.{rank}.prof") for rank in range(ranks))
    cells = mesh.GetNumberOfCells() // ranks
    print(f"{name:6}{ranks:6}{cells:12,}{seconds:9.2f} s{peak / 1e6:9.0f} MB{peak / cells:9.0f}"
          f"{sent / 1e6:9.2f} MB{left:6.0f}", flush=True)


def main():
    print("The most on any rank, with one thread each")
    print(f"{'':6}{'ranks':>6}{'cells':>12}{'time':>11}{'memory':>12}{'B/cell':>9}"
          f"{'sent':>12}{'left':>6}")
    for name in "plate", "ball":
        mesh = read(Path(os.environ["WC_BENCH_MESHES"]) / f"{name}.vtk")
        for ranks in 1, 2, 3:
            with tempfile.TemporaryDirectory() as folder:
                measure(name, mesh, ranks, Path(folder))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        run_rank(Path(sys.argv[1]))
    else:
        main()
