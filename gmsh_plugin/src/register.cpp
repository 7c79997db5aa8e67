#include "gmsh_wc.h"

#include "edit/fields.h"
#include "model/msh2.h"
#include "plugins/plugin.h"

#include <GModel.h>
#include <PluginManager.h>

#include <cstring>
#include <memory>

namespace {

// No release of Gmsh loads plugins, or lets one be added. An explicit instantiation may name a
// private member, which is the legal way to the registry.
using Registry = std::map<std::string, GMSH_Plugin *>;
Registry &registryOf(PluginManager &manager);

template <Registry PluginManager::*member> struct Opener {
  friend Registry &registryOf(PluginManager &manager) { return manager.*member; }
};
template struct Opener<&PluginManager::allPlugins>;

void add(std::unique_ptr<wc::Plugin> plugin) {
  GMSH_Plugin *&entry = registryOf(*PluginManager::instance())[plugin->getName()];
  if (!entry)
    entry = plugin.release();
}

// For LD_PRELOAD. The plugins are built from constants alone, so the order of statics is free.
const struct OnLoad {
  OnLoad() { wc_gmsh_register(); }
} onLoad;

} // namespace

void wc_gmsh_register(void) {
  add(std::unique_ptr<wc::Plugin>(wc::newOptimizerPlugin()));
  add(std::unique_ptr<wc::Plugin>(wc::newQualityPlugin()));
}

void wc_gmsh_reset(const char *plugin) {
  wc_gmsh_register();
  if (auto *ours = dynamic_cast<wc::Plugin *>(PluginManager::instance()->find(plugin)))
    ours->resetOptions();
}

int wc_gmsh_takes_text(const char *plugin, const char *option) {
  GMSH_Plugin *found = PluginManager::instance()->find(plugin);
  for (int i = 0; found && i < found->getNbOptionsStr(); i++)
    if (std::strcmp(found->getOptionStr(i)->str, option) == 0)
      return 1;
  return 0;
}

int wc_gmsh_optimize(void) {
  wc_gmsh_register();
  return static_cast<wc::Plugin *>(PluginManager::instance()->find("WellCentered"))->succeeds();
}

void wc_gmsh_drop_unsaved_values(void) {
  wc::dropUnsavedValues(*GModel::current());
}

int wc_gmsh_splits_entity(const char *path) {
  return wc::splitsEntityAmongGroups(path);
}
