// What the filters publish besides the mesh: field data and tables.
#pragma once

#include <wellcentered.h>

#include <cstdint>
#include <vector>

class vtkDataObject;
class vtkFieldData;

namespace wc_vtk {

void AddFigure(const char *name, double value, vtkFieldData *figures);
void AddFigure(const char *name, const char *text, vtkFieldData *figures);
void AddFigures(const wc_summary &summary, vtkFieldData *figures);

// Gives a vtkTable one row for each bin.
void FillHistogram(const std::vector<std::int64_t> &counts, double low, double high,
                   vtkDataObject *table);

} // namespace wc_vtk
