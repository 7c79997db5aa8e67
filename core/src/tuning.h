/* The tolerances and tuning constants of the core, each with its reason. */
#ifndef WC_TUNING_H
#define WC_TUNING_H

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
/* What a coarse face gains by bending onto the CAD is known only to about this share. */
#define WC_GAIN_ERROR 0.2
/* For an arc the share is this many times its mean lift over its chord: 0.13 for a hexagon's. */
#define WC_ARC_ERROR 1.5
/* An input that is far from the CAD guides the projections badly. This share of that gap is doubted
 * too. */
#define WC_GAP_ERROR 0.01
/* With under this share of the input's elements, it is not known at all. */
#define WC_TOO_COARSE 0.8
/* An element may turn 45 degrees from the true shape: more than a smooth crease, less than a fold.
 * On tetrahedra it cannot fold unseen, and may turn 66: a coarse input tells the direction badly.
 */
#define WC_FACING_COSINE 0.7
#define WC_SKIN_FACING_COSINE 0.5
/* However wide the envelope, in the element's lengths. This keeps vertices within a quarter edge.
 */
#define WC_FARTHEST 0.1
/* No vertex of the input is left farther over the skin than this, in the edges there. It counts as
 * over a triangle up to the next barycentric coordinate beside it, and up to the last height:
 * beyond that it lies on the other side of a tube. */
#define WC_DEEPEST_UNDERCUT 0.24
#define WC_BESIDE 0.1
#define WC_FAR_SIDE 0.45
/* The envelope, in widths that are safe even if every element strays to its edge. Sliding evens
 * elements out, and seldom takes all of them away at once. The skin of tetrahedra needs far more
 * room, or few of them can be centered; where that changes a measure too much, it is refined. */
#define WC_SLIDING_WIDTH 5.0
#define WC_SKIN_WIDTH 6.0
#define WC_SKIN_SLIDING_WIDTH 100.0
/* Its curves slide less, since the tetrahedra would bunch their few vertices. */
#define WC_SKIN_CURVE_WIDTH 2.0
/* Elements that stray this many times the mean are refined first, which is mostly enough. */
#define WC_BLAMED_DEVIATION 1.2
/* Each time that a label drifts too far, elements this much nearer to the true shape are blamed. */
#define WC_NARROWING 0.5
/* A vertex on its way to the CAD halves its step, or clears its way, at most this often. */
#define WC_SNAPPING_STEPS 6
/* Each pass that only refines quarters the drift. */
#define WC_FIDELITY_PASSES 4
/* After the time limit, more drift than this would take too long and spoil too many cells. */
#define WC_CURABLE_DRIFT 4.0
/* Where the host's projection fails, vertices within this many cell sizes stop moving. */
#define WC_QUARANTINE 2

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

/* A flat tetrahedron loses its center to a smaller move than a tall one, so it needs more margin.
 * This saves a fifth of the time. */
#define WC_FLATNESS_DISCOUNT 0.45
/* In a thin wall or wedge no q can reach the margin, and the hinge then hardly cares on which side
 * of a facet the circumcenter lies. With this, fewer hard solids keep a cell. */
#define WC_THINNESS_CREDIT 0.3
/* Enough to hold angles near their floor; more costs well-centered cells. */
#define WC_SLIVER_WEIGHT 0.025
/* A cell under this share of its floor, 82% of the angle, counts as a sliver. */
#define WC_SLIVER_SHARE 0.68
/* In slivers. Those are no loss to the input's least angle, and the domain may force them. */
#define WC_OBTUSE_COST 1
#define WC_OFF_CENTER_COST 2
#define WC_NEGATIVE_COST 6
#define WC_TOO_SHARP_COST 8
/* A tetrahedron this round has no dihedral angle under 15 degrees, which saves computing them. */
#define WC_ROUND_DISTORTION 2.7
/* Near the least angle, from this many times its versine down, a much steeper term begins. */
#define WC_SHARP_ONSET 1.15
#define WC_SHARP_WEIGHT 2.0
/* The floor is at least this many times the versine that no cell may fall under. */
#define WC_FLOOR_OVER_LEAST 1.25
/* At the tip of a wedge, this share of the best possible h/R is the target. */
#define WC_TIP_SHARE 0.7
/* A corner of over 80 degrees is better off with two triangles. */
#define WC_EAR_COSINE 0.17
/* On the skin of tetrahedra, which need no acute faces, that begins at 114 degrees. */
#define WC_SKIN_EAR_COSINE (-0.4)
/* A corner on a curve with only two triangles rests at a right angle. The cosine that faces aim for
 * must be this far from that, or no change of connectivity pays. They weigh less in return. */
