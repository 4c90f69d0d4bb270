// Elastic solids, against their series. The host's density and sound speed are 1.
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/polygons.h>

#include <support/elastic_series.h>
#include <support/program.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    ElasticSeries steel(const int dimension, const double inner_radius = 0)
    {
      return {dimension, 7.85, 4, 2.14, inner_radius};
    }

    Words at_wavenumbers(const std::vector<double> &wavenumbers)
    {
      std::string list;
      for (const double k : wavenumbers)
        list += (list.empty() ? "" : ", ") + exact_text(k / (2 * pi));
      return {"Waves/Frequencies=" + list};
    }

    Words scatter_in(const int dimension)
    {
      return Words{"Task=scatter", "Adaptivity/Estimate error=false", "Waves/Density=1"} +
             (dimension == 3 ? axial : Words());
    }

    Words elastic_obstacle(const ElasticSeries &body)
    {
      return Words{"Geometry/Obstacle condition=elastic",
                   text("Geometry/Obstacle density=", body.density),
                   text("Geometry/Obstacle sound speed=", body.longitudinal_speed),
                   text("Geometry/Obstacle shear speed=", body.shear_speed)} +
             (body.inner_radius > 0
                ? Words{text("Geometry/Obstacle thickness=", 1 - body.inner_radius)}
                : Words());
    }

    const std::string solver_needs = "Solver: direct; it needs about ";

    Words elastic_ball(const ElasticSeries &body)
    {
      return scatter_in(body.dimension) + elastic_obstacle(body);
    }

    /// The host is thin, so that the solid takes most of the memory.
    Words study_of_a_rod()
    {
      return elastic_ball(steel(2)) + Words{"Geometry/Half width=1.2", "Geometry/PML thickness=0.2",
                                            "Waves/Frequencies=0.5", "Adaptivity/Strategy=uniform",
                                            "Adaptivity/Cycles=1"};
    }

    void expect_elastic_series(const ElasticSeries &body, const Words &settings,
                               const std::vector<double> &wavenumbers,
                               const double tolerance = 0.002)
    {
      const Summary summary = solve(settings + at_wavenumbers(wavenumbers));
      for (int w = 0; w < count(wavenumbers); ++w)
      {
        const double k = wavenumbers[w];
        SCOPED_TRACE(text(settings.back(), " in ", body.dimension, "D at k = ", k));
        EXPECT_NEAR(summary[text("/waves/", w, "/cross_section")] / body.cross_section(k), 1,
                    tolerance);
        if (body.dimension == 3)
        {
          EXPECT_NEAR(summary[text("/waves/", w, "/target_strength_db")],
                      20 * std::log10(std::abs(body.echo(k))), 10 * tolerance);
        }
      }
    }

    std::string circle_file(const Scratch &folder, const std::string &name, const double radius)
    {
      std::string rows;
      for (const Point &corner : disk_polygon({}, radius, 72))
        rows += exact_text(corner[0]) + " " + exact_text(corner[1]) + "\n";
      return folder.write(name + ".dat", rows);
    }

    Words coated_shell()
    {
      return tiny_problem() + elastic_obstacle(steel(2, 0.9)) +
             Words{"Design/Expression=0.1 * x + 0.03 * y * y", "Design/Attenuation=0.05",
                   "Geometry/Obstacle attenuation=0.02"};
    }
  } // namespace

  TEST(Elastic, TheSeriesGivesTheCalibrationSpheresPublishedEcho)
  {
    const double radius = 0.01905;
    const ElasticSeries carbide{3, 14900 / 1026.8, 6853 / 1477.3, 4171 / 1477.3};
    EXPECT_NEAR(20 * std::log10(radius * std::abs(carbide.echo(2 * pi * 38000 * radius / 1477.3))),
                -42.3297, 1e-4);
  }

  TEST(Elastic, SolidsAndShellsMatchTheirSeries)
  {
    for (const ElasticSeries &body : {steel(2), steel(3), steel(2, 0.99), steel(3, 0.99),
                                      steel(3, 0.4), ElasticSeries{3, 1.1, 1.05, 0.2}})
      expect_elastic_series(body, elastic_ball(body), {0.05, 1.3, 4.5}, 0.005);
  }

  TEST(Elastic, AnObliqueWaveGivesTheSame)
  {
    for (const ElasticSeries &body : {steel(3, 0.95), ElasticSeries{3, 1.19, 1.8, 0.9}})
      expect_elastic_series(body, elastic_ball(body) + Words{"Waves/Angles=50"}, {2.2});
  }

  TEST(Elastic, OutlinesGiveEmptyAndFilledShells)
  {
    const Scratch input;
    const Words outer{"Geometry/Shape=outline", "Discretization/Degree=3",
                      "Geometry/Outline files=" + circle_file(input, "hull", 1)};
    for (const int dimension : {2, 3})
    {
      ElasticSeries body = steel(dimension, 0.9);
      expect_elastic_series(body, elastic_ball(body) + outer, {2.2}, 0.01);
      body.inner_density = 0.85;
      body.inner_speed = 0.9;
      expect_elastic_series(body,
                            scatter_in(dimension) + outer +
                              Words{outer.back() + ", " + circle_file(input, "oil", 0.9),
                                    "Geometry/Regions=hull: Elastic 7.85, 4, 2.14; oil: 0.85, 0.9"},
                            {2.2}, 0.01);
    }
  }

  TEST(Elastic, AMeshsUnnamedHoleIsEmpty)
  {
    // This is a polar mesh of a tube, a cloak of host and more host.
    const std::vector radii{0.9, 1., 1.2, 1.6, 2., 2.5};
    constexpr int n = 72;
    std::string nodes;
    std::string elements;
    for (int ring = 0; ring < count(radii); ++ring)
      for (int i = 0; i < n; ++i)
      {
        const Point x = disk_polygon({}, radii[ring], n)[i];
        nodes += text(ring * n + i + 1, " ", exact_text(x[0]), " ", exact_text(x[1]), " 0\n");
        const int inner = (ring - 1) * n + 1;
        if (const int group = std::min(ring, 3); ring > 0)
          elements +=
            text(inner + i, " 3 2 ", group, " ", group, " ", inner + i, " ", inner + n + i, " ",
                 inner + n + (i + 1) % n, " ", inner + (i + 1) % n, "\n");
      }
    const Scratch input;
    const std::string file = input.write(
      "tube.msh", text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n2 1 \"hull\"\n",
                       "2 2 \"cloak\"\n2 3 \"host\"\n$EndPhysicalNames\n$Nodes\n", n * count(radii),
                       "\n", nodes, "$EndNodes\n$Elements\n", n * (count(radii) - 1), "\n",
                       elements, "$EndElements\n"));
    expect_elastic_series(steel(2, 0.9),
                          scatter_in(2) + Words{"Geometry/Shape=mesh", "Geometry/Mesh file=" + file,
                                                "Geometry/Regions=hull: elastic 7.85, 4, 2.14"},
                          {2.2}, 0.01);
  }

  TEST(Elastic, AStiffAndHeavySolidIsRigid)
  {
    for (const int dimension : {2, 3})
    {
      const Words wave = at_wavenumbers({2});
      EXPECT_NEAR(solve(elastic_ball({dimension, 1e4, 500, 300}) + wave)["/waves/0/cross_section"] /
                    solve(scatter_in(dimension) + wave)["/waves/0/cross_section"],
                  1, 1e-3);
    }
  }

  TEST(Elastic, ASolidIsClampedToARigidCore)
  {
    // A light, stiff coat would be carried along by the wave if the core did not hold it.
    const Scratch input;
    const Words wave = scatter_in(2) + at_wavenumbers({1}) + Words{"Discretization/Degree=2"};
    const Words drawing{"Geometry/Shape=outline",
                        "Geometry/Outline files=" + circle_file(input, "coat", 1) + ", " +
                          circle_file(input, "core", 0.6),
                        "Geometry/Regions=coat: elastic 1, 100, 50; core: sound-hard"};
    EXPECT_NEAR(solve(wave + drawing)["/waves/0/cross_section"] /
                  solve(wave)["/waves/0/cross_section"],
                1, 0.01);
  }

  TEST(Elastic, AHardGroundMirrorsTheSolid)
  {
    const Words rod = elastic_ball(steel(2, 0.9)) + at_wavenumbers({2.2});
    // A wave along the ground is doubled, and half of the plane is left.
    EXPECT_NEAR(
      solve(rod + Words{"Geometry/Ground=sound-hard", "Waves/Angles=0"})["/waves/0/cross_section"] /
        steel(2, 0.9).cross_section(2.2),
      2, 0.004);
  }

  TEST(Elastic, EnergyIsConservedEvenWhereTheDryBodyResonates)
  {
    // A free ball breathes where x cot x = 1 - (x cₗ / 2cₛ)², for x = k / cₗ.
    const ElasticSeries body = steel(3);
    double x = 2.5;
    for (int step = 0; step < 100; ++step)
      x = pi / 2 -
          std::atan((1 - std::pow(x * body.longitudinal_speed / (2 * body.shear_speed), 2)) / x);
    const double k = x * body.longitudinal_speed;
    expect_elastic_series(body, elastic_ball(body), {k});

    for (const double attenuation : {0., 0.03})
    {
      const Scratch output;
      const Summary summary =
        solve_in(output / "", elastic_ball(body) + at_wavenumbers({k}) +
                                Words{text("Geometry/Obstacle attenuation=", attenuation)});
      const double absorption = summary["/waves/0/absorption_cross_section"];
      EXPECT_EQ(absorption > 0.05 * summary["/waves/0/cross_section"], attenuation > 0);
      // This is the optical theorem.
      EXPECT_NEAR(4 * pi / k * read_csv(output / "farfield.csv")["imaginary"].at(0) /
                    (summary["/waves/0/cross_section"] + absorption),
                  1, 0.002);
    }
  }

  TEST(Elastic, ASweepAndItsCheckCoverTheSolid)
  {
    const Scratch output;
    const ElasticSeries body = steel(3, 0.95);
    solve_in(output / "", elastic_ball(body) +
                            Words{"Waves/Frequencies=0.2", "Sweep/Frequencies=0.1:0.002:0.5"});
    auto sweep = read_csv(output / "sweep.csv");
    ASSERT_GT(count(sweep["frequency"]), 190);
    for (int i = 0; i < count(sweep["frequency"]); ++i)
      EXPECT_NEAR(std::pow(10, sweep["target_strength_db"][i] / 20),
                  std::abs(body.echo(2 * pi * sweep["frequency"][i])), 0.02)
        << sweep["frequency"][i];
  }

  TEST(Elastic, ALightBallMovesWithTheWave)
  {
    // A small ball of the host's density moves as the host does.
    const Scratch output;
    solve_in(output / "",
             elastic_ball({3, 1, 4, 2}) + at_wavenumbers({0.02}) + Words{"Waves/Angles=30"});
    const Outcome check =
      Process({python_path(), "-c",
               "import sys, meshio, numpy\n"
               "data = meshio.read(sys.argv[1]).point_data\n"
               "d = data['displacement_real'] + 1j * data['displacement_imaginary']\n"
               "sys.exit(not numpy.allclose(d[:, :2], [0.866j, 0.5j], atol=0.03))",
               output / "solid.vtu"})
        .finish();
    EXPECT_EQ(check.status, 0) << check.error;
    EXPECT_NE(contents(output / "report.html").find("It moves up to 1 times"), std::string::npos);
  }

  TEST(Elastic, ACoatingHasExactDerivatives)
  {
    for (const Words &more :
         {Words{"Uncertainty/Sound speed deviation=0.01"}, Words{"Objective/Goal=echo"} + axial})
      expect_exact_derivatives(coated_shell() + more);
  }

  TEST(Elastic, RanksSolversAndARestartAgree)
  {
    const Scratch output;
    const Words design = coated_shell() + Words{"Validation/Samples=4", "Adaptivity/Cycles=1",
                                                "Optimizer/Iterations=2", "Receivers/Points=9, 1"};
    const Summary alone = solve_in(output / "", design);
    const auto expect_same = [&](const Summary &other)
    {
      for (const char *figure :
           {"/waves/0/mean", "/waves/0/validation/mean", "/waves/0/absorption_cross_section"})
        EXPECT_NEAR(other[figure] / alone[figure], 1, 1e-6) << figure;
    };
    expect_same(solve(design + Words{"Solver/Ranks per group=3"}, 3));
    expect_same(solve(design + Words{"Solver/Ranks per group=1"}, 2));
    for (const char *setting : {"Solver/Method=MUMPS", "Solver/Method=block direct"})
      expect_same(solve(design + Words{setting}));
    expect_same(solve_in(output / "", design + Words{"--restart"}));
  }

  TEST(Elastic, ThePlanOfTheMemoryCountsTheSolid)
  {
    const Scratch folder;
    const Words shell =
      elastic_ball(steel(2)) +
      Words{"Geometry/Shape=outline", "Geometry/Outline files=" + circle_file(folder, "hull", 1),
            "Geometry/Obstacle thickness=0.1", "Adaptivity/Estimate error=false"};
    // Only a process of its own has a peak of its own.
    const std::string log = Process(cloak_command(shell, folder / "run")).finish().out;
    const double planned = 1024 * number_after(solver_needs, log);
    const double peak = Summary(folder / "run")["/peak_memory_mb"];
    EXPECT_GT(planned, 0.8 * peak);
    EXPECT_LT(planned, 2 * peak);
    EXPECT_NE(log.find("empty shell, whose wall is 0.1 thick"), std::string::npos);
  }

  TEST(Elastic, ADryRunCountsTheCellsThatShortShearWavesNeed)
  {
    const Words rod =
      elastic_ball(steel(2)) +
      Words{"Discretization/Degree=4", "Discretization/Cells per wavelength=4", "--dry-run"};
    const auto planned_gigabytes = [](const Words &settings)
    {
      const Scratch folder;
      return number_after(solver_needs,
                          Process(cloak_command(settings, folder / "run")).finish().out);
    };
    const Words soft = rod + Words{"Geometry/Obstacle shear speed=0.3"};
    const double of_steel = planned_gigabytes(rod);
    EXPECT_GT(planned_gigabytes(soft), 2 * of_steel);
    expect_refusal(soft + Words{text("Solver/Memory limit=", 1.2 * of_steel)},
                   {"elastic solid", "GB of memory"});

    const Words very_soft = rod + Words{"Geometry/Obstacle shear speed=0.05"};
    const Words too_many{"elastic solid", "1000000 unknowns"};
    for (const int ranks : {1, 2})
      expect_refusal(very_soft, too_many, ranks);
    const Words low = very_soft + Words{"Waves/Frequencies=0.05"};
    EXPECT_LT(planned_gigabytes(low), 2 * of_steel);
    expect_refusal(low + Words{"Sweep/Frequencies=1"}, too_many);
  }

  TEST(Elastic, ADryRunCountsTheSolidOnASweepsFinerMesh)
  {
    // This solid is so stiff that its own waves are long. Its cells become too many only because
    // they follow those of the fluid, which the sweep must refine.
    const ElasticSeries stiff{2, 7.85, 16, 9, 0};
    const Words coated =
      elastic_ball(stiff) + Words{"Task=evaluate", "Geometry/Cloak radius=1.2",
                                  "Geometry/Half width=1.4", "Waves/Frequencies=0.5", "--dry-run"};
    expect_refusal(coated + Words{"Sweep/Frequencies=20"}, {"elastic solid", "1000000 unknowns"});
  }

  TEST(Elastic, AStudyKeepsItsCyclesWhenTheSolidOutgrowsTheMemory)
  {
    const Words rod =
      study_of_a_rod() + Words{"Discretization/Degree=3", "Discretization/Cells per wavelength=8"};
    const Scratch folder;
    solve_in(folder.path, rod);
    const double of_second_mesh = number_after(solver_needs, contents(folder / "log.txt"));

    const Summary summary = solve(rod + Words{text("Solver/Memory limit=", 0.75 * of_second_mesh)});
    EXPECT_TRUE(summary.warns_of("The finished ones are kept"));
    EXPECT_EQ(summary["/cycles/0/Q"], Summary(folder.path)["/cycles/0/Q"]);
  }

  TEST(LargeElastic, AStudyKeepsItsCyclesWhenTheSolidWouldHaveTooManyUnknowns)
  {
    // The limit of the memory leaves out the error estimate, which would take most of the time.
    const Summary summary = solve(study_of_a_rod() + Words{"Discretization/Degree=1",
                                                           "Discretization/Cells per wavelength=90",
                                                           "Solver/Memory limit=4"});
    EXPECT_TRUE(summary.warns_of("more than 1000000 unknowns in the elastic solid"));
    EXPECT_EQ(summary.size("/cycles"), 1);
  }

  TEST(Elastic, RefusesWhatCannotBe)
  {
    const Words rod = elastic_ball(steel(2));
    expect_refusal(rod + Words{"Geometry/Length unit=mm", "Waves/Sound speed=1480000"},
                   {"The host's sound speed is 1480000", "in mm per"});
    expect_refusal(rod + Words{"Geometry/Obstacle shear speed=3.5"},
                   {"Obstacle shear speed", "√3/2"});
    expect_refusal(rod + Words{"Geometry/Obstacle shear speed=0"}, {"Obstacle condition = fluid"});
    expect_refusal(rod + Words{"Geometry/Obstacle shear speed="},
                   {"needs Geometry/Obstacle shear speed"});
    expect_refusal(rod + Words{"Geometry/Obstacle thickness=1"},
                   {"Obstacle thickness", "whole body"});
    expect_refusal(rod + Words{"Dimension=3"}, {"elastic", "full 3D"});
    expect_refusal(rod + Words{"Solver/Method=block iterative"}, {"Solver/Method", "elastic"});
    expect_refusal({"Geometry/Obstacle thickness=0.1"}, {"Obstacle thickness", "elastic"});
    const Scratch input;
    const Words outline{"Geometry/Shape=outline",
                        "Geometry/Outline files=" + circle_file(input, "hull", 1)};
    expect_refusal(rod + outline + Words{"Geometry/Obstacle thickness=1.2"},
                   {"Obstacle thickness", "whole body"});
    expect_refusal(scatter_in(2) + outline + Words{"Geometry/Regions=hull: elastic 7.85, 4"},
                   {"Geometry/Regions", "shear speed"});
  }
} // namespace cloak::test
