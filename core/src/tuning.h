/* The tolerances and tuning constants of the core, each with its reason. */
#ifndef WC_TUNING_H
#define WC_TUNING_H

/* ---- Tolerances ---- */

/* A cell is flat if its determinant is under this, in units of its edges: some hundred roundings.
 */
#define WC_FLAT_CELL 1e-13
/* Or under these, where products of lengths would soon underflow. */
#define WC_LEAST_AREA 1e-60
#define WC_LEAST_VOLUME 1e-90
/* The cosine of a smaller angle than this floor stands for is 1 to rounding. */
#define WC_LEAST_FLOOR 1e-15
/* Openings are summed in single precision. */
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
/* An element may turn 45 degrees from the input's: more than a smooth crease, less than a fold. */
#define WC_FACING_COSINE 0.7
/* How far an element may stray, in its lengths. This keeps vertices within a quarter edge. */
#define WC_LEEWAY 0.1
/* A first pass that changes a label's measure by more than this is redone with less leeway there.
 * After the most cuts a feature can hardly bend at all. */
#define WC_FIRST_DRIFT 0.016
/* So do the labels that were past this share of the limit by then, which would be next. */
#define WC_NEARLY_OVERDRAWN 0.5
#define WC_LEEWAY_CUT 0.4
#define WC_MOST_RESTRAINTS 6
/* No pass may take it past this, just under the 2% that is promised. */
#define WC_MOST_DRIFT 0.019
/* Where the host's projection fails, vertices within this many cell sizes stop moving. */
#define WC_QUARANTINE 2

/* ---- The loss and the score ---- */

/* Enough to hold angles near their floor; more costs well-centered cells. */
#define WC_SLIVER_WEIGHT 0.025
/* A cell under this share of its floor, 82% of the angle, counts as a sliver... */
#define WC_SLIVER_SHARE 0.68
/* ...and as much as this many cells that are not well-centered. */
#define WC_SLIVER_COST 4
/* A tetrahedron this round has no dihedral angle under 15 degrees, which saves computing them. */
#define WC_ROUND_ELONGATION 2.7
/* At the tip of a wedge, this share of the best possible h/R is the target. */
#define WC_TIP_SHARE 0.7
/* A corner of over 80 degrees is better off with two triangles. */
#define WC_EAR_COSINE 0.17
/* Faces weigh less than centers, and their margin is this share of the headroom. */
#define WC_FACE_WEIGHT 0.5
#define WC_FACE_HEADROOM 0.7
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

/* ---- Trials. The limits are in units of the mean weight nearby. Together they drop about seven
 * eighths of the work, and a seventh of the changes that would have paid. ---- */

#define WC_RISE_LIMIT 1.2       /* before smoothing */
#define WC_LIMIT_AFTER_APEX 0.6 /* these two are shares of that */
#define WC_LIMIT_AFTER_SWEEP 0.27
#define WC_HOPE 1.3 /* all later sweeps together gain about this many times the last */
#define WC_TRIAL_SWEEPS 6
#define WC_MOST_SMOOTHED 96 /* vertices; only a crowded cavity has more */
#define WC_LEAST_GAIN 0.003 /* share of the rise that a step must promise */
/* The share of the cell's energy to gain, since smoothing alone gains a little. */
#define WC_STAKE 0.1
#define WC_NOISE 0.08 /* share of the limit that shuffles a stubborn cell's candidates */
/* A vertex that can go, nearly always can by its best few collapses. */
#define WC_REMOVAL_TRIALS 3

/* ---- Rounds ---- */

/* A round's descent is short and local, because the trials change its problem at once. */
#define WC_DESCENT_ITERATIONS 12
#define WC_DESCENT_RINGS 2
#define WC_DESCENT_TOLERANCE 1e-3
/* The headroom shrinks by this each round, down to the least. Without that, graded meshes of
 * tetrahedra keep about 1% of their cells off center. */
