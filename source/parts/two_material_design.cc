#include <cloak/output/fabrication.h>
#include <cloak/parts/material_drawing.h>
#include <cloak/parts/two_material_design.h>

namespace cloak
{
  template <int dim>
  void TwoMaterialDesign<dim>::export_design()
  {
    GradedDesign<dim>::export_design();
    if (run.stop.made())
      return;
    const GradedMaterial &material = settings.material;
    const double half_range = (material.upper_bound - material.lower_bound) / 2;
    const Vector misses = std::abs(std::abs(tau - material.lower_bound - half_range) - half_range);
    if (model->ranks.group.any(misses.size() > 0 && misses.max() > 1e-3 * half_range))
      return run.warn(
        "No regions are exported for Design/Two materials: the design that was evaluated has other "
        "values than the two bounds, so they would not be what is reported.");
    if (geometry.space_dimension == 3)
      run.remind(stl_warnings("Each material's STL file", geometry.unit));
    if constexpr (dim == 2)
    {
      run.log.show_status("Drawing the two materials");
      const DesignContext &context = *this;
      run.results.materials = draw_materials(context, *model, *grid, geometry, request, tau);
      const Vector speeds = this->fluid({material.lower_bound, material.upper_bound}).sound_speeds;
      if (run.world.is_root())
        export_materials(run.directory, *run.results.materials, {speeds[0], speeds[1]},
                         geometry.unit, *geometry.symmetry);
    }
    else if (model->ranks.across_groups.is_root())
      export_material_cells(run.directory, grid->lattice(2, true), tau,
                            material.lower_bound + half_range, model->space().cloak_numbers());
  }

  template class TwoMaterialDesign<2>;
  template class TwoMaterialDesign<3>;
} // namespace cloak
