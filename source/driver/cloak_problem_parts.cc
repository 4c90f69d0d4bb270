// The steps of the driver that differ for solid parts.
#include <cloak/base/numbers.h>
#include <cloak/design/given_parts.h>
#include <cloak/driver/cloak_problem.h>
#include <cloak/output/fabrication.h>

namespace cloak
{
  template <int dim>
  void CloakProblem<dim>::set_up_parts()
  {
    parts.emplace(*model, planner, *footprint, *scales);
    if (parameters.optimizes())
    {
      log("Solid parts: no part or gap narrower than ", rounded_text(scales->feature));
      if (opened(scales->room, 1.1 * scales->feature).empty())
        parameters.values.refuse("Design/Minimum feature size",
                                 text("the cloak is only about ",
                                      rounded_text(footprint->thickness(), 2),
                                      " thick, which leaves no room for such a part and a gap. "
                                      "Make this smaller, or the cloak thicker."));
    }
    if (checkpoint)
      parts_progress = PartsProgress::restore(*checkpoint);
    if (checkpoint || parameters.searches_topology())
      return;

    Findings findings{{}, {}, unit_of_files};
    given_outlines =
      given_parts(parameters.design, *footprint, *scales, parameters.geometry, findings);
    for (const std::string &warning : findings.warnings)
      warn(warning);
    for (const std::string &note : findings.notes)
      log(note);
    if (!parameters.optimizes())
      return;
    parts_progress.outlines = tidied(given_outlines, scales->room, scales->feature);
    const double change = area_of(without(given_outlines, parts_progress.outlines)) +
                          area_of(without(parts_progress.outlines, given_outlines));
    if (parts_progress.outlines.empty())
      throw InputError(
        "Design: the start has no part that is as wide as the feature size, and clear of the "
        "obstacle and of the cloak's edge. Leave it out, and the optimizer finds its own.");
    if (change > 0.02 * area_of(given_outlines))
      warn(text(
        "The start was changed by ", std::lround(100 * change / area_of(given_outlines)),
        "% of its area, to keep the feature size and to clear the obstacle and the cloak's edge."));
  }

  template <int dim>
  void CloakProblem<dim>::solve_parts()
  {
    // Later cycles only refine the mesh of the same parts.
    if (position.cycle == 0)
    {
      const double start = elapsed_seconds();
      if (parameters.optimizes())
      {
        given_outlines = PartsTask(*parts, parts_progress, position, results, log,
                                   history_file ? &*history_file : nullptr, stop)
                           .run([&] { save_checkpoint(true); });
        results.optimization_seconds += elapsed_seconds() - start;
      }
      results.parts = parts->record(given_outlines);
      if (world.is_root())
        export_parts(directory, *results.parts,
                     parameters.design.part_height > 0 ? parameters.design.part_height
                                                       : parameters.shortest_wavelength() / 2,
                     parameters.geometry.unit, results.is_axial);
      for (const std::string &doubt : stl_doubts("parts.stl", parameters.geometry.unit))
        warn(doubt);
      for (const std::string &doubt : parts->doubts(*results.parts))
        warn(doubt);
      parts->build(given_outlines);
      write_design_file();
    }
    if (parameters.task == Task::check_derivatives)
      results.checks = parts->check_derivatives();
    std::vector<std::string> doubts;
    if constexpr (dim == 2)
      results.design = stop.made() ? parts->assess() : parts->assess_as_built(*grid, doubts);
    if (position.cycle == 0 && !doubts.empty())
      warn(doubts[0]);
    ++results.evaluations;

    const Discretization &fitted = parts->built().space();
    tau = parts->built().layout.signed_distances(fitted.cell_centres());
    results.state_unknowns = 2. * static_cast<double>(fitted.layout()->count_unknowns());
    log("The mesh that follows the edges has ", std::llround(results.state_unknowns),
        " state unknowns.");
  }

  template <int dim>
  Scene<dim> CloakProblem<dim>::scene()
  {
    if constexpr (dim == 2)
      if (parts)
        return {parts->built().grid(), parts->built().waves()};
    return {*grid, model->waves()};
  }

  template void CloakProblem<2>::set_up_parts();
  template void CloakProblem<3>::set_up_parts();
  template void CloakProblem<2>::solve_parts();
  template void CloakProblem<3>::solve_parts();
  template Scene<2> CloakProblem<2>::scene();
  template Scene<3> CloakProblem<3>::scene();
} // namespace cloak
