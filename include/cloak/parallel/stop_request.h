#pragma once

#include <cloak/parallel/communicator.h>

#include <csignal>

namespace cloak
{
  /// From now on SIGTERM, SIGINT and SIGUSR1 ask the run to stop, instead of ending it. SIGTERM or
  /// SIGINT a few seconds after another signal ends it at once.
  void catch_stop_signals();

  /// While it lives, SIGTERM waits. At its end the signal has its former handler again.
  class DeferredTermination
  {
  public:
    DeferredTermination();
    ~DeferredTermination();
    DeferredTermination(const DeferredTermination &) = delete;
    DeferredTermination &operator=(const DeferredTermination &) = delete;

  private:
    struct sigaction handler = {};
  };

  /// Tells whether a signal or the wall time limit asks the run to save its work and end.
  class StopRequest
  {
  public:
    /// A limit of zero seconds is no limit.
    StopRequest(Communicator all_ranks, double wall_time_limit);

    /// Returns whether to stop. Collective on all ranks, so that they stop at the same place. The
    /// time limit counts as reached when the longest stretch between two calls would no longer fit.
    bool poll();

    bool made() const { return !cause.empty(); }
    const std::string &reason() const { return cause; }

  private:
    Communicator world;
    double limit;
    double last_poll = -1;
    double longest_stretch = 0;
    std::string cause;
  };
} // namespace cloak
