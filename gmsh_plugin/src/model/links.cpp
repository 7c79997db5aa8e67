#include "model/links.h"

#include "model/msh2.h"

#include <GmshMessage.h>

#include <algorithm>
#include <functional>

namespace wc {
namespace {

SPoint3 transformed(const Links::Transform &t, const SPoint3 &p) {
  return {t[0] * p[0] + t[1] * p[1] + t[2] * p[2] + t[3],
          t[4] * p[0] + t[5] * p[1] + t[6] * p[2] + t[7],
          t[8] * p[0] + t[9] * p[1] + t[10] * p[2] + t[11]};
}

bool isCopy(GEntity *entity) {
  return entity->getMeshMaster() && entity->getMeshMaster() != entity;
}

std::vector<std::pair<MVertex *, MVertex *>> pairsOf(GEntity *entity) {
  std::vector<std::pair<MVertex *, MVertex *>> pairs;
  for (const auto &[copy, original] : entity->correspondingVertices)
    if (copy && original)
      pairs.emplace_back(copy, original);
  // The map is in order of address, which differs from run to run.
  std::sort(pairs.begin(), pairs.end(),
            [](const auto &a, const auto &b) { return a.first->getNum() < b.first->getNum(); });
  return pairs;
}

} // namespace

Links::Links(Snapshot &snapshot) {
  std::vector<GEntity *> copies = meshEntities(snapshot.model);
  eraseIf(copies, std::not_fn(isCopy));
  if (copies.empty()) {
    if (isPeriodicMsh2(snapshot.model.getFileName()))
      Msg::Warning("Gmsh skipped the periodic links of this MSH2 file, so the result will not be "
                   "periodic; set Mesh.IgnorePeriodicity = 0 before opening it");
    return;
  }
  SBoundingBox3d box;
  for (MVertex *node : snapshot.nodes)
    box += node->point();
  bounds = {box.min()[0], box.min()[1], box.min()[2], box.max()[0], box.max()[1], box.max()[2]};
  std::vector<bool> isCorner(snapshot.nodes.size());
  for (const Snapshot::Simplices &list : snapshot.simplices)
    for (const wc_index corner : list.corners)
      isCorner[corner] = true;

  // Surfaces first: their transforms then serve the curves and points that state none.
  std::reverse(copies.begin(), copies.end());
  for (GEntity *entity : copies) {
    const auto pairs = pairsOf(entity);
    const auto transform = pairs.empty() ? std::nullopt : fittingTransform(entity);
    if (!transform) {
      if (entity->dim() > 0 && (!pairs.empty() || entity->getNumMeshElements() > 0))
        Msg::Warning("No affine transform relates the nodes of periodic %s %d: they stay fixed",
                     entity->dim() == 1 ? "curve" : "surface", entity->tag());
      snapshot.freeze(entity);
      snapshot.freeze(entity->getMeshMaster());
    }
    const auto known = std::find(transforms.begin(), transforms.end(), transform);
    const auto index = static_cast<wc_index>(known - transforms.begin());
    if (transform && known == transforms.end())
      transforms.push_back(*transform);
    if (transform)
      transformByEntity[wholeOf(entity)] = index;

    for (const auto &[copy, original] : pairs) {
      const wc_index from = snapshot.indexOf(original), to = snapshot.indexOf(copy);
      if (from == WC_NONE || to == WC_NONE)
        continue;
      if (transform && isCorner[from] && isCorner[to]) {
        links.push_back({from, to, index});
      } else if (!transform || isCorner[from] || isCorner[to]) {
        snapshot.freeze(original);
        snapshot.freeze(copy);
      }
    }
  }
  std::sort(links.begin(), links.end());
  links.erase(std::unique(links.begin(), links.end()), links.end());
}

std::optional<Links::Transform> Links::fittingTransform(GEntity *entity) const {
  const auto pairs = pairsOf(entity);
  std::vector<Transform> candidates;
  if (entity->affineTransform.size() == 16)
    std::copy_n(entity->affineTransform.begin(), 12, candidates.emplace_back().begin());
  candidates.insert(candidates.end(), transforms.begin(), transforms.end());
  std::vector<double> places;
  for (const auto &[copy, original] : pairs)
    places.insert(places.end(),
                  {original->x(), original->y(), original->z(), copy->x(), copy->y(), copy->z()});
  Transform found = {};
  const bool fits = wc_fit_periodic(static_cast<wc_index>(pairs.size()), places.data(),
                                    static_cast<wc_index>(candidates.size()),
                                    reinterpret_cast<const double *>(candidates.data()),
                                    bounds.data(), found.data()) != 0;
  return fits ? std::optional(found) : std::nullopt;
}

void Links::attachTo(wc_mesh &mesh) const {
  mesh.link_count = static_cast<wc_index>(links.size());
  mesh.links = reinterpret_cast<const wc_index *>(links.data());
  mesh.transform_count = static_cast<wc_index>(transforms.size());
  mesh.transforms = reinterpret_cast<const double *>(transforms.data());
}

wc_index Links::transformOf(GEntity *entity) const {
  const auto found = transformByEntity.find(wholeOf(entity));
  return found == transformByEntity.end() || !isCopy(entity) ? WC_NONE : found->second;
}

SPoint3 Links::copyOf(wc_index transform, const SPoint3 &original) const {
  return transformed(transforms[transform], original);
}

} // namespace wc
