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

  /// Returns its name in the parameter file.
  std::string method_name(SolverMethod method);

  /// How the linear systems are solved, and how the ranks and the memory are shared out.
  struct SolverSettings
  {
    void declare_parameters(ParameterValues &values);

    /// Returns whether the complex matrix is factorized, rather than its real block form solved.
    bool is_complex_direct() const
    {
      return method == SolverMethod::direct || method == SolverMethod::mumps;
    }

    /// Returns whether factors are first tried with Substructuring, before MUMPS gets the whole
    /// matrix.
    bool has_own_fronts() const
    {
      return (method == SolverMethod::direct || method == SolverMethod::block_iterative) &&
             low_rank_tolerance == 0;
    }

    /// This is what the user asked for, if anything. A plan's copy of the settings has the `method`
    /// that it chose.
    std::optional<SolverMethod> given_method;
    SolverMethod method = SolverMethod::direct;
    std::optional<int> ranks_per_group;
    double memory_limit_gb = 0;
    std::optional<double> tolerance;
    /// Without that, block iterative solves to this residual unless its caller needs less.
    double usual_tolerance = 1e-8;
    int iterations = 1000;
    double low_rank_tolerance = 0;
    double sample_tolerance = 1e-4;
    int sample_iterations = 40;
  };
} // namespace cloak
