/* Every tolerance and tuning constant of the core, each with its reason. */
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
#define WC_STRAIGHT 1e-11
#define WC_ROUNDING 2e-15
#define WC_INSIDE 1e-9
#define WC_SAFELY_ACUTE 2e-9
#define WC_TARGET_ROUNDING 1e-12
#define WC_SAME_TRANSFORM 1e-10
#define WC_PERIODIC_GAP 1e-5
#define WC_FLOAT_RANGE 1e-8

#define WC_SHAPE_DAMPING 0.5
#define WC_ROUND_ELONGATION 2.7
#define WC_PROGRESS_INTERVAL 0.1
#define WC_PLANE_SAMPLES 30000
#define WC_DETOUR 2.0
#define WC_FACING_COSINE 0.7
#define WC_LEEWAY 0.1
#define WC_LEAST_LEEWAY 0.002
#define WC_GRADATION 0.7
#define WC_SPLIT_LENGTH 1.6
#define WC_REFINING_STEPS 4L
#define WC_COOLING 0.93
#define WC_LEAST_HEADROOM 0.04
#define WC_DESCENT_ITERATIONS 12
#define WC_FINISH_TARGET 0.02
#define WC_REMOVAL_TRIALS 3
#define WC_DENSE_FAULTS 0.02
#define WC_REFINEMENT 0.85
#define WC_LEEWAY_CUT 0.4
#define WC_FIRST_DRIFT 0.016
#define WC_MOST_DRIFT 0.019
#define WC_WEIGHT_DECAY 0.98
#define WC_ENRICHMENT 0.35
#define WC_LONG_EDGE 2.1
#define WC_USUAL_EDGE 1.3
#define WC_ENRICHING_STEPS 10
#define WC_LBFGS_PAIRS 5
#define WC_LONGEST_STEP 1.0
#define WC_LINE_SEARCH_TRIES 20
#define WC_BACKTRACK 0.35
#define WC_FIRST_STEP 0.2
#define WC_RESTART_GROWTH 3
#define WC_FIRST_RESTART 40
#define WC_CROWDED 256
#define WC_RELAX_TOLERANCE 1e-3
#define WC_OVERRELAXATION 1.2
#define WC_RELAX_TRIES 3
#define WC_FACE_WEIGHT 0.5
#define WC_FACE_MARGIN 0.08
#define WC_SLIVER_WEIGHT 0.025
#define WC_SLIVER_SHARE 0.68
#define WC_SLIVER_COST 4
#define WC_TIP_SHARE 0.7
#define WC_WORTHWHILE 0.9
#define WC_TRIAL_SWEEPS 6
#define WC_LEAST_GAIN 0.003
#define WC_HOPE 1.3
#define WC_RISE_LIMIT 1.2
#define WC_WIDER_LIMIT 1.0
#define WC_LIMIT_AFTER_APEX 0.6
#define WC_LIMIT_AFTER_SWEEP 0.24
#define WC_NOISE 0.08
#define WC_STAKE 0.1
#define WC_QUARANTINE 2
#define WC_DESCENT_RINGS 2
#define WC_DESCENT_TOLERANCE 1e-3
#define WC_POWER_TOLERANCE 1e-7
#define WC_SMOOTHING_SWEEPS 1
#define WC_WIDE_SWEEPS 2
#define WC_STUBBORN 1.6
#define WC_WEIGHT_GROWTH 1.12
#define WC_FINISH_STAGES 2
#define WC_FINISH_HEADROOM 0.5
#define WC_FINISH_SHAPE 0.25
#define WC_FINISH_ITERATIONS 100
#define WC_UNWEIGHTED_ROUNDS 2
#define WC_MENDING_ROUNDS 20
#define WC_MENDING_RINGS 4
#define WC_MENDING_WORK 1e4
#define WC_SPARE_SHARE 16
#define WC_SPARE_CELLS 200
#define WC_CUT_JITTER 0.12
#define WC_MOST_GROWTH 10
#define WC_SMALL_MESH 10000
#define WC_BULK_PASSES 2
#define WC_BULK_PATIENCE 4
#define WC_KICKS_IN_VAIN 3
#define WC_GAIN_SHARE 20
#define WC_RUN_LENGTH 2048
#define WC_THREADED_DESCENT 100000

typedef struct wc_style {
  double headroom, shape_weight, floor_angle, coarsest, split_chance, heaviest, growth;
  int patience, trials, stubborn_trials, rings, more_rings, largest_patch, largest_deep_patch,
      bulk_rounds, deep_rounds, kick_period, idle_passes;
  double work_per_cell, budget;
} wc_style;

static const wc_style WC_STYLES[4] = {[2] = {.headroom = 0.113,
                                             .shape_weight = 0.005,
                                             .floor_angle = 25,
                                             .coarsest = 1.25,
                                             .split_chance = 0.7,
                                             .heaviest = 20,
                                             .growth = 1,
                                             .patience = 4,
                                             .trials = 6,
                                             .stubborn_trials = 12,
                                             .rings = 3,
                                             .more_rings = 4,
                                             .largest_patch = 16000,
                                             .largest_deep_patch = 1500,
                                             .bulk_rounds = 12,
                                             .deep_rounds = 100,
                                             .kick_period = 6,
                                             .idle_passes = 12,
                                             .work_per_cell = 1e5,
                                             .budget = 1e5},
                                      [3] = {.headroom = 0.12,
                                             .shape_weight = 0.015,
                                             .floor_angle = 13,
                                             .coarsest = 1.25,
                                             .split_chance = 0.5,
                                             .heaviest = 20,
                                             .growth = 1,
                                             .patience = 12,
                                             .trials = 8,
                                             .stubborn_trials = 8,
                                             .rings = 3,
                                             .more_rings = 3,
                                             .largest_patch = 16000,
                                             .largest_deep_patch = 4000,
                                             .bulk_rounds = 80,
                                             .deep_rounds = 100,
                                             .kick_period = 12,
                                             .idle_passes = 6,
                                             .work_per_cell = 1e5,
                                             .budget = 2e5}};

#endif
