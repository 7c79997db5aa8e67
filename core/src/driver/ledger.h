/* The length, area or volume of each label, which changes where a feature is bent. */
#ifndef WC_DRIVER_LEDGER_H
#define WC_DRIVER_LEDGER_H

#include "features/domain.h"

typedef struct wc_account {
  double given, change;
  bool is_overdrawn; /* some patch would have changed it too much */
} wc_account;

/* Starts zeroed, and stays empty if nothing is bent. */
typedef struct wc_ledger {
  WC_LIST(wc_account) accounts;
  wc_index *of_feature[4]; /* WC_NONE for a feature that the input does not list */
} wc_ledger;

/* Amounts by ascending account. Starts zeroed; release it with free(entries.at). */
typedef struct wc_entry {
  wc_index account;
  double amount;
} wc_entry;
typedef WC_LIST(wc_entry) wc_entries;

/* False when memory runs out; free it in any case. */
bool wc_ledger_open(wc_ledger *ledger, const wc_domain *domain);
void wc_ledger_free(wc_ledger *ledger);

/* Whether the measures of a patch can change at all. */
bool wc_ledger_concerns(const wc_ledger *ledger, const wc_domain *domain, const wc_complex *patch);

/* Adds the measures of a patch, times `sign`. False when memory runs out. */
bool wc_ledger_enter(const wc_ledger *ledger, const wc_domain *domain, const wc_complex *patch,
                     double sign, wc_entries *entries);

/* Whether each label would then be within the share `limit` of its input, or no farther off. */
bool wc_ledger_allows(const wc_ledger *ledger, const wc_entries *changes, double limit);

void wc_ledger_book(wc_ledger *ledger, const wc_entries *changes);

/* Marks the accounts that do not allow the changes, or hardly. */
void wc_ledger_refuse(wc_ledger *ledger, const wc_entries *changes, double limit);

/* Lessens the leeway on the marked labels and their boundaries. False if there was none to take. */
bool wc_ledger_restrain(wc_ledger *ledger, wc_domain *domain);

#endif
