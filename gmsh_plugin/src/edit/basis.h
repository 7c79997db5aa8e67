#pragma once

#include <SPoint3.h>

#include <vector>

class MElement;
class PViewDataGModel;

namespace wc {

// The matrix, by columns, that takes a view's values on `source` to those of the same function on
// an element with these nodes. The values are in the view's basis, which need not be the nodes'.
std::vector<double> transferMatrix(PViewDataGModel &field, MElement *source,
                                   std::vector<SPoint3> nodes);

} // namespace wc
