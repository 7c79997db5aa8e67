// A quick hash, for tables and fingerprints.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace wc_vtk {

// Mixes `value` into a running hash.
inline std::uint64_t Mix(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15;
  return hash ^ hash >> 29;
}

template <class T> std::uint64_t MixAll(std::uint64_t hash, const T *values, std::size_t count) {
  const auto *bytes = reinterpret_cast<const char *>(values);
  const std::size_t size = count * sizeof(T);
  for (std::size_t at = 0; at < size; at += sizeof hash) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes + at, std::min(sizeof word, size - at));
    hash = Mix(Mix(hash, word), at);
  }
  return Mix(hash, count);
}

template <class List> std::uint64_t MixAll(std::uint64_t hash, const List &list) {
  return MixAll(hash, list.data(), list.size());
}

} // namespace wc_vtk
