// The flags that gmsh-wc adds to Gmsh's.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace wc {

struct Flags {
  Flags(int argc, char **argv);

  // Gives Plugin(WellCentered) the options. False, after an error message, if one will not do.
  bool applyOptions() const;

  std::vector<char *> forGmsh;
  std::vector<std::pair<std::string, const char *>> options; // a value is null if it is missing
  bool optimizes = false, wantsHelp = false, setsPeriodicity = false;
};

void printUsage();

} // namespace wc
