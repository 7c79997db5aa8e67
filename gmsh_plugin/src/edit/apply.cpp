#include "edit/apply.h"

#include "edit/commit.h"
#include "edit/curves.h"
#include "edit/fields.h"
#include "edit/partitions.h"
#include "edit/periodic.h"
#include "edit/tags.h"

#include <Context.h>

namespace wc {

void applyResult(Edit &edit, Extrusions &extrusions, Chains &chains,
                 const std::set<PViewDataGModel *> &densities, bool &isTouched) {
  GModel &model = edit.snapshot.model;
  const bool partitioned = model.getNumPartitions() > 0, withGhosts = hasGhostCells(model);
  PeriodicPairs periodic(edit);
  Fields fields(edit, densities);

  isTouched = partitioned || !extrusions.followers().empty() || !chains.followers().empty();
  if (partitioned)
    joinPartitions(model);
  chains.clear();
  extrusions.clear();
  Commit commit(edit);
  std::optional<Renumbering> renumbering;
  if (CTX::instance()->mesh.renumber && fields.empty() && // a view relies on the tags
      !edit.sameConnectivity)
    renumbering.emplace(edit);

  isTouched = true;
  edit.snapshot.crew.sideBySide(
      edit.nodes.size(), [&] { commit.nodes(); }, [&] { commit.elements(); });
  periodic.commit();
  model.destroyMeshCaches();
  model.deleteVertexArrays();
  CTX::instance()->mesh.changed = ENT_ALL;
  fields.commit();

  const std::vector<GEntity *> refilled = commit.refilledEntities();
  for (GEntity *entity : refilled)
    if (entity->dim() == 1)
      putInOrder(*static_cast<GEdge *>(entity));
  if (renumbering)
    renumbering->commit();
  extrusions.rebuild();
  chains.rebuild();
  if (partitioned)
    splitPartitions(model, withGhosts);
  fields.refresh();

  noteBrokenStructure(refilled, extrusions.followers());
}

} // namespace wc