#define WC_FACE_MARGIN 0.1
#define WC_FACE_WEIGHT 0.3
/* With equal counts, a mesh is better if its shortfall is under this share: less is only churn. */
#define WC_WORTHWHILE 0.9

/* ---- Motion ---- */

/* The stand-in curvature of the shape term. Results depend little on it. */
#define WC_SHAPE_DAMPING 0.5
/* A step that promises under this share of the star's energy is not worth evaluating. */
#define WC_RELAX_TOLERANCE 1e-3
/* The neighbours will give way too, so a single vertex goes a little past its own minimum. */
#define WC_OVERRELAXATION 1.2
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

/* ---- Trials. Most fail, so each step has a limit on the rise in energy ---- */

#define WC_LIMIT_AFTER_APEX 0.8 /* these two are shares of the rise_limit */
#define WC_LIMIT_AFTER_SWEEP 0.22
#define WC_HOPE 1.05 /* all later sweeps together gain about this many times the last */
/* A new vertex is in a poor place until it is smoothed, so only this share of the rise counts. */
#define WC_INSERTION_SHARE 0.6
/* An insertion is costly to weigh, so a tetrahedron proposes each in only this share of its turns.
 */
#define WC_INSERTION_CHANCE 0.55
/* A stubborn triangle has a dozen more next door, and proposes this share of them. */
#define WC_NEXT_DOOR_CHANCE 0.4
/* No edge under this many sizes is split on trial. */
#define WC_FINEST_INSERTION 1.05
/* Removing an edge or a vertex with more tetrahedra than these hardly ever pays. A stubborn cell
 * tries one more round an edge. */
#define WC_LARGEST_RING 4
#define WC_LARGEST_COLLAPSE 22
#define WC_TRIAL_SWEEPS 4
#define WC_MOST_SMOOTHED 96 /* vertices; only a crowded cavity has more */
#define WC_LEAST_GAIN 0.012 /* share of the rise that a step must promise */
/* The share of the cell's energy to gain, since smoothing alone gains a little. */
#define WC_STAKE 0.05
#define WC_NOISE 0.08 /* share of the limit that shuffles a stubborn cell's candidates */
/* A trial that ends within this share of the limit gets a few flips more, each of which may rise by
 * another share. That leaves a quarter fewer tetrahedra off center. */
#define WC_NEAR_MISS 0.06
#define WC_FOLLOW_UP_FLIPS 2
#define WC_FOLLOW_UP_LIMIT 0.3
/* A vertex that can go, nearly always can by its best few collapses. */
#define WC_REMOVAL_TRIALS 6

/* ---- Rounds ---- */

/* A round's descent is short and local, because the trials change its problem at once. */
#define WC_DESCENT_ITERATIONS 10
#define WC_DESCENT_RINGS 2
#define WC_DESCENT_TOLERANCE 3e-3
/* After these, trials find the flips of tetrahedra too. */
#define WC_FLIPPING_ROUNDS 2
/* A tetrahedron is smoothed before this share of its trials, which often spares them. */
#define WC_SMOOTHING_CHANCE 0.5
/* The margin offset cools halfway to the least in this many rounds. Without that, graded meshes of
 * tetrahedra keep about 1% of their cells off center. */
