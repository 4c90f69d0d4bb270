#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/driver/plan_description.h>
#include <cloak/driver/size_limits.h>

namespace cloak
{
  namespace
  {
    /// Returns the message for a problem that does not fit. `need` describes the memory.
    std::string too_large(const Parameters &parameters, const double unknowns, const bool is_tight,
                          const std::string &need)
    {
      const double half_width = parameters.geometry.half_width;
      const bool has_box = parameters.geometry.shape != Shape::mesh && half_width > 0 && !is_tight;
      return text(
        "The problem is too large: its ", rounded_text(unknowns, 2), " unknowns need ", need, ". ",
        has_box ? text("The box of Geometry/Half width = ", half_width, " is ",
                       rounded_text(2 * half_width / parameters.shortest_wavelength(), 3),
                       " wavelengths wide. ")
                : "",
        "Check the units of Waves/Frequencies, Waves/Sound speed and the geometry; or use ",
        has_box ? "a smaller box, " : "", "fewer cells per wavelength, or more nodes.",
        parameters.solver.given_method && parameters.solver.method != SolverMethod::block_iterative
          ? " With a blank Solver/Method, the run may find a solver that fits."
          : "",
        parameters.run.task == Task::evaluate && !parameters.design.is_given
          ? " For a bare body, Task = scatter chooses its own box."
          : "");
    }
  } // namespace

  template <int dim>
  void SizeLimits<dim>::check_first_mesh(const CellCounts &cells, const Resolution &resolution,
                                         const int ranks_per_group) const
  {
    const int degree = resolution.degree;
    const ResourcePlan of_model = planner.plan(cells, degree, ranks_per_group);
    const double model_bytes = of_model.bytes_per_rank;
    ResourcePlan plan = design.plan_scene(cells, degree, ranks_per_group, model_bytes);
    if (planner.fits(plan) && parameters.sweep.requested() &&
        parameters.sweep.highest_frequency_or(parameters.waves) <=
          parameters.waves.highest_frequency())
    {
      const double cell_size =
        (parameters.geometry.shape == Shape::outline ? 1.1 : 0.99) * resolution.host_size;
      plan = sweep_planner.plan(cells, cell_size, degree, ranks_per_group, model_bytes).resources;
    }
    if (planner.fits(plan))
      return;
    const std::string needs =
      planner.fits(of_model) ? "" : describe_memory_by_ranks(planner, cells, degree);
    throw InputError(too_large(parameters, 2 * count_nodes(cells, degree, dim), resolution.is_tight,
                               planner.describe(plan)) +
                     (needs.empty() ? "" : " " + needs));
  }

  template <int dim>
  void SizeLimits<dim>::check_first_model(const Grid<dim> &grid, const Model &model) const
  {
    if (planner.solids_are_beyond_limit())
      throw InputError(
        text("Geometry: the elastic solid would need more than ", SolidSize::most_unknowns,
             " unknowns, since its outline has too many points, or its shear or bending waves are "
             "too short. Check the unit of its shear speed. A very soft solid is better taken as a "
             "fluid."));
    if (model.space().solids() != nullptr && !planner.fits(model.resources))
      throw InputError(text("Geometry: with its elastic solid the problem needs ",
                            planner.describe(model.resources),
                            ". One rank holds the whole solid. Give its outline fewer points, or "
                            "lower the frequency."));
    if (!parameters.sweep.requested())
      return;
    const ResourcePlan with_sweep =
      sweep_planner.plan(grid, model.space().degree(), model.resources.bytes_per_rank).resources;
    if (!planner.fits(with_sweep))
      parameters.values.refuse("Sweep/Frequencies",
                               "a mesh for the highest of them needs " +
                                 planner.describe(with_sweep) +
                                 ". Lower it, make the meshed box smaller, or use more nodes.");
    state.log("With the sweep it needs ", planner.describe(with_sweep));
  }

  template <int dim>
  bool SizeLimits<dim>::allow_refinement(const Grid<dim> &grid, const Model &model,
                                         const std::vector<Mark> &marks) const
  {
    const Grid<dim> &mesh = design.scene().grid;
    const CellCounts cells = mesh.count_cells(marks);
    const double unknowns = state.results.state_unknowns * cells.all / mesh.count_cells().all;
    if (const double most = parameters.adaptivity.maximum_unknowns; most > 0 && unknowns > most)
    {
      state.log("The cycles end: the next mesh would have about ", std::llround(unknowns),
                " unknowns, more than Adaptivity/Maximum unknowns.");
      return false;
    }

    const auto end_for = [&](const std::string &need)
    {
      state.warn("The cycles end here: the next would need " + need +
                 ". The finished ones are kept.");
      return false;
    };
    const int degree = model.space().degree();
    const int ranks_per_group = grid.group().size();
    if (model.space().solids() == nullptr)
    {
      const ResourcePlan next =
        design.plan_scene(cells, degree, ranks_per_group, model.resources.bytes_per_rank);
      return planner.fits(next) || end_for(planner.describe(next));
    }
    // Elastic solids are refined with the fluid, so they must be counted again.
    ResourcePlanner finer = planner;
    finer.count_solids(model.space(), model.physics, mesh.longest_edge(marks),
                       sweep_planner.longest_edge(grid, degree));
    if (finer.solids_are_beyond_limit())
      return end_for(
        text("more than ", SolidSize::most_unknowns, " unknowns in the elastic solid"));
    const ResourcePlan next = finer.plan(cells, degree, ranks_per_group);
    return planner.fits(next) || end_for(planner.describe(next));
  }

  template struct SizeLimits<2>;
  template struct SizeLimits<3>;
} // namespace cloak
