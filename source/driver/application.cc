#include <cloak/application.h>
#include <cloak/driver/cloak_problem.h>
#include <cloak/input/command_line.h>
#include <cloak/parallel/environment.h>
#include <cloak/parallel/failure.h>

#include <iostream>

namespace cloak
{
  namespace
  {
    template <int dim>
    ExitStatus solve(Parameters parameters, const Communicator &world, const CommandLine &command)
    {
      CloakProblem<dim> problem(std::move(parameters), world, command.restart);
      if (!command.dry_run)
        return problem.run();
      problem.dry_run();
      return ExitStatus::result;
    }
  } // namespace

  int run_application(int argc, char **argv)
  {
    catch_stop_signals();
    const Environment environment(argc, argv);
    install_failure_handler();
    // Again, since the libraries may have installed handlers of their own.
    catch_stop_signals();
    hold_termination_signal(false);
    const Communicator world(MPI_COMM_WORLD);

    const CommandLine command({argv + 1, argv + argc});
    if (!command.answer.empty())
    {
      if (world.is_root())
        std::cout << command.answer;
      return 0;
    }
    refuse_lone_task(world.size());
    Parameters parameters(command.read_parameters());
    const auto solve_in_dimension = parameters.geometry.dimension == 2 ? solve<2> : solve<3>;
    return static_cast<int>(solve_in_dimension(std::move(parameters), world, command));
  }
} // namespace cloak
