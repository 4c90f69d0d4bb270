#include <cloak/base/interruption.h>
#include <cloak/design/noise_study.h>
#include <cloak/driver/cloak_problem.h>
#include <cloak/driver/mesh_choice.h>
#include <cloak/parallel/environment.h>
#include <cloak/parallel/failure.h>
#include <cloak/problem.h>

namespace cloak
{
  namespace
  {
    /// A prime number of ranks has only two ways to form groups, and both may be poor.
    int count_useful_ranks(const Parameters &parameters, const Communicator &world)
    {
      // A mesh that is to be refined may need the memory of all ranks.
      if (world.size() < 5 || parameters.solver.ranks_per_group ||
          parameters.adaptivity.cycles > 0 || !uses_built_in_solver(parameters.solver))
        return world.size();
      const auto geometry = make_geometry(parameters.geometry, resolution_request(parameters));
      Parameters on_mesh = parameters;
      on_mesh.medium.ring_radius = parameters.geometry.symmetry->ring_radius(geometry->height());
      return ResourcePlanner(on_mesh, world)
        .count_useful_ranks(geometry->expected_cells(), geometry->resolution().degree);
    }

    /// Returns a table with a row for each of the matrix's columns.
    Problem::Table table_of_columns(const Matrix &matrix)
    {
      const Matrix rows = matrix.transpose();
      return {rows.rows(), rows.columns(), {rows.begin(), rows.end()}};
    }
  } // namespace

  class Problem::Implementation
  {
  public:
    Implementation(const std::string &file, const std::vector<std::string> &settings, Options given)
      : options(std::move(given)), world(options.communicator), failures(world)
    {
      guarded([&] { parameters.emplace(file, settings, options.output_directory); });
    }

    /// Takes the parameters over for some of the ranks.
    Implementation(const Implementation &whole, Communicator working)
      : options(whole.options), world(std::move(working)), failures(world),
        parameters(whole.parameters)
    {
      parameters.value().run.resting_ranks = whole.world.size() - world.size();
    }

    /// Turns any exception into one that all ranks throw, and starts afresh after it.
    template <typename Action>
    auto guarded(const Action &action) -> decltype(action())
    {
      try
      {
        const InterruptionScope scope(options.is_interrupted);
        return action();
      }
      catch (...)
      {
        try
        {
          failures.rethrow_on_all_ranks(
            [&](const std::string &message)
            {
              if (log != nullptr)
                log->record_failure(message);
            });
        }
        catch (const std::exception &)
        {
          // The ranks may have failed in different steps, so the destructors must not communicate.
          // They do not while an exception passes.
          const std::shared_ptr<void> failed = take_problem();
          throw;
        }
      }
    }

    /// Calls the action on a new CloakProblem, which replaces any earlier one.
    template <typename Action>
    auto with_new_problem(const bool restart, const Action &action)
    {
      take_problem();
      const auto in_dimension = [&](auto dimension)
      {
        const auto made = std::make_shared<CloakProblem<decltype(dimension)::value>>(
          *parameters, world, restart, options.prints_log);
        problem = made;
        log = &made->log();
        return action(*made);
      };
      return parameters->geometry.dimension == 2 ? in_dimension(std::integral_constant<int, 2>())
                                                 : in_dimension(std::integral_constant<int, 3>());
    }

    std::shared_ptr<void> take_problem()
    {
      study.reset();
      function.reset();
      log = nullptr;
      return std::move(problem);
    }

