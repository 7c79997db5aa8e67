// Large arrays that are written once, from end to end.
#pragma once

#include <vtkAbstractArray.h>
#include <vtkSmartPointer.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace wc_vtk {

// Faulting in small pages costs as much as measuring the cells that fill them.
void PreferHugePages(void *block, std::size_t bytes);

// The threads for a cheap loop over `count` items when `wanted` are asked for; 0 is all cores.
int ThreadsFor(std::ptrdiff_t count, int wanted);

// NOLINTBEGIN(readability-identifier-naming): the standard names an allocator's members.
template <class T> struct UnfilledAllocator : std::allocator<T> {
  template <class U> struct rebind { using other = UnfilledAllocator<U>; };
  T *allocate(std::size_t count) {
    T *block = std::allocator<T>::allocate(count);
    PreferHugePages(block, count * sizeof(T));
    return block;
  }
  template <class U> void construct(U * /*place*/) {}
  template <class U, class V> void construct(U *place, const V &value) { *place = value; }
};
// NOLINTEND(readability-identifier-naming)

// A vector of numbers that resize() leaves unset.
template <class T> using Buffer = std::vector<T, UnfilledAllocator<T>>;

// Whether the values lie in one block, tuple after tuple.
bool HoldsPlainNumbers(vtkAbstractArray *array);

// Sizes a new array, or throws. Left to itself, a debug build of VTK would abort.
void SetTupleCount(vtkAbstractArray *array, vtkIdType tuples);

template <class Array>
vtkSmartPointer<Array> NewArray(const char *name, vtkIdType tuples, int components = 1) {
  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name);
  array->SetNumberOfComponents(components);
  SetTupleCount(array, tuples);
  return array;
}

} // namespace wc_vtk
