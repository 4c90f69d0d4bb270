// A figure that the first mesh gets wrong is refined or warned of, and a hard problem still ends
// well.
#include <support/program.h>
#include <support/series.h>

#include <cloak/base/errors.h>

#include <gtest/gtest.h>

#include <iomanip>

namespace cloak::test
{
  namespace
  {
    /// A square box with walls of 0.1 and a slit of 0.02 in one of them. It rings near the
    /// frequency 0.055.
    Words slit_box(const Scratch &folder)
    {
      return {"Task=scatter", "Geometry/Shape=outline", "Waves/Frequencies=0.0545",
              "Geometry/Outline files=" +
                folder.write("box.dat",
                             "-0.6 0.01\n-0.6 0.6\n0.6 0.6\n0.6 -0.6\n-0.6 -0.6\n-0.6 -0.01\n-0.5 "
                             "-0.01\n-0.5 -0.5\n0.5 -0.5\n0.5 0.5\n-0.5 0.5\n-0.5 0.01\n")};
    }
  } // namespace

  TEST(SelfCheck, AResonatorIsRefinedOrElseWarnedOf)
  {
    const Scratch folder;
    const Words box = slit_box(folder);
    const double converged = solve(box + Words{"Adaptivity/Cycles=9"})["/waves/0/cross_section"];
    const Summary unrefined = solve(box + Words{"Adaptivity/Cycles=0"});
    EXPECT_GT(std::abs(unrefined["/waves/0/cross_section"] / converged - 1), 0.03);
    EXPECT_TRUE(unrefined.warns_of("discretization error is not small"));

    const Summary refined = solve_in(folder / "first", box);
    EXPECT_NEAR(refined["/waves/0/cross_section"] / converged, 1, 0.01);
    EXPECT_EQ(refined.text("/warnings"), "[]");
    EXPECT_NEAR(solve({folder / "first/parameters.prm"}, 2)["/waves/0/cross_section"] /
                  refined["/waves/0/cross_section"],
                1, 1e-6);
  }

  TEST(SelfCheck, ASweepIsCheckedAtItsResonance)
  {
    const Scratch folder;
    const Words sweep{"Waves/Frequencies=0.1", "Sweep/Frequencies=0.0445:0.005:0.0995"};
    EXPECT_TRUE(solve(slit_box(folder) + sweep).warns_of("sweep's discretization error"));
    const Summary disk = solve(sweep + Words{"Task=scatter"});
    EXPECT_EQ(disk.text("/warnings"), "[]");
    EXPECT_NE(disk.text("/discretization_errors").find("the sweep's frequency"), std::string::npos);
  }

  TEST(SelfCheck, TheEstimateOfEachFigureIsNearItsError)
  {
    const Words lossy = tiny_problem() + Words{"Task=evaluate",
                                               "Adaptivity/Estimate error=true",
                                               "Design/Expression=0.3",
                                               "Design/Attenuation=0.05",
                                               "Objective/Eigenvalues=30",
                                               "Discretization/Degree=1",
                                               "Discretization/Cells per wavelength=12",
                                               "Discretization/Cloak cells per wavelength=12"};
    const Summary coarse = solve(lossy, 2);
    const Summary fine = solve(lossy + Words{"Discretization/Degree=3"});
    const std::map<std::string, std::string> fields{{"Q", "Q"},
                                                    {"cross-section", "cross_section"},
                                                    {"absorption", "absorption_cross_section"},
                                                    {"mean", "mean"},
                                                    {"variance", "variance"}};
    ASSERT_EQ(coarse.size("/discretization_errors"), 5);
    for (int i = 0; i < 5; ++i)
    {
      const std::string entry = text("/discretization_errors/", i);
      const std::string figure = coarse.text(entry + "/figure");
      const std::string field = "/waves/0/" + fields.at(figure);
      EXPECT_NEAR(coarse[entry + "/value"] / coarse[field], 1, 1e-9) << figure;
      EXPECT_NEAR((coarse[entry + "/at_higher_degree"] - coarse[field]) /
                    (fine[field] - coarse[field]),
                  1, 0.15)
        << figure;
    }
    EXPECT_TRUE(solve(lossy + Words{"Discretization/Cells per wavelength=7",
                                    "Discretization/Cloak cells per wavelength=7"})
                  .warns_of("discretization error is not small"));
    EXPECT_FALSE(fine.warns_of("discretization error"));
  }

