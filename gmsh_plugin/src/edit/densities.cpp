#include "edit/densities.h"

#include "edit/edit.h"
#include "model/failure.h"

#include <PViewDataGModel.h>

#include <sstream>

namespace wc {
namespace {

bool addViewsCalled(GModel &model, const std::string &name, std::set<PViewDataGModel *> &views) {
  bool found = false;
  for (PViewDataGModel *field : fieldsOf(model))
    if (field->getName() == name && field->getType() == PViewDataGModel::ElementData) {
      views.insert(field);
      found = true;
    }
  return found;
}

} // namespace

std::set<PViewDataGModel *> densitiesOf(GModel &model, const std::string &names) {
  std::set<PViewDataGModel *> views;
  if (names.empty() || addViewsCalled(model, names, views))
    return views;
  std::istringstream list(names);
  for (std::string name; std::getline(list >> std::ws, name, ',');) {
    name.erase(name.find_last_not_of(' ') + 1);
    if (!name.empty() && !addViewsCalled(model, name, views))
      throw Failure("Conserve: no view with a value for each element is called \"" + name + "\"");
  }
  return views;
}

const wc_transfer &Overlaps::transferOf(int type) {
  if (!transfers[type]) {
    const wc_mesh before = edit.snapshot.mesh();
    const wc_layers layers = edit.snapshot.layers();
    wc_transfer *made = nullptr;
    call(wc_transfer_create, type, &before, &layers, edit.result.mesh,
         edit.layered ? &edit.layered->layers : nullptr, edit.sourcesOf(type), 0, &made);
    transfers[type].reset(made, wc_transfer_free);
  }
  return *transfers[type];
}

void Overlaps::carry(Fields::Step &step, Fields::Values &values) {
  const std::size_t width = step.getNumComponents();
  for (const int type : {1, 2, 3, int{WC_PRISM}}) {
    const std::vector<MElement *> &input = edit.snapshot.simplices[type].elements;
    std::vector<double> before(width * input.size());
    bool anyKnown = false;
    for (std::size_t i = 0; i < input.size(); i++)
      if (const double *known = step.getData(static_cast<int>(input[i]->getNum()))) {
        std::copy_n(known, width, &before[width * i]);
        anyKnown = true;
      }
    if (!anyKnown)
      continue;
    std::vector<double> after(width * edit.elements[type].size());
    wc_transfer_apply(&transferOf(type), static_cast<int>(width), before.data(), after.data());
    for (std::size_t i = 0; i < edit.elements[type].size(); i++) {
      const double *now = &after[width * i];
      if (step.getData(static_cast<int>(input[edit.sourcesOf(type)[i]]->getNum())) ||
          std::any_of(now, now + width, [](double value) { return value != 0; }))
        values[edit.elements[type][i]->getNum()].assign(now, now + width);
    }
  }
}

} // namespace wc