#define WC_COOLING 6.0
/* A round gains if it brings the faults under this share of the fewest so far. */
#define WC_PROGRESS 0.95
/* A round that leaves more faults than this, but under this share of them, is not kept. */
#define WC_MANY_FAULTS 20
#define WC_FAST_FALL 0.95
/* Tetrahedra that are fine enough lose their faults at least this fast. The others are refined. */
#define WC_HASTY_PROGRESS 0.58
#define WC_HASTY_PATIENCE 8
#define WC_HASTY_PATIENCE_SHARE 0.5
/* This takes under a tenth of a second, and spares the smallest meshes a sixth of their cells. */
#define WC_WORK_BEFORE_HASTE 2.5e6
/* Most faults go in the first rounds, and would leave their penalties behind. */
#define WC_UNPENALIZED_ROUNDS 2
/* Minor faults alone get at most so many rounds without a gain. */
#define WC_MINOR_PATIENCE 30
/* Where refinement can follow, it is the quicker cure after so many. An obtuse face that stays is
 * mostly at a corner of a surface, where there is no other. */
#define WC_MOST_IDLE_ROUNDS 500
#define WC_MOST_IDLE_FACE_ROUNDS 30
/* The penalties of tetrahedra fade by this factor once in so many rounds, and under the last value
 * are dropped. Otherwise every cell that a hard spot can have gets one, and it never settles.
 * They stay while there are few faults: a narrow tip yields only once all else has been tried. */
#define WC_FADING_FAULTS 10
#define WC_FADING 0.85
#define WC_FADING_ROUNDS 8
#define WC_FADED 0.2
/* The table of penalties fits the second-level cache. */
#define WC_MOST_PENALTIES 131072
/* The hinge of such a cell outweighs all else, and its energy still fits a float. */
#define WC_GREATEST_PENALTY 1e4
/* A cell with this penalty gets a wider search. */
#define WC_STUBBORN 1.0
/* A well-centered cell nearly always meets the target by motion. It gets this share of the penalty,
 * and a tetrahedron this share of the trials. */
#define WC_LESSER_PENALTY 0.5
#define WC_OFF_TARGET_TRIALS 0.2
/* A round is swept in halves if its patch is this share of the pass, and has so many faults. */
#define WC_HALVED_SHARE 0.75
#define WC_FEWEST_HALVED 16
/* The cut is the best of so many planes, as judged by a sample of the faults. */
#define WC_HALVING_PLANES 4
#define WC_HALVING_SAMPLES 64
/* A fault beside it loses this share of its turn. It must bring the time under the next share. */
#define WC_HINDRANCE 0.6
#define WC_WORTH_HALVING 0.8
/* A budget is spent at this share. */
#define WC_SPENT 0.9

/* Each stage of the finish has this share of the margin offset and of the shape weight before it.
 */
#define WC_FINISH_STAGES 2
#define WC_FINISH_MARGIN_OFFSET 0.5
#define WC_FINISH_SHAPE 0.25
#define WC_FINISH_ITERATIONS 100
#define WC_FINISH_TARGET 0.02 /* the least h/R that still leaves room for a hinge */
#define WC_SATURATION 2.0     /* in margins: a cell much worse than that is given up */

/* Half the rounds of untangling only move vertices. A tangle wider than the rings is left. */
#define WC_UNTANGLING_ROUNDS 20
#define WC_UNTANGLING_RINGS 4

/* ---- The size field ---- */

/* Tetrahedra to add for each faulty one at the start: what the collapses then take away again. */
#define WC_SPARE_VERTICES 0.1
/* Their edges are split in steps from the long down to the usual, in cell sizes. */
#define WC_LONG_EDGE 2.1
#define WC_USUAL_EDGE 1.3
#define WC_SPLITTING_STEPS 10
/* A kept boundary needs a layer of vertices over it, but more refinement cures nothing. */
#define WC_KEPT_SPARE_VERTICES 0.6
#define WC_KEPT_GROWTH 1.22
/* The largest sizes that are still easy, in radii of curvature, thicknesses of a layer and
 * widths of a face. */
#define WC_SIZE_PER_RADIUS 1.7
#define WC_SIZE_PER_THICKNESS 2.5
#define WC_SIZE_PER_WIDTH 3.0
/* They apply within this many rings of a cell that stays faulty. */
#define WC_FITTED_RINGS 2
/* Cells are a layer if their size is this many times their thickness, a little more than in a grid
 * of halved squares. The new size keeps that thickness. */
