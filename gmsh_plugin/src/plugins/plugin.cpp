#include "plugins/plugin.h"

#include "edit/partitions.h"
#include "model/failure.h"
#include "plugins/progress.h"

#include <Context.h>
#include <GModel.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <iomanip>
#include <sstream>
#include <utility>

namespace wc {
namespace {

// One click on Run calls a plugin for each selected view. No second click is this quick.
constexpr std::chrono::milliseconds sameClick(100);

template <class Options> const auto &named(const Options &options, const std::string &name) {
  return *std::find_if(options.begin(), options.end(),
                       [&](const auto &option) { return name == option.str; });
}

// Under the API, Gmsh replaces an error's text by "Unknown plugin", so gmsh_wc reads it here.
void setFailure(const std::string &text) {
  Msg::SetOnelabString("WellCentered/Error", text, false, false, true, 0);
}

} // namespace

PView *Plugin::execute(PView *selected) {
  if (selected && std::chrono::steady_clock::now() - finished < sameClick)
    return nullptr;
  succeeds(selected);
  finished = std::chrono::steady_clock::now();
  return made;
}

bool Plugin::succeeds(PView *selected) {
  // Messages let the GUI handle events. Gmsh's lock keeps its own commands off the mesh, but not
  // plugins, since it is also held while a script runs. So Run can serve as the button that stops.
  static bool running = false;
  if (running) {
    Progress::cancel();
    return false;
  }
  running = true;
  made = nullptr;
  modelIsTouched = false;
  const int lock = std::exchange(CTX::instance()->lock, 1);
  std::string failure;
  try {
    setFailure("");
    mergeRepeatedNodes(*GModel::current());
    made = work(*GModel::current(), selected);
  } catch (const std::bad_alloc &) {
    failure =
        modelIsTouched ? "out of memory while changing the model; open it again" : "out of memory";
  } catch (const std::exception &error) {
    failure = error.what();
  } catch (...) {
    failure = "Gmsh or its CAD kernel failed";
  }
  CTX::instance()->lock = lock;
  running = false;
  if (!failure.empty()) {
    setFailure(failure);
    Msg::Error("%s: %s", getName().c_str(), failure.c_str());
  }
  return failure.empty();
}

void Plugin::addNumber(const char *name, double value, const char *help) {
  numbers.push_back({GMSH_FULLRC, name, nullptr, value, help});
  defaults.push_back(value);
}

void Plugin::resetOptions() {
  for (std::size_t i = 0; i < numbers.size(); i++)
    numbers[i].def = defaults[i];
  for (std::size_t i = 0; i < texts.size(); i++)
    texts[i].def = defaultTexts[i];
}

void Plugin::addText(const char *name, const char *help, const char *value) {
  texts.push_back({GMSH_FULLRC, name, nullptr, value, help});
  defaultTexts.push_back(value);
}

void Plugin::addCoordinateSystem() {
  addText("CoordinateSystem", wc_coordinate_system_help(), "Cartesian");
}

int Plugin::coordinateSystem() const {
  int system = WC_CARTESIAN;
  call(wc_parse_coordinate_system, text("CoordinateSystem").c_str(), &system);
  return system;
}

std::string Plugin::optionsHelp() const {
  std::string help;
  const auto add = [&](const auto &option) {
    help += std::string("\n\n`") + option.str + "': " + option.help;
    help += help.back() == '.' ? "" : ".";
  };
  std::for_each(texts.begin(), texts.end(), add);
  std::for_each(numbers.begin(), numbers.end(), add);
  return help;
}

double Plugin::number(const std::string &name) const {
  return named(numbers, name).def;
}

const std::string &Plugin::text(const std::string &name) const {
  return named(texts, name).def;
}

int Plugin::integer(const std::string &name) const {
  const double value = number(name);
  if (!(value >= 0 && value <= INT_MAX) || value != std::floor(value))
    throw Failure(name + " must be a whole number, 0 or more");
  return static_cast<int>(value);
}

bool Plugin::flag(const std::string &name) const {
  if (number(name) != 0 && number(name) != 1)
    throw Failure(name + " must be 0 or 1");
  return number(name) == 1;
}

void Plugin::publish(const std::string &name, double value) {
  Msg::SetOnelabNumber("WellCentered/" + name, value, true, false, true, 0);
}

void Plugin::publish(const wc_summary &summary) {
  double value = 0;
  for (int i = 0; const char *name = wc_summary_figure(&summary, i, &value); i++)
    publish(name, value);
}

std::string describe(const wc_summary &summary) {
  std::ostringstream line;
  line << summary.not_well_centered << " of " << summary.cells
       << (summary.dimension == 2 ? " triangles" : " tetrahedra")
       << " not well-centered, h/R >= " << std::fixed << std::setprecision(3)
       << summary.min_h_over_r << std::setprecision(1)
       << (summary.dimension == 2 ? ", angles " : ", dihedral angles ") << summary.min_angle
       << " to " << summary.max_angle;
  return line.str();
}

} // namespace wc
