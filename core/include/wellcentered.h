/* WellCentered: measure simplicial meshes, and make them well-centered.
 *
 * A simplex is well-centered when it contains its circumcenter. The measure of that is h/R: the
 * signed distance from the circumcenter to the facet opposite a corner, over the circumradius.
 *
 * - Input arrays belong to the caller and are never written.
 * - A struct that the caller fills begins with its size, so that it can grow. Start from its
 *   wc_default_...() function. A struct that the library allocates grows at its end.
 * - No function prints, exits or keeps state, and any may run on several threads at once.
 * - On Linux, a process may fork between calls, and call again in the child.
 * - The same input gives the same output at any thread count and on every instruction set.
 */
#ifndef WELLCENTERED_H
#define WELLCENTERED_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define WC_API __attribute__((visibility("default")))

/* The library's version, as "major.minor.patch". */
WC_API const char *wc_version(void);

/* ---- Limits and errors ---------------------------------------------------------------------- */

typedef int32_t wc_index;

#define WC_NONE (-1)           /* in place of an index */
#define WC_MAX_COUNT 500000000 /* points, and elements of one dimension */
#define WC_MAX_VALENCE 100000  /* cells around one point, for the optimizer */
#define WC_MAX_NODES 286       /* of one element, with its corners: a tetrahedron of order 10 */
#define WC_MAX_POWER 256       /* p in E_p */
#define WC_MAX_COORDINATE 1e30 /* and a cell whose edges are all under its inverse is flat */
#define WC_RIGHT_ANGLE 1e-9    /* h/R up to here is a rounded zero: not well-centered */

typedef enum wc_status {
  WC_OK = 0,
  WC_ERROR_ARGUMENT = 1, /* a null pointer, a struct of no known size, a bad option */
  WC_ERROR_MESH = 2,     /* NaN, an index out of range, a repeated corner, no cells */
  WC_ERROR_LIMIT = 3,    /* past one of the limits above */
  WC_ERROR_MEMORY = 4,
  WC_ERROR_STRICT = 5 /* cells remain that are not well-centered, and `strict` is set */
} wc_status;

/* Receives the cause of a failure. Every `wc_error *` parameter may be null. */
typedef struct wc_error {
  char message[1024];
} wc_error;

/* ---- One simplex ---------------------------------------------------------------------------- */

/* Measures an n-simplex in R^m, 1 <= n <= m. `corners` holds n + 1 points of m coordinates.
 * The outputs, each of which may be null, hold m, 1 and n + 1 values. A degenerate simplex has its
 * center at infinity, an infinite radius, and h/R = -1 at every corner. */
WC_API wc_status wc_simplex_measure(int n, int m, const double *corners, double *center,
                                    double *radius, double *h_over_r, wc_error *error);

/* Sets `*result` to whether every k-dimensional face of the simplex is well-centered,
 * 1 <= k <= n. With k = 0, whether that holds for every k: complete well-centeredness. */
WC_API wc_status wc_simplex_is_well_centered(int n, int m, const double *corners, int k,
                                             int *result, wc_error *error);

/* f_n = max |h/R - k_n| over the n + 1 corners. With k_n = 1/2 it is the simplex's E_inf. */
WC_API double wc_simplex_deviation(int n, const double *h_over_r, double k_n);

/* The simplex's share of E_p: the sum of |2 h/R - 1|^p over the n + 1 corners. */
WC_API double wc_simplex_energy(int n, const double *h_over_r, double p);

/* ---- Meshes --------------------------------------------------------------------------------- */

enum wc_point_flag {
  /* The point neither moves nor goes away. */
  WC_POINT_FIXED = 1,
  /* Fixed, and a boundary, interface or tagged face whose corners are all frozen stays whole. For
   * the points of cells that are not passed in, such as quadrangles, which then still conform. */
  WC_POINT_FROZEN = 2,
  /* The mesh goes on in another piece. Every face whose corners are all on the cut stays whole,
   * and the cells that touch the cut are left for a later call, with the cut elsewhere. */
  WC_POINT_CUT = 4,
  /* Another piece counts this point in its summary, and the facets and edges of which it is the
   * corner with the least (x, y, z). A point that is no ghost needs all its cells present, as
   * ghosts or not. */
  WC_POINT_GHOST = 8
};

