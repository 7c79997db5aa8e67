/**
 * @class vtkCircumcentricDual
 * @brief Builds the circumcentric dual of a triangle or tetrahedral mesh, with signed measures.
 *
 * The four outputs are unstructured grids:
 * 0. the dual cells, clipped at the boundary and split by region, with the input's point data;
 * 1. the dual edges, one through each facet;
 * 2. the parts of the dual cells that count as negative;
 * 3. the input's edges, with the measures of their duals.
 *
 * @warning Where the mesh is not well-centered, a dual cell may cross itself. Its DualMeasure is
 * right, but VTK's own cell sizes are not.
 */
#ifndef vtkCircumcentricDual_h
#define vtkCircumcentricDual_h

#include "vtkWellCenteredAlgorithm.h"

class VTKFILTERSWELLCENTERED_EXPORT vtkCircumcentricDual : public vtkWellCenteredAlgorithm {
public:
  static vtkCircumcentricDual *New();
  vtkTypeMacro(vtkCircumcentricDual, vtkWellCenteredAlgorithm);

protected:
  vtkCircumcentricDual();
  ~vtkCircumcentricDual() override = default;

#ifndef __VTK_WRAP__
  int GetOutputType(int port, int inputType) override;
  void Run(const wc_vtk::Request &request) override;
#endif

private:
  vtkCircumcentricDual(const vtkCircumcentricDual &) = delete;
  void operator=(const vtkCircumcentricDual &) = delete;
};

#endif
