"""WellCentered for ParaView 6, with no compiler. `wellcentered install-paraview` installs it."""
import sys
from pathlib import Path
from typing import Any, Callable, Sequence
from xml.sax.saxutils import escape

from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smdomain, smhint, smproperty, smproxy
from vtkmodules.vtkCommonCore import vtkOutputWindow
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataObjectTypes
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline

sys.path.insert(0, str(Path(__file__).resolve().with_name(".WellCenteredPython")))

from wellcentered import Error, optimizer  # noqa: E402
from wellcentered.options import (  # noqa: E402
    COORDINATE_SYSTEM,
    OPTIONS,
    Option,
    keyword_of,
    read_options,
)
from wellcentered.vtk import arrays, filters  # noqa: E402
from wellcentered.vtk.datasets import Dataset  # noqa: E402
from wellcentered.vtk.msh_grid import read_grid  # noqa: E402

MERGING = "Automatic", "Always", "Never"
BASIC = (
    "Goal",
    "MaxAngle",
    "Margin",
    "Complete",
    "MaxGrowth",
    "MinEdge",
    "KeepConnectivity",
    "KeepBoundary",
    "Bins",
    "CoordinateSystem",
)
INPUT = """
<InputProperty name="Input" command="SetInputConnection">
  <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
  <DataTypeDomain name="input_type">
    <DataType value="vtkUnstructuredGrid"/><DataType value="vtkPolyData"/>
  </DataTypeDomain>
  <InputArrayDomain name="cell_arrays" attribute_type="cell" number_of_components="1"
                    optional="1"/>
  <InputArrayDomain name="point_arrays" attribute_type="point" number_of_components="1"
                    optional="1"/>
</InputProperty>"""


def property_xml(name: str, default: Any, domain: str, help: str) -> str:
    kind = {str: "String", float: "Double"}.get(type(default), "Int")
    value = int(default) if isinstance(default, bool) else default
    return (
        f'<{kind}VectorProperty name="{name}" command="Set{name}" number_of_elements="1" '
        f'default_values="{value}" panel_visibility="{"default" if name in BASIC else "advanced"}">'
        f"{domain}<Documentation>{escape(help[0].upper() + help[1:])}.</Documentation>"
        f"</{kind}VectorProperty>"
    )


def array_domain(arrays_of: str, none: str) -> str:
    return (
        f'<ArrayListDomain name="array_list" input_domain_name="{arrays_of}" none_string="{none}">'
        '<RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>'
        "</ArrayListDomain>"
    )


def described(option: Option) -> tuple:
    choices = "".join(f'<String value="{choice}"/>' for choice in option.choices)
    domain = (
        '<BooleanDomain name="bool"/>'
        if option.kind is bool
        else f'<StringListDomain name="list">{choices}</StringListDomain>'
        if choices
        else ""
    )
    return option.name, option.default, domain, option.help


READING = [
    described(COORDINATE_SYSTEM),
    (
        "RegionArray",
        "Automatic",
        array_domain("cell_arrays", "Automatic"),
        "the cell array that marks regions and tagged faces",
    ),
    (
        "MergePoints",
        0,
        '<EnumerationDomain name="enum">'
        + "".join(f'<Entry value="{i}" text="{text}"/>' for i, text in enumerate(MERGING))
        + "</EnumerationDomain>",
        "whether points at the same place are one vertex",
    ),
]


def as_filter(label: str, properties: Sequence[tuple], ports: Sequence[str] = ()) -> Callable:
    """Gives a class a setter for each property, and describes it to ParaView."""

    def setter(name: str) -> Callable[[Any, Any], None]:
        def set_value(self: Any, value: Any) -> None:
            if self.settings[name] != value:
                self.settings[name] = "" if value is None else value
                self.Modified()

        return set_value

    def decorate(kind: Any) -> Any:
        kind.defaults = {name: default for name, default, *_ in [*READING, *properties]}
        for name in kind.defaults:
            setattr(kind, f"Set{name}", setter(name))
        xml = (
            INPUT
            + "".join(property_xml(*about) for about in [*READING, *properties])
            + "".join(f'<OutputPort index="{i}" name="{name}"/>' for i, name in enumerate(ports))
        )
        hinted = smhint.xml('<ShowInMenu category="WellCentered"/>')(smproperty.xml(xml)(kind))
        return smproxy.filter(name=kind.__name__, label=label)(hinted)

    return decorate