enum wc_element_flag {
  /* wc_mesh.project knows the line's or triangle's true shape. */
  WC_ELEMENT_CURVED = 1,
  /* Another piece counts this cell in its summary. */
  WC_ELEMENT_GHOST = 2
};

/* Moves `point` to the nearest place on the true shape of an input element marked
 * WC_ELEMENT_CURVED, or just past its sides. `weights` are the dimension + 1 barycentric
 * coordinates of about that place, as a first guess. Returns 0 on failure. Calls come from any
 * thread, one at a time, in no fixed order: the answer must depend on the arguments alone. */
typedef int wc_project_fn(void *context, int dimension, wc_index element, const double *weights,
                          double point[3]);

/* In the last two, the cells must be triangles, and z is data such as depth: it is interpolated at
 * points that move, and 0 at circumcenters. CAD is not followed. */
typedef enum wc_coordinate_system {
  WC_CARTESIAN = 0,
  /* x and y are longitude and latitude in degrees. Measures are in metres, on a sphere of the
   * Earth's mean radius, and new longitudes follow the convention of the input's. */
  WC_GEOGRAPHIC = 1,
  WC_PLAN = 2 /* angles and measures are those seen from above */
} wc_coordinate_system;

/* Reads "Cartesian", "Geographic" or "Plan" into `*system`. */
WC_API wc_status wc_parse_coordinate_system(const char *text, int *system, wc_error *error);

/* A type of high-order simplex, told by where its nodes lie: Lagrange elements of any order, with
 * or without inner nodes or bubbles, and in any host's numbering. */
typedef struct wc_node_layout {
  int dimension;
  int node_count;       /* besides the corners */
  const double *places; /* four barycentric weights for each of those */
} wc_node_layout;

/* Evaluates the layout's shape functions at `count` places of four barycentric weights. For each
 * place `values` receives those of the corners, and then those of the other nodes. */
WC_API wc_status wc_shape_functions(const wc_node_layout *layout, wc_index count,
                                    const double *places, double *values, wc_error *error);

/* What the report calls the elements of one dimension that have one label. */
typedef struct wc_label_name {
  int dimension;
  int32_t label;
  const char *name; /* such as: surface 3 "inlet" */
} wc_label_name;

/* Simplices, by dimension: 0 points, 1 lines, 2 triangles, 3 tetrahedra. Those of the highest
 * dimension present, which must be 2 or 3, are the cells, in either orientation. The others tag
 * faces of cells; one that is no face of a cell passes through, and its corners stay. Elements
 * with the same corners stay copies of each other. */
typedef struct wc_mesh {
  size_t struct_size;

  wc_index point_count;
  const double *points;       /* x, y, z of each */
  const uint8_t *point_flags; /* wc_point_flag bits; may be null */
  const int64_t *point_ids;   /* what messages call each point; null for its index */

  wc_index element_count[4];
  const wc_index *corners[4];      /* dimension + 1 point indices for each element */
  const int32_t *labels[4];        /* region or tag; where labels meet is kept. May be null */
  const uint8_t *element_flags[4]; /* wc_element_flag bits; may be null */
  const int64_t *element_ids[4];   /* what messages call each element; null for its index */

  /* Periodic points, which move, split and merge together. */
  wc_index link_count;
  const wc_index *links; /* for each: the original point, its copy, and the transform between */
  wc_index transform_count;
  const double *transforms; /* for each: the rows of [A | b], 12 values; copy = A original + b */

  wc_project_fn *project; /* may be null if no element is curved */
  void *project_context;

  int coordinate_system; /* a wc_coordinate_system */
  /* If no two cells share a point, points at the same place are one, and the optimizer drops the
   * copies. In any other mesh they are the sides of a crack. */
  int merges_soup;

  /* High-order elements. Only wc_optimize reads these, and it merges no soup of them. It makes the
   * corners well-centered, and follows the shape that the nodes give where `project` knows none. */
  int layout_count;
  const wc_node_layout *layouts;
  const int32_t *layout_of[4]; /* for each element, or WC_NONE if it is linear; may be null */
  const wc_index *nodes[4];    /* the points besides its corners, of one element after another */

  /* In any order. The report calls a label that has no name by its number. */
  wc_index name_count;
  const wc_label_name *names;
} wc_mesh;

