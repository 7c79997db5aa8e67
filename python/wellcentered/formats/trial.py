"""Finds what a format would lose before the search, by writing a sample and reading it back."""

from __future__ import annotations

import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._library import Error
from ..regions import USUAL_NAMES
from .compare import Comparison
from .contents import CELLS, Codec, Contents, Item

_WHOLE = 200  # cells; a mesh up to this size is its own sample
_EACH = 3  # members of each block and set


def _extremes(values: np.ndarray) -> list[int]:
    """The rows that a format is likeliest to fail on: the least, the greatest, a missing one."""
    if values.dtype.kind not in "iuf" or not values.size:
        return []
    flat, width = np.nan_to_num(values.ravel()), values.size // len(values)
    return [int(i) // width for i in (flat.argmin(), flat.argmax(), np.isnan(values).argmax())]


def sample_of(contents: Contents) -> Contents:
    """A few cells of each block and set, with every array."""
    if contents.cell_count <= _WHOLE:
        return contents
    is_chosen, is_wanted = np.zeros(contents.cell_count, bool), np.zeros(len(contents.points), bool)
    for members in contents.cell_sets.values():
        is_chosen[members[:_EACH]] = is_chosen[members[-_EACH:]] = True
    for values in contents.cell_data.values():
        is_chosen[_extremes(values)] = True
    for members in contents.point_sets.values():
        is_wanted[members[:_EACH]] = True
    for values in contents.points[:, 2], *contents.point_data.values():
        is_wanted[_extremes(values)] = True
    spans = sorted(contents.spans(), key=lambda pair: pair[0].dim)
    for block, span in spans:  # a facet brings the cells that it bounds
        is_chosen[span][:_EACH] = True
        if block.dim == contents.dimension:
            is_chosen[span] |= is_wanted[block.data].any(1)
        else:
            is_wanted[block.data[is_chosen[span]]] = True
    sample = contents.select(is_chosen)
    used = np.unique(np.concatenate([block.data.ravel() for block in sample.blocks]))
    return replace(
        sample,
        points=sample.points[used],
        blocks=[replace(block, data=np.searchsorted(used, block.data)) for block in sample.blocks],
        point_data={name: values[used] for name, values in sample.point_data.items()},
        point_sets={n: np.flatnonzero(np.isin(used, s)) for n, s in sample.point_sets.items()},
    )


class _Trial:
    def __init__(self, sample: Contents, codec: Codec, suffix: str) -> None:
        self.sample, self.codec, self.suffix = sample, codec, suffix
        self.failure = ""

    def losses(self, left_out: list[Item]) -> list[Item] | None:
        """None if the library fails. If cells are lost, only those."""
        given = self.sample.without(left_out)
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            is_writing = True
            try:
                self.codec.write(given, Path(folder, "sample" + self.suffix))
                is_writing = False
                found = self.codec.read(Path(folder, "sample" + self.suffix))
                comparison = Comparison(given, found, self.codec.precision)
                return comparison.lost_cells() or comparison.lost_data()
            except (MemoryError, ImportError):
                raise
            except (Exception, SystemExit) as failure:  # a library raises whatever it meets
                if isinstance(failure.__cause__, ImportError):
                    raise
                self.failure = str(failure) if is_writing else ""
                return None

    def add_back(self, lost: list[Item], candidates: list[Item]) -> list[Item]:
        """What is still lost, once each candidate has been tried alone with what is kept."""
        for item in candidates:
            others = [other for other in lost if other != item]
            lost = others if self.losses(others) == [] else lost
        return lost


def find_losses(contents: Contents, codec: Codec, suffix: str) -> list[Item]:
    """What must be left out for the rest to come back. Raises if that is a cell of the highest
    dimension."""
    trial = _Trial(sample_of(contents), codec, suffix)
    needed = {Item(CELLS, b.type) for b in contents.blocks if b.dim == contents.dimension}
    lost: list[Item] = []
    while (more := trial.losses(lost)) and not needed & set(more):
        lost += more
    if more == []:  # the regions may have been lost only to groups that split them
        return trial.add_back(lost, [item for item in lost if item.name in USUAL_NAMES])
    # Something spoils the whole file. Start from the cells, and add one thing at a time.
    lost = [item for item in contents.items() if item not in needed]
    trial.failure = ""
    if trial.losses(lost) != []:
        raise Error(
            f"a {suffix} file cannot hold these {' and '.join(sorted(map(str, needed)))}"
            + (f" ({trial.failure})" if trial.failure else "")
            + "; choose another format, such as .msh or .vtu"
        )
    return trial.add_back(lost, lost)
