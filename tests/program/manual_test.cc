#include <support/program.h>

#include <gtest/gtest.h>

#include <filesystem>
#include <regex>
#include <set>

namespace cloak::test
{
  namespace
  {
    namespace files = std::filesystem;

    /// Returns the first group of each match.
    Words matches(const std::string &page, const std::regex &pattern)
    {
      Words found;
      for (auto match = std::sregex_iterator(page.begin(), page.end(), pattern);
           match != std::sregex_iterator(); ++match)
        found.push_back((*match)[1]);
      return found;
    }

    /// The commands of a page that run an example, with their continuation lines.
    Words commands_of(const std::string &page)
    {
      const std::regex command(
        R"(\n    ((?:\./run|mpirun .*build/cloak) parameters/(?:.*\\\n)*[^#\n]*))");
      return matches(page, command);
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

    /// The commands of these pages read what those before them have written.
    bool is_run_in_order(const files::path &page)
    {
      return page.stem() == "tutorial" || page.stem() == "refinement";
    }

    /// Returns the anchors that GitHub gives to a page's headings.
    std::set<std::string> anchors_of(const std::string &page)
    {
      std::set<std::string> anchors;
      for (const std::string &heading : matches("\n" + page, std::regex("\n#+ (.*)")))
      {
        std::string anchor;
        for (const unsigned char letter : heading)
          if (std::isalnum(letter) != 0 || letter == ' ' || letter == '-')
            anchor += letter == ' ' ? '-' : static_cast<char>(std::tolower(letter));
        anchors.insert(anchor);
      }
      return anchors;
    }
  } // namespace

  TEST(Manual, EachCommandPassesADryRun)
  {
    const Checkout checkout;
    int n_commands = 0;
    for (const std::string &page : pages())
      for (const std::string &command : commands_of(contents(page)))
        if (!is_run_in_order(page) && ++n_commands > 0)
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
    for (const char *drawing : {"parts.dxf", "kit/cut.dxf"})
      EXPECT_NE(contents(checkout / "output/post/" + drawing).find("POLYLINE"), std::string::npos);
  }

  TEST(Manual, TheMeshStudysCommandsRunInTheirOrder)
  {
    const Checkout checkout;
    for (const std::string &command : commands_of(contents(source_path("doc/refinement.md"))))
      checkout.expect_success(command +
                              " --set Waves/Frequencies=0.4 --set Objective/Eigenvalues=4");
    EXPECT_LT(Summary(checkout / "output/study")["/cycles/2/estimated_error"],
              Summary(checkout / "output/study")["/cycles/0/estimated_error"]);
  }

  TEST(Manual, EachWholeParameterFilePassesADryRun)
  {
    const Checkout checkout;
    int n_files = 0;
    for (const std::string &page : pages())
      for (const std::string &file : matches(contents(page), std::regex("```prm\n([^`]*)```")))
      {
        checkout.write("own.prm", file);
        checkout.expect_success("./run own.prm --dry-run");
        ++n_files;
      }
    EXPECT_GE(n_files, 3);
  }

  TEST(Manual, NamesEachExampleAndHasNoBrokenLink)
  {
    std::string manual;
    const std::regex link(R"(\]\(([^):]+)\))");
    for (const files::path path : pages())
    {
      const std::string page = contents(path);
      manual += page;
      for (const std::string &target : matches(page, link))
      {
        const std::size_t mark = target.find('#');
        const files::path file = mark == 0 ? path : path.parent_path() / target.substr(0, mark);
        EXPECT_TRUE(files::exists(file) &&
                    (mark == std::string::npos ||
                     anchors_of(contents(file)).count(target.substr(mark + 1)) > 0))
          << path << ": " << target;
      }
    }
    for (const auto &entry : files::directory_iterator(source_path("parameters")))
      EXPECT_NE(manual.find(entry.path().filename()), std::string::npos) << entry.path();
  }
} // namespace cloak::test
