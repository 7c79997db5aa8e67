/* Tolerances, limits and sizes of buffers, each with its reason. tuning_table.h has the constants
 * that steer the search. */
#ifndef WC_TOLERANCES_H
#define WC_TOLERANCES_H

#include <math.h>

/* ---- Tolerances ---- */

/* A cell is flat if its determinant is under this, in units of its edges: some hundred roundings.
 */
#define WC_FLAT_CELL 1e-13
/* Or under these, where products of lengths would soon underflow. */
#define WC_LEAST_AREA 1e-60
#define WC_LEAST_VOLUME 1e-90
/* Single precision has the determinant to four digits down to this, and its eighth powers hold
 * lengths that differ by the next factor. */
#define WC_SINGLE_FLAT_CELL 1e-4
#define WC_SINGLE_RANGE 1e3
/* The cosine of a smaller angle than this floor stands for is 1 to rounding. */
#define WC_LEAST_FLOOR 1e-15
/* Openings and the input's angles are kept in single precision. */
#define WC_OPENING_TOLERANCE 1e-6
/* A kink of this many radians is a mesher's error in placing nodes on a line or plane. */
#define WC_STRAIGHT 1e-11
/* A dual edge is drawn straight if the surface bends by less than this. */
#define WC_STRAIGHT_DUAL 1e-10
/* Some ten roundings of a coordinate, which matter far from the origin. */
#define WC_ROUNDING 2e-15
/* A barycentric coordinate this far below 0 is a point on the facet. */
#define WC_INSIDE 1e-9
/* Twice WC_RIGHT_ANGLE, so that any way of computing h/R agrees that the cell is well-centered. */
#define WC_SAFELY_ACUTE 2e-9
/* A cell that meets the target to rounding is left alone. */
#define WC_TARGET_ROUNDING 1e-12
/* Transforms that differ by this share of the mesh's extent are one, written twice. */
#define WC_SAME_TRANSFORM 1e-10
/* Periodic points farther apart than this, in cell sizes, are no true copies and stay fixed. */
#define WC_PERIODIC_GAP 1e-5

/* A mesh may be in degrees if it lies this far from y = 0 and farther than it is high, or if its z
 * spans this many times its width, as metres of depth would. */
#define WC_NOTABLE_LATITUDE 10
#define WC_DEPTH_PER_DEGREE 20

/* ---- Defects of the input, and the causes of what remains ---- */

/* A layer this thin, in its cells' lengths, is one surface that was rounded twice: by single
 * precision, or within the tolerance of a CAD kernel. */
#define WC_NO_THICKNESS 1e-7
/* Facets within this many degrees lie on each other. It allows for coordinates of five digits. */
#define WC_COINCIDENT_ANGLE 0.1
/* Walls at under this many degrees face each other. A cusp between coarse circles has 30. */
#define WC_FACING_ANGLE 45.0
/* A wall belongs to the same side as another within 60 degrees, which no wall that faces it is. */
#define WC_SAME_SIDE_COSINE 0.5
/* The tip of a wedge or cusp is to blame for a cell up to this many of its lengths away. */
#define WC_TIP_REACH 3.0
/* Walls that turn by over this many degrees make a corner, as with the default FeatureAngle. */
#define WC_CORNER_TURN 30.0
/* Sides are tangent if their versine tends to under this share of the mesh's: half of its angle,
 * which is as near to 0 as the mesh can tell. */
#define WC_CUSP_SHARE 0.25
/* The fit that says so must explain half of the variance, or the angle varies for another reason.
 */
#define WC_CUSP_CORRELATION 0.7
/* A gap is to blame if it is under this share of a cell's length. Round cells fit a wider one. */
#define WC_NARROW_GAP 0.5

/* ---- Following features ---- */

/* Enough corners to find three far apart, without reading a large mesh twice more. */
#define WC_PLANE_SAMPLES 30000
/* A search for a point goes round an obstacle through elements this many times farther away. */
#define WC_DETOUR 2.0
/* Elements that a walk remembers, more than go around a vertex of a surface; a bound for walks in
 * longer circles; and the elements that a search looks at, three rings of tetrahedra. */
#define WC_TRAIL 16
#define WC_MOST_STEPS 256
#define WC_MOST_SEEN 192
/* The share by which a label's measure may leave the range from the input's to the true one: the 2%
 * that we promise, less a tenth for the error in estimating the true one. */
#define WC_MEASURE_TOLERANCE 0.018
/* An element may turn 45 degrees from the true shape: more than a smooth crease, less than a fold.
 * On tetrahedra it cannot fold unseen, and may turn 66: a coarse input tells the direction badly.
 */
#define WC_FACING_COSINE 0.7
#define WC_SOLID_FACING_COSINE 0.5
/* However wide the envelope, in the element's lengths. This keeps vertices within a quarter edge.
 */
#define WC_FARTHEST 0.1
/* No vertex of the input is left farther over the surface than this, in the edges there. It counts
 * as over a triangle up to the next barycentric coordinate beside it, and up to the last height:
 * beyond that it lies on the other side of a tube. */
