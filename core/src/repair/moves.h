/* The changes of connectivity that a faulty cell may try in its turn. */
#ifndef WC_REPAIR_MOVES_H
#define WC_REPAIR_MOVES_H

#include "repair/cavity.h"

/* Makes the flip of one of the cell's faces that lowers the energy most, if any does. */
bool wc_flip_best(wc_context *context, wc_index cell);

/* Goes down the table of moves until one pays, and returns whether one did. */
bool wc_try_moves(wc_context *context, wc_index cell, uint64_t *random);

#endif