static inline wc_mesh wc_default_mesh(void) {
#ifdef __cplusplus
  wc_mesh mesh = {};
#else
  wc_mesh mesh = {0};
#endif
  mesh.struct_size = sizeof mesh;
  return mesh;
}

/* ---- Measuring ------------------------------------------------------------------------------ */

/* What wc_measure computes besides the summary. The caller owns the arrays; any may be null. */
typedef struct wc_fields {
  size_t struct_size;
  double power; /* p of `energy` and of the summary's E_p; 4 */
  int threads;  /* 0 is all cores */

  /* For each cell. */
  double *h_over_r;         /* the least of its corners */
  double *h_over_r_corners; /* dimension + 1 values */
  uint8_t *well_centered;
  uint8_t *completely_well_centered;
  double *min_angle; /* degrees; dihedral for tetrahedra */
  double *max_angle;
  double *circumcenter; /* 3 values */
  double *circumradius;
  double *energy;

  /* For each point. One that belongs to no cell gets NaN, 0 and 0. */
  double *min_h_over_r;
  uint8_t *lonely;      /* too few neighbours for any placement to be well-centered */
  double *dual_measure; /* signed area or volume of its dual cell */

  /* Histograms with `bin_count` equal bins, over all corners and all angles. */
  int bin_count;
  int64_t *h_over_r_histogram; /* from -1 to 1 */
  int64_t *angle_histogram;    /* from 0 to 180 degrees */

  uint8_t *negative_couplings; /* for each point, how many of its edges have one, up to 255 */
} wc_fields;

WC_API void wc_fields_init(wc_fields *fields, size_t struct_size);

static inline wc_fields wc_default_fields(void) {
  wc_fields fields;
  wc_fields_init(&fields, sizeof fields);
  return fields;
}

/* Figures over the cells that are not ghosts. It holds no pointers, so it can be sent as bytes. */
typedef struct wc_summary {
  size_t struct_size;
  int dimension; /* of the cells; 0 while there are none */
  int64_t cells;
  int64_t not_well_centered;
  int64_t not_completely_well_centered;
  double min_h_over_r, mean_h_over_r, std_h_over_r;   /* over all corners */
  double min_angle, max_angle, mean_angle, std_angle; /* over all angles */
  double e_p, e_infinity;
  int64_t lonely_vertices;
  /* Facets between two cells whose dual edge has negative length. */
  int64_t non_delaunay_facets;
  /* Facets on a boundary or between regions with a cell's circumcenter on their far side. */
  int64_t wrong_side_facets;
  /* The least signed dual edge length over the size of its facet: an edge's length, or the side
   * of the equilateral triangle with a face's area. */
  double min_dual_edge_ratio;
  /* Edges whose dual has negative measure, summed within one region. Each is a positive entry off
   * the diagonal of the box method's matrix. */
  int64_t negative_couplings;
} wc_summary;

WC_API void wc_summary_init(wc_summary *summary, size_t struct_size);

/* The summary of no cells. */
static inline wc_summary wc_default_summary(void) {
  wc_summary summary;
  wc_summary_init(&summary, sizeof summary);
  return summary;
}

/* Measures the cells of `mesh`. Either of `fields` and `summary` may be null. */
WC_API wc_status wc_measure(const wc_mesh *mesh, const wc_fields *fields, wc_summary *summary,
                            wc_error *error);

/* Adds the summary of another piece to `total`. The higher dimension displaces the lower. */
WC_API void wc_summary_merge(wc_summary *total, const wc_summary *piece);

/* The summary as a list, for hosts that publish it: returns the name of figure 0, 1, ... ("Cells",
 * "NotWellCentered", ...) and sets `*value`, or returns null past the last. */
WC_API const char *wc_summary_figure(const wc_summary *summary, int figure, double *value);

/* ---- The circumcentric dual ----------------------------------------------------------------- */