    /// Calls the action on a new CloakProblem of those ranks that are of use, while the others
    /// rest.
    template <typename Action>
    ExitStatus run(const bool restart, const Action &action)
    {
      const int n_working = guarded([&] { return count_useful_ranks(parameters.value(), world); });
      if (n_working == world.size())
        return run_on_all_ranks(restart, action);

      ExitStatus status = ExitStatus::result;
      std::exception_ptr failure;
      const Communicator part = world.split(world.rank() < n_working ? 0 : 1);
      try
      {
        if (world.rank() < n_working)
          status = Implementation(*this, part).run_on_all_ranks(restart, action);
      }
      catch (const std::exception &)
      {
        failure = std::current_exception();
      }
      world.rest_until_all_arrive();
      if (world.any(failure != nullptr))
        guarded(
          [&]
          {
            std::rethrow_exception(
              failure ? failure : std::make_exception_ptr(RunError("Another rank failed.")));
          });
      world.broadcast(&status, 1);
      return status;
    }

    template <typename Action>
    ExitStatus run_on_all_ranks(const bool restart, const Action &action)
    {
      const ExitStatus status = guarded([&] { return with_new_problem(restart, action); });
      take_problem();
      return status;
    }

    DesignFunction &design_function()
    {
      if (!function)
        function.emplace(with_new_problem(false, [](auto &made) { return made.as_function(); }));
      return *function;
    }

    /// Returns the rows of all variables.
    Matrix gathered(const Matrix &rows) { return design_function().numbers.gather(rows); }

    std::vector<double> design()
    {
      return guarded([&]
                     { return as_list(column(gathered(as_column(design_function().variables)))); });
    }

    /// Returns this rank's part of the variables. The problem stays set up after the mistakes that
    /// this and the next function find, since all ranks make them alike.
    Vector own_variables(const std::vector<double> &variables)
    {
      const std::vector<double> given = design();
      if (variables.size() != given.size() || !view(as_vector(variables)).allFinite())
        throw InputError(text("A design of this problem has ", given.size(),
                              " variables, which must be finite. This one has ", variables.size(),
                              "."));
      return column(as_column(as_vector(variables))
                      .select_rows(function->numbers.own_numbers_of(count(variables))));
    }

    NoiseStudy &noise_study()
    {
      if (guarded([&] { return design_function().graded_model; }) == nullptr)
        throw InputError("Design/Material: samples and eigenpairs are offered only for a graded "
                         "material. For solid parts, run a validation and read its samples.csv.");
      if (!study)
        guarded([&] { study.emplace(*function->graded_model); });
      return *study;
    }

    Evaluation evaluate(const std::vector<double> &variables, const bool with_gradient,
                        const bool keeps_basis = false)
    {
      const Vector x = own_variables(variables);
      return guarded(
        [&]
        {
          DesignObjective &objective = function->objective;
          if (!keeps_basis)
            objective.risk.forget_subspaces();
          Evaluation result{};
          if (with_gradient)
            result.gradient = as_list(column(gathered(as_column(objective.evaluate(x).gradient))));
          const Assessment &assessment =
            with_gradient ? objective.last_evaluated() : objective.value_at(x);
          result.objective = assessment.objective;
          for (const WaveMoments &wave : assessment.waves)
            result.waves.push_back({wave.q, wave.cross_section, wave.mean, wave.variance});
          return result;
        });
    }

    int mesh_dimension() const { return parameters.value().geometry.dimension; }

    const Options options;

  private:
    Communicator world;
    FailureHandler failures;
    std::optional<Parameters> parameters;
    /// A CloakProblem of either dimension.
    std::shared_ptr<void> problem;
    Log *log = nullptr;
    std::optional<DesignFunction> function;
    std::optional<NoiseStudy> study;
  };

  Problem::Problem(const std::string &parameter_file, const std::vector<std::string> &settings)
    : Problem(parameter_file, settings, Options())
  {
  }

  Problem::Problem(const std::string &parameter_file, const std::vector<std::string> &settings,
                   const Options &options)
  {
    start_libraries_if_needed();
    implementation = std::make_unique<Implementation>(parameter_file, settings, options);
  }

  Problem::~Problem() = default;

  ExitStatus Problem::run(const bool restart)
  {
    if (!implementation->options.counts_from_process_start)
      restart_clock();
    return implementation->run(restart, [](auto &problem) { return problem.run(); });
  }

