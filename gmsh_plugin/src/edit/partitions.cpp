#include "edit/partitions.h"

#include "model/elements.h"
#include "model/failure.h"

#include <Context.h>
#include <partitionEdge.h>
#include <partitionFace.h>
#include <partitionRegion.h>
#include <partitionVertex.h>

#include <utility>

namespace wc {
namespace {

// The partition of an entity that lies in just one, or 0.
int partitionOf(GEntity *entity) {
  const auto only = [](auto *part) {
    return part->getPartitions().size() == 1 ? static_cast<int>(part->getPartitions()[0]) : 0;
  };
  switch (entity->geomType()) {
  case GEntity::PartitionPoint: return only(static_cast<partitionVertex *>(entity));
  case GEntity::PartitionCurve: return only(static_cast<partitionEdge *>(entity));
  case GEntity::PartitionSurface: return only(static_cast<partitionFace *>(entity));
  case GEntity::PartitionVolume: return only(static_cast<partitionRegion *>(entity));
  default: return 0;
  }
}

} // namespace

void requireAllPartitions(GModel &model) {
  std::set<int> loaded;
  for (GEntity *entity : meshEntities(model))
    if (partitionOf(entity) && entity->getNumMeshElements() > 0)
      loaded.insert(partitionOf(entity));
  if (loaded.size() < model.getNumPartitions())
    throw Failure("only " + std::to_string(loaded.size()) + " of the mesh's " +
                  std::to_string(model.getNumPartitions()) +
                  " partitions are loaded: merge the files of all of them");
}

void markPartitions(GModel &model) {
  for (GEntity *entity : meshEntities(model))
    if (const int partition = partitionOf(entity))
      for (std::size_t i = 0; i < entity->getNumMeshElements(); i++)
        entity->getMeshElement(i)->setPartition(partition);
}

bool hasGhostCells(GModel &model) {
  std::vector<GEntity *> all;
  model.getEntities(all);
  return all.size() > meshEntities(model).size() || !model.getGhostCells().empty();
}

void joinPartitions(GModel &model) {
  std::map<GEntity *, std::vector<int>> groups;
  for (GEntity *entity : meshEntities(model)) {
    GEntity *whole = wholeOf(entity), *master = entity->getMeshMaster();
    if (entity == whole && !partitionOf(entity))
      groups[entity] = entity->physicals;
    else if (master && master != entity && whole->dim() == entity->dim())
      whole->setMeshMaster(wholeOf(master), entity->affineTransform, false);
  }
  const auto names = model.getPhysicalNames();
  model.unpartitionMesh();
  model.getGhostCells().clear();

  // Gmsh takes any group with an underscore in its name for one of its own, and removes it.
  for (GEntity *entity : meshEntities(model))
    for (const int tag : entity->physicals = groups[entity])
      if (const auto name = names.find({entity->dim(), std::abs(tag)}); name != names.end())
        model.setPhysicalName(name->second, entity->dim(), std::abs(tag));
}

void splitPartitions(GModel &model, bool withGhosts) {
  int &option = CTX::instance()->mesh.partitionCreateGhostCells;
  const int before = std::exchange(option, withGhosts);
  model.convertOldPartitioningToNewOne();
  option = before;
}

} // namespace wc
