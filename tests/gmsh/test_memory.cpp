// Fails each allocation of the plugins in turn. The core's own are failed in tests/core.
#include <gmsh.h>
#include <gmsh_wc.h>

#include <link.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <new>
#include <stdexcept>

namespace {

std::uintptr_t pluginStart, pluginEnd;
long allocationsLeft = -1, pluginBlocks = 0;

struct alignas(std::max_align_t) Header {
  bool isPlugins;
};

int findPlugin(dl_phdr_info *library, std::size_t, void *) {
  for (int i = 0; std::strstr(library->dlpi_name, "libgmsh_wc") && i < library->dlpi_phnum; i++)
    if (const auto &segment = library->dlpi_phdr[i]; segment.p_flags & PF_X) {
      pluginStart = library->dlpi_addr + segment.p_vaddr;
      pluginEnd = pluginStart + segment.p_memsz;
    }
  return 0;
}

void require(bool holds, const std::string &what) {
  if (!holds)
    throw std::runtime_error(what);
}

// The corners of each element, in order. Reading them would crash on a node that is gone.
std::vector<double> meshNow() {
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> elements, nodes;
  gmsh::model::mesh::getElements(types, elements, nodes);
  std::vector<double> all, xyz, parameters;
  std::vector<std::size_t> tags;
  gmsh::model::mesh::getNodes(tags, xyz, parameters, -1, -1, false, false);
  require(!tags.empty(), "there is no mesh");
  std::vector<const double *> byTag(*std::max_element(tags.begin(), tags.end()) + 1);
  for (std::size_t i = 0; i < tags.size(); i++)
    byTag[tags[i]] = &xyz[3 * i];
  for (const auto &list : nodes)
    for (const std::size_t tag : list) {
      require(byTag.at(tag), "an element has a node that the model lacks");
      all.insert(all.end(), byTag[tag], byTag[tag] + 3);
    }
  return all;
}

// Returns the plugin's message, which is empty if all went well.
std::string run(const std::string &plugin, long failing, bool *wasReached = nullptr) {
  allocationsLeft = failing;
  try {
    gmsh::plugin::run(plugin);
  } catch (...) { // NOLINT(bugprone-empty-catch): Gmsh's own words for it say nothing
  }
  if (wasReached)
    *wasReached = allocationsLeft < 0;
  allocationsLeft = -1;
  std::vector<std::string> message;
  gmsh::onelab::getString("WellCentered/Error", message);
  return message.at(0);
}

void load(const std::string &file, bool withView) {
  gmsh::clear();
  gmsh::open(file);
  if (!withView)
    return;
  std::vector<std::size_t> tags;
  std::vector<double> xyz, parameters;
  gmsh::model::mesh::getNodes(tags, xyz, parameters, -1, -1, false, false);
  std::string model;
  gmsh::model::getCurrent(model);
  gmsh::view::addHomogeneousModelData(gmsh::view::add("place"), 0, model, "NodeData", tags, xyz);
}

void failEachAllocation(const std::string &plugin, const std::string &script, bool withView) {
  const std::string file = "memory.geo";
  std::ofstream(file) << script;
  load(file, withView);
  const std::vector<double> before = meshNow();
  require(run(plugin, -1).empty(), "the plugin fails by itself");
  const std::vector<double> after = meshNow();
  require((after != before) == (plugin == "WellCentered"), "the model is no test");
  load(file, withView);
  const long blocks = pluginBlocks;

  long which = 0;
  for (bool wasReached = true; wasReached; which++) {
    const std::string message = run(plugin, which, &wasReached);
    const std::string where = "allocation " + std::to_string(which) + ", \"" + message + "\": ";
    const std::vector<double> now = meshNow();
    if (message == "out of memory")
      require(now == before, where + "the mesh changed");
    else if (message.empty()) // a projection or a sort can do without
      require(wasReached || now == after, where + "the result differs");
    else
      require(message.find("out of memory while") == 0, where + "the cause is not named");
    load(file, withView);
    require(pluginBlocks == blocks, where + "memory leaked");
  }
  require(which > 50, "too few allocations were seen");
  std::printf("%s: %ld allocations\n", plugin.c_str(), which);
  std::remove(file.c_str());
}

const std::string square = R"(
  Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
  Point(5) = {0.5, -1, 0};
  Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 5, 4}; Line(4) = {1, 4};
  Curve Loop(1) = {1, 2, 3, -4}; Plane Surface(1) = {1};
  Transfinite Curve{1:4} = 3; Transfinite Surface{1};
  Physical Surface("sheet") = {1};
  Plugin(WellCentered).Groups = "sheet";
)";

} // namespace

[[gnu::noinline]] void *operator new(std::size_t size) {
  const auto caller = reinterpret_cast<std::uintptr_t>(__builtin_return_address(0));
  const bool isPlugins = caller >= pluginStart && caller < pluginEnd;
  if (isPlugins && allocationsLeft >= 0 && allocationsLeft-- == 0)
    throw std::bad_alloc();
  auto *header = static_cast<Header *>(std::malloc(sizeof(Header) + size));
  if (!header)
    throw std::bad_alloc();
  header->isPlugins = isPlugins;
  pluginBlocks += isPlugins;
  return header + 1;
}

[[gnu::noinline]] void operator delete(void *block) noexcept {
  if (!block)
    return;
  Header *header = static_cast<Header *>(block) - 1;
  pluginBlocks -= header->isPlugins;
  std::free(header);
}

void operator delete(void *block, std::size_t) noexcept {
  operator delete(block);
}

int main() try {
  dl_iterate_phdr(findPlugin, nullptr);
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  wc_gmsh_register();
  gmsh::plugin::setNumber("WellCentered", "Threads", 1);
  failEachAllocation("WellCentered", square + "Mesh 2;\n", false);
  failEachAllocation("WellCentered",
                     square + "Extrude{0, 0, 1}{Surface{1}; Layers{1}; Recombine;}\nMesh 3;\n",
                     false);
  failEachAllocation("WellCentered", square + "Mesh 2;\nPartitionMesh 2;\n", false);
  failEachAllocation("WellCentered",
                     square + "Periodic Curve{2} = {4} Translate{1, 0, 0};\nMesh 2;\nSetOrder 2;\n",
                     true);
  failEachAllocation("WellCenteredQuality", square + R"(Mesh 2;
    Plugin(WellCenteredQuality).Histogram = 1;
    Plugin(WellCenteredQuality).DualCells = 1;
  )",
                     false);
  gmsh::finalize();
  return 0;
} catch (const std::exception &failure) {
  std::puts(failure.what());
  return 1;
}
