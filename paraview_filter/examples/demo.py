"""pvpython demo.py INPUT.vtk PICTURE.png: optimizes a mesh, and draws it before and after."""
import os
import sys
import tempfile
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.image import imread
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from views import BLUE, RED, figure, output

FIGURES = ["Cells", "NotWellCentered", "MinHOverR", "MinAngle", "MaxAngle", "NonDelaunayFacets"]
PIXELS = 1400


def cutaway(source: Any, bounds: np.ndarray) -> Any:
    """The tetrahedra, whole, but for those in the quarter that faces the camera."""
    volume = simple.ExtractCellsByType(Input=source, CellTypes=["Tetrahedron"])
    rest = simple.ExtractCellsByRegion(Input=volume, IntersectWith="Box", ExtractionSide="outside")
    size = np.ptp(bounds, axis=1)
    rest.IntersectWith.Position = (bounds.mean(axis=1) - size * [0, 1, 1]).tolist()
    rest.IntersectWith.Length = (size * [1, 1, 2]).tolist()
    return rest


def render(quality: Any, bounds: np.ndarray, is_solid: bool) -> np.ndarray:
    view = simple.CreateRenderView(UseColorPaletteForBackground=0, Background=[1, 1, 1],
                                   OrientationAxesVisibility=0, CameraParallelProjection=1)
    view.ViewSize = [PIXELS, PIXELS]
    display = simple.Show(cutaway(quality, bounds) if is_solid else quality, view)
    display.Representation = "Surface With Edges"
    display.EdgeColor = [0.1, 0.15, 0.25]
    display.Ambient, display.Diffuse = (0.5, 0.65) if is_solid else (1, 0)
    simple.Render(view)
    center, diagonal = bounds.mean(axis=1), np.linalg.norm(np.ptp(bounds, axis=1))
    towards_camera = np.array([0.6, -1, 0.75] if is_solid else [0, 0, 1])
    view.CameraFocalPoint = center.tolist()
    view.CameraPosition = (center + 2 * diagonal * towards_camera).tolist()
    view.CameraViewUp = [0, 0, 1] if is_solid else [0, 1, 0]
    view.CameraParallelScale = diagonal / 2
    with tempfile.TemporaryDirectory() as folder:
        simple.SaveScreenshot(os.path.join(folder, "view.png"), view)
        return imread(os.path.join(folder, "view.png"))[..., :3]


def cropped(images: np.ndarray) -> np.ndarray:
    rows, columns = np.nonzero(images.min(axis=(0, 3)) < 1)
    return images[:, rows.min():rows.max() + 1, columns.min():columns.max() + 1]


def draw_histogram(axes: Any, table: Any) -> None:
    centers, counts = (vtk_to_numpy(table.GetColumnByName(name))
                       for name in ("bin_extents", "Count"))
    percent = 100 * counts / counts.sum()
    axes.bar(centers, percent, centers[1] - centers[0], color=np.where(centers < 0, RED, BLUE))
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set(xlim=(-0.7, 1), xlabel="h/R", ylabel="% of corners")
    axes.spines[["top", "right"]].set_visible(False)


def draw(stages: dict[str, Any], path: str) -> None:
    before = output(stages["Before"])
    is_solid = before.GetCellData().GetArray("HOverRCorners").GetNumberOfComponents() == 4
    bounds = np.reshape(before.GetBounds(), (3, 2))
    images = cropped(np.array([render(quality, bounds, is_solid) for quality in stages.values()]))
    heights = [5.3 * min(images[0].shape[0] / images[0].shape[1], 1) + 0.4] + [1.9] * is_solid
    picture = Figure(figsize=(11, sum(heights)), layout="constrained")
    panels = picture.subplots(len(heights), 2, squeeze=False, height_ratios=heights, sharey="row")
    for (title, quality), image, column in zip(stages.items(), images, panels.T):
        bad, cells = (int(figure(output(quality), name)) for name in ("NotWellCentered", "Cells"))
        noun = "tetrahedra miss their circumcenter" if is_solid else "triangles are not acute"
        column[0].imshow(image, extent=(0, image.shape[1] / image.shape[0], 0, 1))
        column[0].set_title(f"{title}: {bad:,} of {cells:,} {noun}")
        column[0].axis("off")
        if is_solid:
            draw_histogram(column[1], output(quality, 1))
    picture.savefig(path, dpi=110)


def main(mesh_path: str, picture_path: str) -> None:
    mesh = simple.OpenDataFile(mesh_path)
    stages = {"Before": simple.WellCenteredQuality(Input=mesh),
              "After": simple.WellCenteredQuality(Input=simple.WellCentered(Input=mesh))}
    results = [output(quality) for quality in stages.values()]
    print(f"{'':18}{'before':>10}{'after':>10}")
    for name in FIGURES:
        print(f"{name:18}" + "".join(f"{round(figure(data, name), 3):10.10g}" for data in results))
    draw(stages, picture_path)
    print("Saved", picture_path)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
