#include <cloak/application.h>
#include <cloak/driver/command_line.h>
#include <cloak/parallel/environment.h>
#include <cloak/parallel/failure.h>
#include <cloak/parallel/stop_request.h>
#include <cloak/problem.h>

#include <iostream>

namespace cloak
{
  int run_application(int argc, char **argv)
  {
    catch_stop_signals();
    const Environment environment(argc, argv);
    install_terminate_handler();
    // The libraries may have installed handlers of their own.
    catch_stop_signals();
    hold_termination_signal(false);

    const Communicator world(MPI_COMM_WORLD);
    try
    {
      const CommandLine command({argv + 1, argv + argc});
      if (!command.answer.empty())
      {
        if (world.is_root())
          std::cout << command.answer;
        return 0;
      }
      refuse_lone_task(world.size());
      Problem problem(command.parameter_file, command.settings,
                      {command.output_directory, true, true});
      if (!command.dry_run)
        return static_cast<int>(problem.run(command.restart));
      problem.dry_run(command.restart, command.picture);
      return 0;
    }
    catch (const std::exception &)
    {
      return static_cast<int>(report_failure(world.is_root()));
    }
  }
} // namespace cloak
