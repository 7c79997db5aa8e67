/* Joining the elements of a level into oriented features. */
#ifndef WC_FEATURES_JOIN_H
#define WC_FEATURES_JOIN_H

#include "features/domain.h"

/* Needs the level's cuts and turns. Cuts a one-sided surface open. False when memory runs out. */
bool wc_join_features(wc_domain *domain, int dimension, int threads);

#endif
