#include <cloak/base/dense.h>
#include <cloak/base/numbers.h>
#include <cloak/formats/outline_file.h>
#include <cloak/formats/text_file.h>

#include <support/input.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  namespace
  {
    std::vector<Outline> parse_bodies(const std::string &bytes)
    {
      Findings findings;
      return parse_outlines(decode_text(bytes, "wing.dat"), "wing.dat", {}, findings);
    }

    /// The volume that a profile sweeps about the x axis, in millimetres, and what was said of it.
    struct ReadProfile
    {
      explicit ReadProfile(const std::string &content, const double scale = 1)
      {
        const Polygon loop =
          parse_outlines(content, "fish.csv", {{"mm", 1e-3}, scale, true}, findings).at(0).points;
        for (std::size_t i = 0; i < loop.size(); ++i)
        {
          const Point &a = loop[i];
          const Point &b = loop[(i + 1) % loop.size()];
          volume += pi / 3 * (a[0] - b[0]) * (a[1] * a[1] + a[1] * b[1] + b[1] * b[1]);
        }
      }

      Findings findings;
      double volume = 0;
    };

    /// A hexagon of area 0.1, as a section from the tail over the top to the nose and back.
    const std::string points = "1.0 0.0\n0.75 0.1\n0.25 0.1\n0.0 0.0\n0.25 -0.05\n0.5 -0.05\n";
    constexpr double area = 0.075 + 0.03125;

    void expect_hexagon(const std::string &bytes)
    {
      const std::vector<Outline> outlines = parse_bodies(bytes);
      ASSERT_EQ(outlines.size(), 1);
      EXPECT_EQ(outlines[0].points.size(), 6);
      EXPECT_NEAR(signed_area(outlines[0].points), area, 1e-12);
    }

    std::string with(const std::string &from, const std::string &to, std::string content = points)
    {
      replace_all(content, from, to);
      return content;
    }
  } // namespace

  TEST(OutlineFile, EveryLayoutGivesTheSameBody)
  {
    const std::string upper = "0.0 0.0\n0.25 0.1\n0.75 0.1\n1.0 0.0\n";
    const std::string lower = "0.0 0.0\n0.25 -0.05\n0.5 -0.05\n1.0 0.0\n";
    const std::vector<std::pair<std::string, std::string>> layouts{
      {"open, with no title", points},
      {"Selig", "NACA 4412 (modified)\n" + points + "1.0 0.0\n"},
      {"closed to rounding error", points + "1.0000000000000002 -1e-17\n"},
      {"Lednicer", "E 1\n4. 4.\n\n" + upper + "\n" + lower},
      {"Lednicer with wrong counts", "E 1\n7. 3.\n\n" + upper + "\n" + lower},
      {"MSES", "Blade\n-2.0 3.0 -2.5 3.5\n" + points},
      {"clockwise", upper + "0.5 -0.05\n0.25 -0.05\n"},
      {"commas and a header", "x,y\n" + with(" ", ",")},
      {"columns in another order",
       "n,y,x\n1,0,1\n2,0.1,0.75\n3,0.1,0.25\n4,0,0\n5,-0.05,0.25\n6,-0.05,0.5\n"},
      {"semicolons and decimal commas", "X [m];Y [m]\n" + with(".", ",", with(" ", ";"))},
      {"tabs and decimal commas", with(".", ",", with(" ", "\t"))},
      {"Fortran exponents", with("0.1", "1.0D-01")},
      {"digits of full width", with("1.0", "１．０")},
      {"no leading zero", with("-0.", "-.")},
      {"a third column of zeros", with("\n", " 0.0\n")},
      {"repeated points", with("0.0 0.0\n", "0.0 0.0\n0.0 0.0\n")},
      {"comments that hold numbers",
       "# 12 34\n" + with("0.0 0.0\n", "0.0 0.0 ! nose 1 2\n# 0.5 0.5\n")},
      {"text after the points", points + "\nThickness 15 %\nCamber 2.5 at 40\n"}};
    for (const auto &[layout, content] : layouts)
    {
      SCOPED_TRACE(layout);
      expect_hexagon(content);
    }
  }

  TEST(OutlineFile, ReadsTheSameHoweverItIsSaved)
  {
    for (const auto &[form, bytes] : saved_forms("G\xF6ttingen 398\n" + points))
    {
      SCOPED_TRACE(form);
      expect_hexagon(bytes);
    }
  }

  TEST(OutlineFile, MsesSeparatorStartsAnotherBody)
  {
    const std::vector<Outline> outlines =
      parse_bodies("Two\n" + points + "999.0 999.0\n2 0\n3 0\n2 1\n");
    ASSERT_EQ(outlines.size(), 2);
    EXPECT_DOUBLE_EQ(signed_area(outlines[1].points), 0.5);
  }

  TEST(OutlineFile, ABlankLinePartsBodiesOnlyWhereThePointsSaySo)
  {
    const std::string unit_square = "0 0\n1 0\n1 1\n0 1\n";
    for (const std::string &two :
         {unit_square + "0 0\n\n2 0\n3 0\n3 1\n2 1\n2 0\n",
          unit_square + "# second\n7 0\n8 0\n8 1\n7 1\n",
          std::string("body,x,y\na,0,0\na,1,0\na,1,1\na,0,1\nb,2,0\nb,3,0\nb,3,1\nb,2,1\n")})
    {
      const std::vector<Outline> outlines = parse_bodies(two);
      ASSERT_EQ(outlines.size(), 2) << two;
      EXPECT_DOUBLE_EQ(signed_area(outlines[1].points), 1);
    }
    Findings findings;
    EXPECT_EQ(
      parse_outlines(unit_square + "\n-1 1\n-2 1\n-2 0\n-1 0\n", "two.dat", {}, findings).size(),
      2);
    EXPECT_NE(findings.warnings.at(0).find("line 5: this blank line"), std::string::npos);
    expect_input_error([&] { parse_bodies("0 0\n9 0\n9 1\n0 1\n\n0 2\n9 2\n9 3\n0 3\n"); },
                       {"line 5", "blank line"});
    expect_hexagon(with("\n", "\n\n"));
    for (int place = 1; place < 40; ++place)
    {
      std::string ellipse;
      for (int i = 0; i < 40; ++i)
        ellipse +=
          text(i == place ? "\n" : "", std::cos(0.157 * i), ' ', 0.2 * std::sin(0.157 * i), '\n');
      EXPECT_EQ(parse_bodies(ellipse).at(0).points.size(), 40) << place;
    }
  }

  TEST(OutlineFile, ADoubtfulRowIsNeverDropped)
  {
    for (const char *row : {"0.0 ......", "0.0 (0.0013)", "0.0", "0.0 0.O1", "0.0 NaN",
                            "0.0 0.0 0.5", "lower surface", "#DIV/0! 0.0", "0,1,0,2"})
      expect_input_error([&] { parse_bodies("Title\n" + with("0.0 0.0", row)); },
                         {"wing.dat, line 5", row});
    expect_input_error([] { parse_bodies("x,y\nabout 1.0,0\n0,0\n0,1\n1,1\n"); },
                       {"line 2", "not a point"});
    expect_input_error([] { parse_bodies("0 0\n1 1\n"); }, {"at least 3"});
  }

  TEST(OutlineFile, AProfileIsTheSameBodyInAnyColumnsAndUnits)
  {
    struct Layout
    {
      const char *header;
      bool radius_comes_first;
      double x_factor;
      double radius_factor;
    };
    const std::array<Layout, 8> layouts{{{"x,radius", false, 1, 1},
                                         {"r,z", true, 1, 1},
                                         {"# z, r", false, 1, 1},
                                         {"x (m),r (m)", false, 1e-3, 1e-3},
                                         {"Station [cm],Diameter [mm]", false, 0.1, 2},
                                         {"x_in,radius_in", false, 1 / 25.4, 1 / 25.4},
                                         {"x,r\ncm,cm", false, 0.1, 0.1},
                                         {"radius / mm,distance / m", true, 1e-3, 1}}};
    std::mt19937 random(5);
    std::uniform_real_distribution<double> size(1, 4);
    for (int trial = 0; trial < 160; ++trial)
    {
      // Each end is pointed or blunt, and the rows run either way.
      std::vector<Point> stations;
      for (double x = 0; stations.size() < 7; x += size(random))
        stations.emplace_back(x, size(random));
      stations.front()[1] *= static_cast<double>(random() % 2);
      stations.back()[1] *= static_cast<double>(random() % 2);
      double volume = 0;
      for (int i = 1; i < count(stations); ++i)
        volume +=
          pi / 3 * (stations[i][0] - stations[i - 1][0]) *
          (std::pow(stations[i][1] + stations[i - 1][1], 2) - stations[i][1] * stations[i - 1][1]);
      if (random() % 2 == 0)
        std::reverse(stations.begin(), stations.end());

      const Layout &layout = layouts.at(trial % layouts.size());
      std::string content = text(layout.header, '\n');
      for (const Point &station : stations)
      {
        const std::array cells{exact_text(layout.x_factor * station[0]),
                               exact_text(layout.radius_factor * station[1])};
        content += layout.radius_comes_first ? text(cells[1], ',', cells[0], '\n')
                                             : text(cells[0], ',', cells[1], '\n');
      }
      const ReadProfile profile(content);
      EXPECT_NEAR(profile.volume / volume, 1, 1e-9) << content;
      EXPECT_TRUE(profile.findings.warnings.empty()) << content;
    }
  }

  TEST(OutlineFile, AProfileWithoutAHeaderIsClosedOnlyWhereThatIsPlain)
  {
    EXPECT_NEAR(ReadProfile("0 0\n0 1\n3 1\n").volume, 3 * pi, 1e-12);
    EXPECT_NEAR(ReadProfile("-2 0\n0 0\n1 1\n2 1\n3 1\n").volume, 7 * pi / 3, 1e-12);
    EXPECT_NEAR(ReadProfile("0 0\n3 0\n3 1\n").volume, pi, 1e-12) << "a cone";
    const ReadProfile ring("0 1\n1 1\n1 2\n0 2\n");
    EXPECT_NEAR(ring.volume, 3 * pi, 1e-12);
    EXPECT_TRUE(ring.findings.warnings.empty());
    EXPECT_NE(
      ReadProfile("0 1\n1 2\n2 1\n").findings.warnings.at(0).find("does not end on the axis"),
      std::string::npos);
    EXPECT_NEAR(ReadProfile("x (m),y (m)\n0,0\n3,0\n3,1\n", 1000).volume, pi, 1e-12)
      << "the scale converts it, and only once";
    expect_input_error([] { parse_bodies("r,theta\n1,0\n1,2\n1,4\n"); }, {"line 1", "polar"});
  }

  TEST(OutlineFile, SurvivesDamage)
  {
    fuzz("Wing\n3. 3.\n" + points, 3000, parse_bodies);
    fuzz("x;y\n" + with(" ", ";"), 3000, parse_bodies);
  }
} // namespace cloak::test
