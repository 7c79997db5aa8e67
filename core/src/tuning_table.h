/* The constants that steer the search: TUNING(name, for triangles, for tetrahedra).
 *
 * q is h/R. Energies are in the units of kernels.h, where a corner at q = 0 has the margin squared,
 * about 0.03. Sizes are roots of determinants, about 0.9 edges. docs/ablation.md shows what each
 * mechanism is worth. */

/* ---- Faults, and their costs in obtuse faces ---- */

/* Degrees; what solvers ask for. A cell under both this and the input's least is too sharp. */
TUNING(least_angle, 28, 10)
/* The energy holds angles up from here, a little over that. */
TUNING(floor_angle, 31.5, 12)
TUNING(off_center_cost, 2, 2)
/* A solver's matrix suffers more from a negative weight than from a cell off center. */
TUNING(negative_cost, 6, 6)
/* High, since the input had none; but finite, so that one cell cannot void a whole cluster. */
TUNING(too_sharp_cost, 30, 30)

/* ---- The energy ---- */

/* The hinge on q starts this far over the target, so that cells pass the target, not just near it.
 * In round r the offset is least + (first - least) / (1 + r / cooling). */
TUNING(margin_offset, 0.113, 0.15)
TUNING(least_offset, 0.025, 0.025)
TUNING(cooling, 6, 6)
/* Tetrahedra need more, or penalized cells turn into needles. */
TUNING(shape_weight, 0.005, 0.009)
/* Enough to hold angles near their floor; more costs well-centered cells. */
TUNING(sliver_weight, 0.025, 0.025)
/* The cosine that faces aim for, besides the offset, and their weight. A corner on a curve with
 * two triangles rests at a right angle, and no move pays there unless the aim is this far off. */
TUNING(face_margin, 0.1, 0.1)
TUNING(face_weight, 0.3, 0.3)
/* In squared margins: the energy that a new cell may have for free. Without it every collapse of
 * tetrahedra pays, and the mesh coarsens until it has no solution. */
TUNING(cell_credit, 0, 0.8)

/* ---- Moves ---- */

/* Candidates that a cell tries in its turn. Hardly one further down the list pays. */
TUNING(trials, 6, 3)
/* The most cells round an edge that is flipped, and round a vertex that is collapsed. Larger ones
 * are nearly half of the weighing, and under one in a hundred of the changes that pay. */
TUNING(largest_flip, INFINITY, 5)
TUNING(largest_collapse, INFINITY, 22)
/* No smoothing makes up for a greater rise in energy. */
TUNING(rise_limit, 1.2, 0.9)
/* Nor for one of over this share of the new cells' energy. Past 0.9, one trial in thirty pays. */
TUNING(recoverable, 1, 0.86)
/* A trial may raise the energy by a random share of its cell's, up to this. */
TUNING(uphill, 0.2, 0.7)
/* Sweeps of smoothing in a trial. It stops sooner once the rise that is left is over
 * predicted_gain times what the last sweep gained. */
TUNING(trial_sweeps, 4, 4)
TUNING(predicted_gain, 1.05, 1.05)
/* A new vertex is in a poor place until it is smoothed, so only this share of its rise counts. */
TUNING(insertion_share, 0.6, 0.6)
/* 1 to try the split of a tetrahedron, once no other move has paid. */
TUNING(splits, 0, 1)
/* No collapse among cells that are this many times their size already. */
TUNING(coarsest, 1.25, 1.1)
/* 1 to clear the way for a new vertex that would invert a cell as it snaps to the CAD. */
TUNING(snapping, 1, 1)

/* ---- Rounds ---- */

/* Iterations of L-BFGS in a round, and the rings round the faults that they move. In the bulk
 * phase triangles are cured sooner without. */
