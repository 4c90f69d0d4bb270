#include <cloak/driver/resource_plan.h>
#include <cloak/parts/edge_sampler.h>
#include <cloak/parts/part_scales.h>

#include <support/fixture.h>
#include <support/program.h>
#include <support/series.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  TEST(EdgeSampler, AMovedMeshAndANewOneGiveTheSeriesOfAThinnerRod)
  {
    Fixture fixture({"Geometry/Obstacle radius=0", "Discretization/Cells per wavelength=8"});
    const Footprint footprint(fixture.grid->coarse(), 2.5);
    const Resolution resolution = fitted_resolution(footprint, fixture.parameters.geometry,
                                                    {fixture.parameters.discretization, 2.5}, 2);
    const ResourcePlanner planner(fixture.parameters, fixture.ranks.world);
    AsBuilt built(*fixture.model, planner, Layout(footprint, {disk_polygon({}, 1, 64)}, 1),
                  resolution, fixture.model->physics);
    EdgeSampler sampler(*fixture.model, *fixture.grid, built);

    const auto series = [](const double radius) {
      return Series({2, radius, 2, 3, 0.4, 0, 0, 0, false, {}}).q();
    };
    const double unmoved = built.waves().q()[0];
    const Vector inward =
      column(built.layout.corner_shifts(as_column(Vector(0.04, built.layout.corners().size()))));
    const double change = series(0.96) - series(1);
    const Matrix jacobians = sampler.mesh_motion().jacobians(inward).value();
    EXPECT_NEAR((sampler.solve_moved(0, jacobians).q[0] - unmoved) / change, 1, 0.02);
    EXPECT_NEAR((sampler.solve_remeshed(0, inward).q[0] - unmoved) / change, 1, 0.02);
    EXPECT_FALSE(sampler.mesh_motion().jacobians(-30. * inward)) << "that is beyond the rim";
  }

  TEST(EdgeSampler, ShapeDerivativesMatchDifferencesOnTheMovedMesh)
  {
    for (const Words &setting :
         {Words{}, axial + Words{"Waves/Angles=50"},
          Words{"Geometry/Obstacle condition=sound-soft", "Objective/Goal=shield",
                "Objective/Target centre=2.5, 0", "Objective/Target radius=0.4"}})
    {
      Fixture fixture(setting);
      const Footprint footprint(fixture.grid->coarse(), 2.5);
      const ResourcePlanner planner(fixture.parameters, fixture.ranks.world);
      AsBuilt built(*fixture.model, planner,
                    Layout(footprint, {{{0.3, 1.2}, {0.9, 1.1}, {0.7, 1.6}}}, 0.3),
                    fitted_resolution(footprint, fixture.parameters.geometry,
                                      {fixture.parameters.discretization, 2.5}, 2),
                    fixture.model->physics);
      // Hanging nodes pass their loads on to others.
      std::vector<Mark> marks(built.grid().cells().size(), Mark::keep);
      for (std::size_t c = 0; c < marks.size(); c += 5)
        marks[c] = Mark::refine;
      built.adapt(marks);
      EdgeSampler sampler(*fixture.model, *fixture.grid, built);
      const PointValues corners(fixture.model->space(), fixture.grid->lattice(2, true),
                                built.layout.corners());

      const Matrix direction = fixture.model->noise()->samples(Stream::probes, {0, 1});
      const auto derivatives = sampler.derivatives(0, 0);
      const double slope = -derivatives->gradient().cwiseProduct(direction).sum();
      const double curvature = derivatives->apply_hessian(direction).cwiseProduct(direction).sum();
      constexpr double h = 0.003;
      const auto q_at = [&](const double step)
      {
        return sampler
          .solve_moved(
            0, sampler.mesh_motion()
                 .jacobians(step * column(built.layout.corner_shifts(corners.of_noise(direction))))
                 .value())
          .q[0];
      };
      EXPECT_NEAR((q_at(h) - q_at(-h)) / (2 * h) / slope, 1, 1e-4);
      EXPECT_NEAR((q_at(h) - 2 * q_at(0) + q_at(-h)) / (h * h) / curvature, 1, 1e-3);
    }
  }
} // namespace cloak::test