#define WC_DEEPEST_UNDERCUT 0.24
#define WC_SAFE_UNDERCUT 0.2 /* what the envelope allows, before vertices are projected */
#define WC_BESIDE 0.1
#define WC_FAR_SIDE 0.45
/* The CAD's measure is summed over elements that are halved until the sum changes by under this
 * share, or so many times. Its error is then about a tenth of the last change. */
#define WC_TRUE_MEASURE_ERROR 0.005
#define WC_MOST_HALVINGS 5
/* A vertex on its way to the CAD halves its step, or clears its way, at most this often. */
#define WC_SNAPPING_STEPS 6
/* Where the host's projection fails, vertices within this many cell sizes stop moving. */
#define WC_QUARANTINE 2

/* ---- Stacks of thin layers ---- */

/* Of the stack's height. Places this near are one: far over the error of a CAD kernel, and too
 * little for a draft angle. */
#define WC_STACK_TOLERANCE 1e-5
/* A chord of a quarter circle is 0.21 of its length from the arc. */
#define WC_MOST_BULGE 0.25
/* Steps of the fit of one shift. The last changes its miss by about a percent. */
#define WC_SHIFT_STEPS 10
/* The compass search moves a vertex by this share of its edges, then by half as much, and so on, in
 * some sweeps for each size. The last step changes a barycentric coordinate by under 0.01. */
#define WC_COMPASS_STEP 0.06
#define WC_COMPASS_SIZES 4
#define WC_COMPASS_SWEEPS 6
/* Times that the search near the foci is run, each within a wider fence. */
#define WC_MENDING_STEPS 4
/* A pole of the flow goes this many edges out of its way to be where the plan is fine. */
#define WC_POLE_EDGES 2
/* Of a unit flow. In a dead end six times as long as wide, the flow is still stronger. */
#define WC_FLOW_RESIDUAL 1e-10
/* Annealing does not draw for a rise of so many temperatures, which has no real chance. */
#define WC_NEVER 12
/* Meshes that are mended. If two keep a fault, a third seldom does better. */
#define WC_MOST_MENDINGS 2
/* The factor on the longest edge of a plan whose cells were too sharp. It first takes the diagonal
 * of a square to the side of an equilateral triangle that is as high. */
#define WC_PLAN_SHRINKAGE 0.82
/* No first shift moves a vertex by more of its edges. */
#define WC_MOST_SHIFT 0.2
/* Far over any valid cell's, but finite, so that the cells around it still count. */
#define WC_INVERTED_LOSS 1e6
/* A loss or a gain under this is not worth another step. A cell on the verge has a loss of 1/2. */
#define WC_SETTLED_LOSS 0.01

/* ---- High-order elements ---- */

/* Nodes that leave a line or plane by under this share of the element are a text file's rounding.
 */
#define WC_STRAIGHT_NODES 1e-7
/* If they are single-precision numbers, so are a few of their roundings. */
#define WC_FLOAT_ROUNDING 2.4e-7
/* A multiple of every order up to 16, so that it makes the weights of nodes whole numbers. */
#define WC_PLACE_STEPS 720720
/* A layout whose interpolation meets a smaller pivot has two nodes in one place. */
#define WC_LEAST_PIVOT 1e-13
/* The barycentric step of a central difference, which is exact at second order. */
#define WC_DIFFERENCE_STEP 1e-4
/* Gauss-Newton takes three or four steps. Far outside an element its polynomial folds over. */
#define WC_APPROACH_STEPS 20
#define WC_APPROACH_TOLERANCE 1e-13
#define WC_LONGEST_APPROACH 2.0
/* A Jacobian is sampled at twice its degree, within these bounds, and must keep a share of the
 * straight cell's. That leaves room for a dip between the samples. */
#define WC_FEWEST_SAMPLES 8
#define WC_MOST_SAMPLES 20
#define WC_LEAST_JACOBIAN 0.02
/* Inner edges bend after a curved side in so many steps. Failing that, its bulge is halved so many
 * times and then removed, which always gives a valid cell. */
#define WC_BENDING_STEPS 4
#define WC_FLATTENING_STEPS 6

/* ---- The loss and the score ---- */

/* A cell under this share of its floor, 82% of the angle, counts as a sliver. */
#define WC_SLIVER_SHARE 0.68
/* A tetrahedron this round has no dihedral angle under 15 degrees, which saves computing them. */
#define WC_ROUND_DISTORTION 2.7
/* Near the least angle, from this many times its versine down, a much steeper term begins. */
#define WC_SHARP_ONSET 1.15
#define WC_SHARP_WEIGHT 2.0
/* The floor is at least this many times the versine that no cell may fall under. */
#define WC_FLOOR_OVER_LEAST 1.25
/* At the tip of a wedge, this share of the best possible h/R is the target. */
#define WC_TIP_SHARE 0.7
/* With equal counts, a mesh is better if its shortfall is under this share: less is only churn. */
#define WC_WORTHWHILE 0.9

