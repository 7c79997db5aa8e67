/**
 * @class vtkWellCenteredAlgorithm
 * @brief What the WellCentered filters have in common: how they read a mesh, and how they fail.
 *
 * The input is an unstructured grid, polydata, or a tree of them. A tree is taken whole, so blocks
 * that touch are one mesh; so are the pieces on the ranks of the controller, all of which must run
 * the filter together.
 *
 * After a failure the outputs are empty, but for the cause in the field array `Error`. If that is
 * "out of memory", the next Update tries again.
 */
#ifndef vtkWellCenteredAlgorithm_h
#define vtkWellCenteredAlgorithm_h

#include "vtkFiltersWellCenteredModule.h"

#include <vtkPassInputTypeAlgorithm.h>
#include <vtkSmartPointer.h>

#include <string>

class vtkMultiProcessController;

#ifndef __VTK_WRAP__
namespace wc_vtk {
struct Request;
}
#endif

class VTKFILTERSWELLCENTERED_EXPORT vtkWellCenteredAlgorithm : public vtkPassInputTypeAlgorithm {
public:
  vtkTypeMacro(vtkWellCenteredAlgorithm, vtkPassInputTypeAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  ///@{
  /**
   * The cell array whose values mark regions and tagged faces. "Automatic", the default, takes the
   * first of the usual names that it finds, such as CellEntityIds; "None" takes none.
   */
  vtkSetStdStringFromCharMacro(RegionArray);
  vtkGetCharFromStdStringMacro(RegionArray);
  ///@}

  ///@{
  /**
   * "Cartesian", the default; "Geographic" if x and y are longitude and latitude in degrees; or
   * "Plan" for the angles seen from above. In those two, z is data such as depth.
   */
  vtkSetStdStringFromCharMacro(CoordinateSystem);
  vtkGetCharFromStdStringMacro(CoordinateSystem);
  ///@}

  enum MergeModes { MERGE_AUTOMATIC = 0, MERGE_ALWAYS = 1, MERGE_NEVER = 2 };

  ///@{
  /**
   * Whether points at the same place are one vertex. By default they are, unless they are in one
   * connected body, where they are the sides of a crack.
   */
  vtkSetClampMacro(MergePoints, int, MERGE_AUTOMATIC, MERGE_NEVER);
  vtkGetMacro(MergePoints, int);
  ///@}

  ///@{
  /**
   * The ranks that share the mesh. By default the global controller, which may be null.
   */
  void SetController(vtkMultiProcessController *controller);
  vtkMultiProcessController *GetController();
  ///@}

protected:
  vtkWellCenteredAlgorithm();
  ~vtkWellCenteredAlgorithm() override;

  int FillInputPortInformation(int port, vtkInformation *info) override;
  int RequestDataObject(vtkInformation *request, vtkInformationVector **inputs,
                        vtkInformationVector *outputs) override;
  int RequestData(vtkInformation *request, vtkInformationVector **inputs,
                  vtkInformationVector *outputs) override;

#ifndef __VTK_WRAP__
  /**
   * The VTK type of an output, such as VTK_TABLE.
   */
  virtual int GetOutputType(int port, int inputType) = 0;

  /**
   * Fills the outputs, or throws.
   */
  virtual void Run(const wc_vtk::Request &request) = 0;

  /**
   * Frees what the filter keeps between runs. Called when memory has run out.
   */
  virtual void ForgetLastRun() {}
#endif

private:
  vtkWellCenteredAlgorithm(const vtkWellCenteredAlgorithm &) = delete;
  void operator=(const vtkWellCenteredAlgorithm &) = delete;

  void Execute(vtkDataObject *input, vtkInformationVector *outputs);
  void Fail(const char *cause, vtkInformationVector *outputs);

  std::string RegionArray = "Automatic";
  std::string CoordinateSystem = "Cartesian";
  int MergePoints = MERGE_AUTOMATIC;
  vtkSmartPointer<vtkMultiProcessController> Controller;
};

#endif
