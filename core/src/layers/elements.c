#include "layers/elements.h"

#include "base/error.h"
#include "base/growing.h"
#include "mesh/input.h"

static wc_status check_list(const wc_element_list *lists, int type, wc_index point_count,
                            wc_error *error) {
  const wc_element_list *list = lists + type;
  const char *noun = type == WC_PRISM ? "prism" : "quadrangle";
  if (list->count < 0 || (list->count > 0 && !list->corners))
    return wc_fail(error, WC_ERROR_ARGUMENT, "the %ss have a negative count or no corners", noun);
  if (list->count > WC_MAX_COUNT)
    return wc_fail(error, WC_ERROR_LIMIT, "%d %ss exceed the limit of %d", list->count, noun,
                   WC_MAX_COUNT);
  for (wc_index e = 0; e < list->count; e++)
    for (int i = 0; i < corner_count(type); i++) {
      const wc_index point = listed_corners(lists, type, e)[i];
      if (point < 0 || point >= point_count)
        return wc_fail(error, WC_ERROR_MESH,
                       "%s %lld has point index %d, out of range for %d points", noun,
                       listed_id(list, e), point, point_count);
    }
  return WC_OK;
}

wc_status wc_accept_elements(const wc_mesh *given, const wc_layers *layers, int threads,
                             wc_mesh *mesh, wc_element_list lists[WC_ELEMENT_TYPES],
                             wc_error *error) {
  int dimension;
  *mesh = wc_default_mesh();
  if (!given ||
      !wc_take_struct(mesh, sizeof *mesh, given, WC_SIZE_THROUGH(wc_mesh, project_context)))
    return wc_accept_mesh(given, threads, mesh, &dimension, error); /* which names the cause */
  for (int d = 0; d < 4; d++)
    lists[d] = (wc_element_list){mesh->element_count[d], mesh->corners[d], mesh->labels[d],
                                 mesh->element_ids[d]};
  lists[WC_QUADRANGLE] = layers ? layers->quadrangles : (wc_element_list){0};
  lists[WC_PRISM] = layers ? layers->prisms : (wc_element_list){0};
  wc_status status = check_list(lists, WC_QUADRANGLE, mesh->point_count, error);
  if (status || (status = check_list(lists, WC_PRISM, mesh->point_count, error)))
    return status;

  /* The check of the simplices wants a cell, which one end of a prism stands for. */
  wc_mesh simplices = *mesh, accepted;
  if (lists[WC_PRISM].count > 0 && lists[2].count == 0) {
    simplices.element_count[2] = 1;
    simplices.corners[2] = lists[WC_PRISM].corners;
    simplices.element_ids[2] = lists[WC_PRISM].ids;
  }
  return wc_accept_mesh(&simplices, threads, &accepted, &dimension, error);
}
