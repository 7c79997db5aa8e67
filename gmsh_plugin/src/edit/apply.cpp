#include "edit/apply.h"

#include "edit/commit.h"
#include "edit/fields.h"
#include "edit/jacobians.h"
#include "edit/partitions.h"
#include "edit/periodic.h"
#include "edit/tags.h"
#include "model/failure.h"

#include <Context.h>
#include <GmshMessage.h>

namespace wc {
namespace {

// Either throws with the mesh as it was, or changes all of it.
void replaceMesh(Edit &edit, PeriodicPairs &periodic, bool renumbers) {
  Commit commit(edit);
  const auto renumbering = renumbers ? std::make_optional<Renumbering>(edit) : std::nullopt;
  edit.snapshot.crew.sideBySide(
      edit.nodes.size(), [&] { commit.nodes(); }, [&] { commit.elements(); });
  if (renumbering)
    renumbering->commit();
  periodic.commit();
  edit.snapshot.model.destroyMeshCaches();
  edit.snapshot.model.deleteVertexArrays();
  CTX::instance()->mesh.changed = ENT_ALL;
}

} // namespace

void applyResult(Snapshot &snapshot, Shapes &shapes, const Links &links, const wc_result &result) {
  GModel &model = snapshot.model;
  const bool partitioned = model.getNumPartitions() > 0, withGhosts = hasGhostCells(model);
  markPartitions(model);
  Edit edit(snapshot, shapes, links, result);
  PeriodicPairs periodic(edit);
  const std::size_t flattened = snapshot.highOrder ? mendJacobians(edit, periodic) : 0;
  Fields fields(edit);

  if (partitioned)
    joinPartitions(model);
  replaceMesh(edit, periodic,
              CTX::instance()->mesh.renumber && fields.empty() && // a view relies on the tags
                  (snapshot.highOrder || !edit.sameConnectivity));
  try {
    fields.commit();
    if (partitioned)
      splitPartitions(model, withGhosts);
    fields.refresh();
  } catch (const std::bad_alloc &) {
    throw Failure("out of memory after the mesh was changed; its views or partitions may be lost");
  }
  if (flattened)
    Msg::Warning(
        "%zu high-order nodes were drawn off the geometry to keep Jacobians valid; a finer "
        "mesh there would avoid it",
        flattened);
}

} // namespace wc
