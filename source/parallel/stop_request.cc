#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/parallel/environment.h>
#include <cloak/parallel/stop_request.h>

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

namespace cloak
{
  namespace
  {
    volatile std::sig_atomic_t caught_signal = 0;

    std::atomic<std::time_t> first_signal_time = 0;

    /// A launcher may pass one signal on twice, so only a later one means that the user cannot
    /// wait.
    void remember(const int signal)
    {
      constexpr int patience_seconds = 2;
      const std::time_t now = std::time(nullptr);
      if (caught_signal == 0)
        first_signal_time = now;
      else if (signal != SIGUSR1 && now > first_signal_time + patience_seconds)
        _exit(static_cast<int>(ExitStatus::interrupted));
      caught_signal = signal;
    }
  } // namespace

  void catch_stop_signals()
  {
    struct sigaction action = {};
    action.sa_handler = remember;
    action.sa_flags = SA_RESTART;
    for (const int signal : {SIGTERM, SIGINT, SIGUSR1})
      sigaction(signal, &action, nullptr);
    // A file size limit then shows as a failed write, with a message.
    std::signal(SIGXFSZ, SIG_IGN);
  }

  DeferredTermination::DeferredTermination()
  {
    hold_termination_signal(true);
    sigaction(SIGTERM, nullptr, &handler);
  }

  DeferredTermination::~DeferredTermination()
  {
    sigaction(SIGTERM, &handler, nullptr);
    hold_termination_signal(false);
  }

  StopRequest::StopRequest(Communicator all_ranks, const double wall_time_limit)
    : world(std::move(all_ranks)), limit(wall_time_limit)
  {
  }

  bool StopRequest::poll()
  {
    if (made())
      return true;
    const double now = elapsed_seconds();
    if (last_poll >= 0)
      longest_stretch = std::max(longest_stretch, now - last_poll);
    last_poll = now;
    const int signal = static_cast<int>(world.max(caught_signal));
    if (signal != 0)
      cause = signal == SIGTERM ? "SIGTERM" : signal == SIGINT ? "SIGINT" : "SIGUSR1";
    else if (limit > 0 && world.any(now + longest_stretch > limit))
      cause = "the wall time limit";
    return made();
  }
} // namespace cloak
