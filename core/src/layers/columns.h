/* Finding the columns of a mesh, and the base that stands for them. */
#ifndef WC_LAYERS_COLUMNS_H
#define WC_LAYERS_COLUMNS_H

#include "layers/feet.h"

/* `given` and `lists` must be set, and the rest zero. The struct must not move afterwards. False
 * when memory runs out; free it in any case. */
bool wc_columns_find(wc_columns *columns);
void wc_columns_free(wc_columns *columns);

#endif
