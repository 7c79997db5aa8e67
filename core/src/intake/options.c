#include "base/error.h"
#include "base/growing.h"
#include "measure/summary.h"
#include "search/job.h"

void wc_options_init(wc_options *options, size_t struct_size) {
  const wc_options defaults = {
      .max_angle = 85, .margin = 0.02, .iterations = 500, .barrier = 0.01, .feature_angle = 30};
  wc_give_struct(options, struct_size, &defaults, sizeof defaults);
}

static bool is_power(double p) {
  return p >= 1 && p <= WC_MAX_POWER;
}

static const char *complaint(const wc_options *o) {
  if (!(o->max_angle >= 60 && o->max_angle <= 90))
    return "MaxAngle must be from 60 to 90 degrees";
  if (!(o->margin >= 0 && o->margin <= 1.0 / 3))
    return "Margin must be from 0 to 1/3, the h/R of a regular tetrahedron";
  if (o->power_count < 0 || (o->power_count > 0 && !o->powers))
    return "Powers has a negative count or a null array";
  if (o->iterations < 0)
    return "Iterations must not be negative";
  if (!(o->barrier >= 0 && o->barrier <= WC_MAX_COORDINATE))
    return "Barrier must be from 0 to 1e30";
  if (!(o->feature_angle >= 0 && o->feature_angle <= 180))
    return "FeatureAngle must be from 0 to 180 degrees";
  if (!(o->time_limit >= 0))
    return "TimeLimit must be 0 or more seconds";
  if (!(o->max_growth == 0 || o->max_growth >= 1))
    return "MaxGrowth must be 1 or more, or 0 to choose by the size of the mesh";
  if (o->goal != WC_GOAL_WELL_CENTERED && o->goal != WC_GOAL_DELAUNAY)
    return "Goal must be WC_GOAL_WELL_CENTERED or WC_GOAL_DELAUNAY";
  if (o->goal == WC_GOAL_DELAUNAY && o->complete)
    return "Complete asks for more than Goal = Delaunay; set only one of them";
  if (!(o->min_edge >= 0 && o->min_edge <= WC_MAX_COORDINATE))
    return "MinEdge must be a length from 0 to 1e30";
  if (o->seed < 0)
    return "Seed must not be negative";
  return o->threads < 0 ? "Threads must not be negative" : NULL;
}

wc_status wc_accept_options(const wc_options *given, wc_options *options, wc_error *error) {
  *options = wc_default_options();
  if (given && !wc_take_struct(options, sizeof *options, given,
                               WC_SIZE_THROUGH(wc_options, progress_context)))
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "wc_options has an unknown struct_size; start from wc_default_options()");
  const char *message = complaint(options);
  if (message)
    return wc_fail(error, WC_ERROR_ARGUMENT, "%s", message);
  for (int i = 0; i < options->power_count; i++)
    if (!is_power(options->powers[i]))
      return wc_fail(error, options->powers[i] > 1 ? WC_ERROR_LIMIT : WC_ERROR_ARGUMENT,
                     "Powers must be from 1 to %d, and number %d in the list is not", WC_MAX_POWER,
                     i + 1);
  return wc_check_summary(options->summary, error);
}

wc_status wc_options_check(const wc_options *options, wc_error *error) {
  wc_options accepted;
  return wc_accept_options(options, &accepted, error);
}

wc_status wc_parse_goal(const char *text, int *goal, wc_error *error) {
  if (!text || !goal)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the text or the place of Goal is null");
  if (strcmp(text, "WellCentered") != 0 && strcmp(text, "Delaunay") != 0)
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "Goal must be WellCentered or Delaunay, not \"%.200s\"", text);
  *goal = text[0] == 'D' ? WC_GOAL_DELAUNAY : WC_GOAL_WELL_CENTERED;
  return WC_OK;
}

static const char *skip_blanks(const char *at) {
  return at + strspn(at, " \t\r\n");
}

/* Digits with at most one point, since strtod would follow the locale. NaN if there are none. */
static double read_decimal(const char **at) {
  double digits = 0, divisor = 1;
  bool any = false, fraction = false;
  for (; (**at >= '0' && **at <= '9') || (**at == '.' && !fraction); ++*at) {
    if (**at == '.') {
      fraction = true;
    } else if (divisor < 1e20) {
      digits = 10 * digits + (**at - '0');
      divisor *= fraction ? 10 : 1;
      any = true;
    }
  }
  return any ? digits / divisor : NAN;
}

wc_status wc_parse_powers(const char *text, double *powers, int capacity, int *count,
                          wc_error *error) {
  if (!text || !count || (capacity > 0 && !powers))
    return wc_fail(error, WC_ERROR_ARGUMENT, "the text, array or count of Powers is null");
  int found = *count = 0;
  for (const char *at = skip_blanks(text); *at; found++) {
    if (found > 0 && *at == ',')
      at = skip_blanks(at + 1);
    const double p = read_decimal(&at);
    if (isnan(p) || (*at && !strchr(", \t\r\n", *at)))
      return wc_fail(error, WC_ERROR_ARGUMENT,
                     "Powers must be a list of numbers such as 4,6,10, not \"%.200s\"", text);
    if (!is_power(p))
      return wc_fail(error, p > 1 ? WC_ERROR_LIMIT : WC_ERROR_ARGUMENT,
                     "Powers must be from 1 to %d, not \"%.200s\"", WC_MAX_POWER, text);
    if (found >= capacity)
      return wc_fail(error, WC_ERROR_LIMIT, "Powers has more than %d numbers", capacity);
    powers[found] = p;
    at = skip_blanks(at);
  }
  *count = found;
  return WC_OK;
}
