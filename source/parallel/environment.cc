#include <cloak/parallel/environment.h>
#include <cloak/parallel/machine.h>

#include <deal.II/base/mpi.h>

#include <cstdlib>

namespace cloak
{
  struct Environment::Libraries : dealii::Utilities::MPI::MPI_InitFinalize
  {
    using MPI_InitFinalize::MPI_InitFinalize;
  };

  Environment::Environment(int /*argc*/, char **argv)
  {
    configure_process();
    // Started without a launcher, Open MPI would first start a daemon and look for networks.
    if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr && std::getenv("PMIX_RANK") == nullptr &&
        std::getenv("PMI_RANK") == nullptr)
    {
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      setenv("OMPI_MCA_pml", "ob1", 0);
      setenv("OMPI_MCA_btl", "self", 0);
    }
    // PETSc, which deal.II starts, would take our options for its own.
    int only_name = 1;
    libraries = std::make_unique<Libraries>(only_name, argv, 1);
  }

  Environment::~Environment() = default;
} // namespace cloak
