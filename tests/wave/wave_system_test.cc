#include <cloak/wave/sample_solver.h>

#include <support/fixture.h>
#include <support/program.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  TEST(WaveSystem, CondensingChangesNoResult)
  {
    for (const Words &settings :
         {Words(), Words{"Geometry/Obstacle condition=sound-soft", "Objective/Goal=shield",
                         "Objective/Target centre=2.2, 2.2"}})
    {
      Fixture disk(settings, true);
      const Discretization &space = disk.model->space();
      const auto solve = [&](const bool condense)
      {
        const Exterior exterior(
          space, disk.model->physics, 0.4, disk.parameters.waves.sources,
          std::make_shared<SparseMatrix>(disk.model->physics.goal->assemble(space)));
        WaveSystem system(exterior, 0, {{}, condense, 16});
        system.set_material(disk.objective().map.field(disk.wavy_design()));
        ForwardSolution solution = ForwardProblem(system, disk.parameters.waves.sources).solve();
        solution.scattered = system.extend(solution.scattered);
        return solution;
      };
      const ForwardSolution whole = solve(false);
      const ForwardSolution condensed = solve(true);
      EXPECT_LT(distance(condensed.scattered, whole.scattered), 1e-10);
      EXPECT_NEAR(condensed.observed.q[0], whole.observed.q[0], 1e-10 * whole.observed.q[0]);
      EXPECT_NEAR(condensed.cross_section[0], whole.cross_section[0],
                  1e-10 * whole.cross_section[0]);
    }
  }

  TEST(WaveSystem, AHostThatResonatesByItselfIsNotCondensed)
  {
    Fixture disk({}, true);
    const Discretization &space = disk.model->space();
    const Exterior exterior(
      space, disk.model->physics, 0.4, disk.parameters.waves.sources,
      std::make_shared<SparseMatrix>(disk.model->physics.goal->assemble(space)));
    const WaveSystem usual(exterior, 0, {{}, true, 16});
    ASSERT_TRUE(usual.is_condensed());

    // One node beside the cloak is cut off from the other eliminated ones, and tuned to resonance.
    SparseMatrix &matrix = exterior.bare->plain;
    const SparsityPattern &pattern = *matrix.pattern;
    const auto neighbours = [&](const int row)
    {
      return std::vector<int>(pattern.columns.data() + pattern.starts[row],
                              pattern.columns.data() + pattern.starts[row + 1]);
    };
    const auto is_kept = [&](const int row) { return usual.kept_row(row) >= 0; };
    int node = 0;
    for (std::vector<int> near = neighbours(0);
         is_kept(node) || std::none_of(near.begin(), near.end(), is_kept);)
      near = neighbours(++node);
    for (const int other : neighbours(node))
      if (!is_kept(other))
        matrix.real[pattern.position(node, other)] = matrix.real[pattern.position(other, node)] =
          other == node ? 1e-10 : 0;

    std::vector<double> q;
    for (const bool condense : {false, true})
    {
      WaveSystem system(exterior, 0, {{}, condense, 16});
      EXPECT_FALSE(system.is_condensed());
      q.push_back(ForwardProblem(system, disk.parameters.waves.sources).solve().observed.q[0]);
    }
    EXPECT_NEAR(q[1], q[0], 1e-10 * q[0]);
  }

  TEST(WaveSystem, ASpaceWithoutAMatrixHasTheSameOperator)
  {
    const Parameters parameters = parameters_from(
      {"Dimension=3", "Geometry/Cloak radius=1.6", "Geometry/Half width=3",
       "Geometry/Obstacle condition=impedance", "Geometry/Obstacle impedance=2, 1",
       "Discretization/Domain=tight", "Discretization/Degree=4",
       "Discretization/Cells per wavelength=3", "Discretization/Cloak cells per wavelength=6",
       "Waves/Frequencies=0.3", "Design/Material=table",
       "Design/Material table=" + source_path("materials/rod-lattice.csv")});
    Grid<3> grid(make_geometry(parameters.geometry,
                               {parameters.discretization, parameters.shortest_wavelength()})
                   ->make_mesh(),
                 Communicator());
    std::vector<Mark> marks(grid.cells().size(), Mark::keep);
    for (int c = 0; c < count(marks); c += 17)
      marks[c] = Mark::refine;
    grid.adapt(
      marks,
      Matrix(static_cast<int>(grid.count_cells().cloak) * grid.coarse().subcells_per_cell(), 1));
    const Physics physics(parameters.geometry, parameters.medium, parameters.design.material.law,
                          parameters.goal);

    std::array<MultiVector, 2> products;
    std::array<MultiVector, 2> diagonals;
    for (const int without : {0, 1})
    {
      SpaceOptions options = physics.space_options({});
      options.matrix_free = without == 1;
      const auto space = discretize(grid, 2, options);
      ASSERT_EQ(space->subdivisions(), 2);
      const Exterior exterior(*space, physics, 0.3, parameters.waves.sources,
                              std::make_shared<SparseMatrix>(physics.goal->assemble(*space)));
      WaveSystem system(exterior, 0, {});
      system.set_material(0.2 + 0.05 * column(random_matrix(count(space->weights()), 1, 1)));
      MultiVector fields = Complex(1, 2) * random_matrix(system.rows(), 3, 2).cast<Complex>();
      space->layout()->distribute(fields);
      const SparseMatrix matrix = system.assemble();
      space->layout()->collect(products[without] = matrix * fields);
      diagonals[without] = matrix.diagonal();
    }
    EXPECT_LT(distance(products[1], products[0]), 1e-12);
    // The diagonal is exact but for the parents of hanging nodes.
    EXPECT_GT(((diagonals[1] - diagonals[0]).array().abs() < 1e-10).count(),
              diagonals[0].rows() / 2);
    EXPECT_LT(distance(diagonals[1], diagonals[0]), 0.3);
  }

  TEST(SampleSolver, MatchesASolveInEachSampledMaterial)
  {
    // Two steps are too few, so those samples fall back on factorizations.
    for (const char *steps : {"Solver/Sample iterations=40", "Solver/Sample iterations=2"})
    {
      Fixture disk(
        {"Uncertainty/Standard deviation=0.05", "Uncertainty/Correlation length=1", steps}, true);
      WaveSet &waves = disk.model->waves();
      Frequency &frequency = waves.frequencies[0];
      const Vector m = disk.objective().map.field(disk.wavy_design());
      const Matrix samples = disk.model->noise()->samples(Stream::validation, {0, 5});
      waves.set_material(m);
      Frequency::FactorizedSamples factorized;
      const Vector q = frequency
                         .solve_samples(disk.model->noise()->basis(), samples, 0,
                                        SampleOutput::nothing, factorized)
                         .q;
      for (int j = 0; j < samples.columns(); ++j)
      {
        waves.set_material(m - column(disk.model->space().noise().basis.at_points(samples), j));
        EXPECT_NEAR(q[j], frequency.q()[0], 5e-5 * q[j]);
      }
    }
  }

  TEST(SampleSolver, OneFactorizationOfASampleServesAllSources)
  {
    Fixture disk({"Objective/Approximation=sample average", "Solver/Sample iterations=0",
                  "Waves/Angles=0, 50, 100"});
    const double before = profile().factorizations;
    const Evaluation direct = disk.objective().evaluate(disk.wavy_design());
    EXPECT_EQ(profile().factorizations - before, 1 + disk.parameters.objective.samples);
    Fixture iterated({"Objective/Approximation=sample average", "Solver/Sample tolerance=1e-10",
                      "Waves/Angles=0, 50, 100"});
    EXPECT_LT(distance(as_column(direct.gradient),
                       as_column(iterated.objective().evaluate(disk.wavy_design()).gradient)),
              1e-8);
  }

  TEST(CloakBasis, IntegrationIsTheTransposeOfInterpolation)
  {
    const Fixture disk({"Discretization/Degree=3"}, true);
    const Discretization &space = disk.model->space();
    for (const CloakBasis *basis :
         {&space.wave_basis(), &space.noise().basis, &space.design_basis()})
      for (const int width : {1, 3, 43})
      {
        const Matrix field = random_matrix(basis->n_rows, width, width);
        const Matrix density = random_matrix(count(space.weights()), width, 7);
        EXPECT_NEAR(total(space.weights() * column(basis->at_points(field), width - 1) *
                          column(density, width - 1)),
                    total(column(basis->integrate(density, space.weights()), width - 1) *
                          column(field, width - 1)),
                    1e-12);
      }
  }
} // namespace cloak::test
