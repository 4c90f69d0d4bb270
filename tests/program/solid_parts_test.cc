#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/formats/parts_file.h>
#include <cloak/geometry/polygons.h>

#include <support/block_mesh.h>
#include <support/program.h>
#include <support/read_back.h>
#include <support/series.h>

#include <gtest/gtest.h>

#include <csignal>

namespace cloak::test
{
  namespace
  {
    const Words parts_problem{
      "Design/Material=solid parts",     "Geometry/Obstacle radius=0.3",
      "Geometry/Cloak radius=1",         "Geometry/Half width=1.5",
      "Adaptivity/Estimate error=false", "Objective/Approximation=deterministic"};
    const Words erring_edges{
      "Objective/Approximation=quadratic", "Uncertainty/Standard deviation=0.004",
      "Uncertainty/Correlation length=1", "Objective/Eigenvalues=16", "Objective/Oversampling=4"};
    const Polygons rods{disk_polygon({-0.6, 0.2}, 0.12, 24),
                        disk_polygon({0.1, 0.65}, 0.1, 24),
                        {{0.4, -0.6}, {0.7, -0.5}, {0.6, -0.3}, {0.35, -0.4}}};

    std::string corners_of(const Polygon &loop, const std::string &prefix = "")
    {
      std::string rows;
      for (const Point &corner : loop)
        rows += prefix + exact_text(corner[0]) + "," + exact_text(corner[1]) + "\n";
      return rows;
    }

    Words evaluation_of(const Polygons &parts, const Scratch &folder)
    {
      std::string rows = "part,loop,x,y\n";
      for (int p = 0; p < count(parts); ++p)
        rows += corners_of(parts[p], text(p, ",0,"));
      return {"Task=evaluate", "Design/File=" + folder.write("given.csv", rows)};
    }

    Polygons exported_parts(const Scratch &output)
    {
      Polygons loops;
      Findings findings;
      for (const GivenPart &part : read_parts_file(output / "parts.csv", {}, findings))
        loops.insert(loops.end(), part.loops.begin(), part.loops.end());
      return loops;
    }
  } // namespace

  TEST(SolidParts, ARodAndASleeveMatchTheSeries)
  {
    const Series series({2, 0.5, 1, 1.5, 1, 0, 0, 0, false, {}});
    for (const char *radius : {"0", "0.3"})
    {
      const Scratch input;
      const Summary summary =
        solve(parts_problem + evaluation_of({disk_polygon({}, 0.5, 80)}, input) +
              Words{text("Geometry/Obstacle radius=", radius)});
      EXPECT_NEAR(summary["/waves/0/Q"] / series.q(), 1, 0.005);
      EXPECT_NEAR(summary["/waves/0/cross_section"] / series.cross_section(), 1, 0.005);
    }
    const Summary formula =
      solve(parts_problem + Words{"Task=evaluate", "Design/Expression=0.5 - sqrt(x^2 + y^2)"});
    EXPECT_NEAR(formula["/waves/0/Q"] / series.q(), 1, 0.005);
  }

  TEST(SolidParts, TheMomentsOfASlenderPlateAgreeWithSamplesOnAnyRanks)
  {
    const Scratch input;
    const Words plate = parts_problem + erring_edges +
                        evaluation_of({box_polygon({{0.55, -0.5}, {0.6, 0.5}})}, input) +
                        Words{"Waves/Frequencies=0.6", "Uncertainty/Standard deviation=0.002"};
    const Summary summary = solve(plate + Words{"Validation/Samples=40"});
    EXPECT_NEAR(summary["/waves/0/variance"] /
                  summary["/waves/0/validation/control_variate/variance"],
                1, 0.02);
    EXPECT_NEAR(summary["/waves/0/variance"], summary["/waves/0/validation/variance"],
                3 * summary["/waves/0/validation/variance_error"]);
    EXPECT_GT(summary["/waves/0/validation/control_variate/gain"], 1e4);
    EXPECT_EQ(summary.text("/warnings"), "[]");
    for (const char *group : {"Solver/Ranks per group=1", "Solver/Ranks per group=2"})
      EXPECT_NEAR(
        solve(plate + Words{group}, 2)["/waves/0/variance"] / summary["/waves/0/variance"], 1, 1e-6)
        << group;
  }

