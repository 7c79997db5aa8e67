#include "plugins/views.h"

#include "edit/fields.h"
#include "model/failure.h"
#include "versions.h"

#include <Context.h>
#include <PView.h>
#include <PViewDataGModel.h>
#include <PViewDataList.h>
#include <PViewOptions.h>

#include <algorithm>

namespace wc {
namespace {

const std::string prefix = "WellCentered: ";
const std::string placesName = "places where cells remain";
constexpr int markerPixels = 20, crossPixels = 3;
constexpr double crossOverhang = 0.075; // of the mesh's diagonal
constexpr wc_index crosses = 5;         // as many as the report describes
constexpr int bins = 90;                // two degrees each, so that one ends at the right angle

constexpr double histogramPixels[4] = {60, 25, 300, 110}; // left, top, width, height

// Values up to `threshold - reach` get the first colour, those from `threshold + reach` the last.
struct Jump {
  double threshold = 0, reach = 0;
  bool highFails = false;
};

struct Field {
  const char *name;
  bool onNodes;
  int components; // 0 for one value at each corner
  double *wc_fields::*numbers;
  uint8_t *wc_fields::*flags;
  Jump jump;
};

constexpr Jump onSign{WC_RIGHT_ANGLE, 0.5, false}, onNo{0.5, 0.5, false}, onYes{0.5, 0.5, true};
constexpr Jump onRightAngle{90 - WC_RIGHT_ANGLE * 180 / M_PI, 30, true};

const Field fields[] = {
    {"HOverR", false, 1, &wc_fields::h_over_r, nullptr, onSign},
    {"HOverRCorners", false, 0, &wc_fields::h_over_r_corners, nullptr, onSign},
    {"WellCentered", false, 1, nullptr, &wc_fields::well_centered, onNo},
    {"CompletelyWellCentered", false, 1, nullptr, &wc_fields::completely_well_centered, onNo},
    {"MaxAngle", false, 1, &wc_fields::max_angle, nullptr, onRightAngle},
    {"MinAngle", false, 1, &wc_fields::min_angle, nullptr, {}},
    {"Circumcenter", false, 3, &wc_fields::circumcenter, nullptr, {}},
    {"Circumradius", false, 1, &wc_fields::circumradius, nullptr, {}},
    {"Energy", false, 1, &wc_fields::energy, nullptr, {}},
    {"MinHOverR", true, 1, &wc_fields::min_h_over_r, nullptr, onSign},
    {"Lonely", true, 1, nullptr, &wc_fields::lonely, onYes},
    {"DualMeasure", true, 1, &wc_fields::dual_measure, nullptr, {}},
    {"NegativeCouplings", true, 1, nullptr, &wc_fields::negative_couplings, onYes},
};

const Field &fieldNamed(const std::string &name) {
  for (const Field &field : fields)
    if (name == field.name)
      return field;
  throw Failure("Fields: there is no field \"" + name + "\"; there are " + fieldNames());
}

// Blue grows paler toward the threshold, where it jumps to a strong orange that darkens to red.
void shade(PView *view, const Jump &jump) {
  if (jump.reach == 0)
    return;
  PViewOptions &options = *view->getOptions();
  options.rangeType = PViewOptions::Custom;
  options.customMin = jump.threshold - jump.reach;
  options.customMax = jump.threshold + jump.reach;
  options.saturateValues = 1;
  options.format = "%.3g";
  options.nbIso = 60; // the colour bar blends between this many steps, which would blur the jump
  using Colour = std::array<double, 3>;
  constexpr Colour good[2] = {{222, 235, 247}, {33, 113, 181}};
  constexpr Colour bad[2] = {{253, 110, 30}, {130, 0, 13}};
  GmshColorTable &table = options.colorTable;
  const int middle = (table.size - 1) / 2;
  for (int i = 0; i < table.size; i++) {
    const Colour *ends = (i >= middle) == jump.highFails ? bad : good;
    const double far = std::min(1.0, std::abs(i - middle) / static_cast<double>(middle));
    const auto mix = [&](int c) {
      return static_cast<int>(ends[0][c] + far * (ends[1][c] - ends[0][c]));
    };
    table.table[i] = CTX::instance()->packColor(mix(0), mix(1), mix(2), 255);
  }
}

bool isOurs(PViewData *data) {
  return data->getName().rfind(prefix, 0) == 0;
}

PView *finish(PView *view, const std::string &name) {
  view->getData()->setName(prefix + name);
  view->getData()->setFileName("WellCentered.pos");
  return view;
}

void appendElement(std::vector<double> &list, std::initializer_list<SPoint3> corners,
                   double value) {
  for (int axis = 0; axis < 3; axis++)
    for (const SPoint3 &corner : corners)
      list.push_back(corner[axis]);
  list.insert(list.end(), corners.size(), value);
}

// A polyline as its segments; a polygon as a fan of triangles.
void appendLoop(PViewDataList &data, const std::vector<SPoint3> &loop, bool closed, double value) {
  SPoint3 middle;
  for (const SPoint3 &point : loop)
    middle += point;
  middle /= static_cast<double>(loop.size());
  for (std::size_t i = 0; i + (closed ? 0 : 1) < loop.size(); i++)
    if (const SPoint3 &next = loop[(i + 1) % loop.size()]; closed) {
      appendElement(data.ST, {middle, loop[i], next}, value);
      data.NbST++;
    } else {
      appendElement(data.SL, {loop[i], next}, value);
      data.NbSL++;
    }
}

void remove(PView *view, PView *selected) {
  if (view != selected) {
    delete view;
    return;
  }
  if (auto *field = dynamic_cast<PViewDataGModel *>(view->getData()))
    field->destroyData();
  view->getData()->setName(prefix + "outdated");
  view->getOptions()->visible = 0;
}

void appendCaption(PViewDataList &data, const SPoint3 &point, const std::string &text) {
  constexpr double style = 16; // the size of the font
  data.T3D.insert(data.T3D.end(),
                  {point[0], point[1], point[2], style, static_cast<double>(data.T3C.size())});
  data.T3C.insert(data.T3C.end(), text.c_str(), text.c_str() + text.size() + 1);
  data.NbT3++;
}

// Lines along the axes that reach out of the mesh, which may hide the marker itself. Returns the
// end of the one along y, which is up in Gmsh's first view.
SPoint3 appendCross(PViewDataList &data, const wc_bad_place &place, const SBoundingBox3d &box) {
  const double overhang = crossOverhang * box.diag();
  SPoint3 top;
  for (const int axis : {0, 2, 1}) {
    SPoint3 bottom = top = SPoint3(place.point);
    bottom[axis] = box.min()[axis] - overhang;
    top[axis] = box.max()[axis] + overhang;
    appendElement(data.SL, {bottom, top}, static_cast<double>(place.cells));
    data.NbSL++;
  }
  return top;
}

} // namespace

std::string fieldNames() {
  std::string names;
  for (const Field &field : fields)
    names += (names.empty() ? "" : ", ") + std::string(field.name);
  return names;
}

void requireField(const std::string &name) {
  fieldNamed(name);
}

PView *addFieldView(const Snapshot &snapshot, std::string name, const ViewOptions &options) {
  const int dim = snapshot.dimension;
  if (name.empty())
    name = dim == 2 ? "MaxAngle" : "HOverR";
  const Field &field = fieldNamed(name);
  const Snapshot::Simplices &cells = snapshot.simplices[dim];
  const std::size_t count = field.onNodes ? snapshot.nodes.size() : cells.elements.size();
  const std::size_t width = field.components ? field.components : dim + 1;

  std::vector<double> numbers(field.numbers ? count * width : 0);
  std::vector<uint8_t> flags(field.flags ? count : 0), passes(cells.elements.size());
  wc_fields wanted = options.measuring;
  if (field.numbers)
    wanted.*field.numbers = numbers.data();
  else
    wanted.*field.flags = flags.data();
  const uint8_t *isWellCentered =
      wanted.well_centered ? flags.data() : (wanted.well_centered = passes.data());
  const wc_mesh mesh = snapshot.mesh();
  call(wc_measure, &mesh, &wanted, nullptr);
  if (field.flags)
    numbers.assign(flags.begin(), flags.end());

  std::vector<bool> shown(count);
  for (std::size_t cell = 0; cell < cells.elements.size(); cell++)
    for (int k = 0; k <= dim && !(options.failingOnly && isWellCentered[cell]); k++)
      shown[field.onNodes ? cells.corners[cell * (dim + 1) + k] : cell] = true;
  std::vector<std::size_t> tags;
  std::vector<double> values;
  for (std::size_t i = 0; i < count; i++)
    if (shown[i]) {
      tags.push_back(field.onNodes ? snapshot.nodes[i]->getNum() : cells.elements[i]->getNum());
      values.insert(values.end(), &numbers[i * width], &numbers[i * width] + width);
    }
  if (tags.empty())
    return nullptr;

  auto data =
      std::make_unique<PViewDataGModel>(field.onNodes      ? PViewDataGModel::NodeData
                                        : field.components ? PViewDataGModel::ElementData
                                                           : PViewDataGModel::ElementNodeData);
  data->addData(&snapshot.model, tags, values, 0, 0, -1, std::max(field.components, 1));
  PView *view = finish(new PView(data.release()), name);
  // A tetrahedron may have an obtuse dihedral angle and still be well-centered.
  shade(view, name == "MaxAngle" && dim == 3 ? Jump{} : field.jump);
  view->getOptions()->showElement = 1;
  view->getOptions()->light = dim == 3;
  return view;
}

PView *addHistogramView(const Snapshot &snapshot, const ViewOptions &options) {
  const bool ofAngles = snapshot.dimension == 2;
  std::vector<int64_t> counts(bins);
  wc_fields wanted = options.measuring;
  wanted.bin_count = bins;
  (ofAngles ? wanted.angle_histogram : wanted.h_over_r_histogram) = counts.data();
  const wc_mesh mesh = snapshot.mesh();
  call(wc_measure, &mesh, &wanted, nullptr);

  std::vector<double> middles(bins), heights(counts.begin(), counts.end());
  for (int i = 0; i < bins; i++)
    middles[i] = ofAngles ? 180 * (i + 0.5) / bins : 2 * (i + 0.5) / bins - 1;
  PView *view = new PView(ofAngles ? "Angle" : "h/R", "Corners", middles, heights);
  // In a corner, or Gmsh would draw it over the whole model.
  PViewOptions &plot = *view->getOptions();
  plot.autoPosition = 0;
  std::copy_n(histogramPixels, 2, plot.position);
  std::copy_n(histogramPixels + 2, 2, plot.size);
  plot.nbIso = 1;
  setTicksOnX(view->getIndex(), 3); // the middle one is the threshold
  plot.format = "%.0f";
  std::fill_n(plot.colorTable.table, plot.colorTable.size, CTX::instance()->color.text);
  return finish(view, ofAngles ? "histogram of angles" : "histogram of h/R");
}

PView *addDualView(const Snapshot &snapshot, wc_shape_kind kind) {
  const wc_mesh mesh = snapshot.mesh();
  wc_dual *dual = nullptr;
  call(wc_dual_create, &mesh, &dual);
  const std::unique_ptr<wc_dual, decltype(&wc_dual_free)> dualOwner(dual, wc_dual_free);
  wc_shapes *shapes = nullptr;
  call(wc_shapes_create, &mesh, dual, kind, &shapes);
  const std::unique_ptr<wc_shapes, decltype(&wc_shapes_free)> shapesOwner(shapes, wc_shapes_free);

  const bool edges = kind == WC_DUAL_EDGES;
  auto data = std::make_unique<PViewDataList>();
  std::vector<SPoint3> points;
  for (int64_t shape = 0; shape < shapes->count; shape++)
    for (int64_t loop = shapes->first_loop[shape]; loop < shapes->first_loop[shape + 1]; loop++) {
      points.clear();
      for (int64_t i = shapes->first_point[loop]; i < shapes->first_point[loop + 1]; i++)
        points.emplace_back(shapes->points + 3 * shapes->loop_points[i]);
      appendLoop(*data, points, !edges,
                 edges ? dual->edge_ratio[shapes->primal[shape]] : shapes->measure[shape]);
    }
  data->finalize();
  PView *view = finish(new PView(data.release()), edges ? "dual edges" : "dual cells");
  view->getOptions()->light = !edges && snapshot.dimension == 3;
  view->getOptions()->lineWidth = 2;
  if (edges)
    shade(view, {0, 0.25, false});
  return view;
}

void showPlaces(const wc_result &result, PView *selected) {
  if (PView *old = PView::getViewByName(prefix + placesName))
    remove(old, selected);
  if (result.place_count == 0)
    return;
  SBoundingBox3d box;
  for (std::ptrdiff_t point = 0; point < result.mesh->point_count; point++)
    box += SPoint3(result.mesh->points + 3 * point);
  auto data = std::make_unique<PViewDataList>();
  for (wc_index i = 0; i < result.place_count; i++) {
    const wc_bad_place &place = *result.places[i];
    appendElement(data->SP, {SPoint3(place.point)}, static_cast<double>(place.cells));
    data->NbSP++;
    if (i < crosses)
      appendCaption(*data, appendCross(*data, place, box),
                    " " + std::to_string(i + 1) + ": " + place.cause);
  }
  data->finalize();
  PViewOptions &options = *finish(new PView(data.release()), placesName)->getOptions();
  options.pointType = 1; // spheres
  options.pointSize = markerPixels;
  options.lineWidth = crossPixels;
  options.lightLines = options.showScale = 0;
  std::fill_n(options.colorTable.table, options.colorTable.size,
              CTX::instance()->packColor(230, 0, 120, 255));
}

bool hasOtherViews(GModel &model) {
  const std::vector<PViewDataGModel *> all = fieldsOf(model);
  return !std::all_of(all.begin(), all.end(), isOurs);
}

void removeViews(GModel &model, PView *selected) {
  const std::vector<PView *> views = PView::list;
  for (PView *view : views) {
    PViewData *data = view->getData();
    auto *field = dynamic_cast<PViewDataGModel *>(data);
    if (isOurs(data) && (!field || field->hasModel(&model)))
      remove(view, selected);
  }
}

} // namespace wc
