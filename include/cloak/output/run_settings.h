#pragma once

#include <cloak/parameters/parameter_values.h>

namespace cloak
{
  enum class Task
  {
    optimize,
    evaluate,
    check_derivatives,
    refinement_study,
    scatter
  };

  /// What a run is to do, and where its results go.
  struct RunSettings
  {
    void declare_parameters(ParameterValues &values)
    {
      values.add_choice("Task", &task,
                        {{"optimize", Task::optimize},
                         {"evaluate", Task::evaluate},
                         {"check derivatives", Task::check_derivatives},
                         {"refinement study", Task::refinement_study},
                         {"scatter", Task::scatter}},
                        "What to do: improve the design, evaluate it as it is, compare the "
                        "derivatives with finite differences, tabulate results over a sequence of "
                        "meshes, or scatter waves off the bare body.");
      values.add_parameter(
        "Output directory", &output_directory, Pattern::path(),
        "The directory for the results. The default lies in the working directory.",
        OnRestart::free);
      values.add_parameter(
        "Wall time", &wall_time, Pattern::number(0),
        "After so many seconds the run finishes its step, saves its work and exits with status "
        "3. With 0 there is no limit.",
        OnRestart::free);
    }

    Task task = Task::optimize;
    std::string task_name;
    /// A refinement study may optimize too.
    bool optimizes = false;
    bool estimates_error = false;
    std::string output_directory = "output";
    double wall_time = 0;
    /// The ranks that were launched but take no part, since fewer are faster.
    int resting_ranks = 0;
  };
} // namespace cloak
