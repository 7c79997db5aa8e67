/* The shape functions of a wc_node_layout.
 *
 * They span the functions of Szabo and Babuska: the barycentric coordinates, and for each edge,
 * face or cell with m nodes inside it, the product of its coordinates times the m lowest monomials
 * in their differences. So the shape of a face depends on its own nodes alone. */
#ifndef WC_CURVED_BASIS_H
#define WC_CURVED_BASIS_H

#include <stdbool.h>
#include <wellcentered.h>

typedef struct wc_basis_function {
  unsigned support; /* a bit for each corner of the face that its node is inside */
  int powers[3];
} wc_basis_function;

/* Starts zeroed. Its nodes begin with the corners. */
typedef struct wc_basis {
  int dimension, count, degree;
  double (*places)[4];
  wc_basis_function *functions; /* one for each node */
  double *inverse; /* a row for each function: its coefficient from the nodes' values */
} wc_basis;

wc_status wc_basis_create(wc_basis *basis, const wc_node_layout *layout, wc_error *error);
void wc_basis_free(wc_basis *basis);

/* The weight of each node at a place. The functions of the face `without`, if it is not 0, are left
 * out: that blends the values on its rim into it. */
void wc_basis_values(const wc_basis *basis, const double place[4], unsigned without,
                     double *values);

/* Their rates of change as weight moves from one corner to another. */
void wc_basis_slopes(const wc_basis *basis, const double place[4], int from, int to,
                     double *slopes);

#endif