  TEST(SolidParts, AThinFinMayNotLeaveTheCloak)
  {
    const Scratch input;
    const Polygon finned{{0.4, -0.3}, {0.8, -0.3}, {0.8, -1e-3}, {1.2, -1e-3},
                         {1.2, 1e-3}, {0.8, 1e-3}, {0.8, 0.3},   {0.4, 0.3}};
    expect_refusal(parts_problem + evaluation_of({finned}, input), {"leaves the cloak"});
  }

  TEST(SolidParts, ASampleThatLeavesTheBoxDoesNotMeetThePml)
  {
    const Scratch input;
    const Words near_rim = parts_problem + erring_edges +
                           evaluation_of({box_polygon({{0.7, -0.1}, {0.99, 0.1}})}, input) +
                           Words{"Waves/Frequencies=0.5",
                                 "Uncertainty/Standard deviation=0.03",
                                 "Validation/Samples=8",
                                 "Objective/Goal=shield",
                                 "Objective/Target centre=-0.89, -0.89",
                                 "Objective/Target radius=0.1"};
    // The energy in a target does not depend on the box.
    EXPECT_NEAR(solve(near_rim + Words{"Geometry/Half width=1.02"})["/waves/0/validation/mean"] /
                  solve(near_rim)["/waves/0/validation/mean"],
                1, 0.01);
  }

  TEST(SolidParts, AwkwardPartsAreMeshedAndSolved)
  {
    const Scratch input;
    const auto q_of = [&](const Polygons &parts)
    { return solve(parts_problem + evaluation_of(parts, input))["/waves/0/Q"]; };
    const double whole = q_of({box_polygon({{0.4, -0.1}, {0.8, 0.1}})});
    EXPECT_NEAR(q_of({box_polygon({{0.4, -0.1}, {0.6, 0.1}}),
                      box_polygon({{0.6 + 3e-7, -0.1}, {0.8, 0.1}})}) /
                  whole,
                1, 0.005);
    EXPECT_NEAR(q_of({disk_polygon({0.6, 0}, 0.2, 6000)}) / q_of({disk_polygon({0.6, 0}, 0.2, 64)}),
                1, 0.003);

    const Summary touching =
      solve(parts_problem +
            evaluation_of(
              {box_polygon({{0.4, -0.2}, {0.6, 0}}), box_polygon({{0.6, 0}, {0.8, 0.2}})}, input));
    EXPECT_TRUE(touching.warns_of("touch in a single point at (0.6, 0)"));
    EXPECT_EQ(touching["/parts/count"], 1);
    EXPECT_TRUE(solve(parts_problem + evaluation_of({}, input)).warns_of("has no parts"));

    const Words on_rim{"Task=evaluate", "Design/Expression=min(0.2 - abs(y), x - 0.7)"};
    EXPECT_NEAR(
      solve(parts_problem + on_rim)["/waves/0/cross_section"] /
        solve(parts_problem +
              Words{"Task=evaluate", "Geometry/Cloak radius=1.2",
                    "Design/Expression=min(min(0.2 - abs(y), x - 0.7), 1 - sqrt(x^2 + y^2))"})
          ["/waves/0/cross_section"],
      1, 0.01);
  }

  TEST(SolidParts, AboutAnAxisAWholeSectionGivesItsUpperHalf)
  {
    const Scratch input;
    const auto q_of = [&](const Polygons &parts)
    { return solve(parts_problem + axial + evaluation_of(parts, input))["/waves/0/Q"]; };
    EXPECT_NEAR(q_of({box_polygon({{0.5, -0.3}, {0.7, 0.3}})}) /
                  q_of({box_polygon({{0.5, 0}, {0.7, 0.3}})}),
                1, 0.002);
    expect_refusal(parts_problem + axial +
                     evaluation_of({box_polygon({{0.5, -0.1}, {0.7, 0.3}})}, input),
                   {"Design/File", "not symmetric"});
  }

  TEST(SolidParts, OutlinesThatCannotBeMeshedAreOnlyARejectedStep)
  {
    const Scratch input;
    const Scratch output;
    const Words start = parts_problem + evaluation_of(rods, input);
    const Outcome outcome =
      Process(cloak_command(start + Words{"Task=optimize", "Optimizer/Iterations=20"}, output.path,
                            1, "no mesh"))
        .finish();
    ASSERT_EQ(outcome.status, 0) << outcome.error;
    EXPECT_NE(outcome.out.find("These parts are rejected"), std::string::npos);
    EXPECT_LT(Summary(output.path)["/waves/0/Q"], solve(start)["/waves/0/Q"]);
  }

