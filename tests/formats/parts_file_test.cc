#include <cloak/formats/parts_file.h>
#include <cloak/formats/text_file.h>

#include <support/input.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    std::vector<Polygons> parts_in(const std::string &bytes)
    {
      std::vector<Polygons> parts;
      Findings findings;
      for (const GivenPart &part :
           parse_parts(decode_text(bytes, "p.csv"), "p.csv", {"mm", 1e-3}, findings))
        parts.push_back(part.loops);
      return parts;
    }

    const std::string frame_and_wedge = "part,loop,x,y\n0,0,0,0\n0,0,4,0\n0,0,4,4\n0,0,0,4\n"
                                        "0,1,1,1\n0,1,1,2.5\n0,1,2,1\n1,0,5,0\n1,0,6,0\n1,0,5,1\n";
  } // namespace

  TEST(PartsFile, UnitsInTheHeaderAreConverted)
  {
    for (const char *header :
         {"part,x (cm),y (cm)\n", "part,x_cm,y_cm\n", "part,x,y\n,cm,cm\n", "part,X / cm,y\n"})
      EXPECT_NEAR(signed_area(parts_in(header + std::string("a,0,0\na,2,0\na,0,1\n")).at(0).at(0)),
                  100, 1e-9)
        << header;
    EXPECT_NEAR(signed_area(parts_in("part x [in] y [mm]\n1 0 0\n1 2 0\n1 0 1\n").at(0).at(0)),
                25.4, 1e-9);
  }

  TEST(PartsFile, ReadsTheSameHoweverItIsSaved)
  {
    const std::vector<Polygons> expected{
      {{{0, 0}, {4, 0}, {4, 4}, {0, 4}}, {{1, 1}, {1, 2.5}, {2, 1}}}, {{{5, 0}, {6, 0}, {5, 1}}}};
    auto forms = saved_forms("Teile f\xFCr den Zylinder\n" + frame_and_wedge);
    forms.emplace_back(
      "names, other columns first, closed loops and the other way round",
      "Y;X;Loop;Part\n0;0;0;frame\n4;0;0;frame\n4;4;0;frame\n0;4;0;frame\n0;0;0;frame\n"
      "1;1;1;frame\n1;2;1;frame\n2,5;1;1;frame\n0;5;0;wedge\n0;6;0;wedge\n1;5;0;wedge\n");
    for (const auto &[form, bytes] : forms)
      EXPECT_TRUE(parts_in(bytes) == expected) << form;
  }

  TEST(PartsFile, WhatCouldBeMisreadIsRefused)
  {
    const std::string header = "part,loop,x,y\n";
    const std::vector<std::pair<std::string, Words>> cases{
      {"x,y,tau\n0,0,1\n", {"design.csv", "parts.csv"}},
      {"part,x,y,radius\n0,2,0,0.1\n", {"radius", "left out"}},
      {header + "0,0,0,0\n0,0,1,0\n", {"fewer than 3"}},
      {header + "0,1,0,0\n0,1,1,0\n0,1,0,1\n", {"no loop 0"}},
      {header + "0,0.5,0,0\n", {"loop of 0, 1, 2"}},
      {frame_and_wedge + "0,0,-1,2\n", {"began earlier"}},
      {frame_and_wedge + "1,0,nan,2\n", {"p.csv"}}};
    for (const auto &entry : cases)
      expect_input_error([&] { parts_in(entry.first); }, entry.second);
  }

  TEST(PartsFile, SurvivesMutations)
  {
    fuzz(frame_and_wedge, 2000, [](const std::string &bytes) { parts_in(bytes); });
  }
} // namespace cloak::test
