#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/parallel/environment.h>
#include <cloak/parallel/machine.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <p4est_base.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>

namespace cloak
{
  struct Environment::Libraries : dealii::Utilities::MPI::MPI_InitFinalize
  {
    using MPI_InitFinalize::MPI_InitFinalize;
  };

  namespace
  {
    /// Returns how many tasks a launcher says it has started. A batch script's own shell is none.
    double launched_tasks()
    {
      for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"})
        if (const char *size = std::getenv(name))
          return parse_number(size).value_or(1);
      return 1;
    }

    /// Returns the rank that the launcher gives before MPI has started, or null.
    const char *launched_rank()
    {
      for (const char *name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"})
        if (const char *rank = std::getenv(name))
          return rank;
      return launched_tasks() > 1 ? std::getenv("SLURM_PROCID") : nullptr;
    }

    bool is_open_mpi_on_one_node()
    {
      const char *all = std::getenv("OMPI_COMM_WORLD_SIZE");
      const char *here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
      return all != nullptr && here != nullptr && std::string(all) == here;
    }
  } // namespace

  void refuse_tight_memory_limit()
  {
    constexpr double needed_megabytes = 256;
    const double room = unmapped_bytes() / (1024 * 1024);
    if (room < needed_megabytes)
    {
      if (launched_rank() == nullptr || std::string(launched_rank()) == "0")
        std::fprintf(stderr,
                     "Error: Out of memory: the limit on the address space (ulimit -v or -d) "
                     "leaves %.0f MB, and the libraries alone need %.0f. Raise it; "
                     "OPENBLAS_NUM_THREADS=1 also saves some.\n",
                     room, needed_megabytes);
      else
        sleep(1); // The launcher ends all ranks with the first, perhaps before the message.
      _exit(1);
    }
  }

  void hold_termination_signal(const bool held)
  {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(held ? SIG_BLOCK : SIG_UNBLOCK, &signals, nullptr);
  }

  void refuse_lone_task(const int n_ranks)
  {
    if (n_ranks == 1 && launched_tasks() > 1)
      throw InputError(
        text("This process is one of ", launched_tasks(),
             " tasks, but MPI sees it alone, so the tasks would write over each other's results. "
             "Start them with srun --mpi=pmix (srun --mpi=list shows what your site has), or with "
             "the mpirun of the MPI that Cloak was built with. For a separate problem in each "
             "task, unset SLURM_STEP_NUM_TASKS there."));
  }

  Environment::Environment(int /*argc*/, char **argv)
  {
    configure_process();
    refuse_tight_memory_limit();
    // Under a limit, BLAS takes its part first.
    if (std::isfinite(unmapped_bytes()))
      product(MultiVector(128, 128), MultiVector(128, 128));
    // Started without a launcher, Open MPI would first start a daemon and look for networks.
    if (launched_rank() == nullptr)
    {
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      setenv("OMPI_MCA_pml", "ob1", 0);
      setenv("OMPI_MCA_btl", "self", 0);
      // All lone processes of a user would share one temporary folder, and a process that ends
      // would remove it under one that starts.
      setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    }
    // Under an srun that offers no PMIx it would abort with a page of text, or else run alone.
    else if (std::getenv("OMPI_COMM_WORLD_RANK") == nullptr && std::getenv("PMIX_RANK") == nullptr)
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    // On one node it needs no network either, and looking for one takes a quarter of a second.
    else if (is_open_mpi_on_one_node() && std::getenv("OMPI_MCA_pml") == nullptr &&
             std::getenv("OMPI_MCA_btl") == nullptr)
    {
      setenv("OMPI_MCA_pml", "ob1", 0);
      setenv("OMPI_MCA_btl", "self,vader", 0);
    }
    // PETSc, which deal.II starts, would take our options for its own.
    int only_name = 1;
    hold_termination_signal(true);
    libraries = std::make_unique<Libraries>(only_name, argv, 1);
  }

  Environment::~Environment() = default;

  void start_libraries_if_needed()
  {
    int is_running = 0;
    MPI_Initialized(&is_running);
    // A caller that has started MPI without deal.II, as mpi4py does, has left the rest to us.
    if (is_running != 0 && p4est_package_id < 0)
    {
      configure_process();
      dealii::MultithreadInfo::set_thread_limit(1);
      sc_init(MPI_COMM_SELF, 0, 0, nullptr, SC_LP_SILENT);
      p4est_init(nullptr, SC_LP_SILENT);
    }
    if (is_running != 0)
      return;
    static std::string name = "cloak";
    static std::array<char *, 2> arguments{name.data(), nullptr};
    static const Environment environment(1, arguments.data());
    hold_termination_signal(false);
  }
} // namespace cloak
