#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/polygons.h>
#include <support/gmsh.h>
#include <support/program.h>
#include <support/series.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    std::string circle_on(const std::string &layer, const double radius, const Point &centre = {})
    {
      return text("0\nCIRCLE\n8\n", layer, "\n10\n", centre[0], "\n20\n", centre[1], "\n40\n",
                  radius, "\n");
    }

    std::string rectangle_on(const std::string &layer, const Box &box)
    {
      std::string entity = text("0\nLWPOLYLINE\n8\n", layer, "\n90\n4\n70\n1\n");
      for (const Point &corner : box_polygon(box))
        entity += text("10\n", corner[0], "\n20\n", corner[1], "\n");
      return entity;
    }

    Words layers_drawn(const Scratch &folder, const std::string &entities,
                       const std::string &name = "site.dxf")
    {
      return {"Geometry/Shape=outline",
              "Geometry/Outline files=" +
                folder.write(name, "0\nSECTION\n2\nENTITIES\n" + entities + "0\nENDSEC\n0\nEOF\n")};
    }

    const Box placed_box{{-1.5, -1}, {1.5, 1}};
    const Words in_rectangle{"Geometry/Cloak shape=rectangle",
                             "Geometry/Cloak box=-1.5, -1; 1.5, 1", "Geometry/Obstacle radius=0.3"};
    const Words wavy_design{"Task=evaluate",
                            "Objective/Approximation=deterministic",
                            "Geometry/Half width=2",
                            "Design/Expression=0.1*sin(2*x+y)",
                            "Waves/Frequencies=0.7",
                            "Waves/Angles=20",
                            "Adaptivity/Estimate error=false"};
  } // namespace

  TEST(NestedOutlines, TwoFluidsMeetTheirSeries)
  {
    const Scratch folder;
    for (const int dimension : {2, 3})
    {
      CoatedBall ball{dimension, 0.4, 1, 2, 0.7, 30, std::log(1 / 1.2), 0, false, {}};
      ball.density = 1.5;
      ball.fluid = {0.1, 0.6};
      const Words waves = Words{"Task=scatter", "Waves/Frequencies=0.7", "Waves/Angles=30",
                                "Discretization/Degree=2", "Adaptivity/Estimate error=false"} +
                          (dimension == 3 ? axial : Words());
      const Words named{"Geometry/Regions=Core: 0.1, 0.6; SHELL: 1.5, 1.2"};
      std::array<std::string, 2> points;
      for (const int inner : {0, 1})
        for (const Point &x : disk_polygon({}, inner == 1 ? 0.4 : 1, 240))
          points[inner] += text(exact_text(x[0]), " ", exact_text(x[1]), "\n");
      for (const Words &outlines :
           {layers_drawn(folder, circle_on("core", 0.4) + circle_on("Shell", 1)),
            // The shell is drawn as a ring.
            layers_drawn(folder,
                         circle_on("shell", 0.4) + circle_on("core", 0.4) + circle_on("shell", 1),
                         "ring.dxf"),
            Words{"Geometry/Shape=outline",
                  text("Geometry/Outline files=", folder.write("core.dat", points[1]), ", ",
                       folder.write("Shell.txt", points[0]))}})
      {
        const Summary summary = solve(waves + outlines + named);
        EXPECT_NEAR(summary["/waves/0/cross_section"] / Series(ball).cross_section(), 1, 0.005)
          << outlines[1];
        EXPECT_NEAR(summary["/waves/0/target_strength_db"],
                    20 * std::log10(std::abs(Series(ball).far_field(210))), 0.08)
          << outlines[1];
        EXPECT_EQ(summary.text("/warnings"), "[]");
      }
    }
  }

  TEST(NestedOutlines, AWallInAFluidMeetsItsSeriesAndALoopWithoutANameIsAHole)
  {
    const Scratch folder;
    CoatedBall ball{2, 0.4, 1, 2, 0.7, 0, std::log(1 / 1.2), 0, true, {}};
    ball.density = 1.5;
    const Words problem = layers_drawn(folder, circle_on("core", 0.4) + circle_on("shell", 1)) +
                          Words{"Task=scatter", "Waves/Frequencies=0.7", "Discretization/Degree=2",
                                "Adaptivity/Estimate error=false"};
    EXPECT_NEAR(solve(problem + Words{"Geometry/Regions=core: sound-soft; shell: 1.5, 1.2"},
                      2)["/waves/0/cross_section"] /
                  Series(ball).cross_section(),
                1, 0.005);

    ball.sound_soft = false;
    ball.fluid = {1, 1};
    const Summary hollow = solve(problem + Words{"Geometry/Regions=shell: 1.5, 1.2"});
    EXPECT_NEAR(hollow["/waves/0/cross_section"] / Series(ball).cross_section(), 1, 0.005);
    EXPECT_TRUE(hollow.warns_of("a hole in 'shell'"));
    EXPECT_TRUE(solve(problem + Words{"Geometry/Regions=core: 2, 2; shell: sound-hard"})
                  .warns_of("no sound reaches"));
  }

  TEST(PlacedCloak, ARectangleADrawingAndAMeshGiveOneQ)
  {
    const Scratch folder;
    const std::string mesh = folder.write(
      "site.msh",
      from_gmsh(
        "Rectangle(1) = {-3.5, -3.5, 0, 7, 7}; Rectangle(2) = {-2, -2, "
        "0, 4, 4};\n"
        "Rectangle(3) = {-1.5, -1, 0, 3, 2}; Disk(4) = {0, 0, 0, 0.3}; Disk(5) = {1, 0.4, 0, "
        "0.25};\n"
        "BooleanDifference(11) = {Surface{1}; Delete;}{Surface{2};};\nBooleanDifference(12) = "
        "{Surface{2}; Delete;}{Surface{3};};\n"
        "BooleanDifference(13) = {Surface{3}; Delete;}{Surface{4, 5};};\nRecursive "
        "Delete{Surface{4};}\nCoherence;\n"
        "Physical Surface(\"pml\") = {11}; Physical Surface(\"host\") = {12}; Physical "
        "Surface(\"cloak\") = {13, 5};\n"
        "Physical Surface(\"pipe\") = {5};\nMesh.MeshSizeMax = 0.25; Mesh.MeshSizeFromCurvature = "
        "40;\n",
        {"-2", "-order", "2"}));
    const Words meshed{"Geometry/Shape=mesh", "Geometry/Mesh file=" + mesh};
    const std::string entities =
      rectangle_on("Room", placed_box) + circle_on("0", 0.3) + circle_on("pipe", 0.25, {1, 0.4});
    const Words drawn = layers_drawn(folder, entities) +
                        Words{"Geometry/Cloak shape=drawn", "Geometry/Cloak regions=room"};
    const auto q = [](const Words &words) { return solve(wavy_design + words)["/waves/0/Q"]; };
    const double in_box = q(in_rectangle);
    EXPECT_NEAR(q(meshed) / in_box, 1, 0.01);
    EXPECT_NEAR(q(drawn + Words{"Geometry/Regions=pipe: ignored"}) / in_box, 1, 0.01);
    EXPECT_NEAR(q(in_rectangle + Words{"Geometry/Half width=3", "Discretization/Domain=tight"}) /
                  q(in_rectangle + Words{"Geometry/Half width=3"}),
                1, 0.01);

    const Words keep_out{"Geometry/Regions=pipe: keep-out"};
    const Summary kept = solve(wavy_design + drawn + keep_out);
    EXPECT_NEAR(kept["/geometry/cloak_measure"], 6 - pi * (0.09 + 0.0625), 2e-3);
    EXPECT_NEAR(q(meshed + keep_out) / kept["/waves/0/Q"], 1, 0.01);

    // A bare body is what the drawing has beside its cloak.
    EXPECT_NEAR(solve(drawn + keep_out + Words{"Task=scatter"})["/geometry/obstacle_measure"],
                pi * 0.09, 1e-3);
  }

  TEST(PlacedCloak, TakesAGradedDesignWithASearchOnTheGroundOrAboutAnAxis)
  {
    const Words problem = tiny_problem() + in_rectangle +
                          Words{"Optimizer/Starts=3", "Optimizer/Iterations=10",
                                "Objective/Approximation=deterministic"};
    for (const Words &setting :
         {Words{}, axial, Words{"Geometry/Ground=sound-hard", "Waves/Angles=-40"},
          Words{"Geometry/Cloak box=0.1, -1; 2, 1"}})
    {
      const Summary summary = solve(problem + setting);
      EXPECT_EQ(summary.size("/starts"), 3);
      EXPECT_LT(summary["/waves/0/Q"], 0.7 * summary["/waves/0/bare_Q"])
        << summary["/geometry/cloak_measure"];
    }
  }

  TEST(PlacedCloak, NoPartEntersAKeepOut)
  {
    const Scratch folder;
    const Box passage{{-2, -0.9}, {2, -0.6}};
    const Point post(0.8, 0.4);
    const Summary summary = solve_in(
      folder / "out",
      layers_drawn(folder, circle_on("0", 0.3) + rectangle_on("way", passage) +
                             circle_on("post", 0.2, post)) +
        Words{in_rectangle[0], in_rectangle[1], "Geometry/Regions=way: keep-out; post: keep out",
              "Geometry/Half width=2", "Design/Material=solid parts",
              "Objective/Approximation=deterministic", "Waves/Frequencies=0.6",
              "Optimizer/Iterations=90", "Adaptivity/Estimate error=false"});
    EXPECT_LT(summary["/waves/0/Q"], 0.5 * summary["/waves/0/bare_Q"]);
    auto table = read_csv(folder / "out/parts.csv");
    Polygons parts(static_cast<int>(summary["/parts/count"]));
    for (int i = 0; i < count(table["x"]); ++i)
      parts.at(static_cast<int>(table["part"][i])).emplace_back(table["x"][i], table["y"][i]);
    EXPECT_TRUE(intersected(parts, {box_polygon(passage), disk_polygon(post, 0.2, 64)}).empty());
  }

  TEST(PlacedCloak, ABadRegionIsRefusedByName)
  {
    const Scratch folder;
    const Words drawn = layers_drawn(folder, rectangle_on("room", placed_box) +
                                               rectangle_on("strip", {{-1, 1.2}, {1, 1.25}}) +
                                               circle_on("dot", 0.1) + circle_on("0", 0.3)) +
                        Words{"Geometry/Cloak shape=drawn"};
    const auto with_cloak = [&](const std::string &names)
    { return drawn + Words{"Geometry/Cloak regions=" + names}; };
    expect_refusal(drawn, {"Cloak regions", "'cloak'", "'room'", "'strip'"});
    expect_refusal(with_cloak("room, dot"), {"'dot'", "empty"}, 2);
    expect_refusal(with_cloak("room, strip") + Words{"Design/Minimum feature size=0.1"},
                   {"'strip'", "thinner"});
    expect_refusal(with_cloak("room") + Words{"Geometry/Half width=1.4"},
                   {"'room'", "PML", "Half width"});
    expect_refusal(with_cloak("room") + Words{"Geometry/Regions=stripe: keep-out"},
                   {"Regions", "'stripe'"});
    expect_refusal(with_cloak("room") + Words{"Geometry/Regions=Room: keep-out"},
                   {"only one thing"});
    expect_refusal({"Geometry/Cloak shape=rectangle"}, {"Cloak box"});
    expect_refusal({"Geometry/Cloak box=0, 0; 1, 1"}, {"Cloak shape = rectangle"});
    expect_refusal(in_rectangle + Words{"Geometry/Cloak box=0, 1; 2, 1"}, {"Cloak box", "empty"});
    expect_refusal(in_rectangle + Words{"Geometry/Obstacle radius=3"}, {"Cloak box", "empty"});
    expect_refusal(in_rectangle +
                     Words{"Geometry/Cloak box=0, -3; 2, -1", "Geometry/Ground=sound-hard"},
                   {"Cloak box", "below"});
    expect_refusal(in_rectangle + Words{"Geometry/Half width=1.2"}, {"Cloak box", "PML"});
    expect_refusal(in_rectangle + Words{"Dimension=3"}, {"Cloak shape", "2D"});
  }

  TEST(DryRun, DrawsTheGeometryWithItsNamesAsText)
  {
    const Scratch folder;
    const auto picture_of = [&](const Words &words, const int ranks = 1)
    {
      const Outcome outcome =
        Process(cloak_command(words + Words{"--dry-run", "--picture=" + folder / "p.svg"},
                              folder / "out", ranks))
          .finish();
      EXPECT_EQ(outcome.status, 0) << outcome.error;
      return contents(folder / "p.svg");
    };
    const std::string drawn =
      picture_of(layers_drawn(folder, rectangle_on("cloak", placed_box) + circle_on("<a&b>", 0.3) +
                                        circle_on("post", 0.2, {1, 0})) +
                   Words{"Geometry/Cloak shape=drawn",
                         "Geometry/Regions=<a&b>: 2, 3; post: keep-out", "Receivers/Points=40, 1"},
                 2);
    for (const char *words : {">cloak<", "&lt;a&amp;b&gt;&#39;: density 2, sound speed 3",
                              "post&#39;: keep-out", ">receiver<", ">PML<"})
      EXPECT_NE(drawn.find(words), std::string::npos) << words;
    EXPECT_EQ(drawn.find(">obstacle"), std::string::npos);
    for (const Words &words :
         {tiny_problem(), tiny_problem(3), Words{source_path("parameters/own-mesh.prm")}})
    {
      const std::string svg = picture_of(words);
      EXPECT_NE(svg.find(">obstacle: sound-hard<"), std::string::npos);
      EXPECT_NE(svg.find(">cloak<"), std::string::npos);
    }
    expect_one_message(Process(cloak_command({"--picture=p.svg"}, folder / "out")).finish(), 2,
                       {"--dry-run"});
  }
} // namespace cloak::test
