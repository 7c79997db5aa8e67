#include "edit/apply.h"

#include "edit/edit.h"
#include "edit/fields.h"
#include "edit/jacobians.h"
#include "edit/partitions.h"
#include "edit/periodic.h"
#include "edit/tags.h"

#include <Context.h>
#include <GmshMessage.h>

namespace wc {

void applyResult(Snapshot &snapshot, Shapes &shapes, const Links &links, const wc_result &result) {
  GModel &model = snapshot.model;
  const bool partitioned = model.getNumPartitions() > 0, withGhosts = hasGhostCells(model);
  markPartitions(model);
  Edit edit(snapshot, shapes, links, result);
  PeriodicPairs periodic(edit);
  const std::size_t flattened = snapshot.highOrder ? mendJacobians(edit, periodic) : 0;

  const auto fields = fieldsOf(model);
  for (PViewDataGModel *field : fields)
    carryField(*field, edit);
  if (partitioned)
    joinPartitions(model);
  edit.commit();
  periodic.commit();
  if (CTX::instance()->mesh.renumber && fields.empty() && // a view relies on the tags
      (snapshot.highOrder || !edit.sameConnectivity))
    renumber(edit);
  model.destroyMeshCaches();
  if (partitioned)
    splitPartitions(model, withGhosts);

  for (PViewDataGModel *field : fields)
    refreshField(*field);
  model.deleteVertexArrays();
  CTX::instance()->mesh.changed = ENT_ALL;
  if (flattened)
    Msg::Warning(
        "%zu high-order nodes were drawn off the geometry to keep Jacobians valid; a finer "
        "mesh there would avoid it",
        flattened);
}

} // namespace wc
