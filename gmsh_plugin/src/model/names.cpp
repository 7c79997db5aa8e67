#include "model/names.h"

namespace wc {
namespace {

std::string nameOf(GModel &model, const GEntity &entity) {
  const std::array<std::string, 4> kinds = {"point", "curve", "surface", "volume"};
  std::string groups;
  for (const int physical : entity.physicals) {
    const std::string name = model.getPhysicalName(entity.dim(), std::abs(physical));
    groups += groups.empty() ? " (" : ", ";
    groups += name.empty() ? "group " + std::to_string(std::abs(physical)) : '"' + name + '"';
  }
  return kinds[entity.dim()] + " " + std::to_string(entity.tag()) + groups +
         (groups.empty() ? "" : ")");
}

} // namespace

Names::Names(const Snapshot &snapshot) {
  for (int dim = 1; dim <= 3; dim++)
    for (const auto &[label, entity] : snapshot.simplices[dim].entities)
      names.push_back({dim, label, texts.emplace_back(nameOf(snapshot.model, *entity)).c_str()});
}

void Names::attachTo(wc_mesh &mesh) const {
  mesh.name_count = static_cast<wc_index>(names.size());
  mesh.names = names.data();
}

} // namespace wc
