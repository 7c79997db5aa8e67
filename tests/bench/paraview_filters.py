"""The filters beside VTK's own: measuring a million cells, and smoothing."""
import os
import time

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkSMPTools
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkSmoothPolyDataFilter, vtkWindowedSincPolyDataFilter
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter
from vtkmodules.vtkFiltersVerdict import vtkMeshQuality
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
from wellcentered_vtk import vtkWellCentered, vtkWellCenteredQuality


def clocks():
    return np.array([time.perf_counter(), time.process_time()])


def run(algorithm, data=None, **options):
    for name, value in options.items():
        getattr(algorithm, "Set" + name)(value)
    if data:
        algorithm.SetInputDataObject(data)
    start = clocks()
    algorithm.Update()
    return clocks() - start, algorithm.GetOutputDataObject(0)


def million_tetrahedra():
    """A shaken lattice, five to a cube."""
    lattice = vtkImageData()
    lattice.SetDimensions(60, 60, 60)
    mesh = run(vtkDataSetTriangleFilter(), lattice)[1]
    xyz = vtk_to_numpy(mesh.GetPoints().GetData())
    xyz += np.random.default_rng(1).uniform(-0.2, 0.2, xyz.shape)
    return mesh


def compare_measuring(name, mesh):
    peers = {"vtkMeshQuality, its default measure": (vtkMeshQuality, {}),
             "WellCenteredQuality": (vtkWellCenteredQuality, {}),
             "WellCenteredQuality, one thread": (vtkWellCenteredQuality, {"Threads": 1})}
    rounds = [[run(kind(), mesh, **options)[0] for kind, options in peers.values()]
              for _ in range(5)]
    print(f"\n{mesh.GetNumberOfCells():,} {name}, best of {len(rounds)}; wall and CPU time")
    for peer, seconds in zip(peers, np.min(rounds, axis=0)):
        print(f"  {peer:38}{seconds[0]:8.3f} s{seconds[1]:8.3f} s")


def compare_smoothing(mesh):
    surface = run(vtkGeometryFilter(), mesh)[1]
    surface.SetLines(None)
    surface.GetCellData().Initialize()
    keep = {"BoundarySmoothing": False, "NumberOfIterations": 20}
    print(f"\n{'':40}{'wall':>10}{'CPU':>10}{'not acute':>12}{'largest angle':>15}")
    for name, (seconds, result) in {
        "the input": ((0, 0), surface),
        "vtkSmoothPolyDataFilter": run(vtkSmoothPolyDataFilter(), surface, RelaxationFactor=0.5,
                                       **keep),
        "vtkWindowedSincPolyDataFilter": run(vtkWindowedSincPolyDataFilter(), surface, **keep),
        "WellCentered, one thread": run(vtkWellCentered(), surface, Threads=1),
    }.items():
        figures = run(vtkWellCenteredQuality(), result)[1].GetFieldData()
        bad, angle = (figures.GetArray(key).GetValue(0) for key in ("NotWellCentered", "MaxAngle"))
        print(f"  {name:38}{seconds[0]:8.3f} s{seconds[1]:8.3f} s{bad:12,.0f}{angle:15.1f}")


def main():
    path = os.path.join(os.environ["WC_BENCH_MESHES"], "plate.vtk")
    plate = run(vtkUnstructuredGridReader(), FileName=path)[1]
    print("VTK's own filters may use", vtkSMPTools.GetEstimatedNumberOfThreads(), "thread(s)")
    compare_measuring("cells of the plate", plate)
    compare_measuring("tetrahedra", million_tetrahedra())
    compare_smoothing(plate)


if __name__ == "__main__":
    main()
