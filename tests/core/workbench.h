/* A tiny mesh as the search sees it, for tests of the search's parts. */
#ifndef WC_TESTS_WORKBENCH_H
#define WC_TESTS_WORKBENCH_H

#include "support.h"

#include "features/extract.h"
#include "mesh/input.h"
#include "repair/cavity.h"
#include "repair/state.h"
#include "search/phase.h"

typedef struct bench {
  sample *sample;
  wc_order order;
  wc_domain domain;
  wc_job job;
  wc_effort effort;
  wc_search_state search;
  wc_context *context;
  wc_complex *mesh;
} bench;

static inline bench *open_bench(sample *s) {
  bench *b = calloc(1, sizeof *b);
  wc_mesh input;
  int dimension;
  b->sample = s;
  b->job = (wc_job){
      .options = wc_default_options(), .threads = 1, .order = &b->order, .domain = &b->domain};
  wc_watch_start(&b->job.watch, &b->job.options);
  assert_int_equal(wc_accept_mesh(&s->mesh, 1, &input, &dimension, NULL), WC_OK);
  assert_true(wc_order_create(&b->order, &input, dimension, 1));
  assert_int_equal(
      wc_domain_create(&b->domain, &b->order.sorted, dimension, &b->job.options, 1, NULL), WC_OK);
  b->domain.watch = &b->job.watch;
  assert_true(wc_start(&b->job, NULL) == WC_OK && wc_begin_phases(&b->job));
  b->effort = (wc_effort){.domain = &b->domain,
                          .goal = &b->job.goal,
                          .watch = &b->job.watch,
                          .measures = b->job.measures.at,
                          .may_refine = true,
                          .threads = 1,
                          .most_cells = 1000,
                          .most_work = INFINITY};
  assert_true(wc_begin_search(&b->search, &b->effort, &b->job.mesh));
  b->context = &b->search.context;
  b->mesh = &b->context->editor.mesh;
  return b;
}

static inline void close_bench(bench *b) {
  assert_null(wc_end_search(&b->search).violation);
  wc_job_free(&b->job);
  wc_domain_free(&b->domain);
  wc_order_free(&b->order);
  free_sample(b->sample);
  free(b);
}

static inline wc_index vertex_at(const bench *b, vec place) {
  for (wc_index v = 0; v < b->mesh->sites.count; v++)
    if (norm(sub(b->mesh->sites.at[v].x, place)) < 1e-12)
      return v;
  fail_msg("no vertex is at (%g, %g, %g)", place.x, place.y, place.z);
  return WC_NONE;
}

static inline wc_pivot edge_between(const bench *b, vec from, vec to) {
  return (wc_pivot){2, {vertex_at(b, from), vertex_at(b, to)}};
}

static inline int onto_circle(void *context, int dimension, wc_index element, const double *weights,
                              double point[3]) {
  (void)context, (void)dimension, (void)element, (void)weights;
  vec_store(point, 0, unit(vec_at(point, 0)));
  return 1;
}

/* A regular polygon in the unit circle, as a fan around `hub`. */
static inline sample *fan(int corners, vec hub, bool has_cad) {
  sample *s = new_sample(2, corners);
  for (int k = 0; k < corners; k++) {
    add_point(s, (vec){cos(2 * WC_PI * k / corners), sin(2 * WC_PI * k / corners), 0});
    add_element(s, 2, (wc_index[]){k, (k + 1) % corners, corners}, 0);
    s->flags[1][add_element(s, 1, (wc_index[]){k, (k + 1) % corners}, 0)] =
        has_cad ? WC_ELEMENT_CURVED : 0;
  }
  add_point(s, hub);
  s->mesh.project = onto_circle;
  return s;
}

/* The measure of the mesh being edited. */
static inline double measure_now(const bench *b) {
  const int top = b->mesh->dimension;
  double sum = 0;
  for (ptrdiff_t c = 0; c < b->mesh->rows[top].count; c++) {
    if (b->mesh->origins[top].at[c] == WC_NONE)
      continue;
    vec x[4] = {0};
    row_positions(b->mesh, top, b->mesh->rows[top].at + c, x);
    const vec normal = cross(sub(x[1], x[0]), sub(x[2], x[0]));
    sum += top == 2 ? norm(normal) / 2 : dot(normal, sub(x[3], x[0])) / 6;
  }
  return sum;
}

#endif
