#include "edit/chains.h"

#include "edit/fields.h"
#include "versions.h"

#include <GmshMessage.h>
#include <Homology.h>
#include <PViewDataGModel.h>

#include <regex>
#include <sstream>

namespace wc {
namespace {

// A 0 stands for the whole model.
std::vector<int> groupsIn(const std::string &list) {
  std::vector<int> tags;
  std::istringstream items(list);
  for (std::string item; std::getline(items, item, ',');)
    if (const int tag = std::stoi(item))
      tags.push_back(tag);
  return tags;
}

bool hasGroups(GModel &model, const std::vector<int> &tags) {
  std::map<int, std::vector<GEntity *>> groups[4];
  model.getPhysicalGroups(groups);
  return std::all_of(tags.begin(), tags.end(), [&](int tag) {
    return std::any_of(groups, groups + 4, [&](const auto &each) { return each.count(tag) > 0; });
  });
}

void dropNodesOfOthers(GEntity *entity) {
  eraseIf(entity->mesh_vertices, [&](MVertex *node) { return node->onWhat() != entity; });
}

void give(MVertex *node, GEntity *owner) {
  owner->addMeshVertex(node);
  node->setEntity(owner);
}

#ifdef HAVE_KBIPACK
// As Gmsh writes a chain: a coefficient of -2 is two reversed elements, of which the view has one.
void fill(GEntity &entity, const Chain<int> &chain, const std::string &viewName) {
  std::map<int, std::vector<double>> values;
  for (auto term = chain.firstElemChain(); term != chain.lastElemChain(); ++term)
    for (int copy = 0; copy < std::abs(term->second); copy++) {
      MElement *element = term->first.createMeshElement();
      addElement(entity, element, 0);
      if (term->second < 0)
        element->reverse();
      if (copy == 0)
        values[static_cast<int>(element->getNum())] = {
            static_cast<double>(entity.dim() > 0 ? std::abs(term->second) : term->second)};
    }
  for (PViewDataGModel *field : fieldsOf(*entity.model()))
    if (field->getName() == viewName) {
      field->destroyData();
      field->addData(entity.model(), values, 0, 0, 1, 1);
    }
}
#endif

} // namespace

Chains::Chains(GModel &source, const Selection &selection) : model(source) {
  findGenerators();
  if (!generators.empty() && !(canFollow(selection) && lendNodes()))
    generators.clear();
  for (auto named = model.firstPhysicalName(); named != model.lastPhysicalName(); ++named) {
    const auto isIt = [&](const Generator &each) { return each.name == named->second; };
    if (named->second.rfind("H^", 0) == 0 &&
        std::none_of(generators.begin(), generators.end(), isIt))
      Msg::Warning("\"%s\" may no longer be a cocycle; compute cohomology after optimizing",
                   named->second.c_str());
  }
}

Chains::~Chains() {
  for (auto &[entity, nodes] : lent) {
    for (MVertex *node : nodes)
      node->setEntity(entity);
    entity->mesh_vertices.swap(nodes);
  }
  for (GEntity *entity : borrowers)
    dropNodesOfOthers(entity);
}

// Gmsh's names tell all: "H^1{1},{70,71}2" is the second 1-cochain of group 1 relative to 70
// and 71.
void Chains::findGenerators() {
  for (auto named = model.firstPhysicalName(); named != model.lastPhysicalName(); ++named) {
    const auto [dim, group] = named->first;
    const std::string &name = named->second;
    if (name.rfind("H_", 0) != 0 && name.rfind("H^", 0) != 0)
      continue;
    const std::regex pattern(
        R"(H.\d\{((?:\d{1,9},)*\d{1,9})\}(?:,\{((?:\d{1,9},)*\d{1,9})\})?\d+)");
    std::smatch parts;
    if (!std::regex_match(name, parts, pattern))
      continue;
    for (GEntity *entity : meshEntities(model))
      if (entity->dim() == dim &&
          std::count(entity->physicals.begin(), entity->physicals.end(), group) > 0)
        generators.push_back(
            {name, group, entity, name[1] == '^', groupsIn(parts[1]), groupsIn(parts[2])});
  }
}

bool Chains::canFollow(const Selection &selection) const {
#ifdef HAVE_KBIPACK
  std::set<std::string> names;
  const auto canBeComputed = [&](const Generator &each) {
    GEntity *entity = each.entity;
    const std::size_t count = entity->getNumMeshElements();
    return names.insert(each.name).second && entity->getNativeType() == GEntity::UnknownModel &&
           !selection.fixed.count(entity) && !selection.chosen.count(entity) && count > 0 &&
           entity->getMeshElement(0)->getPolynomialOrder() <= 1 && hasGroups(model, each.domain) &&
           hasGroups(model, each.subdomain);
  };
  return model.getNumPartitions() == 0 &&
         std::all_of(generators.begin(), generators.end(), canBeComputed);
#else
  static_cast<void>(selection);
  return false;
#endif
}

std::set<GEntity *> Chains::followers() const {
  std::set<GEntity *> entities;
  for (const Generator &generator : generators)
    entities.insert(generator.entity);
  return entities;
}

// Gmsh hands a chain all its nodes, even those of curves and surfaces. False if the domain lacks
// one.
bool Chains::lendNodes() {
  const std::set<GEntity *> chains = followers();
  std::map<MVertex *, GEntity *> homes;
  for (GEntity *entity : meshEntities(model)) // by rising dimension
    if (!chains.count(entity))
      forElementNodes(entity, 0, [&](MVertex *node) {
        if (chains.count(node->onWhat()))
          homes.emplace(node, entity);
      });
  for (GEntity *chain : chains)
    for (MVertex *node : chain->mesh_vertices)
      if (!homes.count(node))
        return false;
  for (const Generator &generator : generators) {
    std::vector<MVertex *> &nodes = lent[generator.entity];
    nodes.swap(generator.entity->mesh_vertices);
    for (MVertex *node : nodes) {
      borrowers.insert(homes[node]);
      give(node, homes[node]);
    }
  }
  return true;
}

void Chains::clear() {
  lent.clear();
  borrowers.clear();
  for (const Generator &generator : generators)
    generator.entity->deleteMesh();
}

void Chains::rebuild() {
  for (const Generator &generator : generators)
    if (generator.entity->getNumMeshElements() == 0)
      compute(generator);
  for (const Generator &generator : generators)
    if (generator.entity->getNumMeshElements() == 0)
      Msg::Warning("Gmsh no longer finds the generator \"%s\"", generator.name.c_str());
  if (!generators.empty()) {
    claimNodes();
    model.destroyMeshCaches();
  }
}

// Refills the generators of one space.
void Chains::compute(const Generator &like) {
#ifdef HAVE_KBIPACK
  const int dim = like.entity->dim();
  Homology homology(&model, like.domain, like.subdomain, {}, false);
  std::vector<Chain<int>> basis;
  if (like.isCochain) {
    homology.findCohomologyBasis({dim});
    homology.getCohomologyBasis(dim, basis);
  } else {
    homology.findHomologyBasis({dim});
    homology.getHomologyBasis(dim, basis);
  }
  for (const Chain<int> &chain : basis)
    for (const Generator &generator : generators)
      if (generator.name == chain.getName() && generator.entity->getNumMeshElements() == 0)
        fill(*generator.entity, chain, std::to_string(generator.group) + "=" + generator.name);
#else
  static_cast<void>(like);
#endif
}

// A node belongs to the entity of the lowest dimension that has it.
void Chains::claimNodes() {
  for (const Generator &generator : generators)
    forElementNodes(generator.entity, 0, [&](MVertex *node) {
      if (node->onWhat()->dim() > generator.entity->dim())
        give(node, generator.entity);
    });
  for (GEntity *entity : meshEntities(model))
    dropNodesOfOthers(entity);
}

} // namespace wc
