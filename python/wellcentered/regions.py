"""The names under which other programs store a cell's region, in the order that they are tried."""

from ._library import core, listed

USUAL_NAMES = tuple(name.decode() for name in listed(core.wc_region_array_name))
GROUP = "group:"  # begins the name of an array that is 1 on the members of a named set, else 0