/* Signed dual measures, clipped at the boundary. Arrays are indexed by k, the dimension of the
 * primal simplices, from 0 to `dimension`. The 0-simplices are the mesh's points and the highest
 * are its cells, both in their order; edges and faces have ascending corners. The diagonal Hodge
 * star of k-forms is dual_measure[k][i] / primal_measure[k][i]. Flat cells add nothing. */
typedef struct wc_dual {
  int dimension;
  wc_index count[4];
  const wc_index *corners[4];      /* k + 1 points for each simplex */
  const double *centers[4];        /* its circumcenter, 3 values */
  const double *primal_measure[4]; /* 1 for a point */
  const double *dual_measure[4];   /* 1 for a cell */

  /* The k-faces of each cell, (dimension + 1 choose k + 1) of them, and the part of their dual
   * measure that lies in that cell. Sum the parts by region, or weighted by a coefficient. */
  const wc_index *cell_faces[4];
  const double *cell_parts[4];

  /* For each facet (k = dimension - 1), as in wc_summary.min_dual_edge_ratio. */
  const double *edge_ratio;
} wc_dual;

WC_API wc_status wc_dual_create(const wc_mesh *mesh, wc_dual **dual, wc_error *error);
WC_API void wc_dual_free(wc_dual *dual);

/* Shapes to draw the dual with. A shape is a list of loops, and a loop a list of points: a
 * polyline or polygon has one loop, and a polyhedron one for each face. */
typedef enum wc_shape_kind {
  WC_DUAL_CELLS = 0,         /* for each point and region around it, a polygon or polyhedron */
  WC_DUAL_EDGES = 1,         /* for each facet, a polyline through its circumcenter */
  WC_DUAL_NEGATIVE_PARTS = 2 /* the triangles or tetrahedra that dual cells count as negative */
} wc_shape_kind;

typedef struct wc_shapes {
  int64_t point_count;
  const double *points; /* x, y, z of each */
  int64_t count;
  const int64_t *first_loop;  /* count + 1 offsets into first_point */
  const int64_t *first_point; /* an offset into loop_points for each loop, and their total */
  const int64_t *loop_points;
  const wc_index *primal; /* for each shape: the point, or for an edge the facet, it is dual to */
  const wc_index *cell;   /* a cell that it crosses, which gives its region */
  const double *measure;  /* its signed length, area or volume */
} wc_shapes;

/* `dual` must have been made from `mesh`. */
WC_API wc_status wc_shapes_create(const wc_mesh *mesh, const wc_dual *dual, wc_shape_kind kind,
                                  wc_shapes **shapes, wc_error *error);
WC_API void wc_shapes_free(wc_shapes *shapes);

/* ---- Optimizing ----------------------------------------------------------------------------- */

/* Hears, on the calling thread and several times a second, how far the work is (0 to 1, roughly)
 * and how many cells are not yet well-centered. Returns nonzero to cancel. */
typedef int wc_progress_fn(void *context, double fraction, int64_t remaining);

typedef enum wc_goal_kind {
  WC_GOAL_WELL_CENTERED = 0, /* and no negative weight, even where a cell cannot be centered */
  WC_GOAL_DELAUNAY = 1 /* only no negative weight: no link of a facet, no coupling of an edge */
} wc_goal_kind;

typedef struct wc_options {
  size_t struct_size;
  double max_angle;      /* target for triangles, from 60 to 90 degrees; 85 */
  double margin;         /* target for tetrahedra: the least h/R, up to 1/3; 0.02 */
  int complete;          /* the faces of tetrahedra must be acute as well */
  int keep_connectivity; /* only move vertices */
  int keep_boundary;     /* leave boundaries, interfaces and tagged faces exactly as they are */
  int power_count;
  const double *powers;     /* minimize E_p over the whole mesh for each p >= 1, after any repair */
  int iterations;           /* the most for each power; 500 */
  double barrier;           /* weight of the inverse mean ratio beside E_p; 0.01 */
  double feature_angle;     /* a crease sharper than this, in degrees, is kept unless curved; 30 */
  double time_limit;        /* seconds until the best mesh so far is returned; 0 is none */
  int threads;              /* 0 is all cores */
  int strict;               /* fail if a cell is left not well-centered */
  wc_progress_fn *progress; /* may be null */
  void *progress_context;
  /* May be null. Receives what wc_measure would say of the result, but sooner. The result has no
   * flags, so ghosts count too. */
  wc_summary *summary;
  /* The result has at most this many times the input's cells; 0 chooses by the input's size. */
  double max_growth;
  int goal; /* a wc_goal_kind. With WC_GOAL_DELAUNAY, `strict` fails on a negative weight instead */
  int64_t seed; /* of the search's random choices, 0 or more; 0 */
  /* The shortest edge to make, in the mesh's units, or metres on the globe. 0 leaves it to
   * the search, which shrinks that of triangles at most threefold unless the domain forces more. */
  double min_edge;
} wc_options;

