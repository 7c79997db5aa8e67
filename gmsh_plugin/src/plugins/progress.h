#pragma once

#include <wellcentered.h>

#include <chrono>
#include <csignal>

namespace wc {

// While it lives, shows the optimizer's progress and turns the first Ctrl-C into a cancel.
class Progress {
public:
  explicit Progress(wc_options &options);
  ~Progress();
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;

  static void cancel();

private:
  std::chrono::steady_clock::time_point shown = std::chrono::steady_clock::now();
  struct sigaction previous {};
};

} // namespace wc
