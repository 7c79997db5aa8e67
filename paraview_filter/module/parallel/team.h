// The ranks that run a filter together. Without a controller there is one.
//
// Any rank may throw at any time. So that none waits for one that has, each collective call begins
// with a roll call, which a rank that has thrown answers from Together. Nothing may throw between
// a roll call and the traffic that follows it.
#pragma once

#include <cstdint>
#include <exception>
#include <string>
#include <vector>

class vtkMultiProcessController;

namespace wc_vtk {

// All but Rank, Size and IsAlone are collective, and must be called within Together.
class Team {
public:
  explicit Team(vtkMultiProcessController *controller);

  [[nodiscard]] int Rank() const { return this->OwnRank; }
  [[nodiscard]] int Size() const { return this->RankCount; }
  [[nodiscard]] bool IsAlone() const { return this->RankCount == 1; }

  // If `work` throws on any rank, this throws the same on all.
  template <class Work> void Together(Work work) const {
    try {
      work();
      this->CallRoll();
    } catch (...) {
      this->RethrowOnAllRanks();
    }
  }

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

  // Sends each partner the vector offer(partner), and calls take(partner, its vector). Ranks must
  // list each other, and in ascending order, so that they never wait in a circle.
  template <class Offer, class Take>
  void Trade(const std::vector<int> &partners, Offer offer, Take take) const {
    this->CallRoll();
    // A rank that has failed still meets its other partners, to tell them so.
    std::exception_ptr failure;
    const auto attempt = [&failure](auto step) {
      try {
        if (!failure)
          step();
      } catch (...) {
        failure = std::current_exception();
      }
    };
    for (const int partner : partners) {
      decltype(offer(partner)) ours, theirs;
      attempt([&] { ours = offer(partner); });
      const std::size_t count = this->Swap(partner, ours.size());
      attempt([&] { theirs.resize(count); });
      if (this->Swap(partner, static_cast<bool>(failure)) || failure)
        continue;
      this->SwapBytes(partner, ours.data(), ours.size() * sizeof ours[0], theirs.data(),
                      count * sizeof ours[0]);
      attempt([&] { take(partner, std::move(theirs)); });
    }
    if (failure)
      std::rethrow_exception(failure);
    this->CallRoll();
  }

private:
  // Throws if another rank has.
  void CallRoll() const;
  [[noreturn]] void RethrowOnAllRanks() const;

  [[nodiscard]] std::int64_t Reduce(std::int64_t value, int operation) const;
  void GatherBytes(const void *ours, std::size_t size, void *all) const;
  void SwapBytes(int partner, const void *ours, std::size_t ourSize, void *theirs,
                 std::size_t theirSize) const;
  template <class T> [[nodiscard]] T Swap(int partner, T ours) const {
    T theirs = {};
    this->SwapBytes(partner, &ours, sizeof ours, &theirs, sizeof theirs);
    return theirs;
  }

  vtkMultiProcessController *Ranks;
  int OwnRank = 0, RankCount = 1;
};

} // namespace wc_vtk
