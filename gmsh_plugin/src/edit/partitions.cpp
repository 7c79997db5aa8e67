#include "edit/partitions.h"

#include "model/elements.h"
#include "model/failure.h"

#include <Context.h>
#include <partitionEdge.h>
#include <partitionFace.h>
#include <partitionRegion.h>
#include <partitionVertex.h>

#include <algorithm>
#include <unordered_map>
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

// Each file of a split mesh gives an entity its groups once more.
std::vector<int> withoutRepeats(const std::vector<int> &tags) {
  std::vector<int> once;
  for (const int tag : tags)
    if (std::find(once.begin(), once.end(), tag) == once.end())
      once.push_back(tag);
  return once;
}

bool hasCornersOf(MElement *cell, MElement *face) {
  std::vector<MVertex *> nodes;
  cell->getVertices(nodes);
  for (int k = 0; k < static_cast<int>(face->getNumPrimaryVertices()); k++)
    if (std::find(nodes.begin(), nodes.end(), face->getVertex(k)) == nodes.end())
      return false;
  return true;
}

// After an edit, a point, line or triangle may have no cell of its own partition beside it.
void followCells(GModel &model) {
  const int top = model.getMeshDim();
  std::unordered_map<MVertex *, std::vector<MElement *>> cellsAround;
  std::vector<MElement *> faces;
  for (GEntity *entity : meshEntities(model)) // by rising dimension
    for (std::size_t i = 0; i < entity->getNumMeshElements(); i++) {
      MElement *element = entity->getMeshElement(i);
      if (entity->dim() < top) {
        faces.push_back(element);
        cellsAround[element->getVertex(0)];
      }
      for (int k = 0; entity->dim() == top && k < nodeCount(element); k++)
        if (const auto found = cellsAround.find(element->getVertex(k)); found != cellsAround.end())
          found->second.push_back(element);
    }
  for (MElement *face : faces) {
    std::set<int> beside;
    for (MElement *cell : cellsAround[face->getVertex(0)])
      if (hasCornersOf(cell, face))
        beside.insert(cell->getPartition());
    if (!beside.empty() && !beside.count(face->getPartition()))
      face->setPartition(*beside.begin());
  }
}

} // namespace

void mergeRepeatedNodes(GModel &model) {
  if (model.getNumPartitions() == 0)
    return;
  std::unordered_map<std::size_t, MVertex *> byTag;
  std::map<MVertex *, MVertex *> repeats;
  std::vector<GEntity *> entities;
  model.getEntities(entities);
  for (GEntity *entity : meshEntities(model))
    eraseIf(entity->mesh_vertices, [&](MVertex *node) {
      MVertex *first = byTag.emplace(node->getNum(), node).first->second;
      return first != node && distance(first, node) == 0 && (repeats[node] = first);
    });
  if (repeats.empty())
    return;
  const auto merged = [&](MVertex *node) { return repeats.count(node) ? repeats[node] : node; };
  for (GEntity *entity : entities) {
    for (std::size_t i = 0; i < entity->getNumMeshElements(); i++)
      for (int k = 0; k < nodeCount(entity->getMeshElement(i)); k++)
        entity->getMeshElement(i)->setVertex(k, merged(entity->getMeshElement(i)->getVertex(k)));
    for (const auto &[copy, original] : std::exchange(entity->correspondingVertices, {}))
      entity->correspondingVertices[merged(copy)] = merged(original);
  }
  for (const auto &repeat : repeats)
    delete repeat.first;
  model.destroyMeshCaches();
}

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
  std::vector<std::pair<MElement *, int>> marks; // Gmsh clears them
  for (GEntity *entity : meshEntities(model)) {
    GEntity *whole = wholeOf(entity), *master = entity->getMeshMaster();
    for (std::size_t i = 0; whole->dim() == entity->dim() && i < entity->getNumMeshElements(); i++)
      marks.emplace_back(entity->getMeshElement(i), entity->getMeshElement(i)->getPartition());
    if (entity == whole && !partitionOf(entity))
      groups[entity] = withoutRepeats(entity->physicals);
    else if (master && master != entity && whole->dim() == entity->dim())
      whole->setMeshMaster(wholeOf(master), entity->affineTransform, false);
  }
  const auto names = model.getPhysicalNames();
  model.unpartitionMesh();
  model.getGhostCells().clear();
  for (const auto &[element, partition] : marks)
    element->setPartition(partition);

  // Gmsh takes any group with an underscore in its name for one of its own, and removes it.
  for (GEntity *entity : meshEntities(model))
    for (const int tag : entity->physicals = groups[entity])
      if (const auto name = names.find({entity->dim(), std::abs(tag)}); name != names.end())
        model.setPhysicalName(name->second, entity->dim(), std::abs(tag));
}

void splitPartitions(GModel &model, bool withGhosts) {
  followCells(model);
  int &option = CTX::instance()->mesh.partitionCreateGhostCells;
  const int before = std::exchange(option, withGhosts);
  model.convertOldPartitioningToNewOne();
  option = before;
}

} // namespace wc
