#include <support/program.h>

#include <gtest/gtest.h>

#include <filesystem>
#include <regex>

namespace cloak::test
{
  namespace
  {
    namespace files = std::filesystem;

    /// The commands of a page that run an example, with their continuation lines.
    Words commands_of(const std::string &page)
    {
      const std::regex command(
        R"(\n    ((?:\./run|mpirun .*build/cloak) parameters/(?:.*\\\n)*[^#\n]*))");
      Words commands;
      for (auto match = std::sregex_iterator(page.begin(), page.end(), command);
           match != std::sregex_iterator(); ++match)
        commands.push_back((*match)[1]);
      return commands;
    }

    /// Looks like the top of the repository, once it is built.
    struct Checkout : Scratch
    {
      Checkout()
      {
        files::create_directory(*this / "build");
        for (const char *name : {"run", "build/cloak"})
          files::create_symlink(program_path(), *this / name);
        for (const char *name : {"parameters", "meshes", "materials"})
          files::create_symlink(source_path(name), *this / name);
      }

      void expect_success(const std::string &command) const
      {
        const Outcome outcome = Process({"env", "--chdir", path, "sh", "-c", command}).finish();
        EXPECT_EQ(outcome.status, 0) << command << '\n' << outcome.error;
      }
    };

    Words pages()
    {
      Words paths{source_path("README.md")};
      for (const auto &entry : files::directory_iterator(source_path("doc")))
        if (entry.path().extension() == ".md")
          paths.push_back(entry.path());
      return paths;
    }
  } // namespace

  TEST(Manual, EachCommandPassesADryRun)
  {
    const Checkout checkout;
    int n_commands = 0;
    for (const std::string &page : pages())
      for (const std::string &command : commands_of(contents(page)))
        if (files::path(page).stem() != "tutorial" && ++n_commands > 0)
          checkout.expect_success(
            command.find("--dry-run") == std::string::npos ? command + " --dry-run" : command);
    EXPECT_GT(n_commands, 10);
  }

  TEST(Manual, TheTutorialsCommandsRunInTheirOrder)
  {
    const Checkout checkout;
    const Words commands = commands_of(contents(source_path("doc/tutorial.md")));
    ASSERT_GT(commands.size(), 3);
    std::string shorter;
    for (const char *setting :
         {"Optimizer/Iterations=12", "Optimizer/Starts=1", "Geometry/Cloak radius=120",
          "Geometry/Half width=160", "Discretization/Cloak cells per wavelength=8",
          "Adaptivity/Estimate error=false", "Objective/Eigenvalues=4", "Objective/Oversampling=0",
          "Validation/Samples=2", "Sweep/Frequencies=", "Sweep/Angles=0, 5"})
      shorter += std::string(" --set '") + setting + "'";
    for (const std::string &command : commands)
      checkout.expect_success(command + shorter);
    EXPECT_NE(contents(checkout / "output/post/parts.dxf").find("POLYLINE"), std::string::npos);
  }

  TEST(Manual, NamesEachExampleAndHasNoBrokenLink)
  {
    std::string manual;
    const std::regex link(R"(\]\(([^)#:]+)[)#])");
    for (const std::string &path : pages())
    {
      const std::string page = contents(path);
      manual += page;
      for (auto match = std::sregex_iterator(page.begin(), page.end(), link);
           match != std::sregex_iterator(); ++match)
        EXPECT_TRUE(files::exists(files::path(path).parent_path() / (*match)[1].str()))
          << path << ": " << (*match)[1];
    }
    for (const auto &entry : files::directory_iterator(source_path("parameters")))
      EXPECT_NE(manual.find(entry.path().filename()), std::string::npos) << entry.path();
  }
} // namespace cloak::test
