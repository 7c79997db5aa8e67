/* Every tolerance and tuning constant of the core, each with its reason. */
#ifndef WC_TUNING_H
#define WC_TUNING_H

/* ---- Tolerances ---- */

/* A cell is flat if its determinant is under this, in units of its edges: some hundred roundings. */
#define WC_FLAT_CELL 1e-13
/* Or under these, where products of lengths would soon underflow. */
#define WC_LEAST_AREA 1e-60
#define WC_LEAST_VOLUME 1e-90
/* The cosine of a smaller angle than this floor stands for is 1 to rounding. */
#define WC_LEAST_FLOOR 1e-15
/* Openings are summed in single precision. */
#define WC_OPENING_TOLERANCE 1e-6

#define WC_SHAPE_DAMPING 0.5
#define WC_ROUND_ELONGATION 1.5

#endif
