/* A trial makes a change, smooths around it, and rolls both back unless the energy has fallen.
 * Before smoothing, nearly every change that pays looks like a loss. */
#ifndef WC_REPAIR_TRIALS_H
#define WC_REPAIR_TRIALS_H

#include "repair/candidates.h"
#include "repair/score.h"

/* These commit the change if the energy rises by less than `allowance`, and return whether so. */
bool wc_try_candidate(wc_context *context, const wc_candidate *move, double allowance);
bool wc_try_insertion(wc_context *context, wc_pivot pivot, double allowance);

/* Commits a collapse if, after smoothing, no cell nearby is faulty. */
bool wc_try_removal(wc_context *context, const wc_goal *goal, const wc_candidate *move);

#endif
