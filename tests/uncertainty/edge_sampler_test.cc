#include <cloak/design/part_scales.h>
#include <cloak/driver/edge_sampler.h>

#include <support/fixture.h>
#include <support/series.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  TEST(EdgeSampler, AMovedMeshAndANewOneGiveTheSeriesOfAThinnerRod)
  {
    Fixture fixture({"Geometry/Obstacle radius=0", "Discretization/Cells per wavelength=8"});
    const Footprint footprint(fixture.grid->coarse(), 2.5);
    const Resolution resolution = fitted_resolution(footprint, fixture.parameters, 2);
    const ResourcePlanner planner(fixture.parameters, fixture.ranks.world);
    AsBuilt built(*fixture.model, planner, Layout(footprint, {disk_polygon({}, 1, 64)}, 1),
                  resolution);
    EdgeSampler sampler(*fixture.model, *fixture.grid, built);

    const auto series = [](const double radius) {
      return Series({2, radius, 2, 3, 0.4, 0, 0, 0, false, {}}).q();
    };
    const double unmoved = built.waves().q()[0];
    const Vector inward(0.04, built.layout.corners().size());
    const double change = series(0.96) - series(1);
    const Matrix jacobians = sampler.mesh_motion().jacobians(inward).value();
    EXPECT_NEAR((sampler.solve_moved(0, jacobians).first[0] - unmoved) / change, 1, 0.02);
    EXPECT_NEAR((sampler.solve_remeshed(0, inward).first[0] - unmoved) / change, 1, 0.02);
    EXPECT_FALSE(sampler.mesh_motion().jacobians(-30. * inward)) << "that is beyond the rim";
  }
} // namespace cloak::test