TUNING(descent, 10, 7)
TUNING(bulk_descent, 0, 7)
TUNING(descent_rings, 2, 2)
/* So many rounds also relax each faulty cell's corners, and make the flips that pay at once. */
TUNING(flipping_rounds, INFINITY, 1)
/* From this round on, minor faults wait for the others, as curing them stirs up major ones. */
TUNING(late_round, 1, 22)
/* What a cell's penalty gains in each round that it stays faulty. Most faults go in the first
 * rounds, and would leave their penalties behind. */
TUNING(penalty, 4, 1.3)
TUNING(unpenalized_rounds, 2, 2)
/* A round that leaves under this share of its faults is not worth saving as the best so far. */
TUNING(fast_fall, 0.95, 0.95)
/* Unless this much work, a few seconds, would otherwise be lost to Ctrl-C or TimeLimit. */
TUNING(unsaved_work, 1e8, 1e8)

/* ---- Threads. The result does not depend on their number, so these apply to one as well ---- */

/* A cluster has all threads to itself if it is this share of a pass, or has this many cells. */
TUNING(lone_share, 0.75, 0.75)
TUNING(lone_cluster, 60000, 60000)
/* It is then swept in two subdomains, or in more if each gets this many cells. About a quarter of
 * the vertices of so small a one must stay, on its walls. */
TUNING(least_subdomain, 4000, 4000)
/* Fewer faults are not worth two threads. */
TUNING(fewest_divided, 16, 16)
/* Around so many faults the threads share one descent, in runs of about so many cells. */
TUNING(many_faults, 5000, 5000)
TUNING(descent_run, 512, 512)

/* ---- Attempts ---- */

/* A round gains if it brings the faults under `progress` times the fewest so far. The rounds end
 * after `patience` without a gain, plus patience_share times those before the last gain. The last
 * faults go at random, so one long search beats several short ones. */
TUNING(progress, 0.95, 0.95)
TUNING(patience, 14, 40)
TUNING(patience_share, 0.5, 2)
/* Faults that outlast so many rounds mostly go sooner with smaller cells. In a wedge they do not,
 * so each failure adds as many again. */
TUNING(most_rounds, INFINITY, 400)
/* Where this share of the cells is still off center in this round, they are too large for any cure.
 */
TUNING(coarse_share, 1, 0.22)
TUNING(telling_round, 4, 4)
/* The tip of a wedge of triangles takes many changes, none of which pays alone. */
TUNING(patience_per_failure, 1, 0)
/* The factor on the patience where no refinement can follow. */
TUNING(last_patience, 1, 4)
/* In the bulk phase, tetrahedra that are fine enough lose their faults at least this fast. */
TUNING(bulk_progress, 0.95, 0.58)
TUNING(bulk_patience, 4, 8)
TUNING(bulk_patience_share, 0.3, 0.5)
/* Unless refinement has added this share of the cells near the faults, an attempt starts cool, with
 * `resumed` times the margin offset and the shape weight. Otherwise it would undo the last. */
TUNING(fresh_growth, INFINITY, 0.15)
TUNING(resumed, 0.3, 0.3)
/* On one copy of a cluster. With the shrinkage below, ten make tetrahedra ten times finer. */
TUNING(attempts, 4, 10)
/* Attempts end once one leaves this many times the faults that it found, besides a few that come
 * and go by chance. Smaller cells are then making it worse, as they do in a cusp. */
TUNING(divergence, INFINITY, 2)
TUNING(chance_faults, 2, 2)
/* A place is given up after so many failed attempts at a major fault, or at a minor one. */
TUNING(most_failures, 90, 40)
TUNING(minor_failures, 24, 3)
/* A stricter target is the user's own wish, and so gets more. */
TUNING(target_failures, 24, 20)
/* 1 if a roll back in the faces phase counts as a failure only where the copy failed. */
TUNING(copies_failures, 0, 1)
/* With KeepConnectivity no choice is random, so more attempts only repeat these. */
TUNING(motion_failures, 2, 2)

/* ---- Sizes ---- */

