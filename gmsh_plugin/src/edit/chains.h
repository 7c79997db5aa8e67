#pragma once

#include "model/snapshot.h"

namespace wc {

// The generators of homology and cohomology that Gmsh has added to a model as physical groups. They
// are made of the mesh's edges and faces but are no part of the domain, so the optimizer does not
// see them, and Gmsh computes them again on the result.
class Chains {
public:
  // Finds none unless all of them can follow. Their nodes go back to the domain's entities, until
  // `rebuild` or the destructor.
  Chains(GModel &source, const Selection &selection);
  Chains(const Chains &) = delete;
  Chains &operator=(const Chains &) = delete;
  ~Chains();

  std::set<GEntity *> followers() const;

  // Before and after the mesh changes.
  void clear();
  void rebuild();

private:
  struct Generator {
    std::string name;
    int group;
    GEntity *entity;
    bool isCochain;
    std::vector<int> domain, subdomain; // physical groups
  };

  void findGenerators();
  bool canFollow(const Selection &selection) const;
  bool lendNodes();
  void compute(const Generator &like);
  void claimNodes();

  GModel &model;
  std::vector<Generator> generators;
  std::map<GEntity *, std::vector<MVertex *>> lent; // the nodes that each had
  std::set<GEntity *> borrowers;
};

} // namespace wc
