#include "mesh/face_table.h"

#include "base/memory.h"
#include "base/random.h"

#include <string.h>

bool wc_face_table_create(wc_face_table *table, wc_index capacity) {
  size_t size = 4;
  while (size < 2 * (size_t)capacity)
    size *= 2;
  *table = (wc_face_table){WC_NEW(wc_face_entry, size), size - 1};
  for (size_t i = 0; table->entries && i < size; i++)
    table->entries[i].value = WC_NONE;
  return table->entries != NULL;
}

/* The face's entry, or the empty one where it belongs. */
static wc_face_entry *probe(const wc_face_table *table, const wc_index *corners, int count,
                            wc_index sorted[3]) {
  sorted[0] = sorted[1] = sorted[2] = WC_NONE;
  uint64_t hash = 0;
  for (int i = 0; i < count; i++) {
    int j = i;
    for (; j > 0 && sorted[j - 1] > corners[i]; j--)
      sorted[j] = sorted[j - 1];
    sorted[j] = corners[i];
    hash += wc_hash((uint64_t)corners[i]);
  }
  for (;; hash++) {
    wc_face_entry *entry = table->entries + (hash & table->mask);
    if (entry->value == WC_NONE || !memcmp(entry->corners, sorted, sizeof entry->corners))
      return entry;
  }
}

wc_index wc_face_find(const wc_face_table *table, const wc_index *corners, int count) {
  wc_index sorted[3];
  return probe(table, corners, count, sorted)->value;
}

wc_index wc_face_add(wc_face_table *table, const wc_index *corners, int count, wc_index value) {
  wc_index sorted[3];
  wc_face_entry *entry = probe(table, corners, count, sorted);
  if (entry->value == WC_NONE)
    *entry = (wc_face_entry){{sorted[0], sorted[1], sorted[2]}, value};
  return entry->value;
}
