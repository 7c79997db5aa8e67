// Plugin(WellCentered)
#include "edit/apply.h"
#include "edit/densities.h"
#include "edit/partitions.h"
#include "model/failure.h"
#include "model/groups.h"
#include "model/high_order.h"
#include "model/msh2.h"
#include "model/names.h"
#include "plugins/plugin.h"
#include "plugins/progress.h"
#include "plugins/views.h"
#include "versions.h"

#include <algorithm>
#include <sstream>

namespace wc {
namespace {

void mentionFreeTriangles(const Snapshot &snapshot) {
  if (const std::size_t count = snapshot.countFreeTriangles())
    Msg::Warning("%zu triangles are on no tetrahedron and stay as they are; to optimize a free "
                 "surface, name it in Groups",
                 count);
}

void requireTrueGroups(GModel &model) {
  const std::vector<GEntity *> entities = meshEntities(model);
  const auto isShared = [](GEntity *entity) { return entity->physicals.size() > 1; };
  if (std::any_of(entities.begin(), entities.end(), isShared) &&
      splitsEntityAmongGroups(model.getFileName()))
    throw Failure("the file has several physical groups within one elementary entity, and Gmsh has "
                  "merged them; gmsh-wc -well_center keeps them apart");
}

void showTrace(const wc_result &result) {
  const int usualVerbosity = 5;
  std::istringstream lines(result.trace);
  for (std::string line; Msg::GetVerbosity() > usualVerbosity && std::getline(lines, line);)
    Msg::Info("%s", line.c_str());
}

void report(const wc_result &result, const wc_options &options, const wc_summary &after) {
  showTrace(result);
  std::istringstream lines(result.report);
  std::string line;
  for (int i = 0; i < 2 && std::getline(lines, line); i++) // the counts, and the lengths
    Msg::Info("%s", line.c_str());
  const bool falls = result.looks_geographic || result.negative_weights > 0 ||
                     result.defective > 0 ||
                     (result.not_well_centered > 0 && options.goal == WC_GOAL_WELL_CENTERED);
  while (std::getline(lines, line))
    (falls ? Msg::Warning : Msg::Info)("%s", line.c_str());

  Msg::Info("After: %s", describe(after).c_str());
  Msg::StatusBar(false, "Before: %lld not well-centered. After: %s",
                 static_cast<long long>(result.not_well_centered_before), describe(after).c_str());
}

bool isText(const wc_option_info &option) {
  return option.kind == WC_OPTION_GOAL || option.kind == WC_OPTION_POWERS;
}

class Optimizer : public Plugin {
public:
  Optimizer() {
    const wc_options usual = wc_default_options();
    addText("Groups",
            "the physical groups to work on, by name or tag, with commas; empty for all.");
    addText("FixedGroups", "physical groups whose nodes and elements stay exactly as they are.");
    addCoordinateSystem();
    for (int i = 0; const wc_option_info *option = wc_option(i); i++)
      if (isText(*option))
        addText(option->name, option->help, option->kind == WC_OPTION_GOAL ? "WellCentered" : "");
      else
        addNumber(option->name, wc_option_get(&usual, option), option->help);
    addText("Conserve", wc_conserve_help());
    addNumber("CreateView", 0, "shade the result, as Plugin(WellCenteredQuality) does.");
  }

  std::string getName() const override { return "WellCentered"; }
  std::string getShortHelp() const override { return "Make the mesh well-centered"; }
  std::string getHelp() const override {
    return "Plugin(WellCentered) changes the current mesh so that each triangle or tetrahedron "
           "contains its circumcenter. It moves nodes and changes elements only where that is "
           "needed. Nodes stay on the geometry; physical groups, periodic links, the order of the "
           "elements and the values of views are kept. Pressing Run again stops the search, and "
           "keeps the best mesh so far." +
           optionsHelp();
  }

private:
  PView *work(GModel &model, PView *selected) override {
    std::vector<double> powers;
    wc_options options = readOptions(powers);
    const bool createView = flag("CreateView");
    const Selection selection{entitiesOfGroups(model, text("Groups"), "Groups"),
                              entitiesOfGroups(model, text("FixedGroups"), "FixedGroups"),
                              {},
                              true,
                              coordinateSystem()};
    requireAllPartitions(model);
    requireTrueGroups(model);
    return optimize(model, selection, options, createView, selected);
  }

