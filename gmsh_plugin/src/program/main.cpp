// gmsh-wc: Gmsh with the plugins registered, and flags for the optimizer.
#include "gmsh_wc.h"
#include "program/flags.h"
#include "program/save.h"

#include <Context.h>
#include <Field.h>
#include <GModel.h>
#include <GmshConfig.h>
#include <GmshGlobal.h>
#include <GmshMessage.h>
#include <OpenFile.h>
#include <PView.h>
#include <PViewData.h>

#include <algorithm>
#include <cstdlib>
#include <string>
#include <vector>

namespace {

// Values of Gmsh's `batch` setting.
enum Batch { none = 0, mesh1D = 1, mesh3D = 3, refine = 5, save = 99, convert = -1 };

// Gmsh can take the groups for the entities. Each entity is then given its group back.
void openKeepingGroups(const std::string &file) {
  const bool splits = wc_gmsh_splits_entity(file.c_str());
  if (splits)
    GmshSetOption("Mesh", "SwitchElementTags", 1.0);
  OpenProject(file, true);
  if (!splits)
    return;
  GmshSetOption("Mesh", "SwitchElementTags", 0.0);
  std::vector<GEntity *> entities;
  GModel::current()->getEntities(entities);
  for (GEntity *entity : entities)
    entity->physicals.assign(entity->tag() > 0 && !entity->physicals.empty() ? 1 : 0,
                             entity->tag());
  Msg::Warning(
      "'%s' has several physical groups within one elementary entity; each group is now an entity",
      file.c_str());
}

std::vector<PView *> viewsOf(GModel &model) {
  std::vector<PView *> views;
  std::copy_if(PView::list.begin(), PView::list.end(), std::back_inserter(views),
               [&](PView *view) { return view->getData()->hasModel(&model); });
  return views;
}

// Gmsh renumbers as it meshes and refines, and knows nothing of the views.
void meshOrRefine(CTX &context, GModel &model, int batch) {
  const bool meshes = batch >= mesh1D && batch <= mesh3D;
  for (PView *view : viewsOf(model)) {
    if (meshes)
      context.mesh.renumber = 0;
    if (batch != refine)
      continue;
    Msg::Warning("View \"%s\" is dropped: Gmsh cannot refine it",
                 view->getData()->getName().c_str());
    delete view;
  }
  if (meshes)
    model.mesh(batch);
  else if (batch == refine)
    model.refineMesh(context.mesh.secondOrderLinear);
}

void openFiles(const CTX &context) {
  openKeepingGroups(GModel::current()->getFileName());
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

// Gmsh's batch run has no hook between meshing and saving, so this takes its place.
void meshOptimizeAndSave(CTX &context, const wc::Flags &flags) {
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
  meshOrRefine(context, model, batch);
  if (!flags.applyOptions() || !wc_gmsh_optimize()) // again, since flags win over a script
    return;
  if (context.batchAfterMesh == 1 && context.mesh.numPartitions > 1)
    model.partitionMesh(context.mesh.numPartitions);

  wc::saveWithViews(model);
}

} // namespace

int main(int argc, char **argv) {
  wc_gmsh_register();
  wc::Flags flags(argc, argv);
  if (flags.wantsHelp)
    std::atexit(wc::printUsage); // Gmsh prints its own, and exits
  const int count = static_cast<int>(flags.forGmsh.size());
  flags.forGmsh.push_back(nullptr);

  new GModel();
  GmshInitialize(count, flags.forGmsh.data(), true);
  CTX &context = *CTX::instance();
  if (!flags.setsPeriodicity) // or Gmsh drops the periodic links of an MSH2 file
    GmshSetOption("Mesh", "IgnorePeriodicity", 0.0);
#ifdef HAVE_FLTK
  if (!flags.optimizes && !context.batch && flags.applyOptions())
    return GmshFLTK(count, flags.forGmsh.data());
#endif
  context.terminal = Msg::GetGmshClient() ? context.terminal : 1;
  context.noPopup = 1;
  if (!flags.applyOptions())
    Msg::Error("Nothing was done, because of the errors above");
  else if (flags.optimizes)
    meshOptimizeAndSave(context, flags);
  else
    GmshBatch();
  GmshFinalize();
  Msg::Exit(0); // with status 1 if there was an error
}
