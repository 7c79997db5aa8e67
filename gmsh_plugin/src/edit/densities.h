#pragma once

#include "edit/fields.h"

#include <wellcentered.h>

#include <array>
#include <memory>
#include <set>
#include <string>

namespace wc {

// The views that the option Conserve names. Throws unless each has one value for each element.
std::set<PViewDataGModel *> densitiesOf(GModel &model, const std::string &names);

// Carries such views by the overlap of old and new elements.
class Overlaps {
public:
  explicit Overlaps(const Edit &source) : edit(source) {}

  // An element without a value counts as empty, and gets one if some of the mass reaches it.
  void carry(Fields::Step &step, Fields::Values &values);

private:
  const wc_transfer &transferOf(int type);

  const Edit &edit;
  std::array<std::shared_ptr<wc_transfer>, WC_ELEMENT_TYPES> transfers;
};

} // namespace wc
