#include <cloak/base/dense_algebra.h>
#include <cloak/optimize/derivative_check.h>
#include <cloak/wave/error_estimator.h>
#include <cloak/wave/far_field.h>
#include <support/fixture.h>
#include <support/program.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    /// A fine lattice of rigid rods that fill the share m: a = (1 - m) / (1 + m), and b = 1 - m.
    class RodLattice : public MaterialLaw
    {
      Coefficients derivative(const int order, const Vector &m) const override
      {
        const Vector a = std::array{2., -2., 4., -12.}[order] * std::pow(1. + m, -1. - order) -
                         (order == 0 ? 1. : 0.);
        const Vector b = order == 0 ? Vector(1. - m) : Vector(order == 1 ? -1. : 0., m.size());
        return {a, {std::begin(b), std::end(b)}};
      }
    };

    GradedMaterial parse_rods(const ParameterValues &values, const MaterialHost & /*host*/)
    {
      GradedMaterial rods{std::make_shared<RodLattice>(), "a lattice of rods", std::pair(0., 0.7),
                          "the lattice"};
      read_bounds_in_range(values, rods);
      return rods;
    }

    const Words with_rods{"Design/Material=rods"};

    const Words standard{"Geometry/Cloak radius=3",
                         "Geometry/Half width=6",
                         "Waves/Frequencies=1",
                         "Discretization/Cells per wavelength=",
                         "Discretization/Cloak cells per wavelength=",
                         "Objective/Eigenvalues=50",
                         "Objective/Oversampling=10",
                         "Task=evaluate"};

    double mismatch(Model &model)
    {
      Harmonic &wave = model.waves().frequencies[0].harmonics[0];
      return route_mismatch(route_gap(wave.forward, wave.solution())[0],
                            wave.solution().cross_section[0], 0);
    }
  } // namespace

  class NewMaterial : public testing::Test
  {
    Registered<MaterialType> registered{material_types(), {"rods", nullptr, parse_rods}};
  };

  TEST_F(NewMaterial, ARodLatticeMeetsItsSeriesAndAConvergedComputation)
  {
    Fixture disk(standard + with_rods);
    const std::vector<Point> &centres = disk.model->space().cell_centres();
    Vector m(0.2, centres.size());
    GradedObjective &objective = disk.objective();
    disk.model->waves().set_material(objective.map.field(m));
    EXPECT_NEAR(disk.model->waves().frequencies[0].cross_section()[0] / 17.5336, 1, 0.01);

    for (int c = 0; c < count(m); ++c)
      m[c] += 0.1 * std::sin(2 * centres[c][0]) * std::cos(centres[c][1]);
    const WaveMoments wave = objective.assess(m).waves[0];
    const Vector eigenvalues = as_vector(wave.eigenvalues);
    const std::array measured{wave.q, wave.cross_section,
                              wave.variance - total(eigenvalues * eigenvalues) / 2, wave.mean,
                              wave.variance};
    const std::array converged{63.16, 17.49, 0.608, 63.06, 0.614};
    for (int i = 0; i < count(measured); ++i)
    {
      RecordProperty("value " + std::to_string(i), std::to_string(measured[i]));
      EXPECT_NEAR(measured[i] / converged[i], 1, 0.01) << i;
    }
    EXPECT_LT(mismatch(*disk.model), 0.003);
  }

  TEST_F(NewMaterial, ARodLatticePassesTheDerivativeChecksOfEveryApproximation)
  {
    for (const Words &settings :
         {Words{"Objective/Approximation=deterministic"},
          {"Objective/Approximation=linear"},
          {"Objective/Approximation=quadratic"},
          {"Objective/Approximation=sample average"},
          {"Objective/Approximation=control variate"},
          Words{"Objective/Approximation=sample average", "Solver/Sample iterations=0"},
          Words{"Geometry/Obstacle condition=sound-soft", "Waves/Point sources=-2.5, 2.5",
                "Objective/Goal=shield", "Objective/Target centre=2.2, 2.2"}})
    {
      Fixture disk(with_rods + settings + Words{"Task=check derivatives"}, true);
      Model &model = *disk.model;
      const Vector x = 0.2 + disk.wavy_design();
      auto checks =
        check_wave_derivatives(model.waves(), model.noise(), disk.map->material(x), 1, 1);
      checks.push_back(check_gradient("objective", disk.objective(), Numbering(), x, 1, 1));
      ASSERT_GE(checks.size(), 3);
      for (const DerivativeCheck &check : checks)
        EXPECT_LT(check.relative_error, 1e-5) << settings.back() << ": " << check.name;
    }
  }

  TEST_F(NewMaterial, TheGaussNewtonFactorAndTheErrorEstimateServeARodLattice)
  {
    Fixture empty(with_rods + Words{"Objective/Approximation=deterministic",
                                    "Objective/Penalty weight=0", "Geometry/Obstacle radius=0"});
    GradedObjective &objective = empty.objective();
    const Vector zero(0., empty.model->space().n_cloak_cells());
    objective.evaluate(zero);
    objective.accept();
    const Matrix u = objective.stiff_factor(zero, false);
    const Matrix direction = random_matrix(count(zero), 1, 2);
    EXPECT_LT(distance(product(u, transposed_product(u, direction)),
                       as_column(objective.apply_hessian(zero, column(direction)))),
              1e-2);

    const auto q_at = [](const Words &settings)
    {
      Fixture disk(with_rods + settings + Words{"Objective/Approximation=deterministic"});
      Model &model = *disk.model;
      const double q =
        disk.objective().assess(Vector(0.3, model.space().n_cloak_cells())).waves[0].q;
      const auto richer = model.discretize_on(*disk.grid, model.space().degree() + 1, model.physics,
                                              model.resources.solve);
      return std::pair(
        q, estimate_error(model.waves(), wave_figures(model.waves(), {}),
                          {*richer, model.physics, {}, Vector(0.3, richer->weights().size()), {}},
                          true)
             .difference);
    };
    const auto [coarse, estimate] = q_at({});
    EXPECT_NEAR(estimate / (q_at({"Discretization/Degree=4"}).first - coarse), 1, 0.2);
  }
} // namespace cloak::test
