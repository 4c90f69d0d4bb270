#include <cloak/base/errors.h>
#include <cloak/geometry/polygons.h>

#include <support/program.h>
#include <support/read_back.h>
#include <support/series.h>

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>

namespace cloak::test
{
  namespace
  {

    /// Of each of the two materials in design.csv.
    std::array<double, 2> measures_of(const std::string &path)
    {
      auto design = read_csv(path);
      std::array<double, 2> measures{};
      for (std::size_t c = 0; c < design["tau"].size(); ++c)
      {
        EXPECT_EQ(std::abs(design["tau"][c]), 0.5);
        measures[design["tau"][c] > 0 ? 1 : 0] += design["size"][c];
      }
      return measures;
    }

    const Words two_materials{"Design/Two materials=true",
                              "Design/Expression=0.2 * sin(3 * x + 1) * cos(2 * y)",
                              "Design/Threshold stages=2",
                              "Optimizer/Iterations=2",
                              "Objective/Approximation=deterministic",
                              "Adaptivity/Cycles=1",
                              "Solver/Ranks per group=2"};

    /// Added to a copy of the report. It lists each figure that has a size, marks, and pictures
    /// that decode.
    constexpr const char *inspection = R"(<script>onload = async () => {
  const drawn = [];
  for (const figure of document.querySelectorAll('figure')) {
    const box = figure.querySelector('svg').getBoundingClientRect();
    const marks = [...figure.querySelectorAll('image, circle, path[fill=none]')];
    let whole = box.width > 300 && box.height > 100 && marks.some(m => m.getBBox().width > 0);
    for (const image of figure.querySelectorAll('image')) {
      const picture = new Image();
      const loaded = new Promise(done => { picture.onload = picture.onerror = done; });
      picture.src = image.href.baseVal;
      await loaded;
      whole &&= picture.naturalHeight > 100;
    }
    drawn.push((whole ? 'drawn:' : 'blank:') + figure.id);
  }
  document.body.textContent = drawn.join(' ') + ' injected:' + document.querySelectorAll('#injected').length;
};</script>)";
  } // namespace

  TEST(Fabrication, ContoursEncloseEachMaterial)
  {
    const Scratch output;
    const Summary summary = solve_in(output.path, tiny_problem() + two_materials, 2);
    const std::array<double, 2> areas = measures_of(output / "design.csv");
    for (const char *name : {"materials.dxf", "materials.svg"})
      for (int m = 0; m < 2; ++m)
        EXPECT_NEAR(read_back(output / name).at(m) / areas[m], 1, 0.02) << name;
    EXPECT_EQ(Process({"rsvg-convert", "-w", "200", "-o", output / "materials.png",
                       output / "materials.svg"})
                .finish()
                .status,
              0);
    EXPECT_NEAR(summary["/penalty"], (areas[0] + areas[1]) * std::sqrt(0.25 + 1e-4), 1e-9);
  }

  TEST(Fabrication, TwoMaterialsAreDrawnSmoothlyAndSolvedAsDrawn)
  {
    // The inner coat has the series' answer. Its edge crosses the cells of an outline's mesh
    // anywhere, and specks lie around it.
    const CoatedBall disk{2, 1, 1.6, 3, 0.5, 0, 0.3, 0, false, {}};
    const Scratch output;
    std::string circle;
    for (const Point &corner : disk_polygon({}, 1, 90))
      circle += text(corner[0], ' ', corner[1], '\n');
    const Summary summary = solve_in(
      output.path,
      disk.settings() +
        Words{"Geometry/Shape=outline",
              "Geometry/Outline files=" + output.write("circle.dat", circle),
              "Geometry/Cloak thickness=1.2", "Design/Two materials=true", "Design/Lower bound=0",
              "Design/Upper bound=0.3", "Discretization/Cloak cells per wavelength=20",
              "Design/Expression=x^2 + y^2 < 1.6^2 || x^2 + (abs(y) - 1.9)^2 < 0.025^2 ? 0.3 : 0"},
      2);
    EXPECT_NEAR(summary["/waves/0/drawing_Q"] / Series(disk).q(2.2), 1, 0.02);
    const std::vector<double> drawing = read_back(output / "materials.dxf");
    EXPECT_NEAR(drawing.at(1) / (pi * (1.6 * 1.6 - 1)), 1, 0.02);
    EXPECT_EQ(drawing.at(2), 4) << "two rings have four loops";
  }

  TEST(LargeFabrication, TrimmedOutlinesDoAboutAsWellAsTheCells)
  {
    const Summary summary =
      solve(tiny_problem() +
            Words{"Design/Two materials=true", "Design/Lower bound=0", "Design/Upper bound=0.5",
                  "Design/Expression=0.25", "Design/Minimum feature size=0.6",
                  "Optimizer/Iterations=100", "Geometry/Cloak radius=2.7", "Waves/Frequencies=0.6",
                  "Objective/Approximation=deterministic", "Discretization/Cells per wavelength=6",
                  "Discretization/Cloak cells per wavelength=16"});
    EXPECT_LT(summary["/waves/0/Q"], 0.2 * summary["/waves/0/bare_Q"]);
    EXPECT_LT(summary["/waves/0/drawing_Q"],
              summary["/waves/0/Q"] + 0.01 * summary["/waves/0/bare_Q"]);
  }

  TEST(Fabrication, SurfacesAreClosedAndEncloseEachMaterial)
  {
    const Scratch output;
    solve_in(
      output.path,
      tiny_problem(3) + two_materials +
        Words{"Discretization/Cloak cells per wavelength=10", "Adaptivity/Refine fraction=0.2"},
      2);
    const std::array<double, 2> volumes = measures_of(output / "design.csv");
    for (int m = 0; m < 2; ++m)
    {
      const std::vector<double> volume_and_open_edges =
        read_back(output / (m == 0 ? "material-1.stl" : "material-2.stl"));
      EXPECT_NEAR(volume_and_open_edges.at(0) / volumes[m], 1, 0.02);
      EXPECT_EQ(volume_and_open_edges.at(1), 0);
    }
  }

  TEST(Paraview, TheFieldMatchesTheSeriesAtEveryPointOfTheHost)
  {
    const Scratch output;
    const CoatedBall disk{2, 1, 2, 3, 0.5, 0, 0.1, 0, false, {}};
    solve_in(output.path,
             disk.settings() + Words{"Discretization/Degree=4",
                                     "Discretization/Cells per wavelength=3",
                                     "Solver/Ranks per group=2"},
             2);
    const Series series(disk);
    const std::vector<double> rows = read_back(output / "solution.pvtu");
    int n_checked = 0;
    for (std::size_t i = 0; i < rows.size(); i += 4)
    {
      const Point x(rows[i], rows[i + 1]);
      if (norm(x) < 2 || std::max(std::abs(x[0]), std::abs(x[1])) > 3)
        continue;
      ASSERT_LT(std::abs(Complex(rows[i + 2], rows[i + 3]) - series.scattered(x)), 0.01);
      ++n_checked;
    }
    EXPECT_GT(n_checked, 1000);
  }

  TEST(Report, ABrowserDrawsEveryFigureAndUsersTextStaysText)
  {
    const Scratch output;
    const std::string start =
      output.write("<b id=injected>&\"'.csv", "x,y,tau\n-2,-2,0\n2,2,0.05\n");
    solve_in(output.path,
             tiny_problem() + Words{"Design/File=" + start, "Validation/Samples=30",
                                    "Adaptivity/Cycles=1", "Sweep/Frequencies=0.3:0.1:0.5",
                                    "Sweep/Angles=-10:10:10"});
    const std::string report = contents(output / "report.html");
    EXPECT_NE(report.find("&lt;b id=injected&gt;&amp;"), std::string::npos);
    for (const char *unwanted : {"src=", "href='http", "<script", "<link", "[length", "<td></td>"})
      EXPECT_EQ(report.find(unwanted), std::string::npos) << unwanted;
    for (const char *first : {"graded sound speed to hide the obstacle", "dB below",
                              "against Green", "30 fresh samples.", "id='design'"})
      EXPECT_LT(report.find(first), report.find("</header>")) << first;

    Words browser{"chromium",
                  "--headless",
                  "--disable-gpu",
                  "--disable-quic",
                  "--no-first-run",
                  "--disable-background-networking",
                  "--disable-component-update",
                  "--disable-sync",
                  "--user-data-dir=" + output / "profile",
                  "--window-size=1200,900",
                  "--virtual-time-budget=20000",
                  "--dump-dom"};
    if (geteuid() == 0)
      browser.emplace_back("--no-sandbox");
    const std::string page =
      Process(browser + Words{"file://" + output.write("inspected.html", report + inspection)})
        .finish()
        .out;
    for (const std::string name :
         {"design", "fields-0", "mean-0", "deviation-0", "far-field-0", "history", "gradient",
          "eigenvalues-0", "histogram-0", "sweep-frequency", "sweep-angle", "convergence", "mesh"})
    {
      EXPECT_NE(page.find("drawn:" + name + " "), std::string::npos) << name;
      EXPECT_TRUE(std::filesystem::exists(output / "figures/" + name + ".svg"));
    }
    EXPECT_NE(page.find("injected:0"), std::string::npos);
  }

  TEST(Report, TheHeadlineGivesAMeanOnlyWhereTheRunKnowsOne)
  {
    const auto headline = [](const Words &settings)
    {
      const Scratch output;
      solve_in(output.path, tiny_problem() + settings);
      const std::string report = contents(output / "report.html");
      return report.substr(0, report.find("</div>"));
    };
    const Words linear{"Objective/Approximation=linear"};
    EXPECT_NE(headline({}).find("on average. That is a prediction."), std::string::npos);
    EXPECT_EQ(headline(linear).find("on average"), std::string::npos);
    EXPECT_NE(headline(linear + Words{"Validation/Samples=4"}).find("That is from fresh samples."),
              std::string::npos);
  }
} // namespace cloak::test
