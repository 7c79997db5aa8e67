#pragma once

#include "edit/edit.h"

namespace wc {

// Puts an edit into the model. All that could fail, for lack of memory, is in the constructor.
// The two halves are independent of each other.
class Commit {
public:
  explicit Commit(Edit &source);

  void nodes() noexcept;
  void elements() noexcept;

  // Those that gain or lose elements.
  std::vector<GEntity *> refilledEntities() const;

private:
  void makeRoomForElements(int dim);
  void refill(int dim) noexcept;

  Edit &edit;
  std::vector<GEntity *> entities;
  std::array<std::map<int32_t, GEntity *>, WC_ELEMENT_TYPES> refilled; // by label
};

} // namespace wc
