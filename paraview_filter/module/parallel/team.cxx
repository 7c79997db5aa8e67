#include "parallel/team.h"

#include "data/failure.h"

#include <vtkMultiProcessController.h>

#include <numeric>

namespace wc_vtk {
namespace {

std::int64_t Reduce(const Team &team, std::int64_t value, int operation) {
  const long long ours = value;
  long long all = ours;
  if (!team.IsAlone())
    team.Controller()->AllReduce(&ours, &all, 1, operation);
  return all;
}

} // namespace

Team::Team(vtkMultiProcessController *controller) : Ranks(controller) {
  if (controller && controller->GetNumberOfProcesses() > 1) {
    this->OwnRank = controller->GetLocalProcessId();
    this->RankCount = controller->GetNumberOfProcesses();
  }
}

void Team::Together(const std::function<void()> &work) const {
  std::string cause;
  try {
    work();
  } catch (const std::bad_alloc &) {
    cause = "out of memory";
  } catch (const std::exception &failure) {
    cause = failure.what();
  }
  if (!cause.empty() && !this->IsAlone())
    cause = "rank " + std::to_string(this->OwnRank) + ": " + cause;
  cause = this->FirstText(cause);
  if (!cause.empty())
    throw Failure(cause);
}

std::int64_t Team::Sum(std::int64_t value) const {
  return Reduce(*this, value, vtkCommunicator::SUM_OP);
}

std::int64_t Team::Max(std::int64_t value) const {
  return Reduce(*this, value, vtkCommunicator::MAX_OP);
}

std::int64_t Team::SumOverLowerRanks(std::int64_t value) const {
  const auto all = this->FromEachRank(value);
  return std::accumulate(all.begin(), all.begin() + this->OwnRank, std::int64_t{0});
}

void Team::SumEach(std::vector<std::int64_t> &values) const {
  if (this->IsAlone() || values.empty())
    return;
  const std::vector<std::int64_t> ours = values;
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
  if (!this->IsAlone())
    this->Ranks->AllGather(static_cast<const char *>(ours), static_cast<char *>(all),
                           static_cast<vtkIdType>(size));
}

void Team::SwapBytes(int partner, const void *ours, std::size_t ourSize, void *theirs,
                     std::size_t theirSize) const {
  const int tag = 87670;
  for (const bool sends : {this->OwnRank<partner, this->OwnRank> partner}) {
    if (sends && ourSize > 0)
      this->Ranks->Send(static_cast<const char *>(ours), static_cast<vtkIdType>(ourSize), partner,
                        tag);
    if (!sends && theirSize > 0)
      this->Ranks->Receive(static_cast<char *>(theirs), static_cast<vtkIdType>(theirSize), partner,
                           tag);
  }
}

} // namespace wc_vtk
