/* A mesh's simplices, quadrangles and prisms, seen alike. */
#ifndef WC_LAYERS_ELEMENTS_H
#define WC_LAYERS_ELEMENTS_H

#include <wellcentered.h>

static inline int corner_count(int type) {
  return type == WC_PRISM ? 6 : type == WC_QUADRANGLE ? 4 : type + 1;
}

static inline const wc_index *listed_corners(const wc_element_list *lists, int type, wc_index e) {
  return lists[type].corners + (ptrdiff_t)corner_count(type) * e;
}

static inline int32_t listed_label(const wc_element_list *list, wc_index e) {
  return list->labels ? list->labels[e] : 0;
}

static inline long long listed_id(const wc_element_list *list, wc_index e) {
  return list->ids ? list->ids[e] : e;
}

/* As wc_accept_mesh, for a mesh that may have prisms and no other cells. Lists each type. */
wc_status wc_accept_elements(const wc_mesh *given, const wc_layers *layers, int threads,
                             wc_mesh *mesh, wc_element_list lists[WC_ELEMENT_TYPES],
                             wc_error *error);

#endif
