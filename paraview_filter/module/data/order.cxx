#include "data/order.h"

#include <cstdint>
#include <numeric>

namespace wc_vtk {
namespace {

constexpr int digitBits = 11; // the counters fit the first-level cache
constexpr std::size_t digits = std::size_t{1} << digitBits;

} // namespace

// A radix sort, from the last digit.
Ids OrderOf(const Ids &keys) {
  Ids order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  if (std::is_sorted(keys.begin(), keys.end()))
    return order;
  const auto [least, greatest] = std::minmax_element(keys.begin(), keys.end());
  const auto overLeast = [low = static_cast<std::uint64_t>(*least)](vtkIdType key) {
    return static_cast<std::uint64_t>(key) - low;
  };
  Ids sorted(keys.size());
  for (int shift = 0; shift < 64 && overLeast(*greatest) >> shift != 0; shift += digitBits) {
    std::array<std::size_t, digits + 1> starts = {};
    for (const vtkIdType key : keys)
      starts[(overLeast(key) >> shift) % digits + 1]++;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const vtkIdType index : order)
      sorted[starts[(overLeast(keys[index]) >> shift) % digits]++] = index;
    order.swap(sorted);
  }
  return order;
}

} // namespace wc_vtk
