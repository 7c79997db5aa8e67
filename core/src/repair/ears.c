#include "repair/ears.h"

static bool is_on_curve(const wc_editor *editor, wc_index from, wc_index to) {
  const wc_batch lines = star_of(editor, 1, from);
  for (ptrdiff_t i = 0; i < lines.count; i++)
    if (lines.rows[i].v[1] == to)
      return true;
  return false;
}

int wc_ear_corner(const wc_context *context, const wc_index *corners) {
  const wc_complex *mesh = &context->editor.mesh;
  for (int i = 0; i < 3; i++) {
    const wc_index tip = corners[i], a = corners[(i + 1) % 3], b = corners[(i + 2) % 3];
    if (mesh->vertices.at[tip].dimension > 0 || !is_on_curve(&context->editor, a, tip) ||
        !is_on_curve(&context->editor, b, tip))
      continue;
    const vec x = mesh->sites.at[tip].x;
    const vec u = sub(mesh->sites.at[a].x, x), v = sub(mesh->sites.at[b].x, x);
    if (dot(u, v) < context->ear_cosine * norm(u) * norm(v))
      return i;
  }
  return WC_NONE;
}
