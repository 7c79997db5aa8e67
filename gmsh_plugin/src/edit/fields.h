#pragma once

#include <vector>

class GModel;
class PViewDataGModel;

namespace wc {

class Edit;

// The views whose values are tied to the tags of the model's nodes or elements.
std::vector<PViewDataGModel *> fieldsOf(GModel &model);

// Interpolates a view's values onto the edited mesh. The model must still hold the old one.
void carryField(PViewDataGModel &field, const Edit &edit);

// Brings a view's ranges up to date, once the model holds the new mesh.
void refreshField(PViewDataGModel &field);

} // namespace wc
