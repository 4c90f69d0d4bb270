#pragma once

#include <cloak/parameters/parameter_values.h>

namespace cloak
{
  enum class SolverMethod
  {
    /// This is Substructuring. MUMPS gets the whole matrix for low-rank factors, and where the
    /// built-in fronts are not stable.
    direct,
    mumps,
    block_direct,
    block_iterative
  };

  /// How the linear systems are solved, and how the ranks and the memory are shared out.
  struct SolverSettings
  {
    void declare_parameters(ParameterValues &values);

    /// Returns whether the complex matrix is factorized, rather than its real block form solved.
    bool is_complex_direct() const
    {
      return method == SolverMethod::direct || method == SolverMethod::mumps;
    }

    SolverMethod method = SolverMethod::direct;
    std::optional<int> ranks_per_group;
    double memory_limit_gb = 0;
    double tolerance = 1e-10;
    int iterations = 1000;
    double low_rank_tolerance = 0;
    double sample_tolerance = 1e-4;
    int sample_iterations = 40;
  };
} // namespace cloak
