#pragma once

#include <array>

namespace cloak
{
  enum class Phase
  {
    setup,
    assembly,
    factorization,
    solves,
    kernels,
    prior,
    dense_algebra,
    communication,
    output,
    other
  };

  constexpr int n_phases = static_cast<int>(Phase::other) + 1;
  constexpr std::array<const char *, n_phases> phase_names{
    {"set-up", "assembly", "factorization", "solves", "pointwise kernels", "prior", "dense algebra",
     "communication", "output", "other"}};

  /// The time and the work that this rank has spent so far.
  struct Profile
  {
    std::array<double, n_phases> seconds{};
    /// These count wave problems only. Each column counts as one solve.
    double factorizations = 0;
    double solves = 0;
    /// Real floating-point operations in factorizations, solves, interpolation and dense products.
    double operations = 0;
    /// What this rank hands to MPI. A collective operation counts as a message to each level of a
    /// binary tree. The messages within MUMPS, Trilinos and p4est are not seen.
    double bytes_sent = 0;
    double messages = 0;
    /// The steps of block iterative: the most in one solve, and their sum over all columns.
    int most_krylov_steps = 0;
    double krylov_steps = 0;
  };

  Profile &profile();

  inline void count_operations(const double n)
  {
    profile().operations += n;
  }

  /// Returns the seconds since the program started, or since restart_clock().
  double elapsed_seconds();

  /// Sets the clock and the profile back to zero, for a further run in one process.
  void restart_clock();

  /// Charges the time of a scope to a phase. An inner timer takes over from an outer one, except
  /// that the prior and the output keep all but their communication. It never communicates, so it
  /// is safe in a failure.
  class PhaseTimer
  {
  public:
    explicit PhaseTimer(Phase phase);
    ~PhaseTimer();
    PhaseTimer(const PhaseTimer &) = delete;
    PhaseTimer &operator=(const PhaseTimer &) = delete;

  private:
    Phase outer;
  };
} // namespace cloak
