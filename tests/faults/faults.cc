// A library that the tests preload into the program, to make the world around it fail.
// CLOAK_FAULT names the fault. Those of MUMPS and of the disk strike only after the first
// checkpoints have been written.

#include <dlfcn.h>
#include <sys/uio.h>
#include <unistd.h>
#include <zmumps_c.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <string>

namespace
{
  int factorizations = 0;

  bool strikes(const std::string &fault)
  {
    constexpr int first_to_fail = 5;
    const char *chosen = std::getenv("CLOAK_FAULT");
    return factorizations >= first_to_fail && chosen != nullptr && fault == chosen;
  }

  bool is_second_rank()
  {
    const char *rank = std::getenv("OMPI_COMM_WORLD_RANK");
    return rank != nullptr && std::string(rank) == "1";
  }

  bool disk_is_full(const int descriptor)
  {
    if (!strikes("full disk"))
      return false;
    std::array<char, 4096> path{};
    const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
    if (readlink(link.c_str(), path.data(), path.size() - 1) < 0 ||
        std::string(path.data()).find("checkpoint") == std::string::npos)
      return false;
    errno = ENOSPC;
    return true;
  }

  template <typename Function>
  Function *original(Function & /*ours*/, const char *name)
  {
    return reinterpret_cast<Function *>(dlsym(RTLD_NEXT, name));
  }
} // namespace

namespace gmsh::model::mesh
{
  /// Fails three times in a row, which is as often as one layout is tried.
  void generate(const int dimension)
  {
    static int calls = 0;
    const char *chosen = std::getenv("CLOAK_FAULT");
    if (++calls >= 2 && calls <= 4 && chosen != nullptr && std::string(chosen) == "no mesh")
      throw std::runtime_error("a test has stopped it");
    original(generate, "_ZN4gmsh5model4mesh8generateEi")(dimension);
  }
} // namespace gmsh::model::mesh

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the system's names are reserved
extern "C"
{
  void zmumps_c(ZMUMPS_STRUC_C *data)
  {
    const bool factorizes = data->job == 2;
    factorizations += factorizes ? 1 : 0;
    if (factorizes && strikes("error on one rank") && is_second_rank())
      throw std::bad_alloc();
    if (factorizes && strikes("killed rank") && is_second_rank())
      kill(getpid(), SIGKILL);
    if (factorizes && strikes("singular"))
      std::fill_n(data->a_loc, data->nnz_loc, ZMUMPS_COMPLEX{0, 0});

    original(zmumps_c, "zmumps_c")(data);

    if (data->job == 3 && strikes("NaN") && is_second_rank())
      (data->sol_loc != nullptr ? data->sol_loc : data->rhs)->r = NAN;
    if (factorizes && strikes("no memory"))
      data->infog[0] = -13;
    const int extra_workspace = data->icntl[13];
    if (factorizes && strikes("little workspace") && extra_workspace < 100)
      data->infog[0] = -9;
    if (data->job == 3 && strikes("little workspace to solve") && extra_workspace < 100)
    {
      data->infog[0] = -11;
      if (data->rhs != nullptr)
        data->rhs->r = NAN;
    }
    if (data->job == 3 && strikes("wrong solution"))
      std::fill_n(data->rhs, data->n * data->nrhs, ZMUMPS_COMPLEX{1, 0});
  }

  /// METIS calls this once it has put in its own handler of the signal.
  void libmetis__InitRandom(const int seed) // NOLINT: the name is METIS's
  {
    const char *chosen = std::getenv("CLOAK_FAULT");
    if (chosen != nullptr && std::string(chosen) == "SIGTERM in METIS")
      kill(getpid(), SIGTERM);
    original(libmetis__InitRandom, "libmetis__InitRandom")(seed);
  }

  ssize_t write(const int descriptor, const void *bytes, const size_t size)
  {
    return disk_is_full(descriptor) ? -1 : original(write, "write")(descriptor, bytes, size);
  }

  ssize_t writev(const int descriptor, const iovec *parts, const int n_parts)
  {
    return disk_is_full(descriptor) ? -1 : original(writev, "writev")(descriptor, parts, n_parts);
  }
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
