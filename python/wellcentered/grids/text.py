"""What the writers of solvers' text files share."""

from __future__ import annotations

import re
import unicodedata
from typing import Any, Iterable, Iterator

import numpy as np

from .._library import Error
from .arrays import GridArrays

Files = Iterator[tuple[str, Iterable[str]]]  # each file's name, and its lines
_ROWS_AT_ONCE = 1 << 16


def legal_names(names: Iterable[Any], length: int, taken: Iterable[str] = ()) -> dict[Any, str]:
    """Words of ASCII letters, digits and _ that start with a letter and differ even in lower case.
    A name that is such a word already has the first claim to itself."""
    words = {}
    for name in names:
        plain = "".join(
            c for c in unicodedata.normalize("NFKD", str(name)) if not unicodedata.combining(c)
        )
        word = re.sub(r"[^A-Za-z0-9_]+", "_", plain)
        words[name] = (word if word[:1].isalpha() else "group_" + word)[:length]
    used = {word.lower() for word in taken}
    for name in sorted(words, key=lambda name: words[name] != name):
        word, number = words[name], 1
        while words[name].lower() in used:
            number += 1
            words[name] = f"{word[: length - len(str(number)) - 1]}_{number}"
        used.add(words[name].lower())
    return words


def table(*columns: np.ndarray, form: str = "{}") -> Iterator[str]:
    """A line for each row, with every digit. An array of two dimensions is several columns."""
    flat = [column for array in columns for column in np.atleast_2d(array.T)]
    line = form.format(" ".join(["%r"] * len(flat)))
    for first in range(0, len(flat[0]), _ROWS_AT_ONCE):
        for row in zip(*(column[first : first + _ROWS_AT_ONCE].tolist() for column in flat)):
            yield line % row


def require_lengths(grid: GridArrays, user: str) -> None:
    """Raises if the grid's places are degrees."""
    if grid.coordinate_system == "Geographic":
        raise Error(
            f"{user} computes lengths from coordinates, and these are degrees; project the mesh, "
            "or write a .disu or .vtu file"
        )
