#include <support/process.h>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <utility>

namespace cloak::test
{
  namespace
  {
    constexpr int poll_microseconds = 2000;

    Words &child_environment()
    {
      // The tests start more ranks than there are cores, and may run as root in a container.
      static Words variables{"OMPI_ALLOW_RUN_AS_ROOT=1",
                             "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
                             "OMPI_MCA_rmaps_base_oversubscribe=1",
                             "OMPI_MCA_mpi_yield_when_idle=1",
                             "OMPI_MCA_hwloc_base_binding_policy=none",
                             "OMPI_MCA_orte_execute_quiet=1",
                             "OMPI_MCA_odls_base_sigkill_timeout=0",
                             "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe",
                             "PRTE_MCA_hwloc_default_binding_policy=none",
                             "PRTE_MCA_odls_base_sigkill_timeout=0",
                             "OMPI_MCA_pml=ob1",
                             "OMPI_MCA_btl=self,vader"};
      return variables;
    }

    std::vector<char *> pointers_to(Words &words)
    {
      std::vector<char *> pointers;
      for (std::string &word : words)
        pointers.push_back(word.data());
      pointers.push_back(nullptr);
      return pointers;
    }

    std::vector<int> children_of(const int parent)
    {
      std::vector<int> children;
      for (const auto &entry : std::filesystem::directory_iterator("/proc"))
      {
        const std::string status = contents(entry.path() / "stat");
        std::istringstream after_name(status.substr(status.rfind(')') + 1));
        char state = 0;
        int its_parent = 0;
        if (after_name >> state >> its_parent && its_parent == parent)
          children.push_back(std::stoi(status));
      }
      return children;
    }
  } // namespace

  void remember_environment()
  {
    for (char **variable = environ; *variable != nullptr; ++variable)
      child_environment().emplace_back(*variable);
  }

  Scratch::Scratch() : path(std::filesystem::temp_directory_path() / "cloak test-XXXXXX")
  {
    if (mkdtemp(path.data()) == nullptr)
      throw std::runtime_error("Cannot make " + path);
  }

  Scratch::~Scratch()
  {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::string Scratch::write(const std::string &name, const std::string &content) const
  {
    std::string file = *this / name;
    std::filesystem::create_directories(std::filesystem::path(file).parent_path());
    std::ofstream(file, std::ios::binary) << content;
    return file;
  }

  std::string contents(const std::string &path)
  {
    std::ostringstream bytes;
    bytes << std::ifstream(path, std::ios::binary).rdbuf();
    return bytes.str();
  }

  Process::Process(const Words &command)
  {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, (streams / "out").c_str(),
                                     O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, (streams / "error").c_str(),
                                     O_WRONLY | O_CREAT, 0600);
    Words arguments = command;
    // Launchers that start together would race for one temporary directory.
    Words variables =
      child_environment() + Words{"OMPI_MCA_orte_tmpdir_base=" + streams.path,
                                  "OMPI_MCA_btl_vader_backing_directory=" + streams.path};
    const int error = posix_spawnp(&id, command[0].c_str(), &files, nullptr,
                                   pointers_to(arguments).data(), pointers_to(variables).data());
    posix_spawn_file_actions_destroy(&files);
    if (error != 0)
      throw std::runtime_error("Cannot start " + command[0]);
  }

  Process::~Process()
  {
    if (id != 0)
      finish(0);
  }

  bool Process::is_running() const
  {
    siginfo_t ended{};
    return waitid(P_PID, id, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 && ended.si_pid == 0;
  }

  bool Process::wait_for_output(const std::string &words) const
  {
    for (bool running = true; running; usleep(poll_microseconds))
    {
      running = is_running();
      if (contents(streams / "out").find(words) != std::string::npos)
        return true;
    }
    return false;
  }

  void Process::send(const int signal) const
  {
    kill(id, signal);
  }

  void Process::send_to_ranks(const int signal) const
  {
    const std::vector<int> ranks = children_of(id);
    for (const int rank : ranks)
      kill(rank, signal);
    if (ranks.empty())
      send(signal);
  }

  Outcome Process::finish(const double timeout_seconds)
  {
    const char *slowdown = std::getenv("CLOAK_TEST_SLOWDOWN");
    const std::chrono::duration<double> patience(
      timeout_seconds * (slowdown != nullptr ? std::strtod(slowdown, nullptr) : 1));
    const auto start = std::chrono::steady_clock::now();
    while (is_running() && std::chrono::steady_clock::now() - start < patience)
      usleep(poll_microseconds);
    const bool timed_out = is_running();
    if (timed_out)
    {
      send_to_ranks(SIGKILL);
      send(SIGKILL);
    }
    int status = 0;
    waitpid(std::exchange(id, 0), &status, 0);
    // Open MPI 5 cannot be told to keep quiet. It frames its notices with dashes, and at times
    // adds a line of one null byte.
    std::istringstream lines(contents(streams / "error"));
    std::string error;
    bool in_notice = false;
    for (std::string line; std::getline(lines, line);)
      if (line == std::string(74, '-'))
        in_notice = !in_notice;
      else if (!in_notice && line != std::string(1, '\0'))
        error += line + '\n';
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents(streams / "out"), error,
            timed_out};
  }
} // namespace cloak::test
