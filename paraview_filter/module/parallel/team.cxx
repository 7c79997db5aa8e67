#include "parallel/team.h"

#include "data/failure.h"

#include <vtkMultiProcessController.h>

#include <numeric>
#include <optional>

namespace wc_vtk {
namespace {

// A rank's answer to a roll call. The worst counts.
enum Health : std::int64_t { Well, Failed, OutOfMemory };

// Takes a rank that is well out of its work.
struct FailedElsewhere {
  std::int64_t worst;
};

} // namespace

Team::Team(vtkMultiProcessController *controller) : Ranks(controller) {
  if (controller && controller->GetNumberOfProcesses() > 1) {
    this->OwnRank = controller->GetLocalProcessId();
    this->RankCount = controller->GetNumberOfProcesses();
  }
}

std::int64_t Team::Reduce(std::int64_t value, int operation) const {
  const long long ours = value;
  long long all = ours;
  if (!this->IsAlone())
    this->Ranks->AllReduce(&ours, &all, 1, operation);
  return all;
}

void Team::CallRoll() const {
  const std::int64_t worst = this->Reduce(Well, vtkCommunicator::MAX_OP);
  if (worst != Well)
    throw FailedElsewhere{worst};
}

void Team::RethrowOnAllRanks() const {
  if (this->IsAlone())
    throw;
  std::int64_t worst = Well;
  const char *ours = ""; // the caller's handler keeps it alive
  try {
    throw;
  } catch (const FailedElsewhere &others) {
    worst = others.worst;
  } catch (const std::bad_alloc &) {
    worst = this->Reduce(OutOfMemory, vtkCommunicator::MAX_OP);
  } catch (const std::exception &failure) {
    ours = failure.what();
    worst = this->Reduce(Failed, vtkCommunicator::MAX_OP);
  }
  if (worst == OutOfMemory)
    throw std::bad_alloc();

  // Sharing the message takes memory, and so may fail in turn.
  std::optional<Failure> shared;
  this->Together([&] {
    std::string cause = this->FirstText(ours);
    if (this->Any(cause != ours))
      cause.insert(0, "rank " + std::to_string(this->Min(*ours ? this->OwnRank : this->RankCount)) +
                          ": ");
    shared.emplace(cause);
  });
  throw Failure(*shared);
}

std::int64_t Team::Sum(std::int64_t value) const {
  this->CallRoll();
  return this->Reduce(value, vtkCommunicator::SUM_OP);
}

std::int64_t Team::Max(std::int64_t value) const {
  this->CallRoll();
  return this->Reduce(value, vtkCommunicator::MAX_OP);
}

std::int64_t Team::SumOverLowerRanks(std::int64_t value) const {
  const auto all = this->FromEachRank(value);
  return std::accumulate(all.begin(), all.begin() + this->OwnRank, std::int64_t{0});
}

void Team::SumEach(std::vector<std::int64_t> &values) const {
  if (this->IsAlone() || values.empty())
    return;
  const std::vector<std::int64_t> ours = values;
  this->CallRoll();
  this->Ranks->AllReduce(ours.data(), values.data(), static_cast<vtkIdType>(ours.size()),
                         vtkCommunicator::SUM_OP);
}

std::string Team::FirstText(std::string text) const {
  const auto speaker = static_cast<int>(this->Min(text.empty() ? this->RankCount : this->OwnRank));
  if (this->IsAlone() || speaker == this->RankCount)
    return text;
  auto size = static_cast<vtkIdType>(text.size());
  this->Ranks->Broadcast(&size, 1, speaker);
  text.resize(size);
  this->CallRoll();
  this->Ranks->Broadcast(text.data(), size, speaker);
  return text;
}

std::vector<int> Team::Partners(const std::vector<char> &addressees) const {
  const std::size_t count = addressees.size();
  std::vector<char> all(count * count);
  this->GatherBytes(addressees.data(), count, all.data());
  std::vector<int> partners;
  for (int rank = 0; rank < this->RankCount; rank++)
    if (addressees[rank] || all[rank * count + this->OwnRank])
      partners.push_back(rank);
  return partners;
}

void Team::GatherBytes(const void *ours, std::size_t size, void *all) const {
  this->CallRoll();
  if (!this->IsAlone())
    this->Ranks->AllGather(static_cast<const char *>(ours), static_cast<char *>(all),
                           static_cast<vtkIdType>(size));
}

void Team::SwapBytes(int partner, const void *ours, std::size_t ourSize, void *theirs,
                     std::size_t theirSize) const {
  const int tag = 87670;
  const bool sendsFirst = this->OwnRank < partner;
  for (const bool sends : {sendsFirst, !sendsFirst}) {
    if (sends && ourSize > 0)
      this->Ranks->Send(static_cast<const char *>(ours), static_cast<vtkIdType>(ourSize), partner,
                        tag);
    if (!sends && theirSize > 0)
      this->Ranks->Receive(static_cast<char *>(theirs), static_cast<vtkIdType>(theirSize), partner,
                           tag);
  }
}

} // namespace wc_vtk
