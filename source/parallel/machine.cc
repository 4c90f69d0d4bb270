#include <cloak/parallel/machine.h>

#include <dlfcn.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <fstream>

namespace cloak
{
  namespace
  {
    constexpr double megabyte = 1024. * 1024.;

    double number_in_file(const std::string &path)
    {
      double value = 0;
      return std::ifstream(path) >> value && value > 0 ? value : HUGE_VAL;
    }

    /// The tightest limit of this process's control group or of one above it, in either version of
    /// cgroups.
    double control_group_limit()
    {
      double limit = HUGE_VAL;
      std::ifstream groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
      {
        const bool unified = line.rfind("0::", 0) == 0;
        if (!unified && line.find(":memory:") == std::string::npos)
          continue;
        const std::string root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
        for (std::string path = root + line.substr(line.rfind(':') + 1); path.size() >= root.size();
             path.erase(path.rfind('/')))
          limit = std::min(
            limit, number_in_file(path + (unified ? "/memory.max" : "/memory.limit_in_bytes")));
      }
      return limit;
    }

    double positive_variable(const char *name)
    {
      const char *value = std::getenv(name);
      const double number = value != nullptr ? std::strtod(value, nullptr) : 0;
      return number > 0 ? number : HUGE_VAL;
    }
  } // namespace

  double memory_per_rank(const Communicator &world)
  {
    const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    const double node =
      std::min({physical, control_group_limit(), positive_variable("SLURM_MEM_PER_NODE") * megabyte,
                positive_variable("SLURM_MEM_PER_CPU") * positive_variable("SLURM_CPUS_ON_NODE") *
                  megabyte});
    // The libraries' mappings count against a limit on the address space, but take little memory.
    return world.min(
      std::min(node / world.on_this_node().size(), unmapped_bytes() + peak_memory_bytes()));
  }

  double unmapped_bytes()
  {
    // No streams: this may run before the C++ library has started.
    std::array<double, 2> pages{};
    if (std::FILE *sizes = std::fopen("/proc/self/statm", "r"))
    {
      if (std::fscanf(sizes, "%lf %*f %*f %*f %*f %lf", &pages[0], &pages[1]) != 2)
        pages = {};
      std::fclose(sizes);
    }
    double room = HUGE_VAL;
    for (const auto &[resource, used] : {std::pair(RLIMIT_AS, pages[0]), {RLIMIT_DATA, pages[1]}})
      if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        room = std::min(room, static_cast<double>(limit.rlim_cur) -
                                used * static_cast<double>(sysconf(_SC_PAGESIZE)));
    return room;
  }

  double peak_memory_bytes()
  {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return 1024. * static_cast<double>(usage.ru_maxrss);
  }

  void configure_process()
  {
    for (const char *name :
         {"openblas_set_num_threads", "MKL_Set_Num_Threads", "omp_set_num_threads"})
      if (void *function = dlsym(RTLD_DEFAULT, name))
        reinterpret_cast<void (*)(int)>(function)(1);
    // Fresh pages for every multivector would cost as much as the arithmetic on it.
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
  }

  void release_free_memory()
  {
    malloc_trim(0);
  }

  void make_room_for(const std::size_t bytes)
  {
    if (bytes > std::size_t(16) << 20U)
      release_free_memory();
  }
} // namespace cloak