/* ---- Motion ---- */

/* The stand-in curvature of the shape term. Results depend little on it. */
#define WC_SHAPE_DAMPING 0.5
/* A step that promises under this share of the star's energy is not worth evaluating. */
#define WC_RELAX_TOLERANCE 1e-3
/* The neighbours will give way too, so a single vertex goes a little past its own minimum. */
#define WC_OVERRELAXATION 1.2
/* A round's descent stops once a step gains this share, as the trials soon change its problem. */
#define WC_DESCENT_TOLERANCE 3e-3
/* A failed step shrinks by this factor. One vertex gives up soon, a descent only at rounding. */
#define WC_BACKTRACK 0.35
#define WC_RELAX_TRIES 3
#define WC_LINE_SEARCH_TRIES 20
/* A vertex with more cells than this costs too much to move for the sake of one of them. */
#define WC_CROWDED 256
/* The usual number; their upkeep then costs less than an evaluation. */
#define WC_LBFGS_PAIRS 5
/* In a vertex's own units, where about 2 would flatten a cell: the first step, and the longest. */
#define WC_FIRST_STEP 0.2
#define WC_LONGEST_STEP 1.0
/* The units are renewed at iterations 40, 160, 520 and so on, as cells change less and less... */
#define WC_FIRST_RESTART 40
#define WC_RESTART_GROWTH 3
/* ...and whenever the energy has fallen by this factor, well before squares leave a float. */
#define WC_FLOAT_RANGE 1e-8
/* E_p has converged when an iteration gains this share; more changes no count. */
#define WC_POWER_TOLERANCE 1e-7
/* Cells in a run: its sites stay in the second-level cache. */
#define WC_RUN_LENGTH 2048
/* With fewer cells, the threads of a descent wait for each other longer than they work. */
#define WC_THREADED_DESCENT 100000

/* ---- Limits of the search's loops and tables ---- */

#define WC_MOST_SMOOTHED 96 /* vertices in a trial; only a crowded cavity has more */
/* The table of penalties has this many entries for each cell, and fits the second-level cache. */
#define WC_PENALTIES_PER_CELL 8
#define WC_MOST_PENALTIES 131072
/* The hinge of such a cell outweighs all else, and its energy still fits a float. */
#define WC_GREATEST_PENALTY 1e4
/* Half the rounds of untangling only move vertices. */
#define WC_UNTANGLING_ROUNDS 20
/* Three sweeps halve a tetrahedron's edges, so this is enough for a millionth of its size. */
#define WC_REFINING_SWEEPS 60
/* Faces that meet at under this many degrees make a wedge, which is followed for so many rows. */
#define WC_WEDGE_ANGLE 25.0
#define WC_WEDGE_ROWS 8
/* A mesh with no angle under this many degrees is not searched for layers, to save the time. */
#define WC_LAYER_ANGLE 27.0
/* A growth in cells by this factor is reported. Less comes and goes with any repair. */
#define WC_NOTABLE_GROWTH 1.1
/* A cut between clusters is this share off the middle at most, so that each pass has another. */
#define WC_CUT_JITTER 0.04
/* A cut is placed by the median of so many cells, which is within a few percent of the true one.
 * Half as many are drawn for each cluster that the cuts will make. */
#define WC_CUT_SAMPLES 255
/* Reject a cut that leaves one side under 1/8 of the cells, which happens when many share a
 * coordinate. */
#define WC_SMALLEST_HALF 8
/* A fault beside a cut between subdomains loses about this share of its turn. */
#define WC_CUT_HINDRANCE 0.6
/* Copying the subdomains costs the rest, so a cut must bring a sweep's time under this share. */
#define WC_WORTHWHILE_CUT 0.8

/* ---- Memory, threads and time ---- */

/* The mesh's arrays begin with 1/16 to spare, so that they seldom move. */
#define WC_SPARE_SHARE 16
/* Cells graded at once: their rows and grades stay in the first-level cache. */
#define WC_BATCH 64
/* Points in a bin of the spatial order. With their cells they fit that cache too. */
#define WC_BIN_SIZE 256
/* Features are first joined within blocks of this many elements, which fit the second level. */
#define WC_JOIN_BLOCK 16384
/* Clusters are merged once each thread has searched this many cells, some ten clusters. That frees
 * their copies, and has no effect on the result. */
#define WC_WAVE_CELLS 150000
/* A cheap loop over fewer items ends before a second thread wakes. Locating a point costs more. */
#define WC_THREADED_LOOP 20000
#define WC_LOCATING_COST 8
/* Seconds between calls of the progress callback: smooth to the eye, and free. */
#define WC_PROGRESS_INTERVAL 0.1
/* While it waits for other threads, the caller sleeps this share of the wait so far at a time. */
#define WC_NAP_SHARE 0.05
/* Seconds after a stop in which the host may still project, so that the last round is not lost. */
#define WC_GRACE 0.5

#endif
