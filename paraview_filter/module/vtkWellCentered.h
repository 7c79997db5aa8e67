/**
 * @class vtkWellCentered
 * @brief Makes a triangle or tetrahedral mesh well-centered.
 *
 * Boundaries, interfaces between regions and lower-dimensional cells survive, and cells of other
 * types pass through. Floating-point point data is interpolated, and all other data is copied from
 * a near point or cell of the same curve, surface or region. The field data holds the summary of
 * the result and a Report. A mesh that is the same as in the last run is not optimized again.
 *
 * The second output has a marker at each place where cells remain, and is empty if none do.
 *
 * An abort is no failure: the output is the best valid mesh so far.
 *
 * @warning The output has no ghost cells, and its points are in double precision.
 */
#ifndef vtkWellCentered_h
#define vtkWellCentered_h

#include "vtkWellCenteredAlgorithm.h"

#include <memory>

#ifndef __VTK_WRAP__
namespace wc_vtk {
class PassCache;
}
#endif

class VTKFILTERSWELLCENTERED_EXPORT vtkWellCentered : public vtkWellCenteredAlgorithm {
public:
  static vtkWellCentered *New();
  vtkTypeMacro(vtkWellCentered, vtkWellCenteredAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  /// "WellCentered", the default, or "Delaunay" to ask only that no weight of the dual is negative.
  vtkSetStdStringFromCharMacro(Goal);
  vtkGetCharFromStdStringMacro(Goal);

  /// The target for triangles: their largest angle, in degrees. The default is 85.
  vtkSetMacro(MaxAngle, double);
  vtkGetMacro(MaxAngle, double);

  /// The target for tetrahedra: their least h/R. The default is 0.02.
  vtkSetMacro(Margin, double);
  vtkGetMacro(Margin, double);

  /// Whether the faces of tetrahedra must be acute as well.
  vtkSetMacro(Complete, bool);
  vtkGetMacro(Complete, bool);
  vtkBooleanMacro(Complete, bool);

  /// The result has at most this many times the input's cells. 0, the default, chooses by their
  /// number.
  vtkSetMacro(MaxGrowth, double);
  vtkGetMacro(MaxGrowth, double);

  /// No edge is made shorter than this. 0, the default, leaves it to the search.
  vtkSetMacro(MinEdge, double);
  vtkGetMacro(MinEdge, double);

  /// Whether to do nothing but move vertices.
  vtkSetMacro(KeepConnectivity, bool);
  vtkGetMacro(KeepConnectivity, bool);
  vtkBooleanMacro(KeepConnectivity, bool);

  /// Whether to leave boundaries, interfaces and tagged faces exactly as they are.
  vtkSetMacro(KeepBoundary, bool);
  vtkGetMacro(KeepBoundary, bool);
  vtkBooleanMacro(KeepBoundary, bool);

  /// A list such as "4,6,10": after any repair, minimize E_p for each p in turn.
  vtkSetStdStringFromCharMacro(Powers);
  vtkGetCharFromStdStringMacro(Powers);

  /// The cell arrays, with commas, that are densities, whose integrals are kept.
  vtkSetStdStringFromCharMacro(Conserve);
  vtkGetCharFromStdStringMacro(Conserve);

  /// The most iterations for each power. The default is 500.
  vtkSetMacro(Iterations, int);
  vtkGetMacro(Iterations, int);

  /// The weight of the inverse mean ratio beside E_p. The default is 0.01.
  vtkSetMacro(Barrier, double);
  vtkGetMacro(Barrier, double);

  /// A crease sharper than this, in degrees, is kept. The default is 30.
  vtkSetMacro(FeatureAngle, double);
  vtkGetMacro(FeatureAngle, double);

  /// The point array that is not 0 where a point must stay. The default is "None".
  vtkSetStdStringFromCharMacro(FixedPointArray);
  vtkGetCharFromStdStringMacro(FixedPointArray);

  /// Seconds until the best mesh so far is returned. 0, the default, is no limit.
  vtkSetMacro(TimeLimit, double);
  vtkGetMacro(TimeLimit, double);

  /// The threads on each rank. 0, the default, is all cores.
  vtkSetMacro(Threads, int);
  vtkGetMacro(Threads, int);

  /// Of the random choices in the search. The default is 0.
  vtkSetMacro(Seed, int);
  vtkGetMacro(Seed, int);

  /// Whether a cell left not well-centered, or under Delaunay a negative weight, is an error.
  vtkSetMacro(Strict, bool);
  vtkGetMacro(Strict, bool);
  vtkBooleanMacro(Strict, bool);

protected:
  vtkWellCentered();
  ~vtkWellCentered() override;

#ifndef __VTK_WRAP__
  int GetOutputType(int port, int inputType) override;
  void Run(const wc_vtk::Request &request) override;
  void ForgetLastRun() override;
#endif

private:
  vtkWellCentered(const vtkWellCentered &) = delete;
  void operator=(const vtkWellCentered &) = delete;

  double MaxAngle = 85;
  double Margin = 0.02;
  bool Complete = false;
  bool KeepConnectivity = false;
  bool KeepBoundary = false;
  std::string Powers;
  int Iterations = 500;
  double Barrier = 0.01;
  double FeatureAngle = 30;
  std::string FixedPointArray = "None";
  double TimeLimit = 0;
  int Threads = 0;
  bool Strict = false;
  std::string Goal = "WellCentered";
  std::string Conserve;
  double MaxGrowth = 0;
  int Seed = 0;
  double MinEdge = 0;
#ifndef __VTK_WRAP__
  std::unique_ptr<wc_vtk::PassCache> Cache;
#endif
};

#endif