#define WC_COOLING 0.93
#define WC_LEAST_HEADROOM 0.04
/* A round makes progress if it brings the faults under this share of the fewest so far. */
#define WC_PROGRESS 0.95
/* Most faults go in the first rounds, and would leave their weight behind. */
#define WC_UNWEIGHTED_ROUNDS 2
/* A faulty cell's corners gain this factor each round, and so the cell 40-57%. */
#define WC_WEIGHT_GROWTH 1.12
#define WC_WEIGHT_DECAY 0.98
/* Caps on a vertex's weight. Low ones stop a hopeless cell from distorting its neighbours. */
#define WC_HEAVIEST 20.0
#define WC_HEAVIEST_IN_CROWD 2.0
#define WC_HEAVIEST_AT_SEAM 1.5
/* A patch is such a crowd if over this share of it fails, and more than a few cells. */
#define WC_MANY_FAULTS 0.02
#define WC_FEW_FAULTS 6
/* After some four rounds of failing, a cell gets a wider search. */
#define WC_STUBBORN 1.6
/* A weight or a budget is spent at this share. Such a cell is tried only now and then. */
#define WC_SPENT 0.9
#define WC_SPENT_CHANCE 0.3

/* Each stage of the finish has this share of the headroom and of the shape weight before it. */
#define WC_FINISH_STAGES 2
#define WC_FINISH_HEADROOM 0.5
#define WC_FINISH_SHAPE 0.25
#define WC_FINISH_ITERATIONS 100
#define WC_FINISH_TARGET 0.02 /* the least h/R that still leaves room for a hinge */
#define WC_SATURATION 2.0     /* in margins: a cell much worse than that is given up */

/* Each stage of restoring centers has this share of the faces' weight; the third has next to none.
 */
#define WC_RESTORING_STAGES 3
#define WC_FACE_RELEASE 0.03
#define WC_RESTORING_HEAT 0.4

/* Half the rounds of mending only move vertices. A tangle wider than the rings is left. */
#define WC_MENDING_ROUNDS 20
#define WC_MENDING_RINGS 4

/* ---- Refining and kicking ---- */

/* Tetrahedra to add for each faulty one: what the collapses then take away again. */
#define WC_ENRICHMENT 0.35
/* Edges are split in steps from the long down to the usual, in cell sizes. */
#define WC_LONG_EDGE 2.1
#define WC_USUAL_EDGE 1.3
#define WC_ENRICHING_STEPS 10
/* A kept boundary needs a layer of vertices over it, but more refinement cures nothing. */
#define WC_KEPT_ENRICHMENT 0.6
#define WC_KEPT_GROWTH 1.22
/* Tetrahedra are too coarse for their domain if over this share stays faulty, and shrink so. */
#define WC_DENSE_FAULTS 0.007
#define WC_REFINEMENT 0.7
/* Refinement splits edges of over this many sizes, whose halves are then not too short. */
#define WC_SPLIT_LENGTH 1.6
/* Size may grow by this much per unit of distance: about as steep as acute triangles allow. */
#define WC_GRADATION 0.7
/* Visits for each cell allowed, which bounds a refinement whose splits are refused. */
#define WC_REFINING_STEPS 4L

/* Kicks vary at random, since no one kind frees every place. */
#define WC_ATTEMPTS 2 /* in a pass, for each faulty cell */
#define WC_PICKS 3    /* draws to find one that is off center, rather than only off target */
#define WC_STRENGTH_STEP 0.15      /* each pass kicks harder: mild kicks leave fewer cells behind */
#define WC_MORE_KICKS 3.0          /* in a row, at full strength */
#define WC_KICK_PERIODS 3          /* the most rounds after each, in periods */
#define WC_REFINING_CHANCE 0.5     /* that a kick is a refinement */
#define WC_FINEST_KICK 0.4         /* its least size, in the cell's thickness */
#define WC_SPLIT_CHANCE_NEARBY 0.5 /* for an edge next door, at full strength */
#define WC_RESET_CHANCE 0.7        /* that the weights around start again */
#define WC_KICKED_SIZE 0.7         /* low enough that the size gate holds a new vertex */

/* ---- Passes ---- */

