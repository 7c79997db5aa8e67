#include "repair/rounds.h"

#include "repair/subdomains.h"
#include "repair/sweep.h"

static void penalize(wc_search_state *s) {
  const wc_tuning *tuning = s->tuning;
  for (const wc_index *c = s->faulty.at; c < s->faulty.at + s->faulty.count; c++) {
    float *penalty = s->penalties.at + penalty_slot(&s->context.loss, &s->context.editor.mesh, *c);
    *penalty = (float)lesser(*penalty + tuning->penalty, WC_GREATEST_PENALTY);
  }
}

static void set_margin_offset(wc_search_state *s, double offset) {
  wc_loss *loss = &s->context.loss;
  loss->margin = target_of(s->goal) + offset;
  loss->face_margin = s->tuning->face_margin + offset;
  const double at_faces = s->goal->faults & WC_OBTUSE_FACE
                              ? loss->face_weight * loss->face_margin * loss->face_margin
                              : 0;
  s->context.cell_credit = s->tuning->cell_credit * (loss->margin * loss->margin + at_faces);
}

/* Keeping a mesh costs a copy and many projections, and while faults fall fast the next round's is
 * better anyway. But a search that is interrupted may have no time left for the projections. */
static void run_round(wc_search_state *s, wc_round round) {
  const double faults = (double)s->faulty.count;
  /* Subdomains would pin a descent at their walls, and a large one can use the threads itself. */
  if (s->effort->has_all_threads && faults >= s->tuning->many_faults) {
    wc_descend_near_faults(s, round.descent, true);
    round.descent = 0;
  }
  if (!wc_sweep_in_subdomains(s, round))
    wc_sweep(s, round);
  wc_survey_cluster(s);
  if ((double)s->faulty.count + s->tuning->chance_faults >= s->tuning->fast_fall * faults ||
      (double)(s->context.work - s->work_when_kept) > s->tuning->unsaved_work)
    wc_keep_if_best(s, false);
}

/* The fewest faults that the rounds have seen, and when. */
typedef struct record {
  double pressing, all;
  int round;
} record;

/* The major faults; but where the minor ones are to be cured, all of them. */
static double pressing_faults(const wc_search_state *s) {
  return (double)(is_minor(s->effort->cures) ? s->all_faulty.count : s->major_faults);
}

static bool has_patience(record *r, const wc_search_state *s, const wc_schedule *schedule,
                         int round) {
  const double pressing = pressing_faults(s), all = (double)s->faulty.count;
  if (pressing < schedule->progress * r->pressing || (pressing == 0 && all < r->all))
    *r = (record){pressing, all, round};
  const double earned = r->pressing > 0 ? schedule->patience_share * r->round : 0;
  return round - r->round < schedule->patience + earned;
}

/* Whether smaller cells would now be a quicker cure than more rounds. */
static bool needs_refinement(const wc_search_state *s, const wc_schedule *schedule, int round) {
  const wc_tuning *tuning = s->tuning;
  const bool is_too_coarse = round >= tuning->telling_round &&
                             lesser((double)s->major_faults, (double)s->score.off_center) >
                                 schedule->coarse_share * s->context.editor.cell_count;
  return s->effort->may_refine && (is_too_coarse || round >= schedule->most_rounds);
}

void wc_run_rounds(wc_search_state *s, wc_schedule schedule) {
  const wc_tuning *tuning = s->tuning;
  wc_loss *loss = &s->context.loss;
  if (!wc_start_penalties(&s->penalties, &s->context.editor.mesh, loss)) {
    s->context.editor.failed = true;
    return;
  }
  const wc_loss usual = *loss;
  loss->shape_weight *= schedule.heat;
  s->ignores_minor_faults = schedule.ignores_minor_faults;
  if (s->ignores_minor_faults)
    wc_survey_cluster(s);
  const double offset = schedule.heat * (usual.margin - target_of(s->goal));
  const double least = lesser(offset, tuning->least_offset);
  record fewest = {pressing_faults(s) == 0 ? 0 : INFINITY, INFINITY, 0};
  for (int round = 0; s->faulty.count > 0 && !wc_must_stop(s); round++) {
    s->is_late = round >= tuning->late_round || schedule.ignores_minor_faults;
    set_margin_offset(s, least + (offset - least) / (1 + round / tuning->cooling));
    run_round(s, (wc_round){round, (int)schedule.descent});
    if (!has_patience(&fewest, s, &schedule, round) || needs_refinement(s, &schedule, round))
      break;
    if (round >= tuning->unpenalized_rounds)
      penalize(s);
  }
  wc_keep_if_best(s, false); /* the last round may have been passed over, or none have run */
  s->is_late = s->ignores_minor_faults = false;
  *loss = usual;
}
