#pragma once

#include <support/process.h>

#include <map>
#include <memory>

// Runs the program as users do, and reads what it wrote.
namespace cloak::test
{
  std::string program_path();
  std::string python_path();
  /// Of a file in the repository.
  std::string source_path(const std::string &name);

  /// A disk or ball that solves in a fraction of a second, and is far from resolved.
  Words tiny_problem(int dimension = 2);
  /// With it, the tiny disk becomes a ball.
  inline const Words axial{"Dimension=3", "Geometry/Symmetry=axial"};

  /// Returns the start of a command that runs on so many ranks.
  Words launcher(int ranks);

  /// The words are settings as for --set, options, and at most one parameter file.
  /// A fault is one of those in faults/faults.cc.
  Words cloak_command(const Words &words, const std::string &output, int ranks = 1,
                      const std::string &fault = "");

  /// Keeps a type in one of the library's registries while it lives. The program does not know the
  /// type, and would refuse its settings in a resolved file.
  template <typename Type>
  class Registered
  {
  public:
    Registered(std::vector<Type> &types, Type type) : registry(types)
    {
      registry.push_back(std::move(type));
    }
    ~Registered() { registry.pop_back(); }
    Registered(const Registered &) = delete;
    Registered &operator=(const Registered &) = delete;

  private:
    std::vector<Type> &registry;
  };

  /// summary.json. Values are named by JSON pointers, as in /waves/0/Q.
  class Summary
  {
  public:
    explicit Summary(const std::string &directory);

    double operator[](const std::string &pointer) const;
    std::string text(const std::string &pointer) const;
    /// Of a list; 0 if it is absent.
    int size(const std::string &pointer) const;
    bool warns_of(const std::string &words) const;

  private:
    struct Document;
    std::shared_ptr<Document> document;
  };

  /// These throw unless the run gives a result. On one rank they call the library, and on more they
  /// start the program.
  Summary solve_in(const std::string &output, const Words &words, int ranks = 1);
  Summary solve(const Words &words, int ranks = 1);

  /// Expects that Task = check derivatives makes at least three checks and passes them all.
  void expect_exact_derivatives(const Words &words);

  /// Expects this exit status, and one line on standard error that holds all the words.
  void expect_one_message(const Outcome &outcome, int status, const Words &words);
  /// Expects that of bad input, and that nothing was written but a lock.
  void expect_refusal(const Words &settings, const Words &words, int ranks = 1);

  /// Returns the number that follows the last place where a log has these words, and throws if it
  /// has none.
  double number_after(const std::string &words, const std::string &log);

  /// The columns of a CSV file by name. A cell that is no number is NaN.
  std::map<std::string, std::vector<double>> read_csv(const std::string &path);
} // namespace cloak::test
