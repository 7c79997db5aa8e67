#include "tuning.h"

static const wc_tuning FOR_TRIANGLES = {
#define TUNING(name, triangles, tetrahedra) .name = (triangles),
#include "tuning_table.h"
#undef TUNING
};

static const wc_tuning FOR_TETRAHEDRA = {
#define TUNING(name, triangles, tetrahedra) .name = (tetrahedra),
#include "tuning_table.h"
#undef TUNING
};

wc_tuning wc_tuning_for(int dimension) {
  return dimension == 2 ? FOR_TRIANGLES : FOR_TETRAHEDRA;
}
