// Plugin(WellCenteredQuality)
#include "model/failure.h"
#include "model/groups.h"
#include "plugins/plugin.h"
#include "plugins/views.h"

namespace wc {
namespace {

class Quality : public Plugin {
public:
  Quality() {
    addText("Groups",
            "the physical groups to measure, by name or tag, with commas; empty for all.");
    addText("Fields", fieldsHelp.c_str());
    addCoordinateSystem();
    addNumber("CreateView", 1, "make the views of `Fields'.");
    addNumber("FailingOnly", 0, "show `Fields' only on the cells that are not well-centered.");
    addNumber("Histogram", 0, "plot the angles of triangles, or h/R of tetrahedra.");
    addNumber(
        "DualEdges", 0,
        "draw the edges between circumcenters, by their signed length over the facet's size.");
    addNumber("DualCells", 0, "draw the dual cell of each node, by its signed area or volume.");
    addNumber("Power", wc_default_fields().power, "p of the energy E_p.");
    addNumber("Threads", 0, "0 for all cores.");
  }

  std::string getName() const override { return "WellCenteredQuality"; }
  std::string getShortHelp() const override { return "Measure how well-centered the mesh is"; }
  std::string getHelp() const override {
    return "Plugin(WellCenteredQuality) finds the triangles or tetrahedra that do not contain "
           "their circumcenter, and shows them in red. h/R is the signed distance from the "
           "circumcenter to a facet, over the circumradius; it is positive in a well-centered "
           "cell. Each run replaces the views of the last." +
           optionsHelp();
  }

private:
  PView *work(GModel &model, PView *selected) override {
    ViewOptions options;
    options.measuring.power = number("Power");
    options.measuring.threads = integer("Threads");
    options.failingOnly = flag("FailingOnly");
    const bool histogram = flag("Histogram"), edges = flag("DualEdges"), cells = flag("DualCells");
    std::vector<std::string> names = splitList(text("Fields"));
    for (const std::string &name : names)
      requireField(name);
    names.resize(flag("CreateView") ? std::max<std::size_t>(names.size(), 1) : 0);

    const Snapshot snapshot(
        model,
        {entitiesOfGroups(model, text("Groups"), "Groups"), {}, {}, false, coordinateSystem()},
        options.measuring.threads);
    const wc_mesh mesh = snapshot.mesh();
    wc_summary summary = wc_default_summary();
    call(wc_measure, &mesh, &options.measuring, &summary);
    publish(summary);
    Msg::Info("%s", describe(summary).c_str());
    Msg::Info("%lld lonely vertices, %lld facets not Delaunay, %lld negative couplings, "
              "least dual edge ratio %.3g",
              static_cast<long long>(summary.lonely_vertices),
              static_cast<long long>(summary.non_delaunay_facets),
              static_cast<long long>(summary.negative_couplings), summary.min_dual_edge_ratio);
    Msg::StatusBar(false, "%s", describe(summary).c_str());

    PView *last = nullptr;
    if (!names.empty() || histogram || edges || cells)
      removeViews(model, selected);
    for (const std::string &name : names)
      last = addFieldView(snapshot, name, options);
    if (cells)
      last = addDualView(snapshot, WC_DUAL_CELLS);
    if (edges)
      last = addDualView(snapshot, WC_DUAL_EDGES);
    if (histogram)
      last = addHistogramView(snapshot, options);
    return last;
  }

  const std::string fieldsHelp = "a view for each of these, with commas: " + fieldNames() +
                                 ". Empty is MaxAngle for triangles and HOverR for tetrahedra.";
};

} // namespace

Plugin *newQualityPlugin() {
  return new Quality;
}

} // namespace wc
