#include "drawings.h"

#include <cloak/base/numbers.h>
#include <cloak/formats/dxf_file.h>
#include <cloak/geometry/drawn_loops.h>
#include <support/program.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  namespace
  {
    /// A square of side 2 with a half disk on top, whose arc is seen from below.
    const Words arch{"0 LINE 10 2 20 0 11 2 21 2 ", "0 LINE 10 4 20 0 11 2 21 0 ",
                     "0 LINE 10 4 20 0 11 4 21 2.00001 ",
                     "0 ARC 10 -3 20 2 40 1 230 -1 50 0 51 180 "};
  } // namespace

  TEST(Dxf, EachKindOfCurveEnclosesItsArea)
  {
    const std::string w = "41 0.70710678118654757 ";
    const std::vector<std::pair<std::string, double>> drawings{
      {unit_circle, pi},
      {"0 ELLIPSE 10 1 20 1 11 3 21 4 40 0.2 41 0 42 6.283185307179586 ", 5 * pi},
      {"0 ELLIPSE 10 0 20 0 11 2 21 0 230 -1 40 0.5 41 0 42 1.5707963267949 0 LWPOLYLINE 90 3 10 0 "
       "20 -1 10 0 20 0 10 2 20 0 ",
       pi / 2},
      {"0 LWPOLYLINE 90 4 70 1 10 0 20 0 42 -1 10 2 20 0 10 2 20 4 42 2.41421356 10 0 20 4 ",
       8 - pi / 2 + 1.5 * pi + 1},
      {"0 POLYLINE 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 9 20 9 70 16 0 VERTEX 10 2 20 0 0 "
       "SEQEND ",
       pi / 2},
      {"0 SPLINE 71 2 72 6 73 3 40 0 40 0 40 0 40 1 40 1 40 1 41 1 " + w +
         "41 1 10 1 20 0 10 1 20 1 10 0 20 1 0 LINE 10 0 20 1 11 1 21 0 ",
       pi / 4 - 0.5},
      {"0 SPLINE 71 2 72 6 73 3 40 0 40 0 40 0 40 1 40 1 40 1 10 1 20 0 41 1 10 1 20 1 " + w +
         "10 0 20 1 41 1 0 LINE 10 0 20 1 11 1 21 0 ",
       pi / 4 - 0.5},
      {"0 SPLINE 71 3 72 8 73 4 40 0 40 0 40 0 40 0 40 1 40 1 40 1 40 1 10 0 20 0 10 0 20 1 10 1 "
       "20 1 10 1 20 0 0 LINE 11 1 ",
       0.6}};
    for (const auto &[entities, area] : drawings)
      EXPECT_NEAR(ReadDrawing(dxf_of(entities)).area / area, 1, 0.005) << entities;

    std::string fitted = "0 SPLINE 70 1 71 3 ";
    for (int i = 0; i < 12; ++i)
      fitted += text("11 ", direction_at(30 * i)[0], " 21 ", direction_at(30 * i)[1], " ");
    const ReadDrawing round(dxf_of(fitted));
    EXPECT_NEAR(round.area / pi, 1, 0.005);
    EXPECT_TRUE(round.findings.warnings.empty());
  }

  TEST(Dxf, AFitSplineHasNaturalEndsOrItsTangents)
  {
    // Through (0, 0), (1, 1) and (2, 0), x is linear in the parameter and y = (3x - x³)/2.
    const std::string chord = "0 LINE 10 0 20 0 11 2 21 0 ";
    EXPECT_NEAR(ReadDrawing(dxf_of("0 SPLINE 11 0 21 0 11 1 21 1 11 2 21 0 " + chord)).area, 1.25,
                0.002);
    // One piece that leaves upright and returns so has y = 2t(1 - t) and x = 6t² - 4t³.
    EXPECT_NEAR(
      ReadDrawing(dxf_of("0 SPLINE 12 0 22 5 13 0 23 -1 11 0 21 0 11 2 21 0 " + chord)).area, 0.8,
      0.002);
  }

  TEST(Dxf, AgreesWithEzdxf)
  {
    for (const char *seed : {"1", "2", "3"})
    {
      const Scratch folder;
      const Outcome written = Process({python_path(), source_path("tests/support/write_drawing.py"),
                                       folder / "d.dxf", seed})
                                .finish();
      ASSERT_EQ(written.status, 0) << written.error;
      const ReadDrawing drawing(contents(folder / "d.dxf"));
      EXPECT_EQ(drawing.parts.size(), 18) << seed;
      EXPECT_NEAR(drawing.area / std::stod(written.out), 1, 1e-3) << seed;
    }
  }

  TEST(Dxf, AFlatPolylineHasOneElevation)
  {
    const std::string raised =
      "0 POLYLINE 70 1 30 5 0 VERTEX 10 4 20 0 0 VERTEX 10 6 20 0 0 VERTEX 10 6 20 1 ";
    EXPECT_EQ(ReadDrawing(dxf_of(nth_square(0, "38 5 ") + raised + "0 SOLID 11 1 12 1 22 1 ")).area,
              2);
    expect_input_error([&] { return ReadDrawing(dxf_of(nth_square(0) + nth_square(1, "38 5 "))); },
                       {"not flat"});
  }

  TEST(Dxf, CurvesChainInAnyOrderAndFilesComeInAnyEncoding)
  {
    std::mt19937 random(3);
    Words curves =
      arch + Words{arch[1], "0 CIRCLE 10 3 20 1 40 0.5 ", "0 CIRCLE 10 3 20 1 40 0.25 ",
                   "0 TEXT 1 Gr\xF6\xDF"
                   "e "};
    for (int trial = 0; trial < 5; ++trial)
    {
      std::shuffle(curves.begin(), curves.end(), random);
      std::string entities;
      for (const std::string &curve : curves)
        entities += curve;
      for (const auto &[form, bytes] : saved_forms(dxf_of(entities)))
      {
        const ReadDrawing drawing(bytes);
        EXPECT_NEAR(drawing.area, 4 + pi / 2 - pi / 4 + pi / 16, 0.002) << form;
        EXPECT_EQ(drawing.parts.size(), 2) << form;
        EXPECT_EQ(drawing.findings.notes.size(), 3) << form;
      }
    }
  }

  TEST(Dxf, UnitsBlocksAndLayersCount)
  {
    const std::string inches = "0 SECTION 2 HEADER 9 $INSUNITS 70 1 0 ENDSEC ";
    EXPECT_NEAR(ReadDrawing(dxf_of(unit_circle, inches), {"mm", 1e-3}).box.upper[0], 25.4, 1e-9);
    EXPECT_NEAR(ReadDrawing(dxf_of(unit_circle, inches)).box.upper[0], 1, 1e-9);

    const std::string before = "0 SECTION 2 TABLES 0 LAYER 2 Frame 70 1 0 ENDSEC 0 SECTION 2 "
                               "BLOCKS 0 BLOCK 2 rod 10 1 20 0 " +
                               unit_circle +
                               "0 ENDBLK 0 BLOCK 2 unused 0 CIRCLE 40 99 0 ENDBLK 0 ENDSEC ";
    const ReadDrawing row(dxf_of("0 INSERT 2 ROD 10 5 20 5 41 2 50 90 70 3 44 10 0 CIRCLE 8 FRAME "
                                 "40 50 0 CIRCLE 67 1 40 60 0 LINE 6 CENTER2 11 70 ",
                                 before));
    EXPECT_EQ(row.parts.size(), 3);
    EXPECT_LT(norm(row.box.lower - Point(4, 1)) + norm(row.box.upper - Point(6, 25)), 1e-9);
  }

  TEST(Dxf, FaultsAreRefusedWithTheirPlace)
  {
    const auto expect_refused = [](const std::string &bytes, const Words &words)
    { expect_input_error([&] { return ReadDrawing(bytes); }, words); };
    expect_refused(dxf_of(arch[0] + arch[1] + arch[3]), {"open end at (4, "});
    expect_refused(dxf_of(arch[0] + arch[1] + arch[2] + arch[3] + "0 LINE 10 2 20 2 11 4 21 0 "),
                   {"three or more"});
    expect_refused(dxf_of("0 LWPOLYLINE 70 1 10 0 20 0 10 1 20 1 10 1 20 0 10 0 20 1 "),
                   {"line 6", "crosses"});
    expect_refused(dxf_of(unit_circle + "0 REGION "), {"'region'", "Explode"});
    expect_refused(dxf_of("0 CIRCLE 40 1 210 1 230 0 "), {"tilted"});
    expect_refused(dxf_of(unit_circle + "0 CIRCLE 10 5 30 1 40 1 "), {"not flat"});
    expect_refused(dxf_of("0 CIRCLE 40 1.O "), {"line 8", "not a number"});
    expect_refused(dxf_of("0 LWPOLYLINE 90 2000000000 10 0 20 0 "), {"does not have"});
    expect_refused(dxf_of(unit_circle).substr(0, 40), {"cut short"});
    expect_refused(
      dxf_of("0 INSERT 2 a ", "0 SECTION 2 BLOCKS 0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK 0 ENDSEC "),
      {"nested"});
    expect_refused(dxf_of("0 INSERT 2 a 70 30000 71 30000 ",
                          "0 SECTION 2 BLOCKS 0 BLOCK 2 a 0 ENDBLK 0 ENDSEC "),
                   {"limit"});
    fuzz(
      dxf_of(
        arch[0] + arch[1] + arch[2] + arch[3] +
        "0 LWPOLYLINE 90 2 70 1 10 7 20 0 42 1 10 9 20 0 "
        "0 SPLINE 71 1 72 6 73 4 40 0 40 0 40 1 40 2 40 3 40 3 10 0 20 0 10 1 20 0 10 0 20 "
        "1 10 0 20 0 0 LWPOLYLINE 43 1 10 20 20 0 10 24 20 0 10 24 20 3 "
        "0 HATCH 92 1 72 2 10 30 20 0 40 1 50 0 51 360 73 0 92 2 10 40 20 0 42 1 10 42 20 0 75 0 "),
      3000,
      [](const std::string &bytes)
      {
        Findings findings;
        loops_of(parse_dxf(bytes, "d.dxf", {}, 0.1, findings), "d.dxf", false, findings);
      });
  }

  TEST(Dxf, ACircleInMillimetresScattersAsTheDisk)
  {
    const Scratch folder;
    const Summary summary =
      solve({"Task=evaluate", "Objective/Approximation=deterministic", "Geometry/Shape=outline",
             "Geometry/Half width=2", "Geometry/Length unit=m",
             "Geometry/Outline files=" +
               folder.write("d.dxf", dxf_of("0 CIRCLE 40 1000 0 CIRCLE 40 500 ",
                                            "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC "))});
    EXPECT_NEAR(summary["/waves/0/cross_section"] / 3.4321, 1, 0.005);
    EXPECT_TRUE(summary.warns_of("others within it, of area 0.785"));
  }
} // namespace cloak::test
