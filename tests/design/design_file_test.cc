#include <cloak/design/initial_design.h>
#include <cloak/formats/text_file.h>

#include <support/input.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    DesignFile parse(const std::string &bytes)
    {
      return parse_design(decode_text(bytes, "d.csv"), "d.csv", 2, 340);
    }

    const std::string cells = "x,y,tau,x0,y0,x1,y1,x2,y2,x3,y3\n2,0.5,0.1,0,0,4,0,4,1,0,1\n4.25,0."
                              "5,0.2,4,0,4.5,0,4.5,1,4,1\n";
  } // namespace

  TEST(DesignFile, ReadsTheSameHoweverItIsSaved)
  {
    auto forms = saved_forms("Entwurf f\xFCr den Zylinder\nx, y, tau\n1.5, 0, 0.25\n0, 2.5, 0\n");
    forms.emplace_back("spreadsheet", "\"X\";\"Y\";\"Tau\"\n1,5;0;0,25\n;;\n0;2,5;0\n");
    forms.emplace_back("a row of units", "x,y,tau\nm,m,-\n1.5,0,0.25\n0,2.5,0\n");
    forms.emplace_back("sound speeds",
                       "Sound speed [m/s]\ty\tx\n264.792266244\t0\t1.5\n340\t2.5\t0\n");
    for (const auto &[form, bytes] : forms)
    {
      SCOPED_TRACE(form);
      const DesignFile design = parse(bytes);
      ASSERT_EQ(design.centres, (std::vector<Point>{{1.5, 0}, {0, 2.5}}));
      EXPECT_NEAR(design.tau[0], 0.25, 1e-10);
      EXPECT_EQ(design.tau[1], 0);
    }
  }

  TEST(DesignFile, AmbiguityIsRefusedWithItsLine)
  {
    const std::vector<std::pair<std::string, Words>> cases{
      {"1,2,0.1\n", {"no header"}},
      {"x,y\n1,2\n", {"tau or sound_speed"}},
      {"x,y,tau\n1,2,0,1\n", {"line 2", "decimal commas"}},
      {"x,y,tau\n1,2,0\n1,3,\n", {"line 3", "not a finite number"}},
      {"x,y,tau\n1,2,340\n", {"line 2", "units"}},
      {"x,y,tau\n#REF!,2,0\n1,3,0\n", {"line 2", "#REF!"}},
      {"x,y,z,tau\n1,2,3,0\n", {"3D"}},
      {"x,y,tau,sound_speed\n1,2,0,340\n1,3,0,200\n", {"line 3", "disagree"}}};
    for (const auto &bad : cases)
      expect_input_error([&] { parse(bad.first); }, bad.second);
  }

  TEST(DesignFile, TheCellThatHoldsAPointWinsOverTheNearestCentre)
  {
    const Scratch directory;
    DesignSettings settings;
    settings.file = directory.write("cells.csv", cells);
    EXPECT_EQ(InitialDesign(settings, 2, 1, 1).from_file({3.9, 0.5}), 0.1);
    settings.file = directory.write("points.csv", "x,y,tau\n2,0.5,0.1\n4.25,0.5,0.2\n");
    EXPECT_EQ(InitialDesign(settings, 2, 1, 1).from_file({3.9, 0.5}), 0.2);
  }

  TEST(DesignFile, SurvivesDamage)
  {
    fuzz(cells, 3000, parse);
  }
} // namespace cloak::test
