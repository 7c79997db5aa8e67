/* Turns findings into the result's places, with their sides named as the caller names them. */
#include "mesh/input.h"
#include "report/findings.h"

/* Three names and their sentence. */
enum { DESCRIPTION_SIZE = 768 };

typedef struct describer {
  const wc_output *out;
  wc_face_table tagged; /* the input's lines or triangles that are facets of cells */
  wc_label_name *names; /* sorted */
  wc_index name_count;
} describer;

static int by_label(const void *left, const void *right) {
  const wc_label_name *a = left, *b = right;
  return a->dimension != b->dimension
             ? (a->dimension > b->dimension) - (a->dimension < b->dimension)
             : (a->label > b->label) - (a->label < b->label);
}

static bool prepare(describer *d) {
  const wc_mesh *input = &d->out->domain.input, *given = &d->out->embedding.given;
  const int below = d->out->domain.dimension - 1;
  const wc_index count = input->labels[below] ? input->element_count[below] : 0;
  d->names = WC_NEW(wc_label_name, given->name_count);
  if (!d->names || !wc_face_table_create(&d->tagged, count))
    return false;
  for (wc_index e = 0; e < count; e++)
    if (!d->out->linear || input->labels[below][e] != WC_NO_LABEL)
      wc_face_add(&d->tagged, input_corners(input, below, e), below + 1, e);
  for (wc_index i = 0; i < given->name_count; i++)
    if (given->names[i].name)
      d->names[d->name_count++] = given->names[i];
  qsort(d->names, (size_t)d->name_count, sizeof *d->names, by_label);
  return true;
}

/* With a dimension of WC_NONE if the element has no label, or the caller gave that an empty name.
 */
static wc_label_name label_of_element(const describer *d, int dimension, wc_index element) {
  const int32_t *labels = d->out->domain.input.labels[dimension];
  const wc_label_name none = {WC_NONE, 0, NULL};
  if (element == WC_NONE || !labels)
    return none;
  const wc_label_name key = {dimension, labels[element], NULL};
  const wc_label_name *named = bsearch(&key, d->names, (size_t)d->name_count, sizeof key, by_label);
  return !named ? key : named->name[0] ? *named : none;
}

/* Its own label, or that of the other region behind it. */
static wc_label_name label_of_wall(const describer *d, wc_index side) {
  const wc_domain *domain = &d->out->domain;
  const int top = domain->dimension, n = top + 1;
  if (side == WC_NONE)
    return label_of_element(d, top, WC_NONE);
  wc_index facet[3];
  domain_facet(domain, top, side / n, side % n, facet);
  const wc_label_name own = label_of_element(d, top - 1, wc_face_find(&d->tagged, facet, top));
  const wc_index behind = domain->levels[top].ring[side] / n;
  const bool differs =
      input_label(&domain->input, top, behind) != input_label(&domain->input, top, side / n);
  return own.dimension == WC_NONE && differs ? label_of_element(d, top, behind) : own;
}

static void say_label(wc_text text, int top, wc_label_name label) {
  if (label.name)
    wc_say_name(text, label.name);
  else
    wc_say(text, "%s %d",
           label.dimension == top ? "region"
           : label.dimension == 2 ? "surface"
                                  : "curve",
           label.label);
}

static void say_wall(wc_text text, const describer *d, wc_index side, bool is_second) {
  const wc_domain *domain = &d->out->domain;
  const wc_label_name label = label_of_wall(d, side);
  if (label.dimension != WC_NONE)
    say_label(text, domain->dimension, label);
  else if (domain->levels[domain->dimension].ring[side] == side)
    wc_say(text, "%s boundary", is_second ? "another" : "a");
  else
    wc_say(text, "%s %s", is_second ? "another" : "an inner",
           domain->dimension == 2 ? "curve" : "surface");
}

static void say_sides(wc_text text, const describer *d, const wc_sides *s) {
  if (s->meeting == WC_NO_SIDE)
    return;
  wc_say(text, s->meeting == WC_ONE_SIDE ? ", next to " : ", where ");
  say_wall(text, d, s->walls[0], false);
  if (s->meeting == WC_ONE_SIDE)
    return;
  const wc_label_name a = label_of_wall(d, s->walls[0]), b = label_of_wall(d, s->walls[1]);
  wc_say(text, s->meeting == WC_GAP ? " passes " : " meets ");
  if (a.dimension != WC_NONE && by_label(&a, &b) == 0)
    wc_say(text, "itself");
  else
    say_wall(text, d, s->walls[1], a.dimension == WC_NONE);
  if (s->meeting == WC_GAP) {
    wc_say(text, " at a gap of ");
    wc_say_number(text, 3, s->gap);
    return;
  }
  wc_say(text, s->meeting == WC_CUSP ? " in a cusp, meshed with an angle of " : " at ");
  wc_say_number(text, 3, s->angle);
  wc_say(text, " degrees");
}

