#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/fem/cycle_spaces.h>
#include <cloak/solvers/iterative_solver.h>

#include <support/fixture.h>
#include <support/program.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    const Words iterating{"Solver/Method=block iterative"};

    /// Returns the factorizations and the steps that an action takes.
    template <typename Action>
    std::pair<double, double> work_of(const Action &action)
    {
      const Profile before = profile();
      action();
      return {profile().factorizations - before.factorizations,
              profile().krylov_steps - before.krylov_steps};
    }
  } // namespace

  class IterativeGradient : public testing::TestWithParam<std::pair<const char *, Words>>
  {
  };

  TEST_P(IterativeGradient, IsThatOfTheDirectSolverOnAMeshWithHangingNodes)
  {
    const Words settings =
      Words{"Objective/Eigenvalues=2", "Objective/Oversampling=1", "Solver/Sample iterations=0"} +
      GetParam().second;
    Fixture direct(settings, true);
    Fixture iterative(settings + iterating, true);
    ASSERT_TRUE(iterative.model->space().is_matrix_free());
    const Evaluation expected = direct.objective().evaluate(direct.wavy_design());
    const Evaluation found = iterative.objective().evaluate(direct.wavy_design());
    EXPECT_NEAR(found.value / expected.value, 1, 1e-6);
    EXPECT_LT(distance(as_column(found.gradient), as_column(expected.gradient)), 1e-6);
  }

  INSTANTIATE_TEST_SUITE_P(
    Each, IterativeGradient,
    testing::ValuesIn(std::vector<std::pair<const char *, Words>>{
      {"Box", {"Discretization/Domain=box"}},
      {"Tight", {"Discretization/Domain=tight"}},
      {"Linear", {"Discretization/Degree=1"}},
      {"Quintic",
       {"Discretization/Degree=5", "Discretization/Cells per wavelength=2",
        "Discretization/Cloak cells per wavelength=3"}},
      {"Density",
       {"Design/Material=table",
        "Design/Material table=" + source_path("materials/rod-lattice.csv")}},
      {"Loss", {"Design/Attenuation=0.05"}},
      {"Impedance", {"Geometry/Obstacle condition=impedance", "Geometry/Obstacle impedance=2, 1"}},
      {"SoundSoft", {"Geometry/Obstacle condition=sound-soft"}},
      {"Fluid",
       {"Geometry/Obstacle condition=fluid", "Geometry/Obstacle sound speed=0.8",
        "Geometry/Obstacle density=4"}},
      {"ObliqueHarmonics", axial + Words{"Waves/Angles=40", "Objective/Approximation=linear"}},
      {"Samples", {"Objective/Approximation=sample average"}},
      {"LowRank", {"Solver/Low-rank tolerance=1e-6"}}}),
    [](const auto &instance) { return instance.param.first; });

  TEST(IterativeSolver, KeepsItsFactorsAndItsLastSolutionForASmallStepButNotForALargeOne)
  {
    Fixture disk(iterating + Words{"Objective/Approximation=deterministic"});
    const Vector design = 3. * disk.wavy_design();
    const auto evaluate = [&](const double factor)
    { return work_of([&] { disk.objective().evaluate(factor * design); }); };
    const auto [factorizations, steps] = evaluate(1);
    EXPECT_EQ(factorizations, 1);
    const auto [further_factorizations, further_steps] = evaluate(1.0001);
    EXPECT_EQ(further_factorizations, 0);
    EXPECT_LT(further_steps, 0.75 * steps);
    EXPECT_EQ(evaluate(-1).first, 1);
  }

  TEST(IterativeSolver, EachColumnMeetsTheToleranceWhateverItsSizeOrItsGuess)
  {
    Fixture disk(iterating + Words{"Solver/Tolerance=1e-7"}, true);
    WaveSystem &system = disk.model->waves().frequencies[0].harmonics[0].system;
    const Unknowns &unknowns = *system.whole_unknowns;
    for (const unsigned int seed : {1, 2})
    {
      // The second load starts from the first one's solution, which has nothing to do with it.
      MultiVector load = random_matrix(system.rows(), 11, seed).cast<Complex>();
      for (int j = 0; j < load.columns(); ++j)
        load.col(j) *= j % 4 == static_cast<int>(seed) ? 0 : std::pow(1e3, j - 5);
      unknowns.restrict_load(load);
      const Vector residuals = unknowns.norms(
        unknowns.residual(system.assemble(), load, system.solve(load, WaveSystem::forward)));
      const Vector norms = unknowns.norms(load);
      for (int j = 0; j < load.columns(); ++j)
        EXPECT_LE(residuals[j], 1e-7 * norms[j]) << j;
    }
  }

  TEST(IterativeSolver, GoesOnToAHigherCoarseDegreeWhereItStallsOrSaysWhyItCannot)
  {
    // Told of a far longer wave, the solver starts with a degree that cannot carry this one.
    Fixture disk(iterating + Words{"Waves/Frequencies=2", "Discretization/Degree=6",
                                   "Discretization/Cells per wavelength=1",
                                   "Discretization/Cloak cells per wavelength=1",
                                   "Discretization/Domain=box", "Geometry/Half width=6",
                                   "Objective/Approximation=deterministic"});
    WaveSystem &system = disk.model->waves().frequencies[0].harmonics[0].system;
    MultiVector load = random_matrix(system.rows(), 1, 1).cast<Complex>();
    const auto solve = [&](const int highest_coarse_degree, const int iterations)
    {
      SolverSettings settings;
      settings.iterations = iterations;
      const auto solver =
        make_iterative_solver(settings, system.whole_unknowns,
                              make_cycle_spaces(system.discretization, system.whole_unknowns,
                                                system.wavenumber / 10, highest_coarse_degree),
                              2);
      solver->factorize(system.assemble());
      return solver->solve(load);
    };
    MultiVector field;
    EXPECT_GT(work_of([&] { field = solve(6, 1000); }).first, 2);
    EXPECT_LT(distance(field, system.solve(load)), 1e-5);
    try
    {
      solve(3, 100);
      FAIL() << "An unconverged field was returned.";
    }
    catch (const RunError &error)
    {
      EXPECT_NE(std::string(error.what()).find("the memory allows no higher degree"),
                std::string::npos)
        << error.what();
    }
  }
} // namespace cloak::test
