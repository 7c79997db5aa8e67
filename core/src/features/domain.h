/* The input, read as the domain to keep. Each dimension has a level of elements: the cells, and
 * below them the tagged elements and whatever else bounds the level above. A feature is a set of
 * elements joined across facets that are not cut: a region, a surface or a curve. */
#ifndef WC_FEATURES_DOMAIN_H
#define WC_FEATURES_DOMAIN_H

#include "base/watch.h"
#include "mesh/complex.h"
#include "mesh/face_table.h"

#include <stdatomic.h>

enum wc_trait {
  WC_CUT = 1,     /* shifted by i: the feature ends at the facet opposite corner i */
  WC_TURNED = 16, /* shifted by i: the element across that facet is listed the other way round */
  WC_ANY_CUT = 15 * WC_CUT,
  WC_ANY_TURN = 15 * WC_TURNED,
  WC_REVERSED = 256, /* listed against its feature's orientation, which for cells is positive */
  WC_CURVED = 512,
  WC_COPY = 1024, /* of an earlier element, which it follows */
  WC_LOOSE = 2048 /* no face of any cell, or a cell that is left out */
};

typedef struct wc_feature {
  double measure; /* times the factorial of its dimension */
  bool is_flat;
  vec direction;      /* if flat: the tangent of a curve or the normal of a surface */
  double envelope;    /* if not: how much farther from it than the input's its elements may lie */
  double longest2;    /* the square of the longest edge of its elements, if it bounds tetrahedra */
  wc_index label;     /* in the domain's list; WC_NONE if its measure need not be watched */
  wc_index enclosure; /* likewise, for the volume inside the closed surface that it is part of */
  double outward;     /* then 1 or -1, which turns its normals out of that */
} wc_feature;

/* The features of one dimension that have one label. */
typedef struct wc_label {
  int dimension;
  double measure;              /* the length, area or volume of the input's elements */
  _Atomic double true_measure; /* that of the CAD; NaN until it is needed */
  vec apex;                    /* of the cones that add up to the volume inside a closed surface */
} wc_label;

/* How far the middle of each edge of a curved element lies from its true shape. */
typedef struct wc_bulge {
  atomic_bool known;
  vec of_edge[3]; /* a line's one edge, or the one opposite each corner of a triangle */
} wc_bulge;

typedef struct wc_level {
  wc_index count, given; /* the input's elements come first */
  const wc_index *corners;
  wc_index *ring; /* as from wc_match_facets, without copies and loose elements */
  uint16_t *traits;
  wc_index *feature;
  wc_index *next_copy; /* for each element, or WC_NONE; null if there are no copies */
  WC_LIST(wc_feature) features;
  wc_bulge *bulges;            /* null if nothing is curved */
  double width, sliding_width; /* factors on the envelopes, for new elements and for moved ones */
  wc_indices own_corners;
  bool is_mixed; /* some feature has elements of both orientations */
} wc_level;

typedef struct wc_domain {
  wc_mesh input;
  int dimension;
  bool is_planar;
  vec normal; /* if planar */
  wc_level levels[4];
  WC_LIST(wc_label) labels; /* of each level that is bent, or has a bent one below it */
  wc_face_table bent[3];    /* the bent lines and triangles, by their corners */
  double narrowing;         /* of a vertex's envelope, at each of its drifts */
  double stretch;           /* how many times a feature's longest edge a new one may be */
  uint16_t *point_flags;    /* wc_vertex_flag bits */
  atomic_flag *project_lock;
  wc_watch *watch; /* while the host may be asked to project */
} wc_domain;

/* Whether the level has nowhere to bend: tetrahedra, or the triangles of a planar mesh. */
static inline bool fills_space(const wc_domain *domain, int dimension) {
  return dimension == 3 || (dimension == 2 && domain->is_planar);
}

static inline bool takes_part(const wc_level *level, wc_index element) {
  return !(level->traits[element] & (WC_COPY | WC_LOOSE));
}

static inline double sense_of(const wc_level *level, wc_index element) {
  return level->traits[element] & WC_REVERSED ? -1 : 1;
}

static inline const wc_index *domain_corners(const wc_domain *domain, int dimension,
                                             wc_index element) {
  return domain->levels[dimension].corners + (ptrdiff_t)(dimension + 1) * element;
}

static inline void domain_facet(const wc_domain *domain, int dimension, wc_index element,
                                int omitted, wc_index *facet) {
  const wc_index *corner = domain_corners(domain, dimension, element);
  for (int i = 0; i < dimension; i++)
    facet[i] = corner[i + (i >= omitted)];
}

static inline void domain_positions(const wc_domain *domain, int dimension, wc_index element,
                                    vec *x) {
  const wc_index *corner = domain_corners(domain, dimension, element);
  for (int i = 0; i <= dimension; i++)
    x[i] = vec_at(domain->input.points, corner[i]);
}

/* The element's corners, in its feature's orientation. */
static inline wc_row domain_row(const wc_domain *domain, int dimension, wc_index element) {
  const wc_index *v = domain_corners(domain, dimension, element);
  const int swap = (domain->levels[dimension].traits[element] & WC_REVERSED) != 0;
  return (wc_row){
      {v[swap], v[1 - swap], dimension > 1 ? v[2] : WC_NONE, dimension > 2 ? v[3] : WC_NONE}};
}

static inline const wc_feature *feature_of(const wc_domain *domain, int dimension,
                                           wc_index element) {
  const wc_level *level = domain->levels + dimension;
  return level->features.at + level->feature[element];
}

/* WC_NONE if the element is not the input's, or its measure need not be watched. */
static inline wc_index label_of(const wc_level *level, wc_index element) {
  return element != WC_NONE && element < level->given && takes_part(level, element)
             ? level->features.at[level->feature[element]].label
             : WC_NONE;
}

static inline bool is_bent(const wc_domain *domain, int dimension, wc_index element) {
  return takes_part(domain->levels + dimension, element) &&
         !feature_of(domain, dimension, element)->is_flat;
}

/* The element of the same feature across the facet opposite corner i, or WC_NONE. */
static inline wc_index neighbour_in_feature(const wc_domain *domain, int dimension,
                                            wc_index element, int i) {
  const wc_level *level = domain->levels + dimension;
  if (level->traits[element] & WC_CUT << i)
    return WC_NONE;
  const wc_index side = level->ring[(dimension + 1) * element + i];
  return dimension == 2   ? side / 3
         : dimension == 3 ? side / 4
                          : side / 2; /* constants divide quickly */
}

#endif
