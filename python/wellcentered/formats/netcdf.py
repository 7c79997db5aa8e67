"""Copies a netCDF file with some of its variables changed. Values are as they are stored."""

from __future__ import annotations

from typing import Any, Iterator, Mapping

import numpy as np

from .._library import require

_RANGES = "valid_range", "valid_min", "valid_max", "actual_range"
_PACKING = "scale_factor", "add_offset", "_Unsigned", "missing_value", "_FillValue"


def all_variables(group: Any) -> Iterator[Any]:
    """Those of a file and of its groups."""
    yield from group.variables.values()
    for inner in group.groups.values():
        yield from all_variables(inner)


def full_name(thing: Any) -> str:
    """That of a variable or a dimension, after those of its groups."""
    return f"{thing.group().path}/{thing.name}".lstrip("/")


def dimensions_of(variable: Any) -> list[str]:
    """Their full names."""
    return [full_name(dimension) for dimension in variable.get_dims()]


def is_integer(variable: Any) -> bool:
    """Whether it holds whole numbers, and not reals that are packed into them."""
    return getattr(variable.dtype, "kind", "") in ("i", "u") and not is_real(variable)


def is_real(variable: Any) -> bool:
    """Packed or not."""
    is_packed = {"scale_factor", "add_offset"} & set(variable.ncattrs())
    return getattr(variable.dtype, "kind", "") == "f" or bool(is_packed)


def fill_value(variable: Any) -> Any:
    """What stands for a missing number."""
    usual = require("netCDF4", "UGRID").default_fillvals[variable.dtype.str[1:]]
    return np.ravel(getattr(variable, "_FillValue", getattr(variable, "missing_value", usual)))[0]


def is_missing(variable: Any, values: np.ndarray) -> np.ndarray:
    """For each of its numbers."""
    marks = np.r_[fill_value(variable), np.ravel(getattr(variable, "missing_value", ()))]
    return np.isin(values, marks.astype(values.dtype)) | np.isnan(values)


def unpacked(variable: Any) -> np.ndarray:
    """Its values as reals, with NaN for those that are missing."""
    values = variable[...]
    reals = values * np.float64(getattr(variable, "scale_factor", 1))
    return np.where(
        is_missing(variable, values), np.nan, reals + getattr(variable, "add_offset", 0)
    )


def _copy_variable(out: Any, variable: Any, values: Any, gone: set[str], is_new: bool) -> None:
    attributes = {key: variable.getncattr(key) for key in variable.ncattrs()}
    for key, text in list(attributes.items()):
        if key.endswith(("coordinates", "_connectivity")) or key == "bounds":
            attributes[key] = " ".join(word for word in str(text).split() if word not in gone)
        if attributes[key] is not text and not attributes[key]:
            del attributes[key]
    kind = variable.datatype if isinstance(variable.datatype, np.dtype) else variable.dtype
    stale = _RANGES if is_new else ()
    if is_new and values.dtype != kind:
        kind, stale = values.dtype, (*_RANGES, *_PACKING)
    attributes = {key: value for key, value in attributes.items() if key not in stale}
    filters = variable.filters() or {}
    made = out.createVariable(
        variable.name,
        kind,
        variable.dimensions,
        fill_value=attributes.pop("_FillValue", None),
        **{key: filters[key] for key in ("zlib", "complevel", "shuffle") if filters.get("zlib")},
    )
    made.set_auto_chartostring(False)
    made.set_auto_maskandscale(False)
    made.setncatts(attributes)
    if np.size(values):
        made[... if variable.dimensions or kind is not str else 0] = values


def copy_group(
    group: Any, out: Any, values: Mapping[str, Any], sizes: Mapping[str, int], new: set[str]
) -> None:
    """values: by full name, those that change, or None to leave a variable out. sizes: of the
    dimensions that change. new: the variables whose range, and maybe type, is no longer theirs."""
    gone = {name for name, given in values.items() if given is None}
    out.setncatts({key: group.getncattr(key) for key in group.ncattrs()})
    for name, dimension in group.dimensions.items():
        size = sizes.get(full_name(dimension), len(dimension))
        out.createDimension(name, None if dimension.isunlimited() else size)
    for variable in group.variables.values():
        if (name := full_name(variable)) not in gone:
            given = values[name] if name in values else variable[...]
            _copy_variable(out, variable, given, gone, name in new)
    for name, inner in group.groups.items():
        copy_group(inner, out.createGroup(name), values, sizes, new)
