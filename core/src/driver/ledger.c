#include "driver/ledger.h"

#include "geometry/barycentric.h"
#include "mesh/face_table.h"
#include "mesh/input.h"

static double measure_of(int dimension, const vec *x) {
  return dimension == 3 ? fabs(determinant(x)) : norm(direction_of(dimension, x));
}

static bool open_level(wc_ledger *ledger, const wc_domain *domain, int dimension) {
  const wc_level *level = domain->levels + dimension;
  wc_index *of_feature = ledger->of_feature[dimension] = WC_NEW(wc_index, level->features.count);
  wc_face_table by_label;
  bool opened = wc_face_table_create(&by_label, (wc_index)level->features.count) && of_feature;
  if (opened)
    memset(of_feature, WC_NONE, level->features.count * sizeof *of_feature);
  for (wc_index e = 0; opened && e < level->given; e++) {
    if (!takes_part(level, e) || of_feature[level->feature[e]] != WC_NONE)
      continue;
    const wc_index label = input_label(&domain->input, dimension, e);
    const wc_index account = wc_face_add(&by_label, &label, 1, (wc_index)ledger->accounts.count);
    of_feature[level->feature[e]] = account;
    opened = account < ledger->accounts.count || WC_PUSH(ledger->accounts, (wc_account){0});
    if (opened)
      ledger->accounts.at[account].given += feature_of(domain, dimension, e)->measure;
  }
  free(by_label.entries);
  return opened;
}

bool wc_ledger_open(wc_ledger *ledger, const wc_domain *domain) {
  bool any_bent = false, opened = true;
  for (int d = 1; d < 3; d++)
    for (ptrdiff_t f = 0; f < domain->levels[d].features.count; f++)
      any_bent |= !domain->levels[d].features.at[f].is_flat;
  for (int d = 1; any_bent && d <= domain->dimension; d++)
    opened = opened && open_level(ledger, domain, d);
  return opened && WC_RESERVE(ledger->touched, ledger->accounts.count);
}

void wc_ledger_free(wc_ledger *ledger) {
  free(ledger->accounts.at);
  free(ledger->touched.at);
  for (int d = 0; d < 4; d++)
    free(ledger->of_feature[d]);
}

static bool enter(const wc_ledger *ledger, const wc_domain *domain, const wc_complex *mesh,
                  int dimension, wc_index element, double sign, wc_entries *entries) {
  const wc_index origin = mesh->origins[dimension].at[element];
  const wc_index account =
      origin == WC_NONE ? WC_NONE
                        : ledger->of_feature[dimension][domain->levels[dimension].feature[origin]];
  if (account == WC_NONE)
    return true;
  const bool continues = entries->count > 0 && entries->at[entries->count - 1].account == account;
  if (!continues && !WC_PUSH(*entries, (wc_entry){account, 0}))
    return false;
  vec x[4];
  row_positions(mesh, dimension, mesh->rows[dimension].at + element, x);
  entries->at[entries->count - 1].amount += sign * measure_of(dimension, x);
  return true;
}

bool wc_ledger_draft(const wc_ledger *ledger, const wc_job *job, const wc_partition *partition,
                     wc_index index, const wc_patch *patch, wc_entries *entries) {
  if (ledger->accounts.count == 0 || !patch->meets_bend)
    return true;
  for (int d = 1; d <= job->mesh.dimension; d++) {
    for (wc_index e = patch_start(partition, d, index); e < partition->ends[d].at[index]; e++)
      if (!enter(ledger, job->domain, &job->mesh, d, partition->elements[d].at[e], -1, entries))
        return false;
    for (wc_index e = 0; e < patch->mesh.rows[d].count; e++)
      if (!enter(ledger, job->domain, &patch->mesh, d, e, 1, entries))
        return false;
  }
  return true;
}

bool wc_ledger_book(wc_ledger *ledger, const wc_entries *entries, double limit) {
  for (ptrdiff_t i = 0; i < entries->count; i++) {
    wc_account *account = ledger->accounts.at + entries->at[i].account;
    if (!account->is_touched)
      ledger->touched.at[ledger->touched.count++] = entries->at[i].account;
    account->is_touched = true;
    account->pending += entries->at[i].amount;
  }
  bool within = true;
  for (ptrdiff_t i = 0; i < ledger->touched.count; i++) {
    const wc_account *a = ledger->accounts.at + ledger->touched.at[i];
    within &= fabs(a->change + a->pending) <= greater(limit * a->given, fabs(a->change));
  }
  while (ledger->touched.count > 0) {
    wc_account *a = ledger->accounts.at + ledger->touched.at[--ledger->touched.count];
    *a = (wc_account){.given = a->given, .change = a->change + (within ? a->pending : 0)};
  }
  return within;
}