  TEST(SolidParts, WhatABenchDoesDifferentlyIsWarnedOf)
  {
    const Scratch input;
    const Words given = parts_problem + evaluation_of(rods, input);
    const Words air{"Geometry/Length unit=m", "Waves/Sound speed=343", "Waves/Frequencies=343"};
    const Summary tall = solve(given + air + Words{"Design/Part height=0.6"});
    EXPECT_TRUE(tall.warns_of("more than half a wavelength"));
    EXPECT_TRUE(tall.warns_of("parts.stl is in m"));
    EXPECT_FALSE(tall.warns_of("rigid"));
    EXPECT_TRUE(solve(given + Words{"Waves/Sound speed=1480", "Waves/Frequencies=1480"})
                  .warns_of("no solid is rigid"));
  }

  TEST(SolidParts, RodsAgreeWithTheSameAsOutlineBodies)
  {
    const Scratch input;
    std::string files = input.write("disk.dat", corners_of(disk_polygon({}, 0.3, 96)));
    for (int p = 0; p < count(rods); ++p)
      files += "," + input.write(text(p, ".dat"), corners_of(rods[p]));
    const Summary bodies = solve({"Task=evaluate", "Objective/Approximation=deterministic",
                                  "Adaptivity/Estimate error=false", "Geometry/Shape=outline",
                                  "Geometry/Outline files=" + files, "Geometry/Cloak thickness=0.2",
                                  "Geometry/Half width=1.5"});
    const Summary parts =
      solve(parts_problem + evaluation_of(rods, input) + Words{"Solver/Ranks per group=3"}, 3);
    EXPECT_NEAR(parts["/waves/0/cross_section"] / bodies["/waves/0/cross_section"], 1, 0.01);
    EXPECT_EQ(parts["/parts/count"], 3);
    EXPECT_NEAR(parts["/parts/narrowest_part"], 0.2, 0.005);
    EXPECT_NEAR(parts["/parts/narrowest_gap"], std::hypot(-0.6, 0.2) - 0.42, 0.005);
  }

  TEST(SolidParts, SamplesOnTheFittedMeshConfirmTheExpansionOnAnyRanks)
  {
    const Scratch input;
    Polygons parts = rods;
    parts.push_back({{-0.1, -0.2}, {-0.15, -0.6}, {0.05, -0.6}, {0.1, -0.2}});
    const Words settings = parts_problem + erring_edges + evaluation_of(parts, input);
    const Summary summary = solve(settings + Words{"Validation/Samples=40"});
    EXPECT_NEAR(summary["/waves/0/validation/control_variate/variance"] /
                  summary["/waves/0/variance"],
                1, 0.2);
    EXPECT_GT(summary["/waves/0/validation/control_variate/gain"], 20);

    const Words few = settings + Words{"Validation/Samples=4"};
    const double mean = solve(few)["/waves/0/validation/mean"];
    for (const char *group : {"Solver/Ranks per group=1", "Solver/Ranks per group=2"})
      EXPECT_NEAR(solve(few + Words{group}, 2)["/waves/0/validation/mean"] / mean, 1, 1e-8);
  }

  TEST(SolidParts, TheDerivativesPassTheirChecks)
  {
    const Scratch input;
    for (const Words &goal :
         {Words(), Words{"Objective/Goal=shield", "Objective/Target centre=1.25, 0",
                         "Objective/Target radius=0.2", "Geometry/Obstacle condition=sound-soft",
                         "Waves/Angles=0, 30"}})
    {
      const Summary summary = solve(parts_problem + erring_edges + goal +
                                    evaluation_of(rods, input) + Words{"Task=check derivatives"});
      EXPECT_GE(summary.size("/derivative_checks"), 4);
      for (int i = 0; i < summary.size("/derivative_checks"); ++i)
        EXPECT_LT(summary[text("/derivative_checks/", i, "/relative_error")], 1e-4);
    }
  }

