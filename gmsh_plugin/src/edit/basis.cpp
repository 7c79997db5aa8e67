#include "edit/basis.h"

#include "model/elements.h"

#include <PViewDataGModel.h>
#include <fullMatrix.h>

namespace wc {
namespace {

// The functions that a view's values on an element multiply. A file may define its own.
class Basis {
public:
  Basis(PViewDataGModel &field, MElement *element, int count) {
    std::vector<fullMatrix<double> *> matrices;
    if (field.getInterpolationMatrices(element->getType(), matrices) >= 2 &&
        matrices[0]->size1() == count && matrices[0]->size2() == matrices[1]->size1()) {
      coefficients = matrices[0];
      exponents = matrices[1];
    }
    order = count == nodeCount(element) ? -1 : 1;
  }

  // A row for each point, given in the element's own coordinates.
  fullMatrix<double> at(MElement *element, const std::vector<SPoint3> &places) const {
    const int count = static_cast<int>(places.size());
    fullMatrix<double> rows(count, count);
    std::vector<double> shares(nodeCount(element));
    for (int i = 0; i < count; i++) {
      element->getShapeFunctions(places[i][0], places[i][1], places[i][2], shares.data(), order);
      for (int k = 0; k < count; k++)
        rows(i, k) = coefficients ? polynomial(k, places[i]) : shares[k];
    }
    return rows;
  }

private:
  double polynomial(int k, const SPoint3 &place) const {
    double sum = 0;
    for (int term = 0; term < exponents->size1(); term++) {
      double product = (*coefficients)(k, term);
      for (int axis = 0; axis < std::min(3, exponents->size2()); axis++)
        product *= std::pow(place[axis], (*exponents)(term, axis));
      sum += product;
    }
    return sum;
  }

  const fullMatrix<double> *coefficients = nullptr, *exponents = nullptr;
  int order;
};

} // namespace

std::vector<double> transferMatrix(PViewDataGModel &field, MElement *source,
                                   std::vector<SPoint3> nodes) {
  const int count = static_cast<int>(nodes.size());
  std::vector<SPoint3> inOwn(count), inSource(count);
  for (int i = 0; i < count; i++) {
    source->getNode(i, inOwn[i][0], inOwn[i][1], inOwn[i][2]);
    source->xyz2uvw(nodes[i].data(), inSource[i].data());
  }
  const Basis basis(field, source, count);
  fullMatrix<double> inverse = basis.at(source, inOwn), transfer(count, count);
  inverse.invertInPlace();
  inverse.mult(basis.at(source, inSource), transfer);
  return {transfer.getDataPtr(), transfer.getDataPtr() + std::ptrdiff_t{count} * count};
}

} // namespace wc
