#include <cloak/base/errors.h>
#include <support/program.h>
#include <support/read_back.h>

#include <gtest/gtest.h>

#include <filesystem>

namespace cloak::test
{
  namespace
  {
    /// The top of a wall, at a frequency that needs few cells.
    const Words wall_top{source_path("parameters/barrier.prm"),
                         "Waves/Band=",
                         "Waves/Frequencies=700",
                         "Design/Minimum feature size=0.06",
                         "Design/Kerf=0.002",
                         "Design/Part height=0.2",
                         "Optimizer/Iterations=120",
                         "Adaptivity/Estimate error=false"};

    enum KitFigure
    {
      audit_faults,
      template_unit,
      cut_unit,
      cut_area_ratio,
      label_clashes,
      loose_pieces,
      parts_area
    };

    /// Returns the figures, and checks those that every kit must have. The lengths are in
    /// millimetres.
    std::vector<double> checked_kit(const std::string &folder, const double kerf,
                                    const double feature)
    {
      std::vector<double> figures = read_back(folder, {text(kerf), text(feature)});
      constexpr double millimetres = 4;
      EXPECT_EQ(figures.at(audit_faults), 0);
      EXPECT_EQ(figures.at(template_unit), millimetres);
      EXPECT_EQ(figures.at(cut_unit), millimetres);
      EXPECT_NEAR(figures.at(cut_area_ratio), 1, 0.001);
      EXPECT_EQ(figures.at(label_clashes), 0);
      return figures;
    }
  } // namespace

  TEST(Connected, PartsJoinTheWallAndTheirKitOpensElsewhere)
  {
    const Scratch output;
    const Summary summary = solve_in(output.path, wall_top, 2);
    EXPECT_LT(summary["/waves/0/Q"], 0.2 * summary["/waves/0/bare_Q"]);
    EXPECT_EQ(summary["/parts/loose"], 0);
    EXPECT_GE(std::min(summary["/parts/narrowest_part"], summary["/parts/narrowest_gap"]), 0.06);
    EXPECT_EQ(checked_kit(output / "kit", 2, 60).at(loose_pieces), 0);
    EXPECT_EQ(read_back(output / "kit/plate.stl").at(1), 0);
    EXPECT_NE(contents(output / "report.html").find("a cut that is 2 mm wide"), std::string::npos);

    const Summary again =
      solve(wall_top + Words{"Task=evaluate", "Design/File=" + output / "kit/template.dxf"});
    EXPECT_NEAR(again["/waves/0/Q"] / summary["/waves/0/Q"], 1, 0.02);
    EXPECT_EQ(again["/parts/loose"], 0);
  }

  TEST(Connected, HasExactDerivativesAndChecksGivenParts)
  {
    const Scratch folder;
    const auto given = [&](const std::string &rows)
    {
      return wall_top + Words{"Task=evaluate",
                              "Design/File=" + folder.write("p.csv", "part,loop,x,y\n" + rows)};
    };
    const std::string bar = "0,0,-0.3,1.5\n0,0,0.3,1.5\n0,0,0.3,1.6\n0,0,-0.3,1.6\n";
    expect_exact_derivatives(given(bar));
    EXPECT_EQ(solve(given(bar))["/parts/loose"], 0);
    const Summary floating = solve(given(bar + "1,0,0,1.7\n1,0,0.1,1.7\n1,0,0.1,1.8\n1,0,0,1.8\n"));
    EXPECT_EQ(floating["/parts/loose"], 1);
    EXPECT_TRUE(floating.warns_of("does not join"));
    EXPECT_EQ(
      solve(given(bar +
                  "1,0,0,1.55\n1,0,0.02,1.55\n1,0,0.02,1.7\n1,0,0.1,1.7\n1,0,0.1,1.8\n1,0,0,1.8\n"))
        ["/parts/loose"],
      1);

    expect_refusal(wall_top + Words{"Geometry/Cloak box=-0.4, 1.6; 0.4, 2"},
                   {"Connected", "nothing to hold on to"});
    expect_refusal({"Design/Connected=true"}, {"Connected", "solid parts"});
    expect_refusal(wall_top + Words{"Geometry/Length unit="}, {"Kerf", "Length unit"});
  }

  TEST(Kit, IsInMillimetresWhateverTheUnit)
  {
    const Words rods{source_path("parameters/solid-parts.prm"),
                     "Task=evaluate",
                     "Design/File=" + source_path("meshes/four-rods.csv"),
                     "Objective/Approximation=deterministic",
                     "Validation/Samples=0",
                     "Adaptivity/Estimate error=false",
                     "Waves/Frequencies=0.3",
                     "Geometry/Half width=3.5",
                     "Design/Part height=1",
                     "Design/Kerf=0.02"};
    for (const auto &[unit, factor] : {std::pair("cm", 10.), {"in", 25.4}})
    {
      const Scratch output;
      const auto plate_with = [&, name = unit](const double thickness)
      {
        solve_in(output.path, rods + Words{text("Geometry/Length unit=", name),
                                           text("Design/Base thickness=", thickness)});
        const std::vector<double> plate = read_back(output / "kit/plate.stl");
        EXPECT_EQ(plate.at(1), 0);
        return plate.at(0);
      };
      // The base's volume cancels, which leaves that of the parts.
      const double volume = 2 * plate_with(0.1) - plate_with(0.2);
      const double area = checked_kit(output / "kit", 0.02 * factor, 0.07 * factor).at(parts_area);
      EXPECT_NEAR(area / (factor * factor), read_back(output / "parts.dxf").at(0), 1e-6);
      EXPECT_NEAR(volume / (area * factor), 1, 1e-3);
      EXPECT_NE(contents(output / "kit/template.svg").find("mm\" height="), std::string::npos);
      EXPECT_TRUE(std::filesystem::exists(output / "earlier-1/kit/plate.stl"));
    }
    const Scratch output;
    solve_in(output.path, rods + Words{"Design/Kerf=0"});
    EXPECT_FALSE(std::filesystem::exists(output / "kit"));
  }
} // namespace cloak::test