  TEST(SolidParts, ADesignWorksAsExportedOnAFinerMesh)
  {
    const Scratch output;
    const Words settings =
      parts_problem + Words{"Design/Minimum feature size=0.08", "Geometry/Length unit=cm",
                            "Waves/Angles=20", "Design/Part height=2"};
    const Summary design =
      solve_in(output.path, settings + erring_edges + Words{"Optimizer/Iterations=120"});
    EXPECT_LT(design["/waves/0/Q"], 0.05 * design["/waves/0/bare_Q"]);

    const Words evaluation =
      settings + Words{"Task=evaluate", "Design/File=" + output / "parts.csv"};
    EXPECT_NEAR(solve(evaluation)["/waves/0/Q"] / design["/waves/0/Q"], 1, 1e-6);
    const Summary finer = solve(evaluation + Words{"Discretization/Cells per wavelength=12",
                                                   "Discretization/Cloak cells per wavelength=24"});
    EXPECT_NEAR(finer["/waves/0/Q"], design["/waves/0/Q"], 1e-3 * design["/waves/0/bare_Q"]);

    const Polygons parts = exported_parts(output);
    const double area = area_of(parts);
    EXPECT_EQ(design["/parts/count"], count(parts));
    EXPECT_GT(std::min(design["/parts/narrowest_part"], design["/parts/narrowest_gap"]), 0.08);
    EXPECT_LT(area_of(closed(parts, 0.08)) - area_of(opened(parts, 0.08)), 0.02 * area);

    constexpr int centimetres = 5;
    const std::vector<double> drawing = read_back(output / "parts.dxf");
    EXPECT_NEAR(drawing.at(0), area, 1e-7);
    EXPECT_EQ(drawing.at(1), count(parts));
    EXPECT_EQ(drawing.at(2), centimetres);
    EXPECT_NEAR(read_back(output / "parts.svg").at(0), area, 1e-7);
    EXPECT_NE(contents(output / "parts.svg").find("width=\"2.0"), std::string::npos);
    const std::vector<double> volume_and_open_edges = read_back(output / "parts.stl");
    EXPECT_NEAR(volume_and_open_edges.at(0), 2 * area, 1e-5);
    EXPECT_EQ(volume_and_open_edges.at(1), 0);
    EXPECT_NE(contents(output / "report.html").find("[cm]"), std::string::npos);
  }

  TEST(SolidParts, AnInterruptedDesignContinuesOnOtherRanks)
  {
    const Words settings =
      parts_problem + Words{"Optimizer/Iterations=40", "Waves/Frequencies=0.6", "--restart"};
    const Summary whole = solve(settings);
    for (const char *moment : {"stage 4 of", "parts as built"})
    {
      const Scratch output;
      Process first(cloak_command(settings, output.path));
      ASSERT_TRUE(first.wait_for_output(moment));
      first.send(SIGTERM);
      ASSERT_EQ(first.finish().status, 3);
      EXPECT_EQ(Summary(output.path)["/parts/count"], count(exported_parts(output)));
      const bool is_alone = moment[0] == 's';
      const Summary resumed =
        solve_in(output.path, settings + Words{text("Solver/Ranks per group=", is_alone ? 1 : 2)},
                 is_alone ? 1 : 2);
      // Other rounding gives another fitted mesh.
      EXPECT_NEAR(resumed["/objective"], whole["/objective"],
                  (is_alone ? 1e-9 : 0.01) * whole["/waves/0/bare_Q"]);
    }
  }

  TEST(SolidParts, AMeshFileGetsPartsThatFocus)
  {
    const Scratch input;
    const Summary summary =
      solve({"Design/Material=solid parts", "Geometry/Shape=mesh",
             "Geometry/Mesh file=" + input.write("square.msh", square_mesh().text()),
             "Geometry/PML thickness=0.75", "Waves/Frequencies=0.7", "Objective/Goal=focus",
             "Objective/Target centre=1.35, 0", "Objective/Target radius=0.25",
             "Objective/Approximation=deterministic", "Optimizer/Iterations=80",
             "Adaptivity/Estimate error=false"});
    EXPECT_GT(summary["/waves/0/Q"], 1.5 * summary["/waves/0/bare_Q"]);
  }

