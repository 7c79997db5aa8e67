#include "kernels/wide_tetrahedra.h"

#include "kernels/wide_cells.h"

DEFINE_CELL_KERNELS(wc_tetrahedra, evaluate_tetrahedra, 4);
