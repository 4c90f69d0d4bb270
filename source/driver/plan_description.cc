#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/driver/plan_description.h>
#include <cloak/solvers/linear_solver.h>

namespace cloak
{
  std::string describe_sharing(const ResourcePlanner &planner, const Ranks &ranks,
                               const CellCounts &cells, const int degree)
  {
    std::string ways;
    for (const auto &[n, what] : {std::pair(ranks.group.size(), "the mesh"),
                                  {ranks.n_frequency_sets, "the frequencies"},
                                  {ranks.harmonic_sharers.size(), "the harmonics"},
                                  {ranks.column_sharers.size(), "columns, samples and starts"}})
      if (n > 1)
        ways += text(ways.empty() ? "They share out " : "; ", what, " ", n, " ways");
    if (!uses_built_in_solver(planner.plan(cells, degree, ranks.group.size()).solve.solver))
      return ways + ".";
    const CostModel costs = planner.costs();
    const int n_ranks = ranks.world.size();
    return text(ways, ". With a core each, that should be about ",
                rounded_text(costs.seconds(cells, degree, 1, 1) /
                               costs.seconds(cells, degree, n_ranks, ranks.group.size()),
                             2),
                " times as fast as one rank.");
  }

  std::string describe_scaling(const ResourcePlanner &planner, const CellCounts &cells,
                               const int degree)
  {
    const CostModel costs = planner.costs();
    std::string gains;
    for (const int n : {4, 16, 64, 1024})
    {
      double fastest = HUGE_VAL;
      for (int size = 1; size <= n; size *= 2)
        fastest = std::min(fastest, costs.seconds(cells, degree, n, size));
      gains += text(gains.empty() ? "" : ", ",
                    rounded_text(costs.seconds(cells, degree, 1, 1) / fastest, 2), " on ", n);
    }
    return "A rough prediction of the gain over one rank, if the memory suffices: " + gains +
           " ranks.";
  }

  std::string describe_memory_by_ranks(const ResourcePlanner &planner, const CellCounts &cells,
                                       const int degree)
  {
    // A plan that is short of memory gives up speed, and nobody would request a job for that.
    const auto plan_launch = [&](const SolverMethod method, const int n)
    { return planner.with_method(method).with_ample_memory_on(n).plan(cells, degree, n); };
    std::vector<SolverMethod> methods{planner.first_method()};
    if (planner.may_change_method() && !planner.fits(plan_launch(methods[0], 1)))
      methods.push_back(SolverMethod::block_iterative);

    std::string words =
      "To run at full speed, each of 1, 4, 16, 64 or 1024 ranks that share one mesh needs about ";
    bool may_fit = false;
    for (const SolverMethod method : methods)
    {
      std::vector<std::string> sizes;
      for (const int n : {1, 4, 16, 64, 1024})
      {
        const ResourcePlan resources = plan_launch(method, n);
        may_fit = may_fit || planner.fits(resources);
        sizes.push_back(rounded_text(resources.bytes_per_rank / gigabyte, 3));
      }
      const std::string last = sizes.back();
      sizes.pop_back();
      words += text(method == methods[0] ? "" : "; or ", joined(sizes, ", "), " or ", last,
                    " GB with Solver/Method = ", method_name(method));
    }
    return may_fit ? words + ". The error estimate, a sweep or a fitted mesh needs more." : "";
  }

  std::string describe_solver(const ResourcePlanner &planner, const ResourcePlan &resources,
                              const CellCounts &cells, const int degree, const int ranks_per_group)
  {
    const SolverMethod method = resources.solve.solver.method;
    std::string words = method_name(method);
    if (resources.solve.condense)
      words += ", condensed onto the cloak";
    if (const SolverMethod first = planner.first_method(); method != first)
    {
      const ResourcePlan direct = planner.with_method(first).plan(cells, degree, ranks_per_group);
      words += text(", since direct would need about ",
                    rounded_text(direct.bytes_per_rank / gigabyte, 3), " GB a rank");
    }
    if (const int highest = resources.solve.highest_coarse_degree;
        highest < usual_coarse_degree(degree))
      words += text("; the memory allows its coarse level only degree ", highest,
                    ", so it may take many more steps, or stall");
    return words;
  }
} // namespace cloak
