/* The mesh being optimized, or a cluster of it, as plain arrays. Below the cells it holds the lines
 * and triangles that lie on features. Removed vertices and elements leave gaps. */
#ifndef WC_MESH_COMPLEX_H
#define WC_MESH_COMPLEX_H

#include "base/memory.h"
#include "geometry/transform.h"
#include "kernels/kernels.h"

enum wc_vertex_flag {
  WC_FIXED = 1,  /* neither moves nor goes away */
  WC_FROZEN = 2, /* a feature's face whose corners are all frozen stays whole */
  /* Some of its cells are not here, so a face whose corners all have this flag stays whole. */
  WC_CLUSTER_BOUNDARY = 4,
  /* Those cells are in another cluster. The next cut is elsewhere, so its cells can wait. */
  WC_CLUSTER_CUT = 8,
  WC_BENT = 16,        /* its feature is neither straight nor flat */
  WC_UNPROJECTED = 32, /* it has slid along an estimate of the CAD, and is not yet on it */
  WC_TIP = 64,         /* on the tip or edge of a wedge too sharp for the target */
  WC_GONE = 128,
  WC_IN_WEDGE = 256, /* in the thin part of a wedge, which a smaller size makes no thicker */
  WC_SHRUNK = 512,   /* its size has been lowered, and its edges are yet to be split */
  WC_IN_HALO = 1024, /* next to a cut between clusters, which holds it back */
  WC_IN_LAYER = 2048 /* its size is the thickness of the input's stretched cells */
};

enum { WC_MOST_DRIFTS = 15 };

typedef struct wc_vertex {
  double u[2];           /* if bent: the weights of corners 1 and 2 of `home` at its place */
  wc_index home;         /* an element of the domain, in the feature that it lies inside of */
  wc_index link;         /* its first periodic link, or WC_NONE */
  float size;            /* that its cells should have, as the root of a determinant */
  uint16_t flags;        /* wc_vertex_flag bits */
  uint8_t dimension : 2; /* of that feature */
  uint8_t drifts : 6; /* how often a label that it bounds has drifted; each narrows its envelope */
  uint8_t failures;   /* attempts of this phase that have left a faulty cell at it */
} wc_vertex;

/* Takes a vertex to `image`. Every link has a reverse, whose transform differs in the last bit. */
typedef struct wc_link {
  wc_index image, transform, next;
} wc_link;

typedef struct wc_complex {
  int dimension;
  WC_LIST(wc_site) sites;
  WC_LIST(wc_vertex) vertices;
  WC_LIST(wc_link) links;
  const transform *transforms;
  /* By dimension. Unused corners are WC_NONE. An element's origin is an element of the domain in
   * the same feature and near it, or WC_NONE in a gap. */
  WC_LIST(wc_row) rows[4];
  WC_LIST(wc_index) origins[4];
} wc_complex;

/* These are false when memory runs out. `copy` is zeroed or a complex, whose storage is reused. */
bool wc_complex_copy(wc_complex *copy, const wc_complex *mesh);
bool wc_complex_add_vertex(wc_complex *mesh, wc_site site, wc_vertex vertex);
bool wc_complex_add_element(wc_complex *mesh, int dimension, wc_row row, wc_index origin);
/* Adds one direction only, and nothing if it is there. */
bool wc_complex_link(wc_complex *mesh, wc_index from, wc_index image, wc_index by);
void wc_complex_free(wc_complex *mesh);

/* Sets WC_IN_HALO on the corners of the cells at an interface. */
void wc_mark_halo(wc_complex *mesh);

/* Where transform `by` takes a vertex, or WC_NONE. */
wc_index wc_image(const wc_complex *mesh, wc_index vertex, wc_index by);

/* A vertex and then its periodic copies, each with the map from the first. */
enum { WC_MOST_COPIES = 16 };
typedef struct wc_orbit {
  int count;
  bool is_whole; /* false if there are more */
  wc_index vertices[WC_MOST_COPIES];
  transform maps[WC_MOST_COPIES];
} wc_orbit;

void wc_find_orbit(const wc_complex *mesh, wc_index vertex, wc_orbit *orbit);

static inline bool row_has(const wc_row *row, wc_index vertex) {
  return (row->v[0] == vertex) | (row->v[1] == vertex) | (row->v[2] == vertex) |
         (row->v[3] == vertex);
}

static inline bool rows_equal(const wc_row *a, const wc_row *b) {
  return !memcmp(a, b, sizeof *a);
}

static inline void row_positions(const wc_complex *mesh, int dimension, const wc_row *row, vec *x) {
  for (int i = 0; i <= dimension; i++)
    x[i] = mesh->sites.at[row->v[i]].x;
}

static inline double distance_between(const wc_complex *mesh, wc_index a, wc_index b) {
  return norm(sub(mesh->sites.at[a].x, mesh->sites.at[b].x));
}

static inline wc_row longest_edge(const wc_complex *mesh, int dimension, const wc_row *row) {
  wc_row edge = {{row->v[0], row->v[1], WC_NONE, WC_NONE}};
  double longest = 0;
  for (int i = 1; i <= dimension; i++)
    for (int j = 0; j < i; j++) {
      const double length = norm2(sub(mesh->sites.at[row->v[i]].x, mesh->sites.at[row->v[j]].x));
      if (length > longest)
        edge = (wc_row){{row->v[i], row->v[j], WC_NONE, WC_NONE}};
      longest = greater(longest, length);
    }
  return edge;
}

/* The flags that any corner has. */
static inline unsigned row_flags(const wc_complex *mesh, int dimension, const wc_row *row) {
  unsigned flags = 0;
  for (int i = 0; i <= dimension; i++)
    flags |= mesh->vertices.at[row->v[i]].flags;
  return flags;
}

/* The most that any corner of a cell has. */
static inline int row_failures(const wc_complex *mesh, const wc_row *row) {
  int most = 0;
  for (int i = 0; i <= mesh->dimension; i++)
    if (mesh->vertices.at[row->v[i]].failures > most)
      most = mesh->vertices.at[row->v[i]].failures;
  return most;
}

static inline void raise_failures(wc_vertex *vertex, int to) {
  vertex->failures = (uint8_t)greater(vertex->failures, lesser(to, UINT8_MAX));
}

static inline int row_drifts(const wc_complex *mesh, int dimension, const wc_row *row) {
  int most = 0;
  for (int i = 0; i <= dimension; i++)
    if (mesh->vertices.at[row->v[i]].drifts > most)
      most = mesh->vertices.at[row->v[i]].drifts;
  return most;
}

static inline bool can_move(const wc_vertex *vertex) {
  return !(vertex->flags & (WC_FIXED | WC_CLUSTER_BOUNDARY | WC_GONE));
}

#endif
