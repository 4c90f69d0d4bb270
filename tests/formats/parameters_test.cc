#include <cloak/base/numbers.h>
#include <cloak/driver/parameters.h>
#include <cloak/driver/restart.h>
#include <cloak/parameters/parameter_lists.h>

#include <support/fixture.h>
#include <support/input.h>
#include <support/program.h>

#include <gtest/gtest.h>

#include <cstring>
#include <random>

namespace cloak::test
{
  namespace
  {
    const std::string sample = "# Gr\xF6\xDF"
                               "e in \xB5m\nset Task = check derivatives\nsubsection Waves\n"
                               "  set Frequencies = 1/2, 1.5  # two\n  set Angles = 0:45:90\nend\n"
                               "subsection Design\n  set Expression = 0.1 * sin(x)\nend\n";

    Parameters read(const Scratch &directory, const std::string &content)
    {
      return Parameters(directory.write("main.prm", content));
    }

    void expect_sample(const Parameters &parameters)
    {
      EXPECT_EQ(parameters.run.task, Task::check_derivatives);
      EXPECT_EQ(parameters.waves.frequencies, (std::vector<double>{0.5, 1.5}));
      ASSERT_EQ(parameters.waves.sources.size(), 3);
      EXPECT_EQ(parameters.waves.sources[2].direction, Point(0, 1));
      EXPECT_DOUBLE_EQ(parameters.design.expression({2, 0}), 0.1 * std::sin(2));
    }
  } // namespace

  TEST(ParameterFile, ReadsTheSameHoweverItIsSaved)
  {
    const Scratch directory;
    for (const auto &[form, bytes] : saved_forms(sample))
    {
      SCOPED_TRACE(form);
      expect_sample(read(directory, bytes));
    }
    std::string shouted = sample;
    for (char &c : shouted)
      c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    expect_sample(read(directory, shouted));
  }

  TEST(ParameterFile, IncludesAndPathsAreRelativeToTheirFile)
  {
    const Scratch directory;
    directory.write("parts/base.prm", "set Dimension = 3\ninclude design.prm\n");
    directory.write("parts/design.prm", "subsection Design\nset File = start.csv\nend\n");
    const Parameters parameters = read(directory, "include parts/base.prm\n");
    EXPECT_EQ(parameters.geometry.dimension, 3);
    EXPECT_EQ(parameters.design.file, directory / "parts/start.csv");
  }

  TEST(ParameterFile, FaultsOfStructureNameTheirLine)
  {
    const Scratch directory;
    directory.write("other.prm", "\ninclude main.prm\n");
    const std::vector<std::pair<std::string, Words>> cases{
      {"subsection Waves\nset Frequences = 1\nend\n",
       {"line 2", "Frequences", "Waves/Frequencies"}},
      {"subsection Wave\nend\n", {"line 1", "'Waves'"}},
      {"\nsubsection Waves\nset Angles = 1\n", {"line 2", "no 'end'"}},
      {"subsection Waves\nsubsection Design\nend\n", {"line 1", "no 'end'"}},
      {"end\n", {"closes no subsection"}},
      {"My cloak\n", {"line 1", "title"}},
      {"include other.prm\n", {"other.prm, line 2", "include loop"}},
      {"include absent.prm\n", {"does not exist"}},
      {"subsection Geometry\nset Half width = 6,5\nend\n",
       {"line 2", "Half width", "6,5", "decimal comma"}},
      {std::string(2 << 20, '#'), {"limit"}}};
    for (const auto &bad : cases)
      expect_input_error([&] { read(directory, bad.first); }, bad.second);
  }

  TEST(ParameterFile, SurvivesDamage)
  {
    const Scratch directory;
    fuzz(sample, 400, [&](const std::string &bytes) { read(directory, bytes); });
  }