#define WC_LAYER_STRETCH 1.45
#define WC_SIZE_PER_LAYER 1.0
/* A mesh with no angle under this many degrees is not searched for layers, to save the time. */
#define WC_LAYER_ANGLE 27.0
/* If under this share of the cells fail, chance is the likelier cause, and they get more passes. */
#define WC_FEW_FAULTS 0.004
#define WC_FEW_FAULTS_DELAY 2
/* Refinement splits edges of over this many sizes, whose halves are then not too short. */
#define WC_SPLIT_LENGTH 1.6
/* Splitting adds up to this many times the tetrahedra that their sizes ask for. */
#define WC_SPLITTING_EXCESS 1.6
/* Each sweep halves the long edges, so only splits that are refused reach this. */
#define WC_REFINING_SWEEPS 40
/* Faces that meet at under this many degrees make a wedge, which is followed for so many rows. */
#define WC_WEDGE_ANGLE 25.0
#define WC_WEDGE_ROWS 8
/* A wedge is no easier at a smaller size, but its ends may be. It shrinks once in so many passes.
 */
#define WC_WEDGE_DELAY 3
/* By default a large mesh may grow by a share and so many cells. */
#define WC_LARGE_GROWTH 1.5
#define WC_ADDED_CELLS 150000
/* A growth by this factor is reported, and triangles are coarsened after it. Less comes and goes
 * with any repair. */
#define WC_NOTABLE_GROWTH 1.1

/* ---- Retries: short searches of the neighbourhood of one triangle ---- */

#define WC_RETRIES 3     /* in a pass. One in five succeeds, so most cells that can be cured are */
#define WC_RETRY_RINGS 3 /* at least */
#define WC_RETRY_CROWD 1000 /* among more major faults than this, only a smaller size helps */
/* They are cooler and quicker than a first search, and let shapes suffer more. */
#define WC_RETRY_OFFSET 0.25
#define WC_RETRY_COOLING 2.0
#define WC_RETRY_LEAST_OFFSET 0.05
#define WC_RETRY_SHAPE 0.05
#define WC_RETRY_PATIENCE 6
#define WC_PATIENCE_PER_FAILURE                                                                    \
  2.5 /* the tip of a wedge takes many changes, none of which pays alone */
#define WC_RETRY_PATIENCE_SHARE 0.5
/* Perturbations vary at random, since no one kind frees every place. */
#define WC_PERTURBING_CHANCE 0.9   /* that a retry begins with one */
#define WC_SPLIT_CHANCE 0.7        /* for each edge of the triangle */
#define WC_STRENGTH_STEP 0.15      /* for each failed pass: mild ones leave fewer cells behind */
#define WC_REFINING_CHANCE 0.5     /* that one refines to the cell's thickness... */
#define WC_FINEST_REFINEMENT 0.4   /* ...or down to this share of it */
#define WC_SPLIT_CHANCE_NEARBY 0.5 /* for an edge next door, at full strength */
#define WC_PERTURBED_SIZE 0.7 /* low enough that no collapse takes a new vertex straight back */

/* ---- Passes ---- */

/* The least rings of cells around a fault in which a trial can smooth. */
#define WC_RINGS 2
/* Tetrahedra that have grown in number by this factor are searched afresh. */
#define WC_FRESH_GROWTH 1.15
/* One long search of tetrahedra cures more than several short ones. So after the first pass they
 * get this many times the patience, and the second factor where no refinement can follow. */
#define WC_PERSISTENCE 2.0
#define WC_LAST_PERSISTENCE 8.0
/* A mesh that has drifted is likely to be refined again, which would undo a long search. */
#define WC_DRIFTED_PERSISTENCE 0.6
/* A well-centered cell that misses the target is given up after this share of the passes. */
#define WC_OFF_TARGET_PATIENCE 0.3
/* A cut lies this far at most from the middle: enough to move it, with patches still even. */
#define WC_CUT_JITTER 0.04
/* Enough to place a cut within a few percent. A half with under one part in this many is ties. */
#define WC_CUT_SAMPLES 255
#define WC_SAMPLES_PER_RUN 128
#define WC_SMALLEST_HALF 8
/* Among so many, it does not matter if a patch has several pieces. */
#define WC_MANY_PATCHES 8
/* A mesh is saved before a pass that may lose ground: one that refines, or one that begins with a
 * label's measure this far on the way to its limit. */