  void Problem::dry_run(const bool restart, const std::string &picture)
  {
    implementation->run(restart,
                        [&](auto &problem)
                        {
                          problem.dry_run(picture);
                          return ExitStatus::result;
                        });
  }

  std::vector<double> Problem::design()
  {
    return implementation->design();
  }

  std::vector<std::array<double, 3>> Problem::cell_centres()
  {
    return implementation->guarded(
      [&]
      {
        const Matrix all =
          implementation->gathered(as_rows(implementation->design_function().places));
        std::vector<std::array<double, 3>> centres(all.rows());
        for (int i = 0; i < all.rows(); ++i)
          std::copy_n(all.row_data(i), 3, centres[i].begin());
        return centres;
      });
  }

  std::vector<double> Problem::cell_measures()
  {
    return implementation->guarded(
      [&]
      {
        const Model *model = implementation->design_function().graded_model;
        return model == nullptr
                 ? std::vector<double>()
                 : as_list(
                     column(implementation->gathered(as_column(model->space().cell_measures()))));
      });
  }

  std::pair<double, double> Problem::bounds()
  {
    return implementation->guarded([&] { return implementation->design_function().bounds; });
  }

  int Problem::mesh_dimension() const
  {
    return implementation->mesh_dimension();
  }

  Problem::Evaluation Problem::evaluate(const std::vector<double> &variables)
  {
    return implementation->evaluate(variables, false);
  }

  Problem::Evaluation Problem::gradient(const std::vector<double> &variables)
  {
    return implementation->evaluate(variables, true);
  }

  Problem::Evaluation Problem::gradient_on_basis(const std::vector<double> &variables)
  {
    return implementation->evaluate(variables, true, true);
  }

  Problem::Table Problem::sample_noise(const int n, const std::uint32_t seed)
  {
    const NoiseStudy &study = implementation->noise_study();
    // So many numbers take 4 GB.
    constexpr int most_numbers = 500000000;
    if (n < 0 || n > most_numbers / study.sample_size())
      throw InputError(text("One call gives from 0 to ", most_numbers / study.sample_size(),
                            " samples of this problem. For more, call it with other seeds."));
    return implementation->guarded([&] { return table_of_columns(study.draw(n, seed)); });
  }

  Problem::Table Problem::scattered_energy(const std::vector<double> &variables, const Table &noise)
  {
    const Vector x = implementation->own_variables(variables);
    NoiseStudy &study = implementation->noise_study();
    if (noise.rows < 0 || noise.columns != study.sample_size() ||
        noise.entries.size() != std::size_t(noise.rows) * noise.columns ||
        !view(as_vector(noise.entries)).allFinite())
      throw InputError(text("A sample of this problem's noise has ", study.sample_size(),
                            " entries, which must be finite. This one has ", noise.columns, "."));
    return implementation->guarded(
      [&]
      {
        const Eigen::Map<const RowMajor<double>> rows(noise.entries.data(), noise.rows,
                                                      noise.columns);
        return table_of_columns(study.energies(
          implementation->design_function().objective.material(x), Matrix(rows.transpose())));
      });
  }

  std::pair<std::vector<double>, Problem::Table>
  Problem::eigenpairs(const std::vector<double> &variables, const int wave)
  {
    const Vector x = implementation->own_variables(variables);
    NoiseStudy &study = implementation->noise_study();
    DesignObjective &objective = implementation->design_function().objective;
    if (wave < 0 || wave >= objective.waves.n_waves())
      throw InputError(text("This problem has the waves 0 to ", objective.waves.n_waves() - 1,
                            ", and no wave ", wave, "."));
    return implementation->guarded(
      [&]
      {
        const Eigenpairs<double> pairs = study.leading_eigenpairs(objective.material(x), wave);
        return std::pair(as_list(pairs.values), table_of_columns(pairs.vectors));
      });
  }
} // namespace cloak
