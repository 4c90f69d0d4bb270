#pragma once

#include <string>
#include <vector>

namespace cloak::test
{
  using Words = std::vector<std::string>;

  inline Words operator+(Words first, const Words &second)
  {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  }

  /// Children get the environment as it was before MPI started, or they would join our MPI job.
  void remember_environment();

  /// A directory that is removed with this object. Its name has a space, as users' do.
  class Scratch
  {
  public:
    Scratch();
    ~Scratch();
    Scratch(const Scratch &) = delete;
    Scratch &operator=(const Scratch &) = delete;

    std::string operator/(const std::string &name) const { return path + "/" + name; }
    /// Returns the file's path.
    std::string write(const std::string &name, const std::string &content) const;

    std::string path;
  };

  /// Empty if there is no such file.
  std::string contents(const std::string &path);

  struct Outcome
  {
    /// The exit status, or -1 after a signal or the time-out.
    int status = -1;
    std::string out;
    /// Without the launcher's own notices.
    std::string error;
    bool timed_out = false;
  };

  /// A command that runs beside the test, without a shell.
  class Process
  {
  public:
    explicit Process(const Words &command);
    ~Process();
    Process(const Process &) = delete;
    Process &operator=(const Process &) = delete;

    /// Returns false if the command ends without printing this.
    bool wait_for_output(const std::string &words) const;
    void send(int signal) const;
    /// As a scheduler does: to each child of a launcher or, if there is none, to the command.
    void send_to_ranks(int signal) const;
    /// Kills the command if it takes longer. CLOAK_TEST_SLOWDOWN multiplies the time.
    Outcome finish(double timeout_seconds = 240);

  private:
    bool is_running() const;

    Scratch streams;
    int id = 0;
  };
} // namespace cloak::test
