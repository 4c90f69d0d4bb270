#include <cloak/solvers/solver_settings.h>

namespace cloak
{
  void SolverSettings::declare_parameters(ParameterValues &values)
  {
    constexpr OnRestart free = OnRestart::free;
    values.add_choice(
      "Solver/Method", &method,
      {{"direct", SolverMethod::direct},
       {"block direct", SolverMethod::block_direct},
       {"block iterative", SolverMethod::block_iterative},
       {"MUMPS", SolverMethod::mumps}},
      "direct factorizes the complex symmetric matrix with the built-in multifrontal solver, and "
      "the part that couples the ranks with MUMPS. With MUMPS, that library factorizes the whole "
      "matrix. "
      "The block methods solve the real 2 x 2 system with Amesos or Belos.",
      free);
    values.add_parameter(
      "Solver/Ranks per group", &ranks_per_group, Pattern::integer(1, 1000000),
      "The number of ranks that share one mesh. The groups share out waves, samples and columns. "
      "Blank: the number that should be fastest, of those that the memory allows, and all for "
      "block iterative.",
      free);
    values.add_parameter("Solver/Memory limit", &memory_limit_gb, Pattern::number(0),
                         "The gigabytes that a rank may use, if that is less than its share of the "
                         "node or the job. With 0 there is no further limit.",
                         free);
    values.add_parameter(
      "Solver/Tolerance", &tolerance, Pattern::number(1e-14, 1e-2),
      "The relative residual of block iterative, and of solves with low-rank factors.", free);
    values.add_parameter("Solver/Iterations", &iterations, Pattern::integer(1, 100000),
                         "The largest number of steps of block iterative.", free);
    values.add_parameter("Solver/Low-rank tolerance", &low_rank_tolerance, Pattern::number(0, 1e-2),
                         "If this is above 0, MUMPS compresses its factors to this accuracy (try "
                         "1e-6 in 3D), and each solution is refined.",
                         free);
    values.add_parameter(
      "Solver/Sample tolerance", &sample_tolerance, Pattern::number(1e-14, 1e-2),
      "The iteration for a sample's field ends when its relative update falls below this.");
    values.add_parameter("Solver/Sample iterations", &sample_iterations, Pattern::integer(0, 1000),
                         "The number of steps after which a sample gets a factorization of its "
                         "own. With 0, every sample gets one.",
                         free);
  }
} // namespace cloak
