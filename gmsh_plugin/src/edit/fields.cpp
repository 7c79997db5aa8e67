#include "edit/fields.h"

#include "edit/basis.h"
#include "edit/densities.h"
#include "edit/edit.h"

#include <Context.h>
#include <GmshMessage.h>
#include <PView.h>
#include <PViewDataGModel.h>

#include <algorithm>

namespace wc {
namespace {

using Step = Fields::Step;
using Values = Fields::Values;

// A view may cover only a part of the mesh. A new node gets a value if this little of its weight
// is on nodes without one: rounding, or on a lower entity the bulge of its curved side.
constexpr double missingInside = 1e-9, missingOnSide = 0.2;

double *valuesAt(Step &step, std::size_t tag) {
  return step.getData(static_cast<int>(tag));
}

// The shape functions of an element at a point, which may lie outside it.
std::vector<double> shapeFunctions(MElement *element, SPoint3 point) {
  double uvw[3] = {0, 0, 0};
  element->xyz2uvw(point.data(), uvw);
  std::vector<double> shares(nodeCount(element));
  element->getShapeFunctions(uvw[0], uvw[1], uvw[2], shares.data());
  return shares;
}

// As transferMatrix, for values at the corners of a quadrangle or prism.
std::vector<double> nodalTransfer(MElement *source, const std::vector<SPoint3> &nodes) {
  std::vector<double> matrix(nodes.size() * nodes.size());
  for (std::size_t node = 0; node < nodes.size(); node++) {
    const std::vector<double> shares = shapeFunctions(source, nodes[node]);
    for (std::size_t k = 0; k < nodes.size(); k++)
      matrix[node + k * nodes.size()] = shares[k];
  }
  return matrix;
}

void interpolateAtNodes(Step &step, const Edit &edit, Values &values) {
  const int dim = edit.snapshot.dimension;
  for (const Edit::Placement &placement : edit.placements) {
    if (!placement.isNew && !valuesAt(step, placement.node->getNum()))
      continue;
    MElement *cell = edit.layered ? nullptr : edit.snapshot.simplices[dim].elements[placement.cell];
    const std::vector<double> shares =
        cell && isHighOrder(cell) ? shapeFunctions(cell, placement.position)
                                  : std::vector(placement.weights.begin(), placement.weights.end());
    std::vector<double> sum(step.getNumComponents());
    double missing = 0, present = 0;
    for (int k = 0; k < (cell ? nodeCount(cell) : 4); k++) {
      const MVertex *node = cell ? cell->getVertex(k) : edit.snapshot.nodes[placement.corners[k]];
      const double *known = valuesAt(step, node->getNum());
      (known ? present : missing) += known ? shares[k] : std::abs(shares[k]);
      for (std::size_t c = 0; known && c < sum.size(); c++)
        sum[c] += shares[k] * known[c];
    }
    const bool isInside = placement.isNew && placement.node->onWhat()->dim() == dim;
    if (missing > (isInside ? missingInside : missingOnSide))
      continue;
    for (double &value : sum)
      value /= present;
    values[placement.node->getNum()] = std::move(sum);
  }
  for (std::size_t node = 0; node < edit.nodeGoes.size(); node++)
    if (edit.nodeGoes[node])
      values[edit.snapshot.nodes[node]->getNum()] = {};
}

// Returns false if some values, such as those at Gauss points, could only be copied.
bool interpolateInElements(PViewDataGModel &field, Step &step, const Edit &edit, Values &values) {
  std::map<MVertex *, SPoint3> positions;
  for (const Edit::Placement &placement : edit.placements)
    positions[placement.node] = placement.position;
  const int components = step.getNumComponents();
  const bool atNodes = field.getType() == PViewDataGModel::ElementNodeData;
  bool exact = true;
  for (int dim = 0; dim <= edit.snapshot.lastType(); dim++) {
    const auto &input = edit.snapshot.simplices[dim].elements;
    for (const Edit::Change &change : edit.changes[dim]) {
      MElement *source = input[change.source], *element = edit.elements[dim][change.index];
      const double *known = valuesAt(step, source->getNum());
      if (!known)
        continue;
      const int count = step.getMult(static_cast<int>(source->getNum()));
      std::vector<double> &result = values[element->getNum()];
      if (count == 1 || !atNodes || (count != cornerCount(dim) && count != nodeCount(source))) {
        result.assign(known, known + std::size_t(count) * components);
        exact &= count == 1;
        continue;
      }
      result.assign(std::size_t(count) * components, 0);
      std::vector<SPoint3> nodes;
      for (int node = 0; node < count; node++) {
        MVertex *vertex = element->getVertex(node);
        nodes.push_back(positions.count(vertex) ? positions[vertex] : vertex->point());
      }
      const std::vector<double> transfer =
          dim <= 3 ? transferMatrix(field, source, nodes) : nodalTransfer(source, nodes);
      for (int node = 0; node < count; node++)
        for (int k = 0; k < count; k++)
          for (int c = 0; c < components; c++)
            result[node * components + c] += transfer[node + k * count] * known[k * components + c];
    }
    for (wc_index i = 0; i < static_cast<wc_index>(input.size()); i++)
      if (edit.elementGoes[dim][i])
        values[input[i]->getNum()] = {};
  }
  return exact;
}

// Gmsh cannot drop one value, and cannot save a value whose node is gone: so refill the step.
void store(Step &step, const Values &values) {
  const int components = step.getNumComponents();
  std::vector<std::pair<int, int>> kept; // tags, and how many sets of values each has
  std::vector<double> numbers;
  for (int tag = 0; tag < static_cast<int>(step.getNumData()); tag++)
    if (const double *known = step.getData(tag); known && !values.count(tag)) {
      kept.emplace_back(tag, step.getMult(tag));
      numbers.insert(numbers.end(), known, known + std::size_t(step.getMult(tag)) * components);
    }
  step.destroyData();
  const double *next = numbers.data();
  for (const auto &[tag, count] : kept) {
    std::copy_n(next, count * components, step.getData(tag, true, count));
    next += std::size_t(count) * components;
  }
  for (const auto &[tag, list] : values)
    if (const int count = static_cast<int>(list.size()) / components)
      std::copy(list.begin(), list.end(), step.getData(static_cast<int>(tag), true, count));
}

} // namespace

std::vector<PViewDataGModel *> fieldsOf(GModel &model) {
  std::vector<PViewDataGModel *> fields;
  for (PView *view : PView::list) {
    auto *field = dynamic_cast<PViewDataGModel *>(view->getData());
    // An alias shares its data with another view.
    if (field && field->hasModel(&model) && !std::count(fields.begin(), fields.end(), field))
      fields.push_back(field);
  }
  return fields;
}

void dropUnsavedValues(GModel &model) {
  const bool savesAll = CTX::instance()->mesh.saveAll || model.noPhysicalGroups();
  std::set<std::size_t> nodes, elements;
  for (GEntity *entity : fieldsOf(model).empty() ? std::vector<GEntity *>() : meshEntities(model))
    for (std::size_t i = 0;
         (savesAll || !entity->physicals.empty()) && i < entity->getNumMeshElements(); i++) {
      MElement *element = entity->getMeshElement(i);
      elements.insert(element->getNum());
      for (int k = 0; k < nodeCount(element); k++)
        nodes.insert(element->getVertex(k)->getNum());
    }
  for (PViewDataGModel *field : fieldsOf(model))
    for (int i = 0; i < field->getNumTimeSteps(); i++) {
      Step &step = *field->getStepData(i);
      const auto &saved = field->getType() == PViewDataGModel::NodeData ? nodes : elements;
      Values dropped;
      for (std::size_t tag = 0; tag < step.getNumData(); tag++)
        if (valuesAt(step, tag) && !saved.count(tag))
          dropped[tag] = {};
      if (!dropped.empty())
        store(step, dropped);
    }
}

Fields::Fields(const Edit &edit, const std::set<PViewDataGModel *> &densities)
    : fields(fieldsOf(edit.snapshot.model)) {
  Overlaps overlaps(edit);
  for (PViewDataGModel *field : fields) {
    bool exact = true;
    for (int i = 0; i < field->getNumTimeSteps(); i++) {
      Step &step = *field->getStepData(i);
      if (step.getModel() != &edit.snapshot.model || step.getNumData() == 0)
        continue;
      Values &values = pending.emplace_back(&step, Values()).second;
      if (field->getType() == PViewDataGModel::NodeData)
        interpolateAtNodes(step, edit, values);
      else
        exact &= interpolateInElements(*field, step, edit, values);
      if (densities.count(field))
        overlaps.carry(step, values);
    }
    if (!exact)
      Msg::Warning(
          "View \"%s\" has values inside its elements, which were copied, not interpolated",
          field->getName().c_str());
  }
}

void Fields::commit() {
  try {
    for (; !pending.empty(); pending.pop_back())
      store(*pending.back().first, pending.back().second);
  } catch (...) {
    for (auto &entry : pending)
      entry.first->destroyData();
    throw;
  }
}

void Fields::refresh() {
  for (PViewDataGModel *field : fields) {
    for (int i = 0; i < field->getNumTimeSteps(); i++) {
      field->getStepData(i)->fillEntities();
      field->getStepData(i)->computeBoundingBox();
    }
    field->finalize();
    field->destroyAdaptiveData();
    for (PView *view : PView::list)
      if (view->getData() == field)
        view->setChanged(true);
  }
}

} // namespace wc