  TEST(Parameters, SettingsThatMakeNoSenseAreRefusedWithTheReason)
  {
    const std::vector<std::pair<Words, Words>> cases{
      {{"Waves/Frequencies=1,5"}, {"decimal comma"}},
      {{"Waves/Frequencies=0"}, {"above 0"}},
      {{"Waves/Angles=0:0:10"}, {"step"}},
      {{"Waves/Angles=0:1e-9:10"}, {"at most"}},
      {{"Waves/Angles=0:90:15"}, {"Angles", "start:step:end", "0:15:90"}},
      {{"Sweep/Frequencies=900:1100:10"}, {"step"}},
      {{"Geometry/Regions=core: ignored"}, {"Shape = mesh"}},
      {{"Waves/Directions=0,0"}, {"zero vector"}},
      {{"Waves/Weights=1, 2"}, {"one weight for each"}},
      {{"Discretization/Degree=7"}, {"from 1 to 6"}},
      {{"Geometry/Cloak radius=0.5"}, {"larger than Obstacle radius"}},
      {{"Geometry/Half width=3"}, {"reaches the PML"}},
      {{"Geometry/Shape=outline"}, {"Outline files"}},
      {{"Design/Expression=0,1*x"}, {"decimal"}},
      {{"Design/Expression=1/0"}, {"not finite"}},
      {{"Design/Expression=sin(r)"}, {"not a formula"}},
      {{"Design/Lower bound=1"}, {"below the upper bound"}},
      {{"Uncertainty/Alpha=1"}, {"half the dimension"}},
      {{"Dimension=3", "Uncertainty/Alpha=1.5"}, {"half the dimension"}},
      {{"Uncertainty/Gamma=5", "Uncertainty/Standard deviation=0.01",
        "Uncertainty/Correlation length=1"},
       {"both ways"}},
      {{"Uncertainty/Standard deviation=0.01"}, {"go together"}},
      {{"Objective/Samples=1"}, {"Objective/Samples", "from 2"}},
      {{"Validation/Samples=1"}, {"one sample"}},
      {{"Objective/Risk=CVaR", "Objective/Approximation=deterministic"}, {"sample average"}},
      {{"Objective/Goal=focus"}, {"Target centre"}},
      {{"Solver/Method=iterative"}, {"block iterative"}}};
    for (const auto &bad : cases)
      expect_input_error([&] { parameters_from(bad.first); }, bad.second);
  }

  TEST(Parameters, AListThatMayMeanSomethingElseGetsAWarning)
  {
    const auto warnings = [](const std::string &list) {
      return list_warnings(parameters_from({"Waves/Angles=" + list}).values, "Waves/Angles").size();
    };
    for (const char *list : {"0.5:2:11", "22,5"})
      EXPECT_EQ(warnings(list), 1) << list;
    for (const char *list : {"0:7:90", "10:20:90", "0,90", "22, 5"})
      EXPECT_EQ(warnings(list), 0) << list;
  }

  TEST(Parameters, LogicInAFormulaTakesAnyNonzeroValueAsTrue)
  {
    EXPECT_EQ(Expression("0.5 && 1")({}), 1);
    EXPECT_EQ(Expression("0 || 0.25")({}), 1);
    EXPECT_EQ(Expression("x && 0.5")({0.5, 0}), 1);
  }

  TEST(Parameters, SoundSpeedsGiveTheBounds)
  {
    const DesignSettings design =
      parameters_from({"Waves/Sound speed=340", "Design/Lowest sound speed=170",
                       "Design/Highest sound speed=340"})
        .design;
    EXPECT_DOUBLE_EQ(design.material.lower_bound, 0);
    EXPECT_DOUBLE_EQ(design.material.upper_bound, std::log(2));
  }

  TEST(Parameters, ThePrintedDefaultsReadBackAsTheDefaults)
  {
    const Scratch directory;
    EXPECT_EQ(ProblemIdentity(read(directory, default_parameters().as_file(true)).values, {}, true)
                .fingerprint,
              ProblemIdentity(parameters_from({}).values, {}, true).fingerprint);
  }

  TEST(Parameters, TheManualHoldsTheCurrentReference)
  {
    EXPECT_TRUE(contents(source_path("doc/parameters.md")) ==
                Process({program_path(), "--print-reference"}).finish().out)
      << "Run: build/cloak --print-reference > doc/parameters.md";
  }

  TEST(Numbers, ExactTextReadsBackToTheLastBit)
  {
    for (unsigned int seed = 0; seed < 2000; ++seed)
    {
      const std::uint64_t bits = std::mt19937_64(seed)();
      double value = 0;
      std::memcpy(&value, &bits, sizeof value);
      if (!std::isnormal(value))
        continue;
      ASSERT_EQ(parse_number(exact_text(value)), value);
    }
  }
} // namespace cloak::test
