#pragma once

#include <wellcentered.h>

#include <new>
#include <stdexcept>

namespace wc_vtk {

// Carries the cause of a failure up to the filter, which reports it. It never leaves the module.
struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Calls a function of the core, whose last argument receives the cause of a failure.
template <class Function, class... Arguments>
void CallCore(Function function, Arguments... arguments) {
  wc_error error = {};
  const wc_status status = function(arguments..., &error);
  if (status == WC_ERROR_MEMORY)
    throw std::bad_alloc();
  if (status != WC_OK)
    throw Failure(error.message);
}

} // namespace wc_vtk
