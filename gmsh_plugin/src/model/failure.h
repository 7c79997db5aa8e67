#pragma once

#include <wellcentered.h>

#include <stdexcept>

namespace wc {

// Ends a run of a plugin before the model is changed. Its text is for the user.
struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Calls a function of the core, whose last parameter is a wc_error.
template <class Function, class... Arguments> void call(Function function, Arguments... arguments) {
  wc_error error;
  if (function(arguments..., &error) != WC_OK)
    throw Failure(error.message);
}

} // namespace wc