WC_API void wc_options_init(wc_options *options, size_t struct_size);

static inline wc_options wc_default_options(void) {
  wc_options options;
  wc_options_init(&options, sizeof options);
  return options;
}

/* Checks the options as wc_optimize does. */
WC_API wc_status wc_options_check(const wc_options *options, wc_error *error);

/* Reads a list such as "4, 6, 10" into `powers`, in any locale. Empty text is an empty list. */
WC_API wc_status wc_parse_powers(const char *text, double *powers, int capacity, int *count,
                                 wc_error *error);

/* Reads "WellCentered" or "Delaunay" into `*goal`. */
WC_API wc_status wc_parse_goal(const char *text, int *goal, wc_error *error);

typedef enum wc_ending {
  WC_ENDED_ON_TARGET = 0,
  WC_ENDED_EXHAUSTED = 1, /* the search ended by itself, short of the target */
  WC_ENDED_TIME_LIMIT = 2,
  WC_ENDED_CANCELLED = 3
} wc_ending;

/* A place where cells miss the goal, or where the input is defective. Lengths are in the mesh's
 * units, or metres on the globe. */
typedef struct wc_bad_place {
  double point[3]; /* in the mesh's coordinates: the middle of one of its cells */
  double radius;   /* its cells lie within this distance of that point */
  int64_t cells;

  /* The surfaces, curves or regions that meet there. A dimension is WC_NONE where there is no such
   * side, or it has no label. */
  int dimensions[2];
  int32_t labels[2];
  double gap;   /* between the two sides: 0 if they touch, NaN if there are not two */
  double angle; /* between them, in degrees; or NaN */

  const char *cause;       /* such as "cusp" or "MinEdge"; docs/remaining-cells.md lists them */
  const char *description; /* all of the above, in words */
  const char *advice;      /* a sentence on what to change */
} wc_bad_place;

typedef struct wc_result {
  /* The new mesh, with labels, links and nodes but no flags, ids or projection. Points that survive
   * keep their order and come first, and cells come in the order of their sources. Whatever did not
   * change is bit for bit as it came. */
  const wc_mesh *mesh;

  /* For each point, the input point that it is, moved or not; WC_NONE if it is new. */
  const wc_index *point_source;
  /* For each element, the input element that it is or lies in, whose label it has. */
  const wc_index *element_source[4];

  /* The points that moved or are new, ascending, and the place of each in the input: a cell and
   * four barycentric weights (the last is 0 in a triangle), which interpolate point data. A point
   * that followed a curved boundary out of the cell has a slightly negative weight. In a cell of
   * high order they are the place for wc_shape_functions. */
  wc_index moved_count;
  const wc_index *moved_points;
  const wc_index *moved_cells;
  const double *moved_weights;

  int changed; /* 0 if the mesh is the input's */
  wc_ending ending;
  int64_t not_well_centered_before;
  int64_t not_well_centered;
  int64_t off_target; /* cells that miss the target, those above included */
  int64_t defective;  /* input cells left as they were: inverted, flat, wrapped or not conforming */
  int64_t duplicates; /* input cells that repeat another */

  /* One line on what was done, and one on the shortest edge and link; then, if anything remains,
   * lines on how many cells, where, why, and what would help. */
  const char *report;
  /* For those who tune the search: a line for each pass, then what each stage tried, kept and
   * refused. Its wording may change in any release. */
  const char *trace;
  /* Facets and edges whose dual has negative measure, summed within one region. Among triangles
   * they are the same, and count once. */
  int64_t negative_weights;
  int looks_geographic;    /* but was given as Cartesian, which the report warns of */
  int64_t flattened_nodes; /* high-order nodes drawn off the true shape, so that no cell folds */
  /* For each of `moved_points`, the input point to copy integer data from, such as boundary codes:
   * itself, or a near one inside the same curve, surface or region. Where the input has no point
   * inside that feature, it is a near one on the feature's rim. */
  const wc_index *moved_code_sources;

  /* In the mesh's units, or metres on the globe. A link is the signed distance between the
   * circumcenters of two cells, across their facet; infinite if no two cells share one. */
  double shortest_edge_before, shortest_edge;
  double shortest_link_before, shortest_link;

  /* Defects of the input come first, and then the places with the most cells. */
  wc_index place_count;
  const wc_bad_place *const *places;
} wc_result;