/* The least rings of cells around a fault in which a trial can smooth. */
#define WC_RINGS 2
/* Later passes begin cooler, so as not to stir up what is settled. */
#define WC_DEEP_HEAT 0.7
/* A cut lies this far at most from the middle: enough to move it, with patches still even. */
#define WC_CUT_JITTER 0.04
/* Enough to place a cut within a few percent. A half with under one part in this many is ties. */
#define WC_CUT_SAMPLES 255
#define WC_SMALLEST_HALF 8
/* A patch may double in one pass, and gain a few cells more so that a tiny one can refine. */
#define WC_PATCH_GROWTH 1.0
#define WC_SPARE_CELLS 200
/* The mesh's arrays begin with one part in this many to spare, so that they seldom move. */
#define WC_SPARE_SHARE 16
/* A pass gained little if it mended under one fault in this many. */
#define WC_GAIN_SHARE 20
/* One that leaves over this share of its faults shows that the bulk is gone. */
#define WC_SETBACK 0.5
/* Times the usual idle passes, where a solution is sure to exist. The budget still holds. */
#define WC_PERSEVERANCE 8
/* The budget, in cells evaluated, some 40 ns each. An ordinary tetrahedron needs 1,500. */
#define WC_WORK_PER_CELL 1e4
#define WC_WORK_ANYWAY 2.5e8
/* What counts as one of those: half a gradient, a quarter of a cell that has a vector to itself, or
 * the distances to eight vertices. */
#define WC_GRADIENT_WORK 2
#define WC_SINGLE_CELL_WORK 4
#define WC_VERTICES_PER_WORK 8
/* The share of what is left that one pass may spend, so that the seams still get their turn. */
#define WC_PASS_BUDGET 0.5
/* Once all cells are well-centered, the target gets only this share of what is left. */
#define WC_POLISH_SHARE 0.3

/* ---- Memory, threads and time ---- */

/* Cells graded at once: their rows and grades stay in the first-level cache. */
#define WC_BATCH 64
/* Points in a bin of the spatial order. With their cells they fit that cache too. */
#define WC_BIN_SIZE 256
/* Features are first joined within blocks of this many elements, which fit the second level. */
#define WC_JOIN_BLOCK 16384
/* Patches are merged once this many cells have been searched, which frees their copies. That is
 * still some eighty patches for the threads to share. */
#define WC_WAVE_CELLS 1000000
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

/* A target is reached by way of the rungs that are at least this much easier. */
#define WC_RUNGS 2
#define WC_RUNG_GAP 0.02

typedef struct wc_style {
  double rungs[WC_RUNGS]; /* h/R: the default target, then about the most that is always in reach */
  double headroom; /* of the hinge's margin over the target, so that cells pass it, not near it */
  double shape_weight;            /* tetrahedra need more, or weighted cells turn into needles */
  double floor_angle;             /* degrees; a little over what solvers ask for */
  double coarsest;                /* no collapse among cells this many times the input's size */
  double split_chance;            /* for each edge of a kicked cell */
  double most_growth, small_mesh; /* the result has at most growth * input + small cells */
  int rounds, patience;           /* tetrahedra need the whole cooling, triangles a few rounds */
  int kick_period;                /* patience after a kick */
  int wide_sweeps;             /* over two rings before a trial; descents do that for tetrahedra */
  int trials, stubborn_trials; /* hardly a candidate further down pays */
  int more_rings;              /* later passes vary their rings over this range */
  int largest_patch;           /* seams are a few percent of it, and it fits a cache */
  int largest_deep_patch;      /* each attempt copies it */
  int idle_passes;             /* before giving up; a triangle's attempts are cheap */
} wc_style;

static const wc_style WC_STYLES[4] = {[2] = {.rungs = {0.0872, 0.2589},
                                             .headroom = 0.113,
                                             .shape_weight = 0.005,
                                             .floor_angle = 25,
                                             .coarsest = 1.25,
                                             .split_chance = 0.7,
                                             .most_growth = 10,
                                             .small_mesh = 10000,
                                             .rounds = 12,
                                             .patience = 4,
                                             .kick_period = 6,
                                             .wide_sweeps = 2,
                                             .trials = 6,
                                             .stubborn_trials = 12,
                                             .more_rings = 4,
                                             .largest_patch = 16000,
                                             .largest_deep_patch = 1500,
                                             .idle_passes = 12},
                                      [3] = {.rungs = {0.02},
                                             .headroom = 0.12,
                                             .shape_weight = 0.015,
                                             .floor_angle = 13,
                                             .coarsest = 1.25,
                                             .split_chance = 0.5,
                                             .most_growth = 2,
                                             .small_mesh = 500,
                                             .rounds = 80,
                                             .patience = 12,
                                             .kick_period = 12,
                                             .wide_sweeps = 0,
                                             .trials = 8,
                                             .stubborn_trials = 8,
                                             .more_rings = 3,
                                             .largest_patch = 28000,
                                             .largest_deep_patch = 16000,
                                             .idle_passes = 6}};

#endif
