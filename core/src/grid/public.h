/* Finite-volume grids, layers of prisms, and conservative transfer. */
#ifndef WC_GRID_PUBLIC_H
#define WC_GRID_PUBLIC_H

#include <wellcentered.h>

/* The types of element. A simplex's is its dimension. */
enum wc_element_type { WC_QUADRANGLE = 4, WC_PRISM = 5, WC_ELEMENT_TYPES = 6 };

/* Linear elements of one type. A prism's corners are those of one triangle, and then those that
 * they are joined to, in the same order. */
typedef struct wc_element_list {
  wc_index count;
  const wc_index *corners;
  const int32_t *labels; /* may be null */
  const int64_t *ids;    /* what messages call each element; null for its index */
} wc_element_list;

/* What a mesh in layers has besides its simplices. */
typedef struct wc_layers {
  wc_element_list quadrangles; /* those that are sides of prisms tag them */
  wc_element_list prisms;
} wc_layers;

typedef struct wc_layered_result {
  /* As from wc_optimize, but only to be read: it is not for wc_result_locate or wc_result_free.
   * Its counts are of the base's cells, and `moved_cells` is null. */
  wc_result result;
  wc_layers layers;
  const wc_index *quadrangle_source, *prism_source; /* as element_source */
  const wc_index *moved_corners; /* for each point that moved, the four that its weights are for */
} wc_layered_result;

/* Optimizes the triangles that columns of prisms stand on, or the tetrahedra under those, and
 * builds each layer again between its own surfaces. Vertical columns on a sloping base without CAD
 * become acute as seen from above. A prism that is in no column stays as it is, and so does a
 * quadrangle that is no side of one. All elements must be linear. */
WC_API wc_status wc_optimize_layers(const wc_mesh *mesh, const wc_layers *layers,
                                    const wc_options *options, wc_layered_result **result,
                                    wc_error *error);
WC_API void wc_layered_result_free(wc_layered_result *result);

/* ---- Finite-volume grids -------------------------------------------------------------------- */

typedef enum wc_grid_kind {
  WC_GRID_SIMPLICES = 0, /* the mesh's cells in their order, centered at their circumcenters */
  WC_GRID_VORONOI = 1    /* the dual cells of the points that cells use, centered at those points */
} wc_grid_kind;

/* Reads "simplices" or "voronoi" into `*kind`. */
WC_API wc_status wc_parse_grid_kind(const char *text, int *kind, wc_error *error);

typedef struct wc_grid_options {
  size_t struct_size;
  int kind;    /* a wc_grid_kind */
  int threads; /* 0 is all cores */
  /* Points that must be centers of cells. Among simplices, each gets a polygon that is cut from the
   * triangles around it, and that follows them in the list of cells. */
  wc_index well_count;
  const wc_index *wells;
  double thickness; /* if positive, a plane mesh of triangles becomes one layer this thick */
} wc_grid_options;

static inline wc_grid_options wc_default_grid_options(void) {
  wc_grid_options options = {sizeof options, WC_GRID_SIMPLICES, 0, 0, NULL, 0};
  return options;
}

/* Two indices for each pair. A pair may be listed more than once. */
typedef struct wc_pairs {
  int64_t count;
  const wc_index *indices;
} wc_pairs;

/* Cells, and faces at right angles to the lines between their centers. In dimension 2 a volume is
 * an area, and an area a length. Places are in the mesh's coordinates. On the globe, measures are
 * spherical and in metres, and normals point east, north and up. */
typedef struct wc_grid {
  int dimension;

  wc_index cell_count;
  const double *centers; /* 3 values */
  const double *volumes;
  const wc_index *cell_points; /* the mesh's point at the center, or under it; or WC_NONE */
  /* A triangle, tetrahedron or prism in the cell, with the label that fills the most of it. */
  const wc_index *cell_elements;

  /* The faces between two cells come first, and then those on the boundary. */
  wc_index connection_count, face_count;
  const wc_index *face_cells; /* 2 values; on the boundary the second is WC_NONE */
  const double *areas;
  const double *distances;   /* from each of the two centers to the face; on the boundary, then 0 */
  const double *face_points; /* 3 values: where the line from the first center meets the face */
  const double *normals;     /* 3 values, out of the first cell */

  /* A face's vertices go anticlockwise as seen from outside its first cell, or in dimension 2 as
   * that cell's do. Polyhedra are given by their faces, and polygons also by their vertices. */
  wc_index vertex_count;
  const double *vertices;
  const int64_t *first_face_vertex; /* face_count + 1 offsets into face_vertices */
  const wc_index *face_vertices;
  const int64_t *first_cell_vertex; /* cell_count + 1 offsets; null in dimension 3 */
  const wc_index *cell_vertices;    /* anticlockwise as seen from above */

  /* For each type of element that tags the mesh's cells: pairs of an element and a cell that it
   * touches, and of an element and a face on it. Among Voronoi cells the faces are those on the
   * boundary, and the connections along a line. A well touches only its own cell. */
  wc_pairs element_cells[WC_ELEMENT_TYPES], element_faces[WC_ELEMENT_TYPES];

  /* Layers, from the top down, or 0 and null. Cell k * plan->cell_count + j is in layer k and over
   * cell j of the plan. Distances and normals are horizontal in a layer, and vertical between. */
  int layer_count;
  const struct wc_grid *plan;
  const double *elevations; /* of the top and of each layer's bottom, at each center of the plan */
} wc_grid;

/* `layers` and `options` may be null. Prisms must form vertical columns, each with all the layers.
 * Fails, with the place, where a distance or an area would be negative. Faces of no area are left
 * out. */
WC_API wc_status wc_grid_create(const wc_mesh *mesh, const wc_layers *layers,
                                const wc_grid_options *options, wc_grid **grid, wc_error *error);
WC_API void wc_grid_free(wc_grid *grid);

/* For a solver that ignores the centers and computes centroids, as OpenFOAM does. Writes other
 * places for the vertices of a grid of polyhedra, which turn its faces toward the lines between
 * centroids, and draw each centroid behind all its cell's faces. The boundary keeps its shape. The
 * grid's measures do not hold for them. `*unmended` faces still have a centroid in front. */
WC_API wc_status wc_grid_fit_centroids(const wc_grid *grid, double *vertices, int64_t *unmended,
                                       wc_error *error);

/* ---- Conserving densities ------------------------------------------------------------------- */

/* The help for a host's option Conserve, as in wc_option_info. */
WC_API const char *wc_conserve_help(void);

/* The overlaps of the elements of one type before and after wc_optimize, within each label. */
typedef struct wc_transfer wc_transfer;

/* `type` is 1, 2, 3 or WC_PRISM, and the layers may be null unless it is the last. `after` and
 * `source` are a result's mesh and its sources of that type. Elements count as straight. */
WC_API wc_status wc_transfer_create(int type, const wc_mesh *before, const wc_layers *layers_before,
                                    const wc_mesh *after, const wc_layers *layers_after,
                                    const wc_index *source, int threads, wc_transfer **transfer,
                                    wc_error *error);

/* Carries densities, `components` values for each element, from `before` to `after`. The integral
 * over each label is kept. Where a label's shape is unchanged, each new value is a mean of old
 * ones. An element that did not change keeps its values bit for bit. */
WC_API void wc_transfer_apply(const wc_transfer *transfer, int components, const double *before,
                              double *after);
WC_API void wc_transfer_free(wc_transfer *transfer);

#endif
