// The views that show a mesh's quality.
#pragma once

#include "model/snapshot.h"

#include <string>

class PView;

namespace wc {

struct ViewOptions {
  wc_fields measuring = wc_default_fields(); // its power and threads
  bool failingOnly = false;
};

// The names that addFieldView knows, with commas.
std::string fieldNames();

void requireField(const std::string &name);

// An empty name is MaxAngle for triangles and HOverR for tetrahedra. Null if nothing is to show.
PView *addFieldView(const Snapshot &snapshot, std::string name, const ViewOptions &options);

PView *addHistogramView(const Snapshot &snapshot, const ViewOptions &options);

PView *addDualView(const Snapshot &snapshot, wc_shape_kind kind);

// Marks the places where cells remain, instead of those of an earlier run. No view if there are
// none.
void showPlaces(const wc_result &result, PView *selected);

// Whether some view that these functions did not make has values on the model's mesh.
bool hasOtherViews(GModel &model);

// Removes the views that these functions made, which describe a mesh that is about to change.
// The GUI still reads the view that is `selected` after a run, so that one is emptied and hidden.
void removeViews(GModel &model, PView *selected);

} // namespace wc
