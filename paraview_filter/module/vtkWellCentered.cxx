#include "vtkWellCentered.h"

#include "data/figures.h"
#include "data/versions.h"
#include "jobs/optimize.h"
#include "jobs/request.h"

#include <vtkFieldData.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>

#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <sstream>

namespace {

int ShowProgress(void *context, double fraction, std::int64_t remaining) {
  auto *filter = static_cast<vtkAlgorithm *>(context);
  std::array<char, 64> text = {};
  std::snprintf(text.data(), text.size(), "WellCentered: %" PRId64 " left", remaining);
  try {
    filter->SetProgressText(text.data());
    filter->UpdateProgress(fraction);
  } catch (const std::bad_alloc &) {
    // It must not unwind through the core, and the result does not depend on the display.
  }
  return wc_vtk::IsAborted(filter) ? 1 : 0;
}

std::vector<double> ParsePowers(const std::string &text) {
  std::vector<double> powers(text.size() + 1);
  int count = 0;
  wc_vtk::CallCore(wc_parse_powers, text.c_str(), powers.data(), static_cast<int>(powers.size()),
                   &count);
  powers.resize(count);
  return powers;
}

// The whole text if that is an array's name, and otherwise its parts between commas.
std::vector<std::string> FindDensities(const wc_vtk::Request &request, const std::string &text) {
  const auto hasWhole = [&](const wc_vtk::Leaf &leaf) { return wc_vtk::DensityOf(leaf, text); };
  if (!text.empty() &&
      request.team.Any(std::any_of(request.leaves.begin(), request.leaves.end(), hasWhole)))
    return {text};
  std::vector<std::string> names;
  std::istringstream list(text);
  for (std::string name; std::getline(list >> std::ws, name, ',');) {
    name.erase(name.find_last_not_of(' ') + 1);
    request.RequireArray("Conserve", name, wc_vtk::DensityOf);
    names.push_back(name);
  }
  return names;
}

} // namespace

vtkStandardNewMacro(vtkWellCentered);

vtkWellCentered::vtkWellCentered() : Cache(std::make_unique<wc_vtk::PassCache>()) {
  this->SetNumberOfOutputPorts(2);
}

vtkWellCentered::~vtkWellCentered() = default;

void vtkWellCentered::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Goal: " << this->Goal << "\n";
  os << indent << "MaxGrowth: " << this->MaxGrowth << "\n";
  os << indent << "MinEdge: " << this->MinEdge << "\n";
  os << indent << "MaxAngle: " << this->MaxAngle << "\n";
  os << indent << "Margin: " << this->Margin << "\n";
  os << indent << "Complete: " << this->Complete << "\n";
  os << indent << "KeepConnectivity: " << this->KeepConnectivity << "\n";
  os << indent << "KeepBoundary: " << this->KeepBoundary << "\n";
  os << indent << "Powers: " << this->Powers << "\n";
  os << indent << "Iterations: " << this->Iterations << "\n";
  os << indent << "Barrier: " << this->Barrier << "\n";
  os << indent << "FeatureAngle: " << this->FeatureAngle << "\n";
  os << indent << "FixedPointArray: " << this->FixedPointArray << "\n";
  os << indent << "TimeLimit: " << this->TimeLimit << "\n";
  os << indent << "Threads: " << this->Threads << "\n";
  os << indent << "Seed: " << this->Seed << "\n";
  os << indent << "Conserve: " << this->Conserve << "\n";
  os << indent << "Strict: " << this->Strict << "\n";
}

int vtkWellCentered::GetOutputType(int port, int inputType) {
  return port == 0 ? inputType : VTK_POLY_DATA;
}

void vtkWellCentered::ForgetLastRun() {
  *this->Cache = {};
}

void vtkWellCentered::Run(const wc_vtk::Request &request) {
  wc_options options = wc_default_options();
  options.max_angle = this->MaxAngle;
  options.margin = this->Margin;
  options.complete = this->Complete;
  options.keep_connectivity = this->KeepConnectivity;
  options.keep_boundary = this->KeepBoundary;
  options.iterations = this->Iterations;
  options.barrier = this->Barrier;
  options.feature_angle = this->FeatureAngle;
  options.time_limit = this->TimeLimit;
  options.threads = this->Threads;
  options.seed = this->Seed;
  options.strict = this->Strict;
  options.max_growth = this->MaxGrowth;
  options.min_edge = this->MinEdge;
  wc_vtk::CallCore(wc_parse_goal, this->Goal.c_str(), &options.goal);
  options.progress = ShowProgress;
  options.progress_context = static_cast<vtkAlgorithm *>(this);
  const std::vector<double> powers = ParsePowers(this->Powers);
  options.powers = powers.data();
  options.power_count = static_cast<int>(powers.size());
  wc_vtk::CallCore(wc_options_check, &options);
  request.RequireArray("FixedPointArray", this->FixedPointArray, wc_vtk::FixedPointArrayOf);
  this->Cache->SetDensities(FindDensities(request, this->Conserve));
  wc_vtk::Reading reading = request.reading;
  reading.fixedPointArray = this->FixedPointArray;
  reading.threads = this->Threads;
  reading.frozenPlaces =
      std::make_shared<wc_vtk::Places>(wc_vtk::PlacesOfOtherBlocks(request.input));

  const wc_vtk::Optimized optimized =
      wc_vtk::Optimize(request.team, request.leaves, reading, options, *this->Cache);
  vtkNew<vtkFieldData> figures;
  wc_vtk::AddFigures(optimized.summary, figures);
  wc_vtk::AddFigure("NotWellCenteredBefore", static_cast<double>(optimized.notWellCenteredBefore),
                    figures);
  wc_vtk::AddFigure("Report", optimized.report.c_str(), figures);
  wc_vtk::Assemble(request.input, optimized.leaves, figures, request.outputs[0]);
  wc_vtk::DrawMarkers(optimized.places, optimized.leaves,
                      vtkPolyData::SafeDownCast(request.outputs[1]));
  if (optimized.needsAttention && request.team.Rank() == 0)
    vtkWarningMacro(<< optimized.report);
}
