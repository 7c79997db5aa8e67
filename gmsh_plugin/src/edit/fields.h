#pragma once

#include <map>
#include <set>
#include <vector>

class GModel;
class PViewDataGModel;
template <class Real> class stepData;

namespace wc {

class Edit;

// The views whose values are tied to the tags of the model's nodes or elements.
std::vector<PViewDataGModel *> fieldsOf(GModel &model);

// Gmsh writes every value of a view, and cannot read one back whose node or element it left out.
void dropUnsavedValues(GModel &model);

// Carries those over to an edited mesh.
class Fields {
public:
  using Step = stepData<double>;
  using Values = std::map<std::size_t, std::vector<double>>; // by tag; empty for no value

  // Interpolates their values onto the edited mesh. The model must still hold the old one.
  Fields(const Edit &edit, const std::set<PViewDataGModel *> &densities);

  bool empty() const { return fields.empty(); }

  // Gives the views those values, once the model holds the new mesh. If that fails, the steps that
  // have not had theirs are emptied, rather than left with values that are wrong.
  void commit();

  // Brings their ranges and their lists of entities up to date.
  void refresh();

private:
  std::vector<PViewDataGModel *> fields;
  std::vector<std::pair<Step *, Values>> pending;
};

} // namespace wc
