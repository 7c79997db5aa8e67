// The ranks that run a filter together. Without a controller there is one.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

class vtkMultiProcessController;

namespace wc_vtk {

// All but Rank, Size, IsAlone, Controller and Swap are collective.
class Team {
public:
  explicit Team(vtkMultiProcessController *controller);

  [[nodiscard]] int Rank() const { return this->OwnRank; }
  [[nodiscard]] int Size() const { return this->RankCount; }
  [[nodiscard]] bool IsAlone() const { return this->RankCount == 1; }
  [[nodiscard]] vtkMultiProcessController *Controller() const { return this->Ranks; }

  // Runs local work. If it fails on any rank, all ranks fail with that message, so that none is
  // left waiting in the next collective call.
  void Together(const std::function<void()> &work) const;

  [[nodiscard]] std::int64_t Sum(std::int64_t value) const;
  [[nodiscard]] std::int64_t Max(std::int64_t value) const;
  [[nodiscard]] std::int64_t Min(std::int64_t value) const { return -this->Max(-value); }
  [[nodiscard]] bool Any(bool value) const { return this->Max(value ? 1 : 0) != 0; }
  [[nodiscard]] std::int64_t SumOverLowerRanks(std::int64_t value) const;
  void SumEach(std::vector<std::int64_t> &values) const;

  // The text of the lowest rank that has any.
  [[nodiscard]] std::string FirstText(std::string text) const;

  template <class T> [[nodiscard]] std::vector<T> FromEachRank(const T &value) const {
    std::vector<T> all(this->RankCount, value);
    this->GatherBytes(&value, sizeof value, all.data());
    return all;
  }

  // The ranks that this one addresses or is addressed by, ascending. There is a flag for each rank.
  [[nodiscard]] std::vector<int> Partners(const std::vector<char> &addressees) const;

  // Trades lists with one other rank. Ranks that visit their partners in ascending order never
  // wait in a circle.
  template <class T>
  [[nodiscard]] std::vector<T> Swap(int partner, const std::vector<T> &ours) const {
    const std::size_t count = ours.size();
    std::size_t theirCount = 0;
    this->SwapBytes(partner, &count, sizeof count, &theirCount, sizeof count);
    std::vector<T> theirs(theirCount);
    this->SwapBytes(partner, ours.data(), count * sizeof(T), theirs.data(), theirCount * sizeof(T));
    return theirs;
  }

private:
  void GatherBytes(const void *ours, std::size_t size, void *all) const;
  void SwapBytes(int partner, const void *ours, std::size_t ourSize, void *theirs,
                 std::size_t theirSize) const;

  vtkMultiProcessController *Ranks;
  int OwnRank = 0, RankCount = 1;
};

} // namespace wc_vtk