  wc_options readOptions(std::vector<double> &powers) const {
    wc_options options = wc_default_options();
    for (int i = 0; const wc_option_info *option = wc_option(i); i++)
      if (!isText(*option))
        call(wc_option_set, &options, option, number(option->name));
    powers.resize(text("Powers").size());
    options.powers = powers.data();
    call(wc_parse_powers, text("Powers").c_str(), powers.data(), static_cast<int>(powers.size()),
         &options.power_count);
    call(wc_parse_goal, text("Goal").c_str(), &options.goal);
    call(wc_options_check, &options);
    return options;
  }

  PView *optimize(GModel &model, Selection selection, wc_options options, bool createView,
                  PView *selected) {
    const std::set<PViewDataGModel *> densities = densitiesOf(model, text("Conserve"));
    Extrusions extrusions(model, selection, hasOtherViews(model));
    Chains chains(model, selection);
    selection.ignored = chains.followers();
    selection.ignored.insert(extrusions.followers().begin(), extrusions.followers().end());
    Snapshot snapshot(model, selection, options.threads);
    if (snapshot.dimension == 3 && selection.chosen.empty() && !snapshot.hasLayers)
      mentionFreeTriangles(snapshot);
    Shapes shapes(snapshot);
    const Links links(snapshot);
    wc_mesh mesh = snapshot.mesh();
    shapes.attachTo(mesh);
    links.attachTo(mesh);
    const HighOrder highOrder(snapshot);
    highOrder.attachTo(mesh);
    const Names names(snapshot);
    names.attachTo(mesh);

    wc_summary after = wc_default_summary();
    options.summary = &after;
    wc_result *plain = nullptr;
    wc_layered_result *layered = nullptr;
    {
      const Progress progress(options);
      const wc_layers layers = snapshot.layers();
      if (snapshot.hasLayers)
        call(wc_optimize_layers, &mesh, &layers, &options, &layered);
      else
        call(wc_optimize, &mesh, &options, &plain);
    }
    const std::unique_ptr<wc_result, decltype(&wc_result_free)> owner(plain, wc_result_free);
    const std::unique_ptr<wc_layered_result, decltype(&wc_layered_result_free)> layersOwner(
        layered, wc_layered_result_free);
    const wc_result *result = layered ? &layered->result : plain;
    if (result->changed || createView)
      removeViews(model, selected);
    if (result->changed) {
      markPartitions(model);
      Edit edit(snapshot, shapes, links, *result, layered);
      applyResult(edit, extrusions, chains, densities, modelIsTouched);
    }
    if (result->changed || mesh.link_count > 0)
      forgetPeriodicText(model, 0);
    publish(after);
    publish("NotWellCenteredBefore", static_cast<double>(result->not_well_centered_before));
    publish("ShortestEdgeBefore", result->shortest_edge_before);
    publish("ShortestEdge", result->shortest_edge);
    publish("ShortestLinkBefore", result->shortest_link_before);
    publish("ShortestLink", result->shortest_link);
    report(*result, options, after);
    const Selection shown{selection.chosen, selection.fixed, {}, false, selection.coordinateSystem};
    PView *shaded =
        createView ? addFieldView(Snapshot(model, shown, options.threads), "", {}) : nullptr;
    showPlaces(*result, selected); // last, so that the index of that view does not depend on it
    return shaded;
  }
};

} // namespace

Plugin *newOptimizerPlugin() {
  return new Optimizer;
}

} // namespace wc
