/* The plan of a stack: a complex of triangles on its base. Origins and homes are elements of the
 * base, and the home of a corner is its point. Triangles turn anticlockwise about the axis. */
#ifndef WC_SHEETS_PLAN_H
#define WC_SHEETS_PLAN_H

#include "sheets/stack.h"

/* The base as the input has it. `plan` is zeroed. False when memory runs out. */
bool wc_copy_base(const wc_stack *stack, wc_complex *plan);

/* Runs the optimizer for triangles on it. */
wc_verdict wc_optimize_plan(const wc_stack *stack, wc_options options, wc_complex *plan);

#endif
