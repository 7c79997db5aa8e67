#include "program/flags.h"

#include <GmshMessage.h>
#include <Plugin.h>
#include <PluginManager.h>

#include <cctype>
#include <cstdio>
#include <cstdlib>

namespace wc {
namespace {

const std::string prefix = "-wc_";

// -wc_max_angle for MaxAngle.
std::string flagOf(const std::string &option) {
  std::string flag = "-wc";
  for (const unsigned char letter : option)
    flag +=
        (std::isupper(letter) ? "_" : "") + std::string(1, static_cast<char>(std::tolower(letter)));
  return flag;
}

bool apply(GMSH_Plugin &plugin, const std::string &flag, const char *value) {
  for (int i = 0; value && i < plugin.getNbOptionsStr(); i++)
    if (flagOf(plugin.getOptionStr(i)->str) == flag) {
      plugin.getOptionStr(i)->def = value;
      return true;
    }
  for (int i = 0; value && i < plugin.getNbOptions(); i++)
    if (flagOf(plugin.getOption(i)->str) == flag) {
      char *end = nullptr;
      plugin.getOption(i)->def = std::strtod(value, &end);
      if (end == value || *end)
        Msg::Error("%s needs a number, not \"%s\"", flag.c_str(), value);
      return end != value && !*end;
    }
  Msg::Error(value ? "%s is no option of Plugin(WellCentered)" : "%s needs a value", flag.c_str());
  return false;
}

} // namespace

Flags::Flags(int argc, char **argv) : forGmsh{argv[0]} {
  for (int i = 1; i < argc; i++) {
    const std::string given = argv[i], flag = given.rfind("--", 0) == 0 ? given.substr(1) : given;
    wantsHelp |= flag == "-help";
    setsPeriodicity |=
        flag == "-ignorePeriodicity" || flag.find("IgnorePeriodicity") != std::string::npos;
    if (flag == "-well_center")
      optimizes = true;
    else if (flag.rfind(prefix, 0) == 0)
      options.emplace_back(flag, argv[++i]);
    else
      forGmsh.push_back(argv[i]);
  }
}

bool Flags::applyOptions() const {
  bool applied = true;
  for (const auto &[flag, value] : options)
    applied &= apply(*PluginManager::instance()->find("WellCentered"), flag, value);
  return applied;
}

void printUsage() {
  std::puts("WellCentered:\n"
            "  -well_center         Make the mesh well-centered, save it, then exit\n"
            "  -wc_OPTION value     Set an option of Plugin(WellCentered), as in -wc_max_angle 80");
}

} // namespace wc
