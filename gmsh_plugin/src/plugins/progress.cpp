#include "plugins/progress.h"

#include <GmshMessage.h>

#include <atomic>

namespace wc {
namespace {

constexpr std::chrono::seconds interval(1); // each line also lets the GUI redraw

std::atomic<bool> interrupted;

} // namespace

Progress::Progress(wc_options &options) {
  interrupted = false;
  sigaction(SIGINT, nullptr, &previous);
  if (previous.sa_handler != SIG_IGN) {
    struct sigaction once {};
    once.sa_handler = [](int) { interrupted = true; };
    once.sa_flags = SA_RESETHAND | SA_RESTART;
    sigaction(SIGINT, &once, nullptr);
  }
  options.progress_context = this;
  options.progress = [](void *context, double fraction, int64_t remaining) {
    auto &last = static_cast<Progress *>(context)->shown;
    if (const auto now = std::chrono::steady_clock::now(); now - last >= interval) {
      last = now;
      if (remaining > 0)
        Msg::StatusBar(true, "[%3.0f%%] Cells not yet well-centered: %lld", 100 * fraction,
                       static_cast<long long>(remaining));
      else
        Msg::StatusBar(true, "[%3.0f%%] All cells are well-centered; working on the rest",
                       100 * fraction);
    }
    return interrupted ? 1 : 0;
  };
}

void Progress::cancel() {
  interrupted = true;
}

Progress::~Progress() {
  sigaction(SIGINT, &previous, nullptr);
}

} // namespace wc