#define WC_RISKY_DRIFT 0.25
/* The mesh's arrays begin with one part in this many to spare, so that they seldom move. */
#define WC_SPARE_SHARE 16
/* A pass gained little if it cured under one fault in this many. */
#define WC_GAIN_SHARE 20
/* A pass that leaves under this share of the faults costs the budget nothing. */
#define WC_STEEP_FALL 0.7
/* A search ends when its work since the last gain passes a share of that before it, plus its
 * idle_work. Where no refinement can follow, it gets this share of that, and tetrahedra so many
 * passes that gain little. */
#define WC_IDLE_SHARE 0.5
#define WC_LAST_IDLE_SHARE 0.5
#define WC_LAST_IDLE_PASSES 2
/* Minor faults alone get this share of the idle_work, and no more for a long search before. */
#define WC_MINOR_IDLE_SHARE 0.04
/* A run that follows the refinement, or seeks only the weights, gets this share of the budget. */
#define WC_LATER_BUDGET_SHARE 0.25
/* Beside cells that stay off center, the weights come right at once or only by giving up centers.
 */
#define WC_BRIEF_BUDGET_SHARE 0.05
/* What a patch may spend in one pass besides its work_per_cell, so that a tiny one can refine. */
#define WC_WORK_ANYWAY 3e6
/* What counts as one of those: half a gradient, a quarter of a cell that has a vector to itself, or
 * the distances to eight vertices. */
#define WC_GRADIENT_WORK 2
#define WC_SINGLE_CELL_WORK 4
#define WC_VERTICES_PER_WORK 8
/* Summing the links and couplings costs so many for each cell. */
#define WC_WEIGHING_WORK 12

/* ---- Memory, threads and time ---- */

/* Cells graded at once: their rows and grades stay in the first-level cache. */
#define WC_BATCH 64
/* Points in a bin of the spatial order. With their cells they fit that cache too. */
#define WC_BIN_SIZE 256
/* Features are first joined within blocks of this many elements, which fit the second level. */
#define WC_JOIN_BLOCK 16384
/* Patches are merged once each thread has searched this many cells, some ten patches. That frees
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

/* ---- What differs between triangles and tetrahedra ---- */

/* A target is reached by way of the easier ones that are at least this far below it. */
#define WC_CONTINUATIONS 2
#define WC_CONTINUATION_GAP 0.02

typedef struct wc_parameters {
  /* h/R: the default target, then about the most that is always in reach. */
  double continuation[WC_CONTINUATIONS];
  double margin_offset; /* of the hinge over the target, so that cells pass it, not near it */
  double least_offset;  /* to which that cools */
  double shape_weight;  /* tetrahedra need more, or penalized cells turn into needles */
  double floor_angle;   /* degrees; a little over the next */
  double least_angle;   /* what solvers ask for. No result is under both it and the input */
  double gradation;     /* growth in size per unit of distance: about as steep as is still easy */
  double shrinkage; /* of the size where a cell stays faulty: enough to split its longer edges */
  double coarsest;  /* no collapse among cells of this many sizes */
  double growth,
      least_allowance;    /* by default a small mesh may grow so many times, or to so many cells */
  double penalty;         /* what a cell gains in each round that it stays faulty */
  double penalty_growth;  /* a factor on top: the tip of a wedge gives way only to hundreds */
  int penalties_per_cell; /* room in their table: a search meets many cells for each that it has */
  double
      cell_credit; /* in squared margins. Without it collapses always pay, and the mesh coarsens */
  double uphill;   /* a change may cost up to this share of the cell's energy, drawn at random */
  double most_at_stake;  /* but of no more than this, or a high penalty buys a wreck */
  double rise_limit;     /* a change that costs more before smoothing is not tried */
  int patience;          /* tetrahedra need the whole cooling, triangles a few rounds */
  double patience_share; /* the last faults go at random, so a long search waits this much longer */
  int minor_rounds;  /* then minor faults wait for the others, as curing them stirs up major ones */
  double late_shape; /* this share of the shape weight is left then: narrow tips need needles */
  int late_rings;    /* of descents then. Tetrahedra far from a fault are best left still */
  int wide_sweeps;   /* over two rings before a trial; descents do that for tetrahedra */
  int trials, stubborn_trials; /* hardly a candidate further down pays */
  /* A search that is not fresh gets these shares of the margin offset and the shape weight, so as
   * not to stir up what is good. Tetrahedra have lost the penalties that held them against those.
   */
  double resumed_offset, resumed_shape;
  /* Later patches reach this far round the faults, and vary over this range. */
  int rings, more_rings;
  int largest_patch;       /* its interface is a few percent of it, and it fits a cache */
  int largest_later_patch; /* triangles: threads need several. Tetrahedra: each cut costs a pass */
  int passes;      /* that may fail at one place before it is given up; a triangle's are cheap */
  int idle_passes; /* that may gain little anywhere */
  /* In cells evaluated, some 30 ns each. An ordinary tetrahedron needs 1,000. */
  double work_per_cell; /* a patch's budget in one pass */
  double idle_work,
      idle_work_per_cell; /* refinement may lose ground for some passes before it pays */
  double least_budget, budget_per_cell; /* of a run of passes, so that a hopeless one ends */
} wc_parameters;

