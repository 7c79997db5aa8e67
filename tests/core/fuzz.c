/* A libFuzzer target for the C API: bytes choose a small grid, damage to it, and options.
 * Build it with clang, -DWC_FUZZ=ON and
 * -DCMAKE_C_FLAGS=-fsanitize=fuzzer-no-link,address,undefined. */
#include "support.h"

typedef struct bytes {
  const uint8_t *at, *end;
} bytes;

static int next(bytes *b) {
  return b->at < b->end ? *b->at++ : 0;
}

static double next_number(bytes *b) {
  static const double odd[] = {NAN, INFINITY, -1, 1e30, 1e-30, 1e-300, 1e6, 1e-9};
  const int byte = next(b);
  return byte < 248 ? (byte - 64) / 128.0 : odd[byte - 248];
}

static int onto_bump(void *context, int dimension, wc_index element, const double *weights,
                     double point[3]) {
  (void)context;
  point[2] += 0.1 * weights[0] * weights[dimension] * (element % 7 == 6 ? NAN : 1);
  return element % 5 != 4;
}

static void damage(sample *s, bytes *b) {
  const int kind = next(b) % 8, n = s->dimension, d = next(b) % (n + 1);
  const wc_index point = next(b) % s->mesh.point_count, other = next(b) % s->mesh.point_count;
  wc_index *cell = s->corners[n] + (n + 1) * (next(b) % s->mesh.element_count[n]), first = cell[0];
  if (kind == 0)
    s->points[3 * point + other % 3] = next_number(b);
  if (kind == 1)
    cell[d] = next(b) ? point : -1;
  if (kind == 2)
    s->flags[d][add_element(s, d, cell + n - d, other % 3)] = point % 2;
  if (kind == 3)
    add_element(s, d, (wc_index[]){point, other, cell[0], cell[1]}, 1);
  if (kind == 4)
    s->point_flags[point] = other % 16;
  if (kind == 5)
    add_link(s, point, other, d % 2);
  if (kind == 6) {
    cell[0] = cell[d];
    cell[d] = first;
  }
  if (kind == 7)
    s->labels[n][point % s->mesh.element_count[n]] = other % 3;
}

static void use_result(const sample *s, const wc_result *r, const wc_options *options) {
  wc_summary summary = wc_default_summary();
  if (wc_measure(r->mesh, NULL, &summary, NULL) != WC_OK ||
      summary.not_well_centered != r->not_well_centered ||
      (options->power_count == 0 && r->not_well_centered > r->not_well_centered_before))
    abort();
  for (int d = 0; d <= s->dimension; d++)
    for (wc_index e = 0; e < r->mesh->element_count[d]; e++) {
      double weights[4];
      wc_index source;
      if (wc_result_locate(r, d, e, r->mesh->points, &source, weights, NULL) != WC_OK ||
          s->labels[d][source] != r->mesh->labels[d][e])
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const double transforms[] = {1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0,
                                      0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0};
  bytes b = {data, data + size};
  const int shape = next(&b), switches = next(&b), n = 2 + shape % 2;
  sample *start = shape & 32 ? sphere(2) : grid(n, n == 2 ? 4 : 2, (shape & 2) * 0.1, shape & 4);
  sample *s = new_sample(start->dimension, 200);
  for (wc_index p = 0; p < start->mesh.point_count; p++)
    add_point(s, vec_at(start->points, p));
  for (wc_index c = 0; c < start->mesh.element_count[s->dimension]; c++)
    add_element(s, s->dimension, start->corners[s->dimension] + (s->dimension + 1) * c,
                start->labels[s->dimension][c]);
  s->mesh.transforms = transforms;
  s->mesh.transform_count = 2;
  s->mesh.project = onto_bump;
  for (wc_index p = 0, side = n == 2 ? 5 : 3; (shape & 40) == 8 && p < s->mesh.point_count;
       p += side)
    add_link(s, p, p + side - 1, 0);
  for (int i = next(&b) % 24; i > 0; i--)
    damage(s, &b);

  double powers[4];
  char text[16] = {0};
  wc_options options = wc_default_options();
  options.keep_boundary = switches & 1;
  options.keep_connectivity = switches & 2;
  options.complete = switches & 4;
  options.strict = switches & 8;
  options.max_angle = switches & 16 ? 60 + 30 * next_number(&b) : options.max_angle;
  options.barrier = switches & 32 ? next_number(&b) : options.barrier;
  options.feature_angle = switches & 64 ? 180 * next_number(&b) : options.feature_angle;
  options.time_limit = 0.03;
  options.iterations = 20;
  options.threads = 1;
  options.powers = powers;
  wc_summary summary = wc_default_summary();
  options.summary = switches & 128 ? &summary : NULL;
  for (size_t i = 0; i + 1 < sizeof text; i++)
    text[i] = (char)next(&b);
  (void)wc_parse_powers(text, powers, 4, &options.power_count, NULL);

  wc_result *r;
  wc_dual *dual;
  if (wc_optimize(&s->mesh, &options, &r, NULL) == WC_OK)
    use_result(s, r, &options);
  if (wc_dual_create(&s->mesh, &dual, NULL) == WC_OK) {
    wc_shapes *shapes;
    if (wc_shapes_create(&s->mesh, dual, (wc_shape_kind)(switches % 3), &shapes, NULL) == WC_OK)
      wc_shapes_free(shapes);
    wc_dual_free(dual);
  }
  wc_result_free(r);
  free_sample(s);
  free_sample(start);
  return 0;
}