static void say_cells(wc_text text, const wc_output *out, const wc_finding *f) {
  static const char *const defects[][2] = {
      [WC_WRAPPED] = {"wraps round a periodic domain", "wrap round a periodic domain"},
      [WC_FLAT_LAYER] = {"is flat", "are flat"},
      [WC_UNMATCHED] = {"does not conform to its neighbours", "do not conform to their neighbours"},
      [WC_TANGLED] = {"is inverted or flat", "are inverted or flat"}};
  if (!f->defect) {
    wc_say(text, "%lld cell%s", (long long)f->cells, plural(f->cells));
    return;
  }
  wc_say(text, "%lld input cell%s %s", (long long)f->defective, plural(f->defective),
         defects[f->defect][f->defective > 1]);
  if (f->cells > f->defective)
    wc_say(text, ", and %lld more remain%s beside %s", (long long)(f->cells - f->defective),
           f->cells - f->defective == 1 ? "s" : "", f->defective == 1 ? "it" : "them");
  wc_say(text, ". See %s %lld", wc_element_noun(out->domain.dimension),
         wc_sorted_cell_id(&out->order, f->cell));
}

/* One block, with the description at its end. Null when memory runs out. */
static wc_bad_place *new_place(const describer *d, const wc_job *job, const wc_finding *f) {
  const int top = job->mesh.dimension;
  const vec point = wc_unembed_point(&d->out->embedding, f->point);
  const wc_label_name region = label_of_element(d, top, f->cell);
  char description[DESCRIPTION_SIZE] = "";
  const wc_text text = {description, sizeof description};
  say_cells(text, d->out, f);
  wc_say(text, " at ");
  wc_say_point(text, point);
  if (region.dimension != WC_NONE) {
    wc_say(text, " in ");
    say_label(text, top, region);
  }
  say_sides(text, d, &f->sides);
  wc_say(text, ".");

  const size_t size = strlen(description) + 1;
  wc_bad_place *place = wc_allocate(1, sizeof *place + size);
  if (!place)
    return NULL;
  const wc_cause cause = wc_cause_of(job, f);
  const wc_label_name a = label_of_wall(d, f->sides.walls[0]),
                      b = label_of_wall(d, f->sides.walls[1]);
  *place = (wc_bad_place){.point = {point.x, point.y, point.z},
                          .radius = f->radius,
                          .cells = f->cells,
                          .dimensions = {a.dimension, b.dimension},
                          .labels = {a.label, b.label},
                          .gap = f->sides.gap,
                          .angle = f->sides.angle,
                          .cause = cause.name,
                          .description = memcpy(place + 1, description, size),
                          .advice = cause.advice};
  return place;
}

static bool describe_all(wc_output *out, const wc_job *job, wc_findings *findings) {
  describer d = {.out = out};
  uint8_t *seen = WC_NEW_ZEROED(uint8_t, out->domain.levels[out->domain.dimension].count);
  out->bad_places = WC_NEW(wc_bad_place *, findings->count);
  out->result.places = (const wc_bad_place *const *)out->bad_places;
  bool written = seen && out->bad_places && prepare(&d);
  for (wc_finding *f = findings->at; written && f < findings->at + findings->count; f++) {
    f->sides = f->defect ? (wc_sides){WC_NO_SIDE, {WC_NONE, WC_NONE}, NAN, NAN}
                         : wc_find_sides(&out->domain, f->cell, f->point, f->length, seen);
    written = (out->bad_places[out->result.place_count] = new_place(&d, job, f));
    out->result.place_count += written;
  }
  free(seen);
  free(d.names);
  free(d.tagged.entries);
  return written;
}

bool wc_write_bad_places(wc_output *out, const wc_job *job) {
  wc_findings findings = {0};
  const bool written = wc_group_cells(out, job, &findings) &&
                       (findings.count == 0 || describe_all(out, job, &findings));
  free(findings.at);
  return written;
}
