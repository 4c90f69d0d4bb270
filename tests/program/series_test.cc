#include <cloak/base/numbers.h>
#include <support/program.h>
#include <support/series.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  struct Row
  {
    const char *name;
    CoatedBall ball;
    double q;
    double cross_section;
  };

  class SeriesTable : public testing::TestWithParam<Row>
  {
  };

  namespace
  {
    template <typename Value>
    CoatedBall with(Value CoatedBall::*member, const Value &value, CoatedBall ball = {})
    {
      ball.*member = value;
      return ball;
    }

    const CoatedBall small_disk{2, 1, 2, 3, 0.5, 20, 0.1, 0, false, {}};
    const CoatedBall small_ball{3, 1, 2, 2.5, 0.5, 0, 0, 0, false, {}};

    constexpr double readme_accuracy = 0.004;

    void expect_series(const CoatedBall &ball, const Words &settings, const double tolerance)
    {
      const Series series(ball);
      const Summary summary = solve(ball.settings() + settings);
      EXPECT_NEAR(summary["/waves/0/Q"] / series.q(), 1, tolerance);
      EXPECT_NEAR(summary["/waves/0/cross_section"] / series.cross_section(), 1, tolerance);
      EXPECT_EQ(summary.text("/warnings"), "[]");
    }

    /// From an independent summation, to check ours.
    const std::vector<Row> table_in_2d{
      {"Standard", {}, 11.893931, 3.432100},
      {"Oblique", with(&CoatedBall::degrees, 30.), 13.375328, 3.432100},
      {"Coated", with(&CoatedBall::tau, 0.1), 66.773699, 18.164514},
      {"Soft", with(&CoatedBall::sound_soft, true), 16.156799, 4.579961},
      {"Half", with(&CoatedBall::frequency, 0.5), 11.059758, 3.060810},
      {"TwoThirds", with(&CoatedBall::frequency, 2. / 3), 11.398036, 3.237258},
      {"FiveSixths", with(&CoatedBall::frequency, 5. / 6), 11.640238, 3.351631},
      {"Tenth", with(&CoatedBall::frequency, 0.1), 4.461906, 1.166094},
      {"Narrow", with(&CoatedBall::half_width, 5.), 8.182531, 3.432100}};
    const std::vector<Row> table_in_3d{
      {"Ball", small_ball, 3.390397, 3.335603},
      {"CoatedBall", with(&CoatedBall::tau, 0.1, small_ball), 13.471228, 14.345371}};
  } // namespace

  TEST_P(SeriesTable, IsMetAtTheDefaultResolution)
  {
    const Row &row = GetParam();
    const Series series(row.ball);
    EXPECT_NEAR(series.q() / row.q, 1, 1e-5);
    EXPECT_NEAR(series.cross_section() / row.cross_section, 1, 1e-5);
    expect_series(row.ball, {}, readme_accuracy);
  }

  INSTANTIATE_TEST_SUITE_P(Each, SeriesTable, testing::ValuesIn(table_in_2d),
                           [](const auto &instance) { return instance.param.name; });
  INSTANTIATE_TEST_SUITE_P(Large, SeriesTable, testing::ValuesIn(table_in_3d),
                           [](const auto &instance) { return instance.param.name; });

  TEST(Series, LossAndPointSources)
  {
    expect_series(with(&CoatedBall::attenuation, 0.08, small_disk), {}, 0.01);
    expect_series(with(&CoatedBall::source_distance, {2.6}, small_disk), {}, 0.01);
    expect_series(
      with(&CoatedBall::sound_soft, true, with(&CoatedBall::source_distance, {2.6}, small_disk)),
      {}, 0.01);
    expect_series(with(&CoatedBall::obstacle_radius, 0., small_disk), {}, 0.01);
  }

  TEST(Series, TheReadmeStatesTheAccuracyThatIsTested)
  {
    EXPECT_NE(contents(source_path("README.md"))
                .find("within " + exact_text(100 * readme_accuracy) + "% of the exact series"),
              std::string::npos);
  }

  TEST(Series, LowFrequenciesAloneAndBesideHighOnes)
  {
    for (const double frequency : {0.03, 1e-3, 1e-5})
      for (const bool soft : {false, true})
        expect_series(
          with(&CoatedBall::frequency, frequency, with(&CoatedBall::sound_soft, soft, small_disk)),
          {}, 0.01);
    expect_series(with(&CoatedBall::frequency, 1e-3, small_disk), {"Waves/Frequencies=0.001, 1"},
                  0.01);
  }

  TEST(Series, TheResolutionFollowsASlowMaterial)
  {
    const CoatedBall slow = with(&CoatedBall::tau, 1.1, small_disk);
    expect_series(slow, {}, 0.01);
    // That coat lies on a resonance, where 0.05% in the speed changes Q by a third. This one does
    // not.
    expect_series(with(&CoatedBall::tau, 1.05, small_disk), {"Discretization/Degree=2"}, 0.01);
    expect_series(with(&CoatedBall::tau, 1.7, small_disk), {}, 0.01);
    expect_series(slow, {"Design/Expression=0", "Uncertainty/Mean=-1.1"}, 0.01);
  }

  TEST(Series, ALossyBallNearAPointSource)
  {
    expect_series({3, 1, 1.5, 2, 0.25, 0, 0.1, 0.05, false, 4},
                  {"Discretization/Cloak cells per wavelength=8"}, 0.02);
  }

  TEST(Series, TheEnergyInATarget)
  {
    const Summary summary =
      solve(small_disk.settings() + Words{"Objective/Goal=shield", "Objective/Target centre=2.2, 2",
                                          "Objective/Target radius=0.6"});
    EXPECT_NEAR(summary["/waves/0/Q"] / Series(small_disk).energy_in({2.2, 2}, 0.6), 1, 0.01);
  }

  TEST(Series, UnitsDoNotMatter)
  {
    const Summary metres =
      solve(small_disk.settings() + Words{"Geometry/Obstacle radius=0.01",
                                          "Geometry/Cloak radius=0.02", "Geometry/Half width=0.03",
                                          "Waves/Sound speed=1500", "Waves/Frequencies=75000"});
    EXPECT_NEAR(metres["/waves/0/Q"] / solve(small_disk.settings())["/waves/0/Q"], 1e-4, 1e-10);
  }

  TEST(Series, QConvergesAtTheOrderOfTheElements)
  {
    // A functional converges at twice the degree, until the curved boundary or the PML limits it.
    const CoatedBall disk = with(&CoatedBall::half_width, 2.5, small_disk);
    const double exact = Series(disk).q();
    for (const auto &[degree, cells] : {std::pair("1", "8"), {"2", "4"}, {"3", "2"}})
    {
      const Summary refined = solve(
        disk.settings() + Words{"Task=refinement study", "Adaptivity/Strategy=uniform",
                                "Adaptivity/Cycles=2", "Discretization/PML reflection=1e-9",
                                std::string("Discretization/Degree=") + degree,
                                std::string("Discretization/Cells per wavelength=") + cells,
                                std::string("Discretization/Cloak cells per wavelength=") + cells});
      EXPECT_GT(
        std::log2(std::abs((refined["/cycles/1/Q"] - exact) / (refined["/cycles/2/Q"] - exact))),
        std::min(2 * refined["/degree"], 4.) - 0.3)
        << "degree " << degree;
    }
  }

  TEST(Series, TheFarFieldMatchesAndSatisfiesTheOpticalTheorem)
  {
    for (const CoatedBall &ball : {small_disk, with(&CoatedBall::sound_soft, true, small_disk),
                                   CoatedBall{3, 1, 1.5, 2, 0.25, 20, 0.1, 0, false, {}}})
    {
      const Scratch output;
      const Summary summary = solve_in(output.path, ball.settings());
      auto far = read_csv(output / "farfield.csv");
      const Series cloaked(ball);
      const Series uncoated(with(&CoatedBall::tau, 0., ball));
      for (int angle = 0; angle < 360; ++angle)
      {
        ASSERT_LT(
          std::abs(Complex(far["real"][angle], far["imaginary"][angle]) - cloaked.far_field(angle)),
          0.01 * std::abs(cloaked.far_field(20)));
        ASSERT_LT(std::abs(Complex(far["bare_real"][angle], far["bare_imaginary"][angle]) -
                           uncoated.far_field(angle)),
                  0.01 * std::abs(uncoated.far_field(20)));
      }
      const double k = 2 * pi * ball.frequency;
      const Complex forward(far["real"][20], far["imaginary"][20]);
      const double extinction = ball.dimension == 2
                                  ? -(std::polar(std::sqrt(8 * pi / k), pi / 4) * forward).real()
                                  : 4 * pi / k * forward.imag();
      EXPECT_NEAR(extinction / summary["/waves/0/cross_section"], 1, 0.01);
      EXPECT_NEAR(summary["/waves/0/target_strength_db"],
                  20 * std::log10(std::abs(cloaked.far_field(200))), 0.2);
    }
  }

  TEST(Series, ASweepResolvesFrequenciesAboveTheDesigns)
  {
    const Scratch output;
    solve_in(output.path,
             small_disk.settings() + Words{"Sweep/Frequencies=0.4:0.4:1.6", "Sweep/Angles=0, 33"},
             2);
    auto sweep = read_csv(output / "sweep.csv");
    EXPECT_NE(
      contents(output / "report.html").find("At angle 33 the cloak gains at least 10 dB at none"),
      std::string::npos);
    ASSERT_EQ(sweep["angle"], (std::vector<double>{0, 33, 0, 33, 0, 33, 0, 33}));
    for (int i = 0; i < 8; ++i)
    {
      const CoatedBall ball = with(&CoatedBall::frequency, sweep["frequency"][i], small_disk);
      EXPECT_NEAR(sweep["cross_section"][i] / Series(ball).cross_section(), 1, 0.01);
      EXPECT_NEAR(sweep["bare_cross_section"][i] /
                    Series(with(&CoatedBall::tau, 0., ball)).cross_section(),
                  1, 0.01);
    }
  }

  TEST(Series, ASweepOfAShieldGivesTheEnergyInItsTarget)
  {
    const Scratch output;
    solve_in(output.path, small_disk.settings() +
                            Words{"Objective/Goal=shield", "Objective/Target centre=2.2, 2",
                                  "Objective/Target radius=0.6", "Sweep/Frequencies=0.3, 0.6"});
    auto sweep = read_csv(output / "sweep.csv");
    for (int i = 0; i < 2; ++i)
    {
      const CoatedBall ball = with(&CoatedBall::frequency, sweep["frequency"].at(i), small_disk);
      const double energy = Series(ball).energy_in({2.2, 2}, 0.6);
      EXPECT_NEAR(sweep["Q"].at(i) / energy, 1, 0.01);
      EXPECT_NEAR(
        sweep["gain_db"].at(i),
        10 * std::log10(Series(with(&CoatedBall::tau, 0., ball)).energy_in({2.2, 2}, 0.6) / energy),
        0.05);
    }
  }

  TEST(Reference, TheMomentsOfAConvergedSpectralComputationAreMet)
  {
    const Summary summary = solve({"Task=evaluate", "Design/Expression=0.1 * sin(2 * x) * cos(y)"});
    EXPECT_NEAR(summary["/waves/0/Q"] / 13.110, 1, 0.01);
    EXPECT_NEAR((summary["/waves/0/mean"] - summary["/waves/0/Q"]) / 0.75, 1, 0.05);
    EXPECT_NEAR(summary["/waves/0/variance"] / 0.580, 1, 0.05);
    EXPECT_NEAR(summary["/waves/0/eigenvalues/0"] / 0.431, 1, 0.02);
  }
} // namespace cloak::test
