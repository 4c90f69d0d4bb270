#include <cloak/solvers/solver_settings.h>

namespace cloak
{
  std::string method_name(const SolverMethod method)
  {
    return std::array{"direct", "MUMPS", "block direct", "block iterative"}.at(
      static_cast<std::size_t>(method));
  }

  void SolverSettings::declare_parameters(ParameterValues &values)
  {
    constexpr OnRestart free = OnRestart::free;
    Choices<std::optional<SolverMethod>> choices{{"", std::nullopt}};
    for (const SolverMethod kind : {SolverMethod::direct, SolverMethod::block_direct,
                                    SolverMethod::block_iterative, SolverMethod::mumps})
      choices.emplace_back(method_name(kind), kind);
    values.add_choice(
      "Solver/Method", &given_method, choices,
      "direct factorizes the complex symmetric matrix with the built-in multifrontal solver, and "
      "the part that couples the ranks with MUMPS. With MUMPS, that library factorizes the whole "
      "matrix. "
      "block direct gives the real 2 x 2 system to Amesos. block iterative solves it with Belos's "
      "GMRES, and factorizes only a lower degree and the PML. "
      "Blank: direct, or block iterative where the factors do not fit the memory.",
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
    values.add_parameter("Solver/Tolerance", &tolerance, Pattern::number(1e-14, 1e-2),
                         "The relative residual of block iterative, and of solves with low-rank "
                         "factors. Blank: block iterative takes 1e-8 for results, and what each "
                         "step needs during an optimization; low-rank factors take 1e-10.",
                         free);
    values.add_parameter("Solver/Iterations", &iterations, Pattern::integer(1, 100000),
                         "The largest number of steps in one solve of block iterative.", free);
    values.add_parameter("Solver/Low-rank tolerance", &low_rank_tolerance, Pattern::number(0, 1e-2),
                         "If this is above 0, MUMPS compresses its factors to this accuracy (try "
                         "1e-6 in 3D), and each solution is refined. With block iterative, they "
                         "are the factors of its preconditioner.",
                         free);
    values.add_parameter(
      "Solver/Sample tolerance", &sample_tolerance, Pattern::number(1e-14, 1e-2),
      "The iteration for a sample's field ends when its relative update falls below this.");
    values.add_parameter("Solver/Sample iterations", &sample_iterations, Pattern::integer(0, 1000),
                         "The number of steps after which a sample gets a factorization of its "
                         "own. With 0, every sample gets one. block iterative solves each sample "
                         "by itself, to its Tolerance.",
                         free);
  }
} // namespace cloak