static const wc_parameters WC_PARAMETERS[4] = {[2] = {.continuation = {0.0872, 0.2589},
                                                      .margin_offset = 0.113,
                                                      .least_offset = 0.025,
                                                      .shape_weight = 0.005,
                                                      .floor_angle = 31.5,
                                                      .least_angle = 28,
                                                      .gradation = 1.1,
                                                      .shrinkage = 0.88,
                                                      .coarsest = 1.25,
                                                      .growth = 10,
                                                      .least_allowance = 10000,
                                                      .penalty = 4,
                                                      .penalty_growth = 1,
                                                      .cell_credit = 0.0,
                                                      .uphill = 0.2,
                                                      .most_at_stake = INFINITY,
                                                      .rise_limit = 1.2,
                                                      .penalties_per_cell = 2,
                                                      .patience = 4,
                                                      .patience_share = 0.3,
                                                      .minor_rounds = 1,
                                                      .late_shape = 1,
                                                      .late_rings = 2,
                                                      .wide_sweeps = 2,
                                                      .trials = 6,
                                                      .stubborn_trials = 12,
                                                      .resumed_offset = 0.4,
                                                      .resumed_shape = 1,
                                                      .rings = 3,
                                                      .more_rings = 4,
                                                      .largest_patch = 16000,
                                                      .largest_later_patch = 3000,
                                                      .passes = 32,
                                                      .idle_passes = 24,
                                                      .work_per_cell = 1e3,
                                                      .idle_work = 1e8,
                                                      .least_budget = 4e8,
                                                      .budget_per_cell = 1e4},
                                               [3] = {.continuation = {0.02},
                                                      .margin_offset = 0.15,
                                                      .least_offset = 0.018,
                                                      .shape_weight = 0.009,
                                                      .floor_angle = 12,
                                                      .least_angle = 10,
                                                      .gradation = 0.3,
                                                      .shrinkage = 0.76,
                                                      .coarsest = 1.1,
                                                      .growth = 39,
                                                      .least_allowance = 2000,
                                                      .penalty = 1.1,
                                                      .penalty_growth = 1.05,
                                                      .cell_credit = 0.8,
                                                      .uphill = 0.7,
                                                      .most_at_stake = 0.1,
                                                      .rise_limit = 0.66,
                                                      .penalties_per_cell = 16,
                                                      .patience = 20,
                                                      .patience_share = 2,
                                                      .minor_rounds = 22,
                                                      .late_shape = 0.4,
                                                      .late_rings = 1,
                                                      .wide_sweeps = 0,
                                                      .trials = 2,
                                                      .stubborn_trials = 3,
                                                      .resumed_offset = 0.3,
                                                      .resumed_shape = 0.35,
                                                      .rings = 3,
                                                      .more_rings = 2,
                                                      .largest_patch = 28000,
                                                      .largest_later_patch = 40000,
                                                      .passes = 18,
                                                      .idle_passes = 12,
                                                      .work_per_cell = 2.5e4,
                                                      .idle_work = 1e8,
                                                      .idle_work_per_cell = 5e3,
                                                      .least_budget = 2.5e8,
                                                      .budget_per_cell = 1e4}};

#endif
