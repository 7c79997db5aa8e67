#pragma once

class GModel;

namespace wc {

// A partitioned mesh is edited whole, so that the cuts hinder nothing, and then cut again.

// Fails if some partitions are not loaded, since the cuts to them would pass for boundaries.
void requireAllPartitions(GModel &model);

// Makes one node of those that the files of several partitions repeat under one tag.
void mergeRepeatedNodes(GModel &model);

// Writes its partition on each element, for new elements to inherit.
void markPartitions(GModel &model);

void joinPartitions(GModel &model);

// Cuts the mesh as its elements are marked.
void splitPartitions(GModel &model, bool withGhosts);

bool hasGhostCells(GModel &model);

} // namespace wc