/* Makes a well-centered mesh of the same domain. `options` may be null. A time limit or a cancel
 * is no failure, unless `strict` is set: the result is the best valid mesh so far. On failure
 * `*result` is null. */
WC_API wc_status wc_optimize(const wc_mesh *mesh, const wc_options *options, wc_result **result,
                             wc_error *error);

/* Finds the place in the input of any point on or near an element of the result: the input element
 * of the same dimension and label that is nearest, and dimension + 1 barycentric weights. The
 * input's arrays must still be alive and unchanged. */
WC_API wc_status wc_result_locate(const wc_result *result, int dimension, wc_index element,
                                  const double point[3], wc_index *source, double *weights,
                                  wc_error *error);

WC_API void wc_result_free(wc_result *result);

/* ---- Layers of prisms ----------------------------------------------------------------------- */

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

/* ---- For programs that offer the optimizer to their users ----------------------------------- */

typedef enum wc_option_kind {
  WC_OPTION_REAL = 0,
  WC_OPTION_INT = 1,
  WC_OPTION_INT64 = 2,
  WC_OPTION_FLAG = 3,
  WC_OPTION_GOAL = 4,  /* text for wc_parse_goal; as a number, a wc_goal_kind */
  WC_OPTION_POWERS = 5 /* text for wc_parse_powers; no number */
} wc_option_kind;

typedef struct wc_option_info {
  const char *name; /* such as "MaxAngle" */
  wc_option_kind kind;
  size_t offset;    /* of its member in wc_options */
  const char *help; /* a phrase, with no full stop */
} wc_option_info;

/* Option 0, 1, ..., or null past the last. Skip one whose kind you do not know. */
WC_API const wc_option_info *wc_option(int index);

/* An option as a number; NaN if it is none, or if `options` is too old to have it. */
WC_API double wc_option_get(const wc_options *options, const wc_option_info *option);

/* Checks that the member's type can hold the value. wc_options_check checks its range. */
WC_API wc_status wc_option_set(wc_options *options, const wc_option_info *option, double value,
                               wc_error *error);

/* The like help for wc_mesh.coordinate_system. */
WC_API const char *wc_coordinate_system_help(void);

/* Name 0, 1, ... of those that other programs give the cell array of regions, in the order to try
 * them; null past the last. */
WC_API const char *wc_region_array_name(int index);

/* Finds the transform of a periodic side. `pairs` has x, y, z of an original point and then of its
 * copy. Tries each of `candidates`, laid out as wc_mesh.transforms, and then a translation.
 * `bounds` are the model's least x, y, z and its greatest. Returns 0 if none fits all pairs. */
WC_API int wc_fit_periodic(wc_index pair_count, const double *pairs, wc_index candidate_count,
                           const double *candidates, const double bounds[6], double transform[12]);

/* Whether the lines or triangles from `first` to before `end`, which mesh one curve or surface,
 * still lie where `mesh->project` says. If not, do not mark them WC_ELEMENT_CURVED. Their corners
 * must be valid indices. */
WC_API int wc_lies_on_cad(const wc_mesh *mesh, int dimension, wc_index first, wc_index end);

#ifdef __cplusplus
}
#endif

#endif
