// Which lines, bands and fills of a drawing count as bodies.
#include "drawings.h"

#include <cloak/base/numbers.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  TEST(Dxf, OneShapeDrawnInAnyWayIsTheSameRegion)
  {
    std::mt19937 random(8);
    std::uniform_real_distribution<double> radius(1, 2);
    for (int trial = 0; trial < 100; ++trial)
    {
      Polygon shape;
      for (int i = 0; i < 7; ++i)
        shape.push_back(radius(random) * direction_at(360. / 7 * i));
      // Each copy starts anywhere, runs either way, and is made of any kind of entity.
      const auto drawn = [&](const double jitter)
      {
        Polygon loop = shape;
        std::rotate(loop.begin(), loop.begin() + static_cast<int>(random() % 7), loop.end());
        if (random() % 2 == 0)
          std::reverse(loop.begin(), loop.end());
        const auto at = [&](const int i, const int code, const double sign = 1)
        {
          return text(code, ' ', exact_text(sign * loop[i % 7][0] + jitter), ' ', code + 10, ' ',
                      exact_text(loop[i % 7][1]), ' ');
        };
        const auto kind = random() % 5;
        std::string entities =
          std::array{"", "0 LWPOLYLINE 70 1 ", "0 POLYLINE 70 1 ", "0 LWPOLYLINE 230 -1 70 1 ",
                     "0 HATCH 70 1 91 1 92 2 72 0 73 1 93 7 "}
            .at(kind);
        for (int i = 0; i < 7; ++i)
          entities += kind == 0   ? "0 LINE " + at(i, 10) + at(i + 1, 11)
                      : kind == 2 ? "0 VERTEX " + at(i, 10)
                                  : at(i, 10, kind == 3 ? -1 : 1);
        return entities;
      };
      std::string entities = drawn(0) + "0 LINE 6 CENTER 10 -3 20 0 11 3 21 0 0 CIRCLE 8 off 40 9 ";
      for (auto copies = random() % 3; copies > 0; --copies)
        entities += drawn(1e-5 * static_cast<double>(random() % 2));
      const ReadDrawing drawing(dxf_of(entities, tables_and_blocks("0 LAYER 2 off 62 -7 ")));
      EXPECT_EQ(drawing.parts.size(), 1) << entities;
      EXPECT_NEAR(drawing.area / signed_area(shape), 1, 1e-4) << entities;
      EXPECT_TRUE(drawing.findings.warnings.empty()) << entities;
    }
  }

  TEST(Dxf, LayersHideAsTheyDoInCad)
  {
    const std::string layers =
      "0 LAYER 2 on 0 LAYER 2 off 62 -1 0 LAYER 2 frozen 70 1 0 LAYER 2 axes 6 CENTER ";
    const std::string block =
      "0 BLOCK 2 pair " + nth_square(1, "8 0 ") + nth_square(2, "8 on ") + "0 ENDBLK ";
    const auto area_with = [&](const std::string &layer_0, const std::string &entities)
    {
      return ReadDrawing(dxf_of(nth_square(0, "8 on ") + entities,
                                tables_and_blocks(layers + "0 LAYER 2 0 " + layer_0, block)))
        .area;
    };
    for (const auto &[layer, area] : {std::pair("on", 3), {"off", 2}, {"axes", 2}, {"frozen", 1}})
      EXPECT_EQ(area_with("", text("0 INSERT 2 pair 8 ", layer, " ")), area) << layer;
    for (const char *state : {"70 1 ", "62 -7 "})
    {
      EXPECT_EQ(area_with(state, nth_square(1, "8 0 ")), 1) << state;
      EXPECT_EQ(area_with(state, "0 INSERT 2 pair 8 on "), 3) << state;
    }
    EXPECT_EQ(area_with("", "0 LARGE_RADIAL_DIMENSION 0 ARC 10 9 40 1 50 30 51 30 "), 1);
  }

  TEST(Dxf, ALineTypeIsJudgedByItsDashes)
  {
    const std::string types =
      tables_and_blocks("0 LTYPE 2 Mitte 49 9 49 -1 49 0 49 -1 0 LTYPE 2 Strich 49 2 49 -1 0 LTYPE "
                        "2 CENTER_SOLID 73 0 ",
                        "0 BLOCK 2 b " + nth_square(1, "6 ByBlock ") + "0 ENDBLK ");
    const auto read = [&](const std::string &entities)
    { return ReadDrawing(dxf_of(nth_square(0) + entities, types)); };
    EXPECT_EQ(read(nth_square(1, "6 CENTER_SOLID ")).area, 2);
    EXPECT_EQ(read(nth_square(1, "6 mitte ")).area, 1);
    EXPECT_TRUE(read(nth_square(1, "6 mitte ")).findings.warnings.empty());
    EXPECT_EQ(read("0 INSERT 2 b 6 Strich ").area, 1);
    EXPECT_TRUE(read(nth_square(1, "6 Strich ")).warns_of("dashed line is left out"));
    EXPECT_TRUE(read("0 LINE 6 Strich 10 0.5 20 0 11 0.5 21 1 ").findings.warnings.empty())
      << "a hidden edge";
    const ReadDrawing closed_by_dashes =
      read("0 LWPOLYLINE 10 2 20 0 10 4 20 0 10 4 20 1 0 LINE 6 Strich 10 2 20 0 11 4 21 1 ");
    EXPECT_EQ(closed_by_dashes.area, 2);
    EXPECT_TRUE(closed_by_dashes.warns_of("taken as edges"));
  }

  TEST(Dxf, WidthsAndLoneFillsAreSolid)
  {
    const std::vector<std::pair<std::string, double>> drawings{
      {"0 LWPOLYLINE 43 0.5 10 0 20 0 10 4 20 0 10 4 20 3 ", 3.5},
      {"0 LWPOLYLINE 10 0 20 0 40 2 41 0 10 3 20 0 ", 3},
      {"0 POLYLINE 40 1 41 1 0 VERTEX 10 0 20 0 0 VERTEX 10 0 20 2 ", 2},
      {"0 LWPOLYLINE 70 1 43 1 10 0 20 0 42 1 10 1 20 0 42 1 ", pi},
      {rectangle({{0, 0}, {4, 2}}, "43 1 "), 12},
      {nth_square(0) + "0 SOLID 10 3 20 0 11 5 21 0 12 3 22 1 13 5 23 1 ", 3},
      {unit_circle +
         "0 HATCH 70 0 91 1 92 1 93 1 72 2 10 0 20 0 40 1 50 0 51 360 73 1 75 0 98 1 10 7 20 7 ",
       pi}};
    for (const auto &[entities, area] : drawings)
    {
      const ReadDrawing drawing(dxf_of(entities));
      EXPECT_NEAR(drawing.area / area, 1, 0.003) << entities;
      EXPECT_TRUE(drawing.findings.warnings.empty()) << entities;
    }
    EXPECT_TRUE(
      ReadDrawing(dxf_of(nth_square(0) + "0 SOLID 10 0 20 0 11 2 21 0 12 0 22 1 13 2 23 1 "))
        .warns_of("50% outside the outlines"));
  }

  TEST(Dxf, FramesPocketsAndOverlapsGiveTheBodiesThatAreMeant)
  {
    const auto expect_bodies = [](const std::string &entities, const std::vector<double> &areas,
                                  const std::string &warning, const Ground ground = Ground::none)
    {
      Findings findings;
      EXPECT_EQ(bodies_in(dxf_of(entities), findings, ground), areas) << entities;
      EXPECT_NE(findings.warnings.at(0).find(warning), std::string::npos) << findings.warnings[0];
    };
    const std::string plate = rectangle({{-2, -2}, {4, 3}});
    expect_bodies(plate + unit_circle + "0 CIRCLE 40 0.5 ", {30}, "others within it");
    expect_bodies(plate + unit_circle + "0 CIRCLE 10 1 40 1 ", {30}, "others within it");
    expect_bodies(nth_square(0) + rectangle({{0.5, 0.5}, {2, 2}}), {3}, "joined into one body");
    expect_bodies(rectangle({{-20, -15}, {20, 15}}) + rectangle({{-19, -14}, {19, 14}}) +
                    rectangle({{9, -14}, {19, -10}}) + plate,
                  {30}, "frame of a sheet");
    expect_bodies("0 LWPOLYLINE 10 0 20 50 10 0 20 52 10 3 20 52 10 3 20 50 0 LINE 6 CENTER 10 -1 "
                  "20 50 11 4 21 50 ",
                  {6}, "centre line is at y = 50", Ground::axis);

    const ReadDrawing rods(dxf_of("0 CIRCLE 40 9 " + unit_circle + nth_square(1) + nth_square(2)),
                           {}, {disk_polygon({}, 1, 96)});
    EXPECT_EQ(rods.area, 2);
    EXPECT_TRUE(rods.warns_of("base plate"));
    EXPECT_EQ(ReadDrawing(dxf_of(unit_circle + "0 CIRCLE 10 1 40 1 ")).parts.size(), 2);
  }

  TEST(Dxf, FilesInDifferentUnitsTakeThatOfTheFirst)
  {
    const auto in_unit = [](const int code) {
      return dxf_of(nth_square(0), text("0 SECTION 2 HEADER 9 $INSUNITS 70 ", code, " 0 ENDSEC "));
    };
    Findings findings;
    EXPECT_EQ(bodies_in(in_unit(4), findings).at(0), 1);
    EXPECT_EQ(bodies_in(in_unit(5), findings).at(0), 100);
    EXPECT_NE(findings.warnings.at(0).find("units differ"), std::string::npos);
  }
} // namespace cloak::test
