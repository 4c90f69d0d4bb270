#include <support/input.h>
#include <support/program.h>

#include <cloak/problem.h>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <filesystem>
#include <fstream>

namespace cloak::test
{
  std::string program_path()
  {
    return CLOAK_PROGRAM;
  }
  std::string python_path()
  {
    return CLOAK_PYTHON;
  }
  std::string source_path(const std::string &name)
  {
    return CLOAK_SOURCE "/" + name;
  }

  Words tiny_problem(const int dimension)
  {
    const Words common{"Geometry/Cloak radius=2",  "Objective/Eigenvalues=6",
                       "Objective/Oversampling=4", "Objective/Samples=6",
                       "Optimizer/Iterations=4",   "Adaptivity/Estimate error=false",
                       "Optimizer/Starts=1"};
    if (dimension == 2)
      return common + Words{"Geometry/Half width=3", "Waves/Frequencies=0.4",
                            "Discretization/Cells per wavelength=4",
                            "Discretization/Cloak cells per wavelength=6"};
    return common + Words{"Dimension=3",
                          "Geometry/Half width=2.5",
                          "Waves/Frequencies=0.25",
                          "Discretization/Degree=1",
                          "Discretization/Cells per wavelength=3",
                          "Discretization/Cloak cells per wavelength=4"};
  }

  namespace
  {
    struct Call
    {
      explicit Call(const Words &words)
      {
        for (const std::string &word : words)
          if (word.rfind("--", 0) == 0)
            options.push_back(word);
          else if (std::filesystem::path(word).extension() == ".prm")
            file = word;
          else
            settings.push_back(word);
      }

      /// Does in this process what the program would do.
      ExitStatus make(const std::string &output) const
      {
        const auto has = [&](const char *option)
        { return std::count(options.begin(), options.end(), option) > 0; };
        Problem problem(file, settings, {output});
        if (!has("--dry-run"))
          return problem.run(has("--restart"));
        problem.dry_run(has("--restart"));
        return ExitStatus::result;
      }

      std::string file = "/dev/null";
      Words settings;
      Words options;
    };
  } // namespace

  Words launcher(const int ranks)
  {
    return ranks > 1 ? Words{CLOAK_MPIEXEC, "-n", std::to_string(ranks)} : Words();
  }

  Words cloak_command(const Words &words, const std::string &output, const int ranks,
                      const std::string &fault)
  {
    Words command = launcher(ranks);
    if (!fault.empty())
      command =
        command +
        Words{"env",
              "LD_LIBRARY_PATH=" + std::filesystem::path(CLOAK_FAULTS).parent_path().string() +
                ":" +
                (std::getenv("LD_LIBRARY_PATH") != nullptr ? std::getenv("LD_LIBRARY_PATH")
                                                           : "/nonexistent"),
              "LD_PRELOAD=" + std::filesystem::path(CLOAK_FAULTS).filename().string(),
              "CLOAK_FAULT=" + fault};
    const Call call(words);
    command = command + Words{program_path(), call.file, "--output", output} + call.options;
    for (const std::string &setting : call.settings)
      command = command + Words{"--set", setting};
    return command;
  }

  struct Summary::Document
  {
    nlohmann::json json;
  };

  Summary::Summary(const std::string &directory)
    : document(new Document{nlohmann::json::parse(contents(directory + "/summary.json"))})
  {
  }

  double Summary::operator[](const std::string &pointer) const
  {
    return document->json.at(nlohmann::json::json_pointer(pointer));
  }

  std::string Summary::text(const std::string &pointer) const
  {
    const nlohmann::json &value = document->json.at(nlohmann::json::json_pointer(pointer));
    return value.is_string() ? value.get<std::string>() : value.dump();
  }

  bool Summary::warns_of(const std::string &words) const
  {
    return text("/warnings").find(words) != std::string::npos;
  }

  int Summary::size(const std::string &pointer) const
  {
    const nlohmann::json::json_pointer place(pointer);
    return document->json.contains(place) ? static_cast<int>(document->json.at(place).size()) : 0;
  }

  Summary solve_in(const std::string &output, const Words &words, const int ranks)
  {
    const Outcome outcome = ranks == 1 ? Outcome{static_cast<int>(Call(words).make(output)), "", ""}
                                       : Process(cloak_command(words, output, ranks)).finish();
    if (outcome.status != 0)
      throw std::runtime_error("Exit status " + std::to_string(outcome.status) + "\n" +
                               outcome.out + outcome.error);
    return Summary(output);
  }

  Summary solve(const Words &words, const int ranks)
  {
    return solve_in(Scratch().path, words, ranks);
  }

  void expect_exact_derivatives(const Words &words)
  {
    const Summary summary = solve(words + Words{"Task=check derivatives"});
    EXPECT_GE(summary.size("/derivative_checks"), 3);
    for (int i = 0; i < summary.size("/derivative_checks"); ++i)
      EXPECT_LT(summary["/derivative_checks/" + std::to_string(i) + "/relative_error"], 1e-5)
        << words.back() << ": check " << i;
  }

  void expect_one_message(const Outcome &outcome, const int status, const Words &words)
  {
    EXPECT_EQ(outcome.status, status) << outcome.error;
    EXPECT_EQ(std::count(outcome.error.begin(), outcome.error.end(), '\n'), 1) << outcome.error;
    for (const std::string &word : words)
      EXPECT_NE(outcome.error.find(word), std::string::npos)
        << "'" << word << "' is not in: " << outcome.error;
  }

  void expect_refusal(const Words &settings, const Words &words, const int ranks)
  {
    const Scratch output;
    if (ranks == 1)
      expect_input_error([&] { Call(settings).make(output.path); }, words);
    else
      expect_one_message(Process(cloak_command(settings, output.path, ranks)).finish(60), 2, words);
    for (const auto &entry : std::filesystem::directory_iterator(output.path))
      EXPECT_EQ(entry.path().filename().string(), ".lock");
  }

  double number_after(const std::string &words, const std::string &log)
  {
    const std::size_t place = log.rfind(words);
    if (place == std::string::npos)
      throw std::runtime_error("'" + words + "' is not in: " + log);
    return std::stod(log.substr(place + words.size()));
  }

  std::map<std::string, std::vector<double>> read_csv(const std::string &path)
  {
    std::ifstream file(path);
    Words names;
    std::map<std::string, std::vector<double>> columns;
    for (std::string line; std::getline(file, line);)
    {
      const bool is_header = names.empty();
      std::istringstream cells(line + ",");
      std::size_t j = 0;
      for (std::string cell; std::getline(cells, cell, ','); ++j)
      {
        char *end = nullptr;
        const double value = std::strtod(cell.c_str(), &end);
        if (is_header)
          names.push_back(cell);
        else
          columns[names.at(j)].push_back(end == cell.c_str() ? NAN : value);
      }
    }
    return columns;
  }
} // namespace cloak::test
