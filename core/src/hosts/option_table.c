/* The options as hosts list them. A new member of wc_options needs a row here. */
#include "base/error.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#define ROW(name, member, kind, help)                                                              \
  { name, WC_OPTION_##kind, offsetof(wc_options, member), help }

static const wc_option_info OPTIONS[] = {
    ROW("Goal", goal, GOAL,
        "WellCentered, or Delaunay to ask only that no link or coupling of the dual is negative"),
    ROW("MaxAngle", max_angle, REAL, "the target for triangles: their largest angle, in degrees"),
    ROW("Margin", margin, REAL, "the target for tetrahedra: their least h/R, up to 1/3"),
    ROW("Complete", complete, FLAG, "the faces of tetrahedra must be acute as well"),
    ROW("MaxGrowth", max_growth, REAL,
        "the result has at most this many times the input's cells; 0 chooses by their number"),
    ROW("MinEdge", min_edge, REAL,
        "no edge is made shorter than this, in metres on the globe; 0 leaves it to the search"),
    ROW("KeepConnectivity", keep_connectivity, FLAG, "only move vertices"),
    ROW("KeepBoundary", keep_boundary, FLAG,
        "leave boundaries, interfaces and tagged or embedded elements exactly as they are"),
    ROW("FeatureAngle", feature_angle, REAL,
        "with no CAD behind a surface, a crease sharper than this, in degrees, is kept"),
    ROW("Powers", powers, POWERS,
        "a list such as 4,6,10: after any repair, minimize the energy E_p for each p in turn"),
    ROW("Iterations", iterations, INT, "the most iterations for each power"),
    ROW("Barrier", barrier, REAL, "the weight of the inverse mean ratio beside E_p"),
    ROW("TimeLimit", time_limit, REAL,
        "seconds until the best mesh so far is returned; 0 is no limit"),
    ROW("Threads", threads, INT, "the number of threads; 0 is all cores"),
    ROW("Seed", seed, INT64, "of the random choices in the search; another gives another mesh"),
    ROW("Strict", strict, FLAG, "fail, and change nothing, if the goal is not reached"),
};

const wc_option_info *wc_option(int index) {
  return index >= 0 && (size_t)index < sizeof OPTIONS / sizeof *OPTIONS ? OPTIONS + index : NULL;
}

const char *wc_coordinate_system_help(void) {
  return "Cartesian; Geographic if x and y are longitude and latitude in degrees; or Plan for the "
         "angles seen from above. In those two, z is data such as depth";
}

static bool holds_number(const wc_options *options, const wc_option_info *option) {
  if (!options || !option || option->kind == WC_OPTION_POWERS)
    return false;
  const bool is_wide = option->kind == WC_OPTION_REAL || option->kind == WC_OPTION_INT64;
  return option->offset + (is_wide ? sizeof(double) : sizeof(int)) <= options->struct_size;
}

double wc_option_get(const wc_options *options, const wc_option_info *option) {
  if (!holds_number(options, option))
    return NAN;
  const void *member = (const char *)options + option->offset;
  return option->kind == WC_OPTION_REAL    ? *(const double *)member
         : option->kind == WC_OPTION_INT64 ? (double)*(const int64_t *)member
                                           : *(const int *)member;
}

wc_status wc_option_set(wc_options *options, const wc_option_info *option, double value,
                        wc_error *error) {
  if (!holds_number(options, option))
    return wc_fail(error, WC_ERROR_ARGUMENT, "the options have no such number");
  void *member = (char *)options + option->offset;
  if (option->kind == WC_OPTION_REAL) {
    *(double *)member = value;
    return WC_OK;
  }
  if (option->kind == WC_OPTION_FLAG && value != 0 && value != 1)
    return wc_fail(error, WC_ERROR_ARGUMENT, "%s must be 0 or 1", option->name);
  /* Past 2^53, a double no longer tells whole numbers apart. */
  const double most = option->kind == WC_OPTION_INT64 ? 0x1p53 - 1 : INT_MAX;
  if (!(value >= 0 && value <= most) || value != floor(value))
    return wc_fail(error, WC_ERROR_ARGUMENT, "%s must be a whole number, from 0 to %lld",
                   option->name, (long long)most);
  if (option->kind == WC_OPTION_INT64)
    *(int64_t *)member = (int64_t)value;
  else
    *(int *)member = (int)value;
  return WC_OK;
}
