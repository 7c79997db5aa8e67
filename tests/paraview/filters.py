"""Runs the plain VTK filters, and keeps what they say."""
from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_STRING, vtkLogger
from wellcentered_vtk import vtkCircumcentricDual, vtkWellCentered, vtkWellCenteredQuality

import meshes


def prepare(kind, data, **options):
    algorithm = kind()
    algorithm.said = said = []

    @calldata_type(VTK_STRING)
    def listen(_, event, text):
        said.append((event, text))

    algorithm.AddObserver("WarningEvent", listen)
    algorithm.AddObserver("ErrorEvent", listen)
    algorithm.SetInputDataObject(data)
    for name, value in options.items():
        getattr(algorithm, "Set" + name)(value)
    return algorithm


def outputs(algorithm):
    algorithm.Update()
    errors = [text for event, text in algorithm.said if event == "ErrorEvent"]
    assert not errors, errors
    return [algorithm.GetOutputDataObject(i) for i in range(algorithm.GetNumberOfOutputPorts())]


def failure(kind, data, **options):
    """The cause that a filter gives for failing."""
    algorithm = prepare(kind, data, **options)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    algorithm.Update()
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_INFO)
    output = algorithm.GetOutputDataObject(0)
    assert output.GetNumberOfElements(output.CELL) == 0
    return meshes.figures(output)["Error"]


def measure(data, **options):
    return outputs(prepare(vtkWellCenteredQuality, data, **options))[0]


def optimize(data, **options):
    return outputs(prepare(vtkWellCentered, data, **options))[0]


def dual(data, **options):
    return outputs(prepare(vtkCircumcentricDual, data, **options))
