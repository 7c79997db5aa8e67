#include "driver/ledger.h"

#include "geometry/barycentric.h"
#include "mesh/face_table.h"
#include "mesh/input.h"
#include "tuning.h"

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
  return opened;
}

void wc_ledger_free(wc_ledger *ledger) {
  free(ledger->accounts.at);
  for (int d = 0; d < 4; d++)
    free(ledger->of_feature[d]);
}

bool wc_ledger_concerns(const wc_ledger *ledger, const wc_domain *domain, const wc_complex *patch) {
  for (int d = 1; ledger->accounts.count > 0 && !fills_space(domain, d) && d <= patch->dimension;
       d++)
    for (ptrdiff_t e = 0; e < patch->origins[d].count; e++)
      if (patch->origins[d].at[e] != WC_NONE &&
          !feature_of(domain, d, patch->origins[d].at[e])->is_flat)
        return true;
  return false;
}

static wc_index account_of(const wc_ledger *ledger, const wc_domain *domain, int dimension,
                           wc_index element) {
  const wc_level *level = domain->levels + dimension;
  return element == WC_NONE || !takes_part(level, element)
             ? WC_NONE
             : ledger->of_feature[dimension][level->feature[element]];
}

/* WC_NONE when memory runs out. */
static wc_index find_or_insert(wc_entries *entries, wc_index account) {
  wc_index low = 0;
  for (wc_index high = (wc_index)entries->count; low < high;) {
    const wc_index middle = low + (high - low) / 2;
    if (entries->at[middle].account < account)
      low = middle + 1;
    else
      high = middle;
  }
  if (low < entries->count && entries->at[low].account == account)
    return low;
  if (!WC_RESIZE(*entries, entries->count + 1))
    return WC_NONE;
  memmove(entries->at + low + 1, entries->at + low, (entries->count - low - 1) * sizeof(wc_entry));
  entries->at[low] = (wc_entry){account, 0};
  return low;
}

bool wc_ledger_enter(const wc_ledger *ledger, const wc_domain *domain, const wc_complex *patch,
                     double sign, wc_entries *entries) {
  for (int d = 1; d <= patch->dimension; d++)
    for (ptrdiff_t e = 0; e < patch->rows[d].count; e++) {
      const wc_index account = account_of(ledger, domain, d, patch->origins[d].at[e]);
      if (account == WC_NONE)
        continue;
      const wc_index entry = find_or_insert(entries, account);
      if (entry == WC_NONE)
        return false;
      vec x[4];
      row_positions(patch, d, patch->rows[d].at + e, x);
      entries->at[entry].amount += sign * content_of(d, x);
    }
  return true;
}

static bool overdraws(const wc_ledger *ledger, wc_entry entry, double limit) {
  const wc_account *a = ledger->accounts.at + entry.account;
  return fabs(a->change + entry.amount) >
         greater(limit * a->given, fabs(a->change) + WC_STRAIGHT * a->given);
}

bool wc_ledger_allows(const wc_ledger *ledger, const wc_entries *changes, double limit) {
  for (ptrdiff_t i = 0; i < changes->count; i++)
    if (overdraws(ledger, changes->at[i], limit))
      return false;
  return true;
}

void wc_ledger_book(wc_ledger *ledger, const wc_entries *changes) {
  for (ptrdiff_t i = 0; i < changes->count; i++)
    ledger->accounts.at[changes->at[i].account].change += changes->at[i].amount;
}

void wc_ledger_refuse(wc_ledger *ledger, const wc_entries *changes, double limit) {
  for (ptrdiff_t i = 0; i < changes->count; i++)
    ledger->accounts.at[changes->at[i].account].is_overdrawn |=
        overdraws(ledger, changes->at[i], WC_NEARLY_OVERDRAWN * limit);
}

bool wc_ledger_restrain(wc_ledger *ledger, wc_domain *domain) {
  enum { DUE = 128 };
  uint8_t *restraints = domain->restraints;
  for (int d = 1; d <= domain->dimension; d++)
    for (wc_index e = 0; e < domain->levels[d].given; e++) {
      const wc_index account = account_of(ledger, domain, d, e);
      for (int i = 0; account != WC_NONE && ledger->accounts.at[account].is_overdrawn && i <= d;
           i++)
        restraints[domain_corners(domain, d, e)[i]] |= DUE;
    }
  for (ptrdiff_t a = 0; a < ledger->accounts.count; a++)
    ledger->accounts.at[a].is_overdrawn = false;
  bool any = false;
  for (wc_index p = 0; p < domain->input.point_count; p++) {
    const bool tightens = restraints[p] & DUE && restraints[p] < DUE + WC_MOST_RESTRAINTS;
    restraints[p] = restraints[p] % DUE + tightens;
    any |= tightens;
  }
  return any;
}
