#include "curved/basis.h"

#include "base/error.h"
#include "base/memory.h"
#include "tolerances.h"

#include <math.h>

static double evaluate(const wc_basis_function *f, const double place[4]) {
  const int first = __builtin_ctz(f->support);
  double value = place[first];
  for (int i = first + 1, axis = 0; i < 4; i++) {
    if (!(f->support >> i & 1))
      continue;
    value *= place[i];
    for (int power = f->powers[axis++]; power > 0; power--)
      value *= place[i] - place[first];
  }
  return value;
}

/* The monomial of some rank in one to three variables, by rising degree. Returns that degree. */
static int find_monomial(int variables, int rank, int powers[3]) {
  for (int degree = 0;; degree++)
    for (int c = 0; c <= (variables > 2 ? degree : 0); c++)
      for (int b = 0; b <= (variables > 1 ? degree - c : 0); b++)
        if (rank-- == 0) {
          powers[0] = degree - b - c;
          powers[1] = b;
          powers[2] = c;
          return degree;
        }
}

/* 0 if the place is not in the simplex. */
static unsigned support_of(int dimension, const double place[4]) {
  unsigned support = 0;
  double sum = 0;
  for (int i = 0; i <= dimension; i++) {
    if (!(place[i] > -WC_INSIDE))
      return 0;
    support |= (unsigned)(place[i] > WC_INSIDE) << i;
    sum += place[i];
  }
  return fabs(sum - 1) < 1.0 / WC_PLACE_STEPS ? support : 0;
}

static bool choose_functions(wc_basis *b, const wc_node_layout *layout) {
  int ranks[16] = {0};
  for (int n = 0; n <= b->dimension; n++) {
    b->places[n][n] = 1;
    b->functions[n].support = 1U << n;
  }
  for (int n = b->dimension + 1; n < b->count; n++) {
    const double *place = layout->places + 4 * (ptrdiff_t)(n - b->dimension - 1);
    const unsigned support = b->functions[n].support = support_of(b->dimension, place);
    const int corners = __builtin_popcount(support);
    if (corners < 2)
      return false;
    for (int i = 0; i < 4; i++)
      b->places[n][i] = support >> i & 1 ? place[i] : 0;
    const int degree =
        corners + find_monomial(corners - 1, ranks[support]++, b->functions[n].powers);
    b->degree = degree > b->degree ? degree : b->degree;
  }
  return true;
}

static void swap_rows(double *matrix, ptrdiff_t n, ptrdiff_t i, ptrdiff_t j) {
  for (ptrdiff_t k = 0; k < n; k++) {
    const double held = matrix[n * i + k];
    matrix[n * i + k] = matrix[n * j + k];
    matrix[n * j + k] = held;
  }
}

/* Gauss-Jordan, which spoils `a`. `inverse` starts zeroed. */
static bool invert(ptrdiff_t n, double *a, double *inverse) {
  for (ptrdiff_t i = 0; i < n; i++)
    inverse[n * i + i] = 1;
  for (ptrdiff_t i = 0; i < n; i++) {
    ptrdiff_t best = i;
    for (ptrdiff_t j = i + 1; j < n; j++)
      best = fabs(a[n * j + i]) > fabs(a[n * best + i]) ? j : best;
    swap_rows(a, n, i, best);
    swap_rows(inverse, n, i, best);
    const double pivot = a[n * i + i];
    if (!(fabs(pivot) > WC_LEAST_PIVOT))
      return false;
    for (ptrdiff_t k = 0; k < n; k++) {
      a[n * i + k] /= pivot;
      inverse[n * i + k] /= pivot;
    }
    for (ptrdiff_t j = 0; j < n; j++) {
      const double factor = j == i ? 0 : a[n * j + i];
      for (ptrdiff_t k = 0; k < n; k++) {
        a[n * j + k] -= factor * a[n * i + k];
        inverse[n * j + k] -= factor * inverse[n * i + k];
      }
    }
  }
  return true;
}

static wc_status interpolate_at_nodes(wc_basis *b, wc_error *error) {
  const ptrdiff_t n = b->count;
  double *values = WC_NEW(double, n *n);
  if (!values)
    return wc_out_of_memory(error);
  for (ptrdiff_t node = 0; node < n; node++)
    for (ptrdiff_t f = 0; f < n; f++)
      values[n * node + f] = evaluate(b->functions + f, b->places[node]);
  const bool inverted = invert(n, values, b->inverse);
  free(values);
  return inverted ? WC_OK
                  : wc_fail(error, WC_ERROR_ARGUMENT,
                            "no polynomial interpolates at the %d nodes of a layout", b->count);
}

wc_status wc_basis_create(wc_basis *b, const wc_node_layout *layout, wc_error *error) {
  if (!layout || !layout->places || layout->dimension < 1 || layout->dimension > 3 ||
      layout->node_count < 1)
    return wc_fail(error, WC_ERROR_ARGUMENT, "a layout has no nodes, or no dimension from 1 to 3");
  if (layout->node_count > WC_MAX_NODES - layout->dimension - 1)
    return wc_fail(error, WC_ERROR_LIMIT, "a layout has more than %d nodes", WC_MAX_NODES);
  b->dimension = layout->dimension;
  b->count = layout->dimension + 1 + layout->node_count;
  b->places = wc_allocate_zeroed(b->count, sizeof *b->places);
  b->functions = WC_NEW_ZEROED(wc_basis_function, b->count);
  b->inverse = WC_NEW_ZEROED(double, (size_t)b->count * b->count);
  if (!b->places || !b->functions || !b->inverse)
    return wc_out_of_memory(error);
  if (!choose_functions(b, layout))
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "a layout has a node at a corner, or outside its simplex");
  return interpolate_at_nodes(b, error);
}

void wc_basis_free(wc_basis *basis) {
  free(basis->places);
  free(basis->functions);
  free(basis->inverse);
}

void wc_basis_values(const wc_basis *b, const double place[4], unsigned without, double *values) {
  memset(values, 0, b->count * sizeof *values);
  for (ptrdiff_t f = 0; f < b->count; f++) {
    const double value = b->functions[f].support == without ? 0 : evaluate(b->functions + f, place);
    for (int node = 0; value != 0 && node < b->count; node++)
      values[node] += value * b->inverse[b->count * f + node];
  }
}

void wc_basis_slopes(const wc_basis *b, const double place[4], int from, int to, double *slopes) {
  double ahead[4], behind[4], values[WC_MAX_NODES];
  for (int i = 0; i < 4; i++) {
    const double step = WC_DIFFERENCE_STEP * ((i == to) - (i == from));
    ahead[i] = place[i] + step;
    behind[i] = place[i] - step;
  }
  wc_basis_values(b, ahead, 0, slopes);
  wc_basis_values(b, behind, 0, values);
  for (int node = 0; node < b->count; node++)
    slopes[node] = (slopes[node] - values[node]) / (2 * WC_DIFFERENCE_STEP);
}

wc_status wc_shape_functions(const wc_node_layout *layout, wc_index count, const double *places,
                             double *values, wc_error *error) {
  if (count < 0 || (count > 0 && (!places || !values)))
    return wc_fail(error, WC_ERROR_ARGUMENT,
                   "wc_shape_functions has no places, or no values to fill");
  wc_basis basis = {0};
  const wc_status status = wc_basis_create(&basis, layout, error);
  for (ptrdiff_t i = 0; !status && i < count; i++)
    wc_basis_values(&basis, places + 4 * i, 0, values + basis.count * i);
  wc_basis_free(&basis);
  return status;
}
