/* Why cells remain at a place, and what to change. docs/remaining-cells.md has the same list. */
#include "report/findings.h"

static const wc_cause DEFECTS[] = {
    [WC_WRAPPED] = {"wrapped", "Give each end of the periodic domain points of its own, and link "
                               "them as periodic."},
    [WC_FLAT_LAYER] = {"flat", "Surfaces coincide there: delete the flat cells, or merge those "
                               "surfaces and mesh again."},
    [WC_UNMATCHED] = {"not conforming", "Make the cells on both sides share whole faces: split "
                                        "them alike, or mesh the parts together."},
    [WC_TANGLED] = {"inverted", "Mesh that place again, so that no cell is inverted or flat."}};

static const wc_cause TIME_LIMIT = {"TimeLimit", "Raise TimeLimit, or set it to 0."};
static const wc_cause CANCELLED = {"cancelled", "Let the search finish."};
static const wc_cause CUT = {"cut", "They are at a cut between pieces: use fewer ranks."};
static const wc_cause KEEP_CONNECTIVITY = {
    "KeepConnectivity", "Set KeepConnectivity = 0: motion alone cures no lonely vertex."};
static const wc_cause KEEP_BOUNDARY = {
    "KeepBoundary", "Set KeepBoundary = 0, so that boundaries may be refined and slide."};
static const wc_cause FIXED = {"fixed", "Free the fixed points or groups there, or split the "
                                        "neighbouring quadrangles, prisms or hexahedra."};
static const wc_cause POWERS = {"Powers", "Leave Powers empty: E_p can undo the repair."};
static const wc_cause MIN_EDGE = {"MinEdge", "Lower MinEdge, which forbids smaller cells there."};
static const wc_cause MAX_GROWTH = {
    "MaxGrowth", "Raise MaxGrowth: the search needed more cells than it allows."};
static const wc_cause CUSP = {"cusp", "Cut the tip of the cusp off, or move its sides apart: "
                                      "smaller cells only meet a sharper angle."};
static const wc_cause WEDGE = {"wedge", "Cut the tip of the wedge off, or open it: smaller cells "
                                        "meet the same angle."};
static const wc_cause GAP = {"gap", "Widen the gap, or close it and merge its sides."};
static const wc_cause SEARCH = {"search", "Try another Seed, or smaller cells there; on a scan, a "
                                          "larger FeatureAngle."};

/* Those that hold wherever the cells are. */
static const wc_cause *cause_in_options(const wc_job *job) {
  if (job->watch.ending >= WC_ENDED_TIME_LIMIT)
    return job->watch.ending == WC_ENDED_CANCELLED ? &CANCELLED : &TIME_LIMIT;
  if (job->options.keep_connectivity)
    return &KEEP_CONNECTIVITY;
  /* It also forbids refinement, and so holds cells that are far from any boundary. */
  return job->options.keep_boundary ? &KEEP_BOUNDARY : NULL;
}

/* An edge under twice MinEdge cannot be split. */
static bool is_held_by_min_edge(const wc_job *job, const wc_finding *f) {
  return f->shortest_edge < 2 * job->options.min_edge;
}

/* Halving the edges of a cell makes four triangles or eight tetrahedra. */
static bool lacks_cells(const wc_job *job, const wc_finding *f) {
  return job->lacked_cells || job->most_cells - job->cell_count < f->cells << job->mesh.dimension;
}

wc_cause wc_cause_of(const wc_job *job, const wc_finding *f) {
  const wc_options *o = &job->options;
  const wc_meeting meeting = f->sides.meeting;
  if (f->defect)
    return DEFECTS[f->defect];
  if (cause_in_options(job))
    return *cause_in_options(job);
  if (f->flags & (WC_CLUSTER_CUT | WC_IN_HALO))
    return CUT;
  if (f->flags & (WC_FIXED | WC_FROZEN))
    return FIXED;
  if (o->power_count > 0)
    return POWERS;
  if (meeting == WC_CUSP)
    return CUSP;
  if (is_held_by_min_edge(job, f))
    return MIN_EDGE;
  /* Sharp geometry uses up the usual allowance, and would use up a larger one too. */
  if (o->max_growth > 0 && lacks_cells(job, f))
    return MAX_GROWTH;
  if (meeting == WC_WEDGE)
    return WEDGE;
  if (meeting == WC_GAP && f->sides.gap < WC_NARROW_GAP * f->length)
    return GAP;
  return job->lacked_cells ? MAX_GROWTH : SEARCH;
}

const char *wc_advice_for_target(const wc_job *job) {
  if (cause_in_options(job))
    return cause_in_options(job)->advice;
  if (job->lacked_cells)
    return MAX_GROWTH.advice;
  return job->goal.target_count > 1 ? "A looser target would help: this one may be out of reach."
                                    : NULL;
}
