#include "repair/ears.h"

static bool is_on_curve(const wc_editor *editor, wc_index from, wc_index to) {
  const wc_batch lines = star_of(editor, 1, from);
  for (ptrdiff_t i = 0; i < lines.count; i++)
    if (lines.rows[i].v[1] == to)
      return true;
  return false;
}

/* Whether a third curve from the tip runs inside the cone that has u and v for its diameter. */
static bool is_encroached(const wc_editor *editor, wc_index tip, vec u, vec v) {
  const wc_batch lines = star_of(editor, 1, tip);
  for (ptrdiff_t i = 0; i < lines.count; i++) {
    const vec w = unit(sub(lines.sites[lines.rows[i].v[1]].x, lines.sites[tip].x));
    if (dot(sub(u, w), sub(v, w)) < 0)
      return true;
  }
  return false;
}

int wc_ear_corner(const wc_context *context, const wc_index *corners) {
  const wc_complex *mesh = &context->editor.mesh;
  for (int i = 0; context->tuning->ears && i < 3; i++) {
    const wc_index tip = corners[i], a = corners[(i + 1) % 3], b = corners[(i + 2) % 3];
    if (mesh->vertices.at[tip].dimension > 0 || !is_on_curve(&context->editor, a, tip) ||
        !is_on_curve(&context->editor, b, tip))
      continue;
    const vec x = mesh->sites.at[tip].x;
    const vec u = unit(sub(mesh->sites.at[a].x, x)), v = unit(sub(mesh->sites.at[b].x, x));
    if (dot(u, v) < context->ear_cosine ||
        (mesh->dimension == 3 && is_encroached(&context->editor, tip, u, v)))
      return i;
  }
  return WC_NONE;
}