  TEST(SelfCheck, WarningsGiveHertzOnlyInANamedMedium)
  {
    const Words coarse{"Task=scatter",
                       "Geometry/Length unit=cm",
                       "Waves/Frequencies=20000",
                       "Sweep/Frequencies=25000",
                       "Discretization/Degree=1",
                       "Discretization/Cells per wavelength=5",
                       "Adaptivity/Cycles=0"};
    const Summary named = solve(coarse + Words{"Waves/Medium=air"});
    EXPECT_TRUE(named.warns_of("for frequency 20000 Hz, angle"));
    EXPECT_TRUE(named.warns_of("for the sweep's frequency 25000 Hz"));
    const Summary unnamed = solve(coarse + Words{"Waves/Sound speed=34300"});
    EXPECT_TRUE(unnamed.warns_of("for frequency 20000, angle"));
    EXPECT_FALSE(unnamed.warns_of("Hz"));
  }

  TEST(SelfCheck, InThreeDimensionsItsIterationFindsMostOfWhatFactorsWould)
  {
    const Words ball = tiny_problem(3) + Words{"Task=evaluate",
                                               "Objective/Approximation=deterministic",
                                               "Design/Expression=0.2",
                                               "Discretization/Domain=box",
                                               "Geometry/Obstacle condition=sound-soft",
                                               "Discretization/Cells per wavelength=2",
                                               "Discretization/Cloak cells per wavelength=3"};
    const double richer = solve(ball + Words{"Discretization/Degree=3"})["/waves/0/Q"];
    const Words checked = ball + Words{"Discretization/Degree=2", "Adaptivity/Estimate error=true"};
    const Summary alone = solve(checked);
    // The iteration keeps the lower degree in the PML, whose error on so few cells is the rest.
    const double error = richer - alone["/waves/0/Q"];
    EXPECT_NEAR(alone["/cycles/0/Q_at_higher_degree"], richer, std::abs(error) / 3);
    EXPECT_NEAR(
      solve(checked + Words{"Solver/Ranks per group=2"}, 2)["/cycles/0/Q_at_higher_degree"],
      alone["/cycles/0/Q_at_higher_degree"], 1e-3 * std::abs(error));
  }

  TEST(SelfCheck, ASpringyWallResolvesItsSurfaceWave)
  {
    const Scratch folder;
    const Words lined{"Task=evaluate",
                      "Objective/Approximation=deterministic",
                      "Geometry/Shape=outline",
                      "Geometry/Half width=2",
                      "Geometry/Outline files=" +
                        folder.write("wedge.dat", "-0.7 -0.5\n0.8 -0.4\n0 0.7\n"),
                      "Geometry/Obstacle condition=impedance",
                      "Geometry/Obstacle impedance=0.003, 0.08",
                      "Waves/Frequencies=0.3"};
    const Summary fine = solve(
      lined + Words{"Discretization/Degree=4", "Discretization/Cloak cells per wavelength=80"});
    EXPECT_NEAR(solve(lined)["/waves/0/absorption_cross_section"] /
                  fine["/waves/0/absorption_cross_section"],
                1, 0.03);
  }

  TEST(SelfCheck, ASourceMayStandCloseToABareBody)
  {
    CoatedBall disk;
    disk.cloak_radius = 1.01;
    disk.frequency = 0.5;
    disk.source_distance = 1.15;
    const Words near{"Task=scatter", "Waves/Frequencies=0.5", "Waves/Point sources=-1.15, 0"};
    EXPECT_NEAR(solve(near)["/waves/0/cross_section"] / Series(disk).cross_section(), 1, 0.002);
    expect_refusal(near + Words{"Waves/Point sources=-0.9, 0"}, {"lies in the body"});
  }

  TEST(SelfCheck, ABubbleIsSolvedAtItsResonance)
  {
    // There only radiation damps it, and its cross-section is the wavelength squared over pi.
    CoatedBall bubble;
    bubble.dimension = 3;
    bubble.cloak_radius = 1.1;
    bubble.fluid = {0.001, 0.25};
    bubble.frequency = 0.25 * std::sqrt(3 * 0.001) / (2 * pi);
    const Summary summary =
      solve(axial + Words{"Task=scatter", "Geometry/Obstacle condition=fluid",
                          "Geometry/Obstacle density=0.001", "Geometry/Obstacle sound speed=0.25",
                          text("Waves/Frequencies=", std::setprecision(17), bubble.frequency),
                          "Waves/Angles=90"});
    EXPECT_NEAR(summary["/waves/0/cross_section"] / Series(bubble).cross_section(), 1, 0.005);
    EXPECT_NEAR(summary["/waves/0/cross_section"] * pi * std::pow(bubble.frequency, 2), 1, 0.02);
  }
} // namespace cloak::test
