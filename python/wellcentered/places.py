"""The places where cells remain."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Mapping

from . import _library as library


@dataclass(frozen=True)
class Place:
    """Where cells miss the goal, or the input is defective.

    Lengths are in the mesh's unit; on the globe they are metres.

    point: x, y and z of the middle of one of its cells.
    radius: its cells lie within this distance of that point.
    cells: how many it has.
    sides: the names of the surfaces, curves or regions that meet there.
    gap: the distance between the two sides: 0 if they touch, NaN if there are not two.
    angle: between them, in degrees; or NaN.
    cause: a word or two, such as "cusp" or "MinEdge".
    description: all of the above, in words.
    advice: what would help, in words.
    """

    point: tuple[float, ...]
    radius: float
    cells: int
    sides: tuple[str, ...]
    gap: float
    angle: float
    cause: str
    description: str
    advice: str

    def as_json(self) -> dict[str, Any]:
        """Returns a dict of the fields, with None for NaN, which JSON lacks."""
        return {
            name: None if isinstance(value, float) and math.isnan(value) else value
            for name, value in vars(self).items()
        }


def read_places(result: library.Result, names: Mapping[tuple[int, int], str]) -> list[Place]:
    return [
        Place(
            tuple(place.point),
            place.radius,
            place.cells,
            tuple(names[side] for side in zip(place.dimensions, place.labels) if side in names),
            place.gap,
            place.angle,
            place.cause.decode(),
            place.description.decode(errors="replace"),
            place.advice.decode(),
        )
        for place in (result.places[i].contents for i in range(result.place_count))
    ]
