#pragma once

#include <cloak/design/graded_design.h>

namespace cloak
{
  /// A graded design of which only the materials of the two bounds remain. It exports their regions
  /// for fabrication.
  template <int dim>
  class TwoMaterialDesign : public GradedDesign<dim>
  {
  public:
    TwoMaterialDesign(const DesignContext &context, const GeometrySettings &geometry_settings)
      : GradedDesign<dim>(context), geometry(geometry_settings)
    {
    }

    std::shared_ptr<const Subject> subject() const override
    {
      return make_design_subject(
        {"two materials", this->may_reach_bounds(),
         "Bring the two bounds closer together, and let one be the host's."});
    }

    void request_resolution(ResolutionRequest &wanted) override
    {
      GradedDesign<dim>::request_resolution(wanted);
      request = wanted;
    }

    void export_design() override;

  private:
    using GradedDesign<dim>::grid, GradedDesign<dim>::model, GradedDesign<dim>::run,
      GradedDesign<dim>::settings, GradedDesign<dim>::tau;

    const GeometrySettings &geometry;
    ResolutionRequest request;
  };
} // namespace cloak
