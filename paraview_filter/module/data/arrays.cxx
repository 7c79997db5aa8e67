#include "data/arrays.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>
#ifdef __linux__
#include <sys/mman.h>
#endif
#ifdef _OPENMP
#include <omp.h>
#endif

namespace wc_vtk {

void PreferHugePages([[maybe_unused]] void *block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  const std::size_t hugePage = std::size_t{2} << 20;
  const std::size_t skip = -reinterpret_cast<std::uintptr_t>(block) % hugePage;
  if (bytes >= skip + hugePage)
    madvise(static_cast<char *>(block) + skip, (bytes - skip) / hugePage * hugePage, MADV_HUGEPAGE);
#endif
}

bool HoldsPlainNumbers(vtkAbstractArray *array) {
  return array->IsNumeric() && array->GetDataType() != VTK_BIT && array->HasStandardMemoryLayout();
}

void SetTupleCount(vtkAbstractArray *array, vtkIdType tuples) {
  const vtkIdType values = tuples * array->GetNumberOfComponents();
  if (values == 0 || !HoldsPlainNumbers(array)) {
    if (!array->SetNumberOfValues(values))
      throw std::bad_alloc();
    return;
  }
  const std::size_t bytes = values * array->GetDataTypeSize();
  void *block = std::malloc(bytes);
  if (!block)
    throw std::bad_alloc();
  PreferHugePages(block, bytes);
  array->SetVoidArray(block, values, 0, vtkAbstractArray::VTK_DATA_ARRAY_FREE);
}

int ThreadsFor([[maybe_unused]] std::ptrdiff_t count, [[maybe_unused]] int wanted) {
#ifdef _OPENMP
  const std::ptrdiff_t worthWaking = 20000;
  if (count >= worthWaking)
    return wanted > 0 ? std::min(wanted, omp_get_num_procs()) : omp_get_num_procs();
#endif
  return 1;
}

} // namespace wc_vtk
