#include "base/random.h"
#include "repair/moves.h"
#include "tuning.h"

static void reset_weights(wc_editor *editor, wc_index vertex) {
  const wc_batch star = cells_around(editor, vertex);
  for (ptrdiff_t c = 0; c < star.count && star.count <= WC_CROWDED; c++)
    for (int i = 1; i <= editor->mesh.dimension; i++) {
      wc_site *site = editor->mesh.sites.at + star.rows[c].v[i];
      site_pack(site, 1, site_floor(site));
    }
}

void wc_kick(wc_workpiece *piece, wc_index cell, const wc_tactics *tactics) {
  wc_editor *editor = &piece->editor;
  const int top = editor->mesh.dimension;
  const wc_row row = editor->mesh.rows[top].at[cell];
  double rise = 0;
  for (int i = 0; i <= top; i++)
    reset_weights(editor, row.v[i]);
  const double chance = WC_STYLES[top].split_chance;
  const bool delaunay = wc_random(tactics->random) < 0.5;
  for (int i = 1; tactics->may_grow && i <= top; i++)
    for (int j = 0; j < i; j++) {
      const wc_pivot edge = {2, {row.v[i], row.v[j]}};
      if (wc_random(tactics->random) >= chance)
        continue;
      if (delaunay)
        wc_insert(piece, edge, &rise);
      else
        wc_reconnect(piece, edge, WC_NONE, WC_CENTROIDS[2], &rise);
    }
  wc_commit(editor);
}
