#include "tuning.h"

wc_tuning wc_tuning_for(int dimension) {
  return (wc_tuning){
#define TUNING(name, triangles, tetrahedra) .name = dimension == 2 ? (triangles) : (tetrahedra),
#include "tuning_table.h"
#undef TUNING
  };
}
