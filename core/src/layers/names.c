#include "layers/names.h"

#include "mesh/input.h"
#include "result/output.h"

static const char *given_name(const wc_columns *c, int d, wc_index simplex) {
  const wc_index original = c->footprints[d].originals[simplex];
  for (wc_index i = 0; original != WC_NONE && i < c->given.name_count; i++) {
    const wc_label_name *named = c->given.names + i;
    if (named->dimension == d && named->label == input_label(&c->given, d, original) && named->name)
      return named->name;
  }
  return "";
}

static bool name_footprints(wc_columns *c, int d) {
  const wc_index count = c->base.element_count[d];
  const int32_t *labels = c->footprints[d].labels;
  uint8_t *is_named = WC_NEW_ZEROED(uint8_t, count);
  bool named = is_named;
  for (wc_index s = 0; named && s < count; s++) {
    /* A frozen column has a negative label of its own. */
    if (labels[s] < 0 || !is_named[labels[s]])
      named = WC_PUSH(c->names, (wc_label_name){d, labels[s], given_name(c, d, s)});
    if (labels[s] >= 0)
      is_named[labels[s]] = true;
  }
  free(is_named);
  return named;
}

bool wc_name_base_labels(wc_columns *c) {
  c->names.count = 0;
  bool named = name_footprints(c, 1) && name_footprints(c, 2);
  for (wc_index i = 0; named && i < c->given.name_count; i++)
    named = c->given.names[i].dimension != 3 || WC_PUSH(c->names, c->given.names[i]);
  c->base.name_count = (wc_index)c->names.count;
  c->base.names = c->names.at;
  return named;
}

/* A place has no label whose name is empty, so its footprints have originals. */
static int32_t given_label(const wc_columns *c, int d, int32_t label) {
  wc_index s = 0;
  while (c->footprints[d].labels[s] != label)
    s++;
  return input_label(&c->given, d, c->footprints[d].originals[s]);
}

void wc_restore_place_labels(const wc_columns *c, wc_result *base) {
  for (wc_index i = 0; i < base->place_count; i++) {
    wc_bad_place *place = ((wc_output *)base)->bad_places[i];
    for (int k = 0; k < 2; k++)
      if (place->dimensions[k] == 1 || place->dimensions[k] == 2)
        place->labels[k] = given_label(c, place->dimensions[k], place->labels[k]);
  }
}
