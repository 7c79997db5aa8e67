/* The base's points, lines and triangles have labels of our own, which the caller must not see. */
#ifndef WC_LAYERS_NAMES_H
#define WC_LAYERS_NAMES_H

#include "layers/feet.h"

/* Gives each the name of the caller's element on the base, or an empty one. False when memory runs
 * out. */
bool wc_name_base_labels(wc_columns *columns);

/* Gives the places of the base's result the labels of those elements. */
void wc_restore_place_labels(const wc_columns *columns, wc_result *base);

#endif
