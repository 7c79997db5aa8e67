// One execution of a filter.
#pragma once

#include "convert/mesh.h"
#include "data/failure.h"
#include "parallel/team.h"

namespace wc_vtk {

struct Request {
  Team team;
  vtkDataObject *input;
  Leaves leaves;
  Reading reading;
  std::vector<vtkDataObject *> outputs;

  // Collective. Fails if an option names an array that no rank has.
  template <class Find>
  void RequireArray(const char *option, const std::string &name, Find find) const {
    bool found = name.empty() || name == "None";
    for (const Leaf &leaf : this->leaves)
      found |= find(leaf, name) != nullptr;
    if (!this->team.Any(found))
      throw Failure(std::string(option) + " is \"" + name + "\", but the input has no such array");
  }
};

} // namespace wc_vtk