class Algorithm(VTKPythonAlgorithmBase):
    """A failure is logged, and left in the field array Error of otherwise empty outputs."""

    output_types: Sequence[Any] = ()  # None is the input's
    takes_layers = False

    def __init__(self, inputs: int = 1) -> None:
        super().__init__(inputs, "vtkDataObject", len(self.output_types), "vtkDataObject")
        self.settings = dict(getattr(self, "defaults", {}))

    def RequestDataObject(self, _: Any, inputs: Any, outputs: Any) -> int:
        for port, name in enumerate(self.output_types):
            name = name or vtkDataObject.GetData(inputs[0]).GetClassName()
            present = vtkDataObject.GetData(outputs, port)
            if present is None or present.GetClassName() != name:
                outputs.GetInformationObject(port).Set(
                    vtkDataObject.DATA_OBJECT(), vtkDataObjectTypes.NewDataObject(name)
                )
        return 1

    def read(self, data: Any) -> Dataset:
        dataset = Dataset(
            data,
            self.settings["RegionArray"] or "Automatic",
            MERGING[self.settings["MergePoints"]],
            self.takes_layers,
        )
        dataset.simplices.coordinate_system = self.settings["CoordinateSystem"]
        return dataset

    def make_outputs(self, inputs: Any) -> Sequence[Any]:
        return self.run(self.read(vtkDataObject.GetData(inputs[0])))

    def RequestData(self, _: Any, inputs: Any, outputs: Any) -> int:
        targets = [vtkDataObject.GetData(outputs, port) for port in range(len(self.output_types))]
        pieces = outputs.GetInformationObject(0).Get(
            vtkStreamingDemandDrivenPipeline.UPDATE_NUMBER_OF_PIECES()
        )
        try:
            if pieces > 1 and self.GetNumberOfInputPorts() > 0:
                raise Error("on several ranks, use the compiled plugin")
            for target, made in zip(targets, self.make_outputs(inputs)):
                target.ShallowCopy(made)
        except (Error, MemoryError) as error:
            vtkOutputWindow.GetInstance().DisplayErrorText(f"WellCentered: {error}\n")
            for target in targets:
                target.Initialize()
                arrays.add_arrays(target.GetFieldData(), {"Error": str(error)})
        return 1


@as_filter(
    "Well Centered",
    [
        *map(described, OPTIONS),
        (
            "FixedPointArray",
            "None",
            array_domain("point_arrays", "None"),
            "points where this array is not 0 neither move nor go away",
        ),
    ],
    ["Mesh", "Places"],
)
class WellCentered(Algorithm):
    """Makes every triangle or tetrahedron contain its circumcenter, and carries the data over."""

    output_types = [None, "vtkPolyData"]
    takes_layers = True

    def show_progress(self, fraction: float, remaining: int) -> bool:
        self.SetProgressText(f"WellCentered: {remaining} left")
        self.UpdateProgress(fraction)
        return bool(self.GetAbortExecute())

    def run(self, dataset: Dataset) -> Sequence[Any]:
        options = read_options({keyword_of(o.name): self.settings[o.name] for o in OPTIONS})
        dataset.fix_points(self.settings["FixedPointArray"])
        outcome = optimizer.run(dataset.simplices, options, self.show_progress)
        if outcome.needs_attention:
            vtkOutputWindow.GetInstance().DisplayWarningText(outcome.report + "\n")
        output = dataset.rebuild(outcome)
        if output.GetCellData().HasArray("HOverRCorners"):
            output = filters.measure(self.read(output))[0]
        return [output, filters.markers(outcome.places, output)]


@as_filter(
    "Well Centered Quality",
    [
        ("Power", 4.0, "", "p in the energy E_p"),
        ("Bins", 90, "", "the rows of each histogram"),
        ("Threads", 0, "", "0 is all cores"),
    ],
    ["Mesh", "HOverR Histogram", "Angle Histogram"],
)
class WellCenteredQuality(Algorithm):
    """Adds h/R, angles and circumcenters to the cells, and a summary to the field data."""

    output_types = [None, "vtkTable", "vtkTable"]

    def run(self, dataset: Dataset) -> Sequence[Any]:
        return filters.measure(dataset, *(self.settings[n] for n in ("Power", "Bins", "Threads")))


@as_filter("Circumcentric Dual", [], ["Dual Cells", "Dual Edges", "Negative Parts", "Primal Edges"])
class CircumcentricDual(Algorithm):
    """Builds the dual mesh on the circumcenters, with its signed measures."""

    output_types = ["vtkUnstructuredGrid"] * 4

    def run(self, dataset: Dataset) -> Sequence[Any]:
        return filters.dual(dataset)


@smproxy.reader(
    name="GmshMeshReader",
    label="Gmsh Mesh Reader",
    extensions="msh",
    file_description="Gmsh meshes",
)
class GmshMeshReader(Algorithm):
    """Reads a .msh file with its groups and fields."""

    output_types = ["vtkUnstructuredGrid"]

    def __init__(self) -> None:
        super().__init__(0)

    @smproperty.stringvector(name="FileName", panel_visibility="never")
    @smdomain.filelist()
    @smhint.filechooser(extensions="msh", file_description="Gmsh meshes")
    def SetFileName(self, name: str) -> None:
        self.settings["FileName"] = name
        self.Modified()

    def make_outputs(self, _: Any) -> Sequence[Any]:
        return [read_grid(self.settings.get("FileName") or "")]
