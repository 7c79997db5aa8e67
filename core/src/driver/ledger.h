/* The length, area or volume of each label, which changes where a feature is bent. */
#ifndef WC_DRIVER_LEDGER_H
#define WC_DRIVER_LEDGER_H

#include "driver/patch.h"

typedef struct wc_account {
  double given, change, pending;
  bool is_touched;
} wc_account;

/* Starts zeroed, and stays empty if nothing is bent. */
typedef struct wc_ledger {
  WC_LIST(wc_account) accounts;
  wc_index *of_feature[4]; /* WC_NONE for a feature that the input does not list */
  wc_indices touched;
} wc_ledger;

/* False when memory runs out; free it in any case. */
bool wc_ledger_open(wc_ledger *ledger, const wc_domain *domain);
void wc_ledger_free(wc_ledger *ledger);

/* What a patch would change. Starts zeroed; release it with free(entries.at). */
typedef struct wc_entry {
  wc_index account;
  double amount;
} wc_entry;
typedef WC_LIST(wc_entry) wc_entries;

/* Only reads the ledger, so several patches may do this at once. False when memory runs out. */
bool wc_ledger_draft(const wc_ledger *ledger, const wc_job *job, const wc_partition *partition,
                     wc_index index, const wc_patch *patch, wc_entries *entries);

/* Books them, unless some label would then have changed by more than the share `limit`. */
bool wc_ledger_book(wc_ledger *ledger, const wc_entries *entries, double limit);

#endif
