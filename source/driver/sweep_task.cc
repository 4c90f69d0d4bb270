#include <cloak/driver/mesh_choice.h>
#include <cloak/driver/sweep_task.h>

#include <map>
#include <set>

namespace cloak
{
  const std::vector<double> &sweep_frequencies(const Parameters &parameters)
  {
    return parameters.sweep.frequencies.empty() ? parameters.waves.frequencies
                                                : parameters.sweep.frequencies;
  }

  template <int dim>
  SweepPlan plan_sweep(const Grid<dim> &grid, const int degree, const Parameters &parameters,
                       const ResourcePlanner &planner, const double bytes_in_use)
  {
    // The cloak's cells need a margin for a slow material.
    double longest = 0;
    for (const OwnedCell &cell : grid.cells())
      longest =
        std::max(longest, cell.longest_edge *
                            (cell.region == Region::cloak && !parameters.geometry.is_bare ? 4. / 3
                             : fluid_of(cell.region) < 0
                               ? 1
                               : parameters.geometry.fluids[fluid_of(cell.region)].slowness()));
    longest = grid.group().max(longest) /
              (parameters.geometry.shape == Shape::ball ? 1.01 : longest_over_typical);
    return plan_sweep(grid.count_cells(), longest, degree, grid.group().size(), parameters, planner,
                      bytes_in_use);
  }

  SweepPlan plan_sweep(const CellCounts &cells, const double cell_size, const int degree,
                       const int ranks_per_group, const Parameters &parameters,
                       const ResourcePlanner &planner, const double bytes_in_use)
  {
    const int dim = parameters.geometry.dimension;
    const double wavelength =
      parameters.medium.sound_speed / as_vector(sweep_frequencies(parameters)).max();

    const bool is_precise = wants_target_strengths(parameters) && !parameters.discretization.degree;
    const int least_degree = is_precise ? 4 : degree;
    SweepPlan plan{least_degree, 0, {}};
    const auto resolves = [&]
    {
      return std::ldexp(wavelength / cell_size, plan.refinements) >=
             (is_precise ? 0.8 * precise_cells_needed(plan.degree)
                         : host_cells_needed(dim, plan.degree));
    };
    // A bare body's own mesh was made for the sweep.
    const bool is_made_for_it =
      parameters.geometry.is_bare && parameters.geometry.shape != Shape::mesh;
    while (!is_made_for_it && !resolves())
      if (plan.degree < 4)
        ++plan.degree;
      else
        plan = {std::max(least_degree, 2), plan.refinements + 1, {}};
    plan.resources = planner.plan_forward_solves({std::ldexp(cells.cloak, dim * plan.refinements),
                                                  std::ldexp(cells.all, dim * plan.refinements)},
                                                 plan.degree, ranks_per_group, bytes_in_use);
    return plan;
  }

  template <int dim>
  SweptDesign<dim>::SweptDesign(const Grid<dim> &grid, const Model &model, const SweepPlan &plan,
                                const std::optional<Vector> &tau)
  {
    const Parameters &parameters = model.parameters;
    const auto count_cloak_cells = [](const Grid<dim> &mesh)
    {
      return std::count_if(mesh.cells().begin(), mesh.cells().end(),
                           [](const OwnedCell &cell) { return cell.region == Region::cloak; });
    };
    Matrix design = as_column(tau.value_or(Vector(0., count_cloak_cells(grid))));
    const Physics physics = tau ? model.physics : Physics(parameters);
    if (plan.refinements > 0)
    {
      std::vector<double> levels = grid.leaf_levels();
      grid.group().broadcast(levels);
      finer.emplace(grid.coarse(), grid.group(), levels);
      // The copy may be partitioned differently.
      const auto n_own = count_cloak_cells(*finer);
      design = grid.group().gather_rows(design, true).middleRows(grid.group().offset(n_own), n_own);
      for (int i = 0; i < plan.refinements; ++i)
        design = finer->adapt(std::vector<Mark>(finer->cells().size(), Mark::refine), design);
    }
    space = discretize_for(finer ? *finer : grid, plan.degree, parameters.solver, physics);

    std::vector<double> angles = parameters.sweep.angles;
    std::vector<Source> sources;
    sources.reserve(angles.size());
    for (const double angle : angles)
      sources.push_back({direction_at(angle), {}});
    if (sources.empty())
      for (const Source &source :
           sources = place_sources(parameters.waves.sources, *space, model.physics))
        angles.push_back(angle_of(source.direction));
    solver.emplace(*space, model.ranks, physics, plan.resources.solve,
                   tau ? std::optional(Material(*space, parameters.prior.mean)(column(design)))
                       : std::nullopt,
                   sources, angles);
  }

  std::vector<double> doubtful_frequencies(const std::vector<SweepPoint> &sweep)
  {
    std::map<double, double> power;
    for (const SweepPoint &point : sweep)
      power[point.frequency] += point.cross_section + point.absorption;
    const std::vector<std::pair<double, double>> curve(power.begin(), power.end());
    int strongest = 0;
    int sharpest = count(curve) - 1;
    double largest_bend = 0;
    for (int i = 1; i < count(curve); ++i)
    {
      strongest = curve[i].second > curve[strongest].second ? i : strongest;
      const double bend =
        i + 1 < count(curve)
          ? std::abs(2 * curve[i].second - curve[i - 1].second - curve[i + 1].second)
          : 0;
      sharpest = bend > largest_bend ? i : sharpest;
      largest_bend = std::max(largest_bend, bend);
    }
    const std::set<double> chosen{curve.back().first, curve[strongest].first,
                                  curve[sharpest].first};
    return {chosen.begin(), chosen.end()};
  }

  template SweepPlan plan_sweep(const Grid<2> &, int, const Parameters &, const ResourcePlanner &,
                                double);
  template SweepPlan plan_sweep(const Grid<3> &, int, const Parameters &, const ResourcePlanner &,
                                double);
  template class SweptDesign<2>;
  template class SweptDesign<3>;
} // namespace cloak
