/* A soup is a mesh whose cells each have points of their own. */
#ifndef WC_MESH_SOUP_H
#define WC_MESH_SOUP_H

#include "mesh/embedding.h"

/* If the embedded mesh is one, joins it where points coincide. False when memory runs out. */
bool wc_merge_soup(wc_embedding *embedding);

#endif