  TEST(SolidParts, CyclesAndSweepsUseTheFittedMesh)
  {
    const Scratch output;
    const Summary summary =
      solve_in(output.path, parts_problem + evaluation_of(rods, output) +
                              Words{"Adaptivity/Cycles=1", "Adaptivity/Estimate error=true",
                                    "Sweep/Frequencies=0.9, 1"});
    EXPECT_NEAR(summary["/cycles/1/Q"] / summary["/cycles/0/Q"], 1, 0.01);
    EXPECT_LT(summary["/cycles/1/estimated_error"], summary["/cycles/0/estimated_error"]);
    auto sweep = read_csv(output / "sweep.csv");
    EXPECT_NEAR(sweep["cross_section"].at(1) / summary["/waves/0/cross_section"], 1, 0.01);
    EXPECT_NEAR(sweep["bare_cross_section"].at(1) / summary["/waves/0/bare_cross_section"], 1,
                0.01);
  }

  TEST(SolidParts, NarrowGapsAreWarnedOf)
  {
    const Scratch input;
    const Words settings = parts_problem + evaluation_of({disk_polygon({0.42, 0}, 0.1, 24)}, input);
    // The gap is 0.02 wavelengths. That is 2 cm at 343 Hz, but 0.2 mm at 34 kHz.
    EXPECT_FALSE(solve(settings + Words{"Geometry/Length unit=m"}).warns_of("narrowest"));
    const Summary small =
      solve(settings + Words{"Geometry/Length unit=cm", "Design/Minimum feature size=0.05"});
    EXPECT_TRUE(small.warns_of("viscous boundary layer"));
    EXPECT_TRUE(small.warns_of("below Design/Minimum feature size"));
  }

  TEST(SolidParts, WhatCannotBeMeantIsRefused)
  {
    const Scratch input;
    expect_refusal(parts_problem + Words{"Dimension=3"}, {"solid parts", "3D"});
    expect_refusal(parts_problem + Words{"Objective/Approximation=linear"}, {"Standard deviation"});
    expect_refusal(parts_problem + erring_edges + Words{"Uncertainty/Standard deviation=0.1"},
                   {"units"});
    expect_refusal(parts_problem + Words{"Design/Attenuation=0.1"}, {"Attenuation", "solid parts"});
    expect_refusal(parts_problem + Words{"Design/Minimum feature size=0.5"}, {"no room"});
    expect_refusal(parts_problem + evaluation_of({disk_polygon({600, 0}, 100, 8)}, input),
                   {"leaves the cloak", "units"}, 2);
    expect_refusal(parts_problem + evaluation_of({disk_polygon({}, 0.1, 8)}, input),
                   {"within the obstacle"});
    expect_refusal(parts_problem +
                     evaluation_of({{{0.4, 0}, {0.8, 0.2}, {0.8, 0}, {0.4, 0.1}}}, input),
                   {"crosses"});
    expect_refusal(tiny_problem() + evaluation_of(rods, input), {"solid parts"});
  }

  TEST(SolidParts, TheExportedDrawingEvaluatesToTheSameQ)
  {
    const Scratch output;
    const Words settings = parts_problem + Words{"Geometry/Length unit=mm"};
    const double q = solve_in(output.path, settings + evaluation_of(rods, output))["/waves/0/Q"];
    EXPECT_NEAR(solve(settings +
                      Words{"Task=evaluate", "Design/File=" + output / "parts.dxf"})["/waves/0/Q"] /
                  q,
                1, 1e-9);
  }

  TEST(SolidParts, OnTheGroundTheyScatterAsWithTheirMirrorImages)
  {
    const Scratch folder;
    const Polygon post = box_polygon({{0.55, -0.3}, {0.7, 0.3}});
    const Words lined = parts_problem + Words{"Geometry/Obstacle condition=impedance",
                                              "Geometry/Obstacle impedance=2, 1"};
    const Summary both =
      solve(lined + evaluation_of({post, rods[0], disk_polygon({-0.6, -0.2}, 0.12, 24)}, folder));
    const Words ground{"Geometry/Ground=sound-hard"};
    const Summary half =
      solve(lined + ground + erring_edges + Words{"Validation/Samples=4"} +
            evaluation_of({box_polygon({{0.55, 0}, {0.7, 0.3}}), rods[0]}, folder));
    for (const std::string field : {"Q", "absorption_cross_section"})
      EXPECT_NEAR(half["/waves/0/" + field] / both["/waves/0/" + field], 2, 0.02) << field;
    EXPECT_NEAR(half["/parts/narrowest_gap"], 0.08, 0.002);
    EXPECT_NEAR(half["/waves/0/validation/mean"] / half["/waves/0/Q"], 1, 0.1);
  }
} // namespace cloak::test