/* The factor on the size at a cell that failed: enough to split its longer edges. */
TUNING(shrinkage, 1, 0.79)
/* That step starts from no more than this many times the mean edge there. */
TUNING(size_per_edge, INFINITY, 0.9)
/* The chance that the size there drops to the cell's own height instead. */
TUNING(thickness_chance, 0.15, 0)
/* The chance that each of that cell's edges is split besides. Scans and near misses need it. */
TUNING(perturbation, 0.3, 0)
/* Collapses that a spare triangle's vertex tries. One that can go, mostly can by its best few. */
TUNING(removal_trials, 3, 0)
/* Growth in size over a unit of length: about as steep as can still be centered. */
TUNING(gradation, 1.1, 0.3)
/* Refinement splits edges of over this many sizes, whose halves are then not too short. */
TUNING(split_length, 1.6, 1.63)
/* 1 to split such a cell at its longest edge instead. Triangles need fewer cells without. */
TUNING(longest_first, 0, 1)
/* Splitting adds up to this many times the cells that the sizes ask for. Triangles gain even from
 * a refinement that stops halfway. */
TUNING(splitting_excess, 0, 1.6)
/* The largest sizes that are still easy, in thicknesses of a wall and widths of a face. They also
 * show at once that a thin part needs more cells than it may have. */
TUNING(size_per_thickness, INFINITY, 2.5)
TUNING(size_per_width, INFINITY, 3)
/* The shortest edge sets a solver's time step, so it shrinks by at most this factor; but where a
 * place has failed so many times, the domain is taken to force more. In solids every refinement
 * follows a failure or a thin feature, so they have no such limit. */
TUNING(edge_shrinkage, 2.99, INFINITY)
TUNING(forcing_failures, 5, 0)
/* No size falls under so many times MinEdge, since edges must vary for cells to be centered. */
TUNING(size_per_min_edge, 1.3, 1.6)
/* Cells are a layer if their size is this many times their thickness, which is a little more than
 * in a grid of squares cut in two, or of cubes cut in five. */
TUNING(layer_stretch, 1.45, 1.9)

/* ---- Fidelity. Widths are in envelopes that are safe even if every element strays to the edge
 * ---- */

/* Sliding evens elements out, and seldom takes all of them away from the true shape at once. */
TUNING(sliding_width, 5, 5)
/* Where a drift can be cured, the surface of tetrahedra gets far more room, or few of them could be
 * centered. Its curves slide less, since the tetrahedra would bunch their few vertices. */
TUNING(surface_width, 1, 6)
TUNING(surface_sliding_width, 5, 100)
TUNING(curve_sliding_width, 5, 2)
/* A face or curve of a solid keeps its resolution: no edge grows past this many times the longest
 * that it had. At 1.25 the search takes twice the work, and at 1.1 it has to refine. */
TUNING(boundary_stretch, INFINITY, 1.35)
/* The factor on the room of a label that drifts again, each time that it does. */
TUNING(narrowing, 0.5, 0.5)
/* Of splitting, to cure a drift after the last attempt. Each takes off half or more. */
TUNING(fidelity_sweeps, 6, 6)

/* ---- Clusters ---- */

/* Rings of cells round the faults. Two let a trial smooth. Once most cells are centered, those
 * that slip need a third. A refinement must grade back to the cluster's fixed boundary. */
TUNING(bulk_rings, 2, 2)
TUNING(near_rings, 3, 3)
TUNING(rings, 4, 8)
/* The most cells in a cluster. In the bulk phase one of triangles fits a cache. Cuts nearly double
 * the work on tetrahedra, so only memory limits theirs. Triangles are polished in small ones, as
 * one new major fault rolls a whole cluster back. */
TUNING(bulk_cluster, 16000, 600000)
TUNING(largest_cluster, 3000, 120000)
TUNING(polish_cluster, 600, 20000)
/* After a roll back, the next pass cuts clusters to half that size, but not under this. The rings
 * round one fault must fit, or each cut would pass through it. */
TUNING(smallest_cluster, 1000, 60000)

