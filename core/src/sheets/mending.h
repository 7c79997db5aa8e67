/* The search, confined to the few places where a constructed mesh has faults. */
#ifndef WC_SHEETS_MENDING_H
#define WC_SHEETS_MENDING_H

#include "search/job.h"
#include "sheets/grading.h"
#include "sheets/stack.h"

enum { WC_MAJOR_FAULTS = WC_OFF_CENTER | WC_TOO_SHARP | WC_NEGATIVE };

/* Adds a focus at each cell with a major fault that is not yet near one. Before mending, the faults
 * within its reach get none. False when memory runs
 * out. */
bool wc_focus_on_faults(const wc_job *job, const wc_stack *stack, wc_grading *grading,
                        bool is_mended);

/* Whether every such cell is within the reach of wc_mend. */
bool wc_can_mend_all(const wc_job *job, const wc_stack *stack, const wc_grading *grading);

/* Searches near the foci, where the cells are not stretched. False when memory runs out. */
bool wc_mend(wc_job *job, const wc_stack *stack, const wc_grading *grading);

#endif
