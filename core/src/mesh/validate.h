/* The invariants of an editor's mesh. Debug and sanitized builds check them around each change.
 * Both functions return what is wrong, or null. */
#ifndef WC_MESH_VALIDATE_H
#define WC_MESH_VALIDATE_H

#include "mesh/editor_state.h"

#ifdef NDEBUG
enum { WC_VALIDATES = false };
#else
enum { WC_VALIDATES = true };
#endif

/* At the elements and vertices that have changed since the last commit. */
const char *wc_validate_changes(const wc_editor *editor);

/* Everywhere. */
const char *wc_validate(const wc_editor *editor);

#endif
