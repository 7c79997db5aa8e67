#ifndef WC_TRANSFER_TETRAHEDRA_H
#define WC_TRANSFER_TETRAHEDRA_H

/* The share of one tetrahedron's volume that another covers, from the barycentric coordinates in
 * the first of each corner of the second. Bit i of `*reached` is whether the shared part touches
 * the second's face opposite corner i. */
double wc_covered_share(double corners[4][4], unsigned *reached);

#endif
