// What libgmsh_wc exports. Loading the library registers both plugins.
#pragma once

#include <wellcentered.h>

extern "C" {

// Puts the plugins in Gmsh's registry, unless they are there. gmsh::finalize() empties it.
WC_API void wc_gmsh_register(void);

// Registers the plugins, and gives the options of one of them their defaults.
WC_API void wc_gmsh_reset(const char *plugin);

// Whether a plugin has a text option of that name.
WC_API int wc_gmsh_takes_text(const char *plugin, const char *option);

// Runs Plugin(WellCentered) on the current model. Returns 0 if that failed.
WC_API int wc_gmsh_optimize(void);

// Drops the values of the current model's views that belong to nothing that Gmsh would save.
WC_API void wc_gmsh_drop_unsaved_values(void);

// Whether an MSH2 file has several physical groups within one elementary entity.
WC_API int wc_gmsh_splits_entity(const char *path);
}
