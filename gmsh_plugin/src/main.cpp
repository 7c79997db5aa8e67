// gmsh-wc: Gmsh with the plugins registered, and the flag -well_center.
#include "gmsh_wc.h"

#include <Context.h>
#include <CreateFile.h>
#include <Field.h>
#include <GModel.h>
#include <GmshConfig.h>
#include <GmshGlobal.h>
#include <GmshMessage.h>
#include <OpenFile.h>
#include <PView.h>
#include <PViewData.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

namespace {

// Values of Gmsh's `batch` setting.
enum Batch { none = 0, mesh1D = 1, mesh3D = 3, refine = 5, save = 99, convert = -1 };

constexpr int mshView = 5; // a format of PView::write

bool isOurFlag(const std::string &argument) {
  return argument == "-well_center" || argument == "--well_center";
}

void openFiles(const CTX &context) {
  OpenProject(GModel::current()->getFileName(), true);
  bool open = false;
  for (std::size_t i = 0; i < context.files.size(); i++) {
    const std::string &file = context.files[i];
    if (file == "-new")
      new GModel();
    else if (file == "-open" || file == "-merge")
      open = file == "-open";
    else if (i > 0 && open)
      OpenProject(file, true);
    else if (i > 0)
      MergeFile(file, true);
  }
  if (context.bgmFileName.empty())
    return;
  MergePostProcessingFile(context.bgmFileName);
  if (PView::list.empty())
    Msg::Error("Invalid background mesh (no view)");
  else
    GModel::current()->getFields()->setBackgroundMesh(static_cast<int>(PView::list.size()) - 1);
}

// Gmsh would drop the fields that came with a mesh file.
void saveWithViews(CTX &context, GModel &model) {
  const int wanted = context.mesh.fileFormat;
  const std::string file = context.outputFileName.empty()
                               ? GetDefaultFileName(wanted == FORMAT_AUTO ? FORMAT_MSH : wanted)
                               : context.outputFileName;
  CreateOutputFile(file, wanted);
  const int format = wanted == FORMAT_AUTO ? GuessFileFormatFromFileName(file) : wanted;
  const bool holdsViews = format == FORMAT_MSH && context.mesh.mshFileVersion >= 2 &&
                          !(model.getNumPartitions() > 0 && context.mesh.partitionSplitMeshFiles);
  context.post.saveMesh = 0;
  for (PView *view : PView::list) {
    if (!view->getData()->hasModel(&model))
      continue;
    if (holdsViews)
      view->write(file, mshView, true);
    else
      Msg::Warning("View \"%s\" was not saved: that needs one MSH file",
                   view->getData()->getName().c_str());
  }
}

// Gmsh's batch run has no hook between meshing and saving, so this takes its place.
void meshOptimizeAndSave(CTX &context) {
  const int batch = context.batch;
  const bool meshes = batch >= mesh1D && batch <= mesh3D;
  if (!meshes && batch != none && batch != refine && batch != save && batch != convert) {
    Msg::Error("-well_center goes with -2, -3, -refine, -save, or a mesh file alone");
    return;
  }
  context.batch = batch == none ? save : batch;
  const int errorsInFlags = Msg::GetErrorCount(); // opening a file resets the count
  openFiles(context);
  if (errorsInFlags > 0 || Msg::GetErrorCount() > 0) {
    Msg::Error("Nothing was optimized or saved, because of the errors above");
    return;
  }
  GModel &model = *GModel::current();
  if (meshes)
    model.mesh(batch);
  else if (batch == refine)
    model.refineMesh(context.mesh.secondOrderLinear);
  if (!wc_gmsh_optimize())
    return;
  if (context.batchAfterMesh == 1 && context.mesh.numPartitions > 1)
    model.partitionMesh(context.mesh.numPartitions);

  saveWithViews(context, model);
}

void printOurUsage() {
  std::puts(
      "WellCentered:\n  -well_center         Make the mesh well-centered, save it, then exit");
}

} // namespace

int main(int argc, char **argv) {
  wc_gmsh_register();
  if (std::any_of(argv + 1, argv + argc,
                  [](const std::string &flag) { return flag == "-help" || flag == "--help"; }))
    std::atexit(printOurUsage); // Gmsh prints its own, and exits

  // Without this, Gmsh drops the periodic links of an MSH2 file.
  std::string flag = "-string", setting = "Mesh.IgnorePeriodicity = 0;";
  std::vector<char *> arguments{argv[0], flag.data(), setting.data()};
  std::remove_copy_if(argv + 1, argv + argc, std::back_inserter(arguments), isOurFlag);
  const int count = static_cast<int>(arguments.size());
  arguments.push_back(nullptr);
  if (std::none_of(argv + 1, argv + argc, isOurFlag)) {
#ifdef HAVE_FLTK
    return GmshMainFLTK(count, arguments.data());
#else
    return GmshMainBatch(count, arguments.data());
#endif
  }

  new GModel();
  GmshInitialize(count, arguments.data(), true);
  CTX::instance()->terminal = 1;
  CTX::instance()->noPopup = 1;
  meshOptimizeAndSave(*CTX::instance());
  GmshFinalize();
  Msg::Exit(0); // with status 1 if there was an error
}
