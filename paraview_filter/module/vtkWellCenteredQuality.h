/**
 * @class vtkWellCenteredQuality
 * @brief Measures how well each triangle and tetrahedron contains its circumcenter.
 *
 * Output 0 is the input with cell and point arrays such as HOverR, and with a summary of the cells
 * of the highest dimension in its field data. Outputs 1 and 2 are tables, with the histograms of
 * h/R and of the angles; in a distributed run they are on rank 0.
 *
 * @warning High-order cells are measured by their corners.
 */
#ifndef vtkWellCenteredQuality_h
#define vtkWellCenteredQuality_h

#include "vtkWellCenteredAlgorithm.h"

class VTKFILTERSWELLCENTERED_EXPORT vtkWellCenteredQuality : public vtkWellCenteredAlgorithm {
public:
  static vtkWellCenteredQuality *New();
  vtkTypeMacro(vtkWellCenteredQuality, vtkWellCenteredAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  ///@{
  /**
   * p in the energy E_p, the sum of |2 h/R - 1|^p. The default is 4.
   */
  vtkSetMacro(Power, double);
  vtkGetMacro(Power, double);
  ///@}

  ///@{
  /**
   * The rows of each histogram. The default is 90.
   */
  vtkSetClampMacro(Bins, int, 1, 100000);
  vtkGetMacro(Bins, int);
  ///@}

  ///@{
  /**
   * The threads on each rank. 0, the default, is all cores.
   */
  vtkSetMacro(Threads, int);
  vtkGetMacro(Threads, int);
  ///@}

protected:
  vtkWellCenteredQuality();
  ~vtkWellCenteredQuality() override = default;

#ifndef __VTK_WRAP__
  int GetOutputType(int port, int inputType) override;
  void Run(const wc_vtk::Request &request) override;
#endif

private:
  vtkWellCenteredQuality(const vtkWellCenteredQuality &) = delete;
  void operator=(const vtkWellCenteredQuality &) = delete;

  double Power = 4;
  int Bins = 90;
  int Threads = 0;
};

#endif
