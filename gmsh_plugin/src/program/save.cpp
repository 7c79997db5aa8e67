#include "program/save.h"

#include "gmsh_wc.h"

#include <Context.h>
#include <CreateFile.h>
#include <GModel.h>
#include <GmshMessage.h>
#include <PView.h>
#include <PViewData.h>

#include <cerrno>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <system_error>
#include <vector>

#include <unistd.h>

namespace wc {
namespace {

namespace fs = std::filesystem;

constexpr int mshView = 5;             // a format of PView::write
constexpr std::size_t probe = 1 << 16; // bytes; more than any buffer that a writer may have dropped

// A folder beside the target, so that its files can be renamed into place.
class Scratch {
public:
  explicit Scratch(const fs::path &beside) {
    std::string name = (beside.parent_path() / ".wellcentered-XXXXXX").string();
    if (!mkdtemp(name.data()))
      throw std::system_error(errno, std::generic_category());
    path = name;
  }
  Scratch(const Scratch &) = delete;
  Scratch &operator=(const Scratch &) = delete;
  ~Scratch() {
    std::error_code unused;
    fs::remove_all(path, unused);
  }

  fs::path path;
};

// Gmsh does not notice a write that fails. If one did, the file cannot grow now either.
void requireRoom(const fs::path &file) {
  const auto size = fs::file_size(file);
  if (!(std::ofstream(file, std::ios::binary | std::ios::app)
        << std::string(probe, 0) << std::flush))
    throw std::system_error(std::make_error_code(std::errc::no_space_on_device));
  fs::resize_file(file, size);
}

void write(GModel &model, const std::string &file, int format) {
  CTX &context = *CTX::instance();
  CreateOutputFile(file, format, false);
  const bool holdsViews = format == FORMAT_MSH && context.mesh.mshFileVersion >= 2 &&
                          !(model.getNumPartitions() > 0 && context.mesh.partitionSplitMeshFiles);
  context.post.saveMesh = 0;
  wc_gmsh_drop_unsaved_values();
  const int verbosity = Msg::GetVerbosity();
  Msg::SetVerbosity(std::min(verbosity, 2)); // Gmsh would name the scratch file
  for (PView *view : PView::list) {
    if (!view->getData()->hasModel(&model))
      continue;
    if (holdsViews)
      view->write(file, mshView, true);
    else
      Msg::Warning("View \"%s\" was not saved: that needs one MSH file",
                   view->getData()->getName().c_str());
  }
  Msg::SetVerbosity(verbosity);
}

void replace(GModel &model, const fs::path &name, int format) {
  const fs::path target = fs::weakly_canonical(fs::absolute(name));
  if (fs::exists(target) && !fs::is_regular_file(target)) // such as a pipe
    return write(model, name.string(), format);
  const Scratch scratch(target);
  const int errors = Msg::GetErrorCount();
  write(model, (scratch.path / name.filename()).string(), format);
  if (Msg::GetErrorCount() > errors)
    throw std::runtime_error("see above");
  const std::vector<fs::path> files{fs::directory_iterator(scratch.path), {}};
  for (const fs::path &file : files)
    requireRoom(file);
  for (const fs::path &file : files) {
    const fs::path place =
        file.filename() == name.filename() ? target : target.parent_path() / file.filename();
    if (fs::exists(place))
      fs::permissions(file, fs::status(place).permissions());
    fs::rename(file, place);
    Msg::Info("Wrote '%s'", place.c_str());
  }
}

} // namespace

void saveWithViews(GModel &model) {
  const CTX &context = *CTX::instance();
  const int wanted = context.mesh.fileFormat;
  const std::string file = context.outputFileName.empty()
                               ? GetDefaultFileName(wanted == FORMAT_AUTO ? FORMAT_MSH : wanted)
                               : context.outputFileName;
  (void)std::signal(SIGXFSZ, SIG_IGN); // past a size limit, a write is then only refused
  try {
    replace(model, file, wanted == FORMAT_AUTO ? GuessFileFormatFromFileName(file) : wanted);
  } catch (const std::exception &failure) {
    Msg::Error("Cannot write '%s', which stays as it was: %s", file.c_str(), failure.what());
  }
}

} // namespace wc
