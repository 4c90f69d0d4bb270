// Media by name, and the loss in their boundary layers.
#include <cloak/base/errors.h>
#include <cloak/material/named_medium.h>

#include <support/bessel.h>
#include <support/program.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    const Words in_air{"Geometry/Length unit=mm", "Waves/Medium=air", "Waves/Frequencies=3000",
                       "Adaptivity/Estimate error=false"};

    /// A rigid disk or ball in air at 20 °C and 3 kHz, by its series. Lengths are in millimetres.
    struct LossyBall
    {
      LossyBall(const int dimension, const double radius, const double plate_distance = HUGE_VAL)
      {
        const double omega = 2 * pi * 3000;
        const double viscous = 1000 * std::sqrt(2 * 1.8206e-5 / (1.1993 * omega));
        const double thermal = 0.4011 * viscous / std::sqrt(0.721);
        const Complex a = 1. - Complex(1, 1) * viscous / plate_distance;
        const double plain = omega / 343986;
        k = plain * std::sqrt((1. + Complex(1, 1) * thermal / plate_distance) / a);
        const Complex z = k * radius;
        const auto j = [&](const int n)
        { return dimension == 2 ? bessel_by_integral(n, z) : std::sph_bessel(n, z.real()); };
        const auto h = [&](const int n)
        {
          return dimension == 2
                   ? hankel_by_integral(n, z)
                   : Complex(std::sph_bessel(n, z.real()), std::sph_neumann(n, z.real()));
        };
        for (int n = 0; n < z.real() + 6; ++n)
        {
          const Complex wall =
            Complex(0.5, 0.5) *
            (viscous * n * (n + dimension - 2) / (radius * radius) + thermal * plain * plain) / a;
          const Complex shift = n / radius + wall;
          const Complex c = -(shift * j(n) - k * j(n + 1)) / (shift * h(n) - k * h(n + 1));
          const double weight = dimension == 2 ? 4 * std::min(2, n + 1) / std::abs(k)
                                               : 4 * pi * (2 * n + 1) / std::norm(k);
          scattering += weight * std::norm(c);
          absorption -= weight * (c.real() + std::norm(c));
        }
      }

      Complex k;
      double scattering = 0;
      /// This holds only without plates.
      double absorption = 0;
    };

    Words ball_of(const double radius)
    {
      return in_air + Words{"Task=scatter", text("Geometry/Obstacle radius=", radius)};
    }

    /// Three rods around a post, as solid parts.
    const Words lossy_rods =
      in_air + Words{"Task=evaluate",
                     "Design/Material=solid parts",
                     "Geometry/Obstacle radius=20",
                     "Geometry/Cloak radius=100",
                     "Geometry/Half width=150",
                     "Objective/Approximation=deterministic",
                     text("Design/Expression=max(max(12 - sqrt((x + 60)^2 + (y - 20)^2), ",
                          "10 - sqrt(x^2 + (y - 60)^2)), 15 - sqrt((x - 50)^2 + (y + 40)^2))")};

    double budget_row(const Scratch &output, const int row)
    {
      return read_csv(output / "budget.csv")["mean_increase"].at(row);
    }
  } // namespace

  TEST(NamedMedia, HaveTheTabulatedProperties)
  {
    const auto expect = [](const char *name, const double celsius, const double speed,
                           const double density, const double viscosity)
    {
      const FluidState state = named_medium(name).at(celsius);
      EXPECT_NEAR(state.sound_speed / speed, 1, 2e-3) << name;
      EXPECT_NEAR(state.density / density, 1, 5e-3) << name;
      EXPECT_NEAR(state.viscosity / viscosity, 1, 0.015) << name;
    };
    expect("air", 20, 343.99, 1.1993, 1.82e-5);
    expect("air", 0, 331.6, 1.291, 1.72e-5);
    expect("water", 20, 1482.3, 998.2, 1.002e-3);
    expect("water", 4, 1421.6, 1000, 1.567e-3);
    expect("sea water", 10, 1489.8, 1027, 1.397e-3);
  }

  TEST(NamedMedia, SetTheHostInTheRunsUnit)
  {
    const Words water{"Task=scatter",
                      "Geometry/Length unit=cm",
                      "Geometry/Obstacle radius=1",
                      "Waves/Frequencies=30000",
                      "Geometry/Obstacle condition=impedance",
                      "Geometry/Obstacle impedance=2e8, 0",
                      "Adaptivity/Estimate error=false"};
    const Scratch output;
    const double named =
      solve_in(output / "a", water + Words{"Waves/Medium=water",
                                           "Waves/Temperature=4"})["/waves/0/cross_section"];
    EXPECT_NEAR(solve(water + Words{"Waves/Sound speed=142163",
                                    "Waves/Density=999.975"})["/waves/0/cross_section"] /
                  named,
                1, 1e-4);
    EXPECT_EQ(solve({output / "a/parameters.prm"})["/waves/0/cross_section"], named);
  }

  TEST(NamedMedia, RefuseWhatTheyCannotMean)
  {
    expect_refusal({"Waves/Medium=air"}, {"Waves/Medium", "Length unit"});
    expect_refusal({"Waves/Temperature=30"}, {"Waves/Temperature", "needs Waves/Medium"});
    expect_refusal(ball_of(40) + Words{"Waves/Temperature=293"}, {"Waves/Temperature", "Celsius"});
    expect_refusal(ball_of(40) + Words{"Waves/Sound speed=343"}, {"Waves/Sound speed", "343986"});
    expect_refusal(ball_of(40) + Words{"Waves/Plate distance=0.04"},
                   {"Waves/Plate distance", "viscous layer"});
    expect_refusal(ball_of(40) + axial + Words{"Waves/Plate distance=40"},
                   {"Waves/Plate distance", "2D"});
  }

  TEST(WallLoss, ACylinderAndASphereMatchTheirSeries)
  {
    for (const auto &[radius, more] : {std::pair(1., Words{}),
                                       {40, {}},
                                       {4, axial},
                                       {40, axial + Words{"Waves/Angles=50"}},
                                       {15, {"Dimension=3"}}})
    {
      const LossyBall series(more.empty() ? 2 : 3, radius);
      const Summary summary = solve(ball_of(radius) + more);
      EXPECT_NEAR(summary["/waves/0/cross_section"] / series.scattering, 1, 0.005) << radius;
      EXPECT_NEAR(summary["/waves/0/absorption_cross_section"] / series.absorption, 1, 0.02)
        << radius;
    }
  }

  TEST(WallLoss, PlatesDampTheWaveAndItsScattering)
  {
    const LossyBall series(2, 40, 2);
    for (const char *domain : {"Discretization/Domain=box", "Discretization/Domain=tight"})
    {
      const Scratch output;
      const Summary summary =
        solve_in(output / "a",
                 ball_of(40) + Words{domain, "Waves/Plate distance=2", "Receivers/Points=1000, 0"});
      EXPECT_NEAR(summary["/waves/0/cross_section"] / series.scattering, 1, 0.005);
      EXPECT_NEAR(read_csv(output / "a/receivers.csv")["free_level_db"].at(0),
                  -20 / std::log(10) * 1000 * series.k.imag(), 1e-3);
    }
  }

  TEST(WallLoss, RodsTakeFromTheWaveWhatItsShadowLacks)
  {
    const Scratch output;
    const Summary summary = solve_in(output / "", lossy_rods + Words{"Waves/Temperature=20"});
    auto far = read_csv(output / "farfield.csv");
    // This is the optical theorem.
    const Complex forward(far["real"].at(0), far["imaginary"].at(0));
    const double extinction =
      -std::sqrt(4 * 343986. / 3000) * (std::polar(1., pi / 4) * forward).real();
    const double absorption = summary["/waves/0/absorption_cross_section"];
    EXPECT_GT(absorption, 0.5);
    EXPECT_NEAR(summary["/waves/0/extinction_cross_section"], extinction, 0.1 * absorption);

    const Summary lossless = solve(lossy_rods + Words{"Waves/Wall loss=false"});
    EXPECT_EQ(lossless["/waves/0/absorption_cross_section"], 0);
    EXPECT_NEAR(budget_row(output, 0) / lossless["/waves/0/Q"], 1, 1e-9);
    EXPECT_NEAR((budget_row(output, 0) + budget_row(output, 1)) / summary["/waves/0/Q"], 1, 1e-9);
  }

  TEST(WallLoss, EntersTheDerivatives)
  {
    const Words noisy{"Objective/Approximation=quadratic", "Objective/Eigenvalues=6",
                      "Objective/Oversampling=2", "Uncertainty/Correlation length=100",
                      "Waves/Plate distance=3"};
    expect_exact_derivatives(lossy_rods + noisy + Words{"Uncertainty/Standard deviation=0.3"});
    expect_exact_derivatives(in_air + noisy +
                             Words{"Geometry/Obstacle radius=20", "Geometry/Cloak radius=60",
                                   "Geometry/Half width=100", "Uncertainty/Standard deviation=0.02",
                                   "Design/Expression=0.001 * x"});
  }

  TEST(WallLoss, AGapOfAFewLayersGetsAWarning)
  {
    const Scratch input;
    const auto with_gap = [&](const double gap)
    {
      const std::string file = input.write(
        "blocks.csv", text("part,loop,x,y\n0,0,40,-20\n0,0,60,-20\n0,0,60,0\n0,0,40,0\n1,0,40,",
                           gap, "\n1,0,60,", gap, "\n1,0,60,20\n1,0,40,20\n"));
      return solve(lossy_rods + Words{"Design/Expression=0", "Design/File=" + file});
    };
    EXPECT_TRUE(with_gap(0.12).warns_of("viscous layer"));
    EXPECT_FALSE(with_gap(0.5).warns_of("viscous layer"));
  }
} // namespace cloak::test