/* ---- Stacks of thin layers ---- */

/* A stack is constructed if its edges are this many times as long as its layers are thick. Under
 * that the search needs few more cells, and reaches the margin besides. */
TUNING(sheet_stretch, INFINITY, 6)
/* Plans, each refined at the faults of the last. Most stacks need two to five. */
TUNING(sheet_attempts, 0, 8)
/* MaxAngle and MaxGrowth of a plan. Near 70 degrees its search takes a hundred times as long. */
TUNING(plan_angle, 0, 76)
TUNING(plan_growth, 0, 2)
/* The least barycentric coordinate of a circumcenter that ordering and fitting aim for. Prisms over
 * equilateral triangles allow 1/6. */
TUNING(order_margin, 0, 0.06)
TUNING(fit_margin, 0, 0.05)
/* Rounds of annealing and fitting, the sweeps of each, and the first temperature. A cell off center
 * costs about 0.2; at half of that, annealing makes more of them than it removes. */
TUNING(order_rounds, 0, 3)
TUNING(order_sweeps, 0, 300)
TUNING(order_temperature, 0, 0.03)
/* That cost goes with this power of the plan's size, which draws faults to where it is fine. */
TUNING(order_power, 0, 0.35)
/* The longest edge at a focus, in thicknesses, and its growth over a unit of length. At twice this
 * size the search fails to mend a corner. */
TUNING(focus_size, 0, 1.5)
TUNING(focus_slope, 0, 0.4)
/* A fault gets no focus of its own within this many of its cell's lengths from another. */
TUNING(focus_reach, 0, 1.5)
/* Mending first frees the vertices where edges may be this many times as long as at a focus. */
TUNING(mending_reach, 0, 4)
/* Its work for each fault, in each step: about ten times what most need. */
TUNING(mending_budget, 0, 5e5)
/* It is not tried if one layer is over this many times as thick as another. */
TUNING(mending_contrast, 0, 2)
/* The search needs some 0.7 cells for each square of a layer's thickness. With room for under half
 * of those it is not tried. */
TUNING(isotropic_cells, 0, 0.3)

/* ---- Budgets, for an input of n cells. Work is in cells evaluated, some 25 ns each ---- */

/* With MaxGrowth = 0 the mesh may have max(least_allowance, min(growth n, large_growth n +
 * added_cells)) cells. A small solid may be a thin wall, which needs a hundred times its cells.
 * Under a kept boundary, more than kept_growth n tetrahedra cure nothing. */
TUNING(least_allowance, 10000, 0)
TUNING(growth, 10, INFINITY)
TUNING(large_growth, 1.5, 1.5)
TUNING(added_cells, 150000, 150000)
TUNING(kept_growth, 0, 1.22)
/* The least allowance of a surface in space. A slender tube needs many triangles to keep its
 * volume. */
TUNING(surface_allowance, 50000, 0)
/* If the cells run out while this share of them is off center, the search gives up. */
TUNING(unaffordable_share, 0.25, 0.25)
/* A phase may spend least_budget + budget_per_cell n, so that a hopeless one ends. The polish
 * gets polish_share of that, and a brief one brief_share. */
TUNING(least_budget, 2e8, 1.2e9)
TUNING(budget_per_cell, 1e4, 3e4)
TUNING(polish_share, 0.09, 0.01)
TUNING(brief_share, 0.15, 0.15)
/* One attempt may spend work_per_cell for each cell that the cluster has, plus least_cluster_work.
 * An ordinary tetrahedron needs 1,000; past ten times that, refining is the quicker cure. */
TUNING(work_per_cell, 2e3, 1e4)
TUNING(least_cluster_work, 3e6, 3e6)
/* No stricter target is pursued once this share of the cells misses the present one. */
TUNING(hopeless_share, 0.01, 0.01)
/* Nor is the polish tried then, if they are also more than its budget could bring to the target. */
TUNING(polishable, INFINITY, 300)
