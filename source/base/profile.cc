#include <cloak/base/profile.h>

#include <chrono>

namespace cloak
{
  namespace
  {
    auto clock_start = std::chrono::steady_clock::now();
    /// When the running phase was last charged.
    double since = 0;

    /// Returns the phase that was running.
    Phase switch_to(const Phase next, const bool entering)
    {
      static Phase current = Phase::setup;

      const double now = elapsed_seconds();
      const Phase previous = current;
      profile().seconds[static_cast<int>(previous)] += now - since;
      since = now;
      const bool keeps_its_time = previous == Phase::prior || previous == Phase::output;
      if (!entering || !keeps_its_time || next == Phase::communication)
        current = next;
      return previous;
    }
  } // namespace

  Profile &profile()
  {
    static Profile instance;
    return instance;
  }

  double elapsed_seconds()
  {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - clock_start).count();
  }

  void restart_clock()
  {
    clock_start = std::chrono::steady_clock::now();
    since = 0;
    profile() = {};
  }

  PhaseTimer::PhaseTimer(const Phase phase) : outer(switch_to(phase, true)) {}

  PhaseTimer::~PhaseTimer()
  {
    switch_to(outer, false);
  }
} // namespace cloak
