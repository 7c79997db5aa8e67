#include "data/figures.h"

#include "data/arrays.h"

#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkIdTypeArray.h>
#include <vtkStringArray.h>
#include <vtkTable.h>

namespace wc_vtk {

void AddFigure(const char *name, double value, vtkFieldData *figures) {
  const auto array = NewArray<vtkDoubleArray>(name, 1);
  array->SetValue(0, value);
  figures->AddArray(array);
}

void AddFigure(const char *name, const char *text, vtkFieldData *figures) {
  vtkNew<vtkStringArray> array;
  array->SetName(name);
  array->InsertNextValue(text);
  figures->AddArray(array);
}

void AddFigures(const wc_summary &summary, vtkFieldData *figures) {
  double value = 0;
  for (int i = 0; const char *name = wc_summary_figure(&summary, i, &value); i++)
    AddFigure(name, value, figures);
}

// ParaView's charts take a column named bin_extents for their x axis.
void FillHistogram(const std::vector<std::int64_t> &counts, double low, double high,
                   vtkDataObject *table) {
  const auto rows = static_cast<vtkIdType>(counts.size());
  const auto centers = NewArray<vtkDoubleArray>("bin_extents", rows);
  const auto numbers = NewArray<vtkIdTypeArray>("Count", rows);
  for (vtkIdType row = 0; row < rows; row++) {
    centers->SetValue(row, low + (row + 0.5) * (high - low) / rows);
    numbers->SetValue(row, counts[row]);
  }
  vtkTable::SafeDownCast(table)->AddColumn(centers);
  vtkTable::SafeDownCast(table)->AddColumn(numbers);
}

} // namespace wc_vtk
