#pragma once

#include <cloak/base/errors.h>

#include <mpi.h>

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace cloak
{
  /// A problem as a parameter file describes it. It can do the file's task as the program does, or
  /// evaluate designs for a caller.
  ///
  /// Every function is collective, and returns the same on all ranks. Bad input throws an
  /// InputError, and a failure of the computation a RunError, on all ranks together. The object can
  /// still be used after that. Only a failure that some ranks do not reach aborts MPI, since the
  /// others would wait for ever.
  class Problem
  {
  public:
    struct Options
    {
      /// This replaces the parameters' output directory.
      std::optional<std::string> output_directory = {};
      /// Whether the log goes to standard output, as well as to log.txt.
      bool prints_log = false;
      /// Whether the wall time and the reported seconds count from the start of the process, as a
      /// scheduler's do, and not from that of run().
      bool counts_from_process_start = false;
      MPI_Comm communicator = MPI_COMM_WORLD;
      /// This is asked often during a call. If it returns true, the call ends with a RunError.
      std::function<bool()> is_interrupted = {};
    };

    /// One wave at one design.
    struct Wave
    {
      double q;
      double cross_section;
      /// The moments of Q under the noise, by the parameters' approximation.
      double mean;
      double variance;
    };

    struct Evaluation
    {
      double objective;
      /// The waves are ordered by frequency, and within that by source.
      std::vector<Wave> waves;
      /// The objective's partial derivative in each variable, if it was asked for.
      std::vector<double> gradient;
    };

    /// A matrix, stored by rows.
    struct Table
    {
      int rows;
      int columns;
      std::vector<double> entries;
    };

    /// Reads and checks the parameters. The file's name may be blank. The settings have the form
    /// "Section/Key=value", and override the file. If MPI is not running, this starts it for the
    /// rest of the process.
    explicit Problem(const std::string &parameter_file,
                     const std::vector<std::string> &settings = {});
    Problem(const std::string &parameter_file, const std::vector<std::string> &settings,
            const Options &options);
    ~Problem();
    Problem(const Problem &) = delete;
    Problem &operator=(const Problem &) = delete;

    /// Does the parameters' task and writes its results. With `restart` it continues from what the
    /// output directory holds. Returns `result`, or `interrupted` after the wall time.
    ExitStatus run(bool restart = false);
    /// Checks the input that depends on the mesh too. It solves nothing. It writes only an SVG of
    /// the geometry, if `picture` has a path for one.
    void dry_run(bool restart = false, const std::string &picture = "");

    // The first call of any function below meshes and assembles the problem. None writes a file.

    /// Returns the variables of the design that the parameters give. A graded material has τ on
    /// each of the cloak's cells, before any filter. Solid parts have zeros: their variables are
    /// the coefficients of a spline that moves the given edges outward.
    std::vector<double> design();
    /// Returns the centres of a graded material's cells, in the order of its variables.
    std::vector<std::array<double, 3>> cell_centres();
    /// Returns their areas or volumes.
    std::vector<double> cell_measures();
    /// Returns the least and the greatest value that a variable should have.
    std::pair<double, double> bounds();
    /// Returns how many of a centre's coordinates are in use.
    int mesh_dimension() const;

    /// Evaluates the objective for as many variables as design() has.
    Evaluation evaluate(const std::vector<double> &variables);
    /// Does the same, and gives the gradient too. For quadratic moments it holds the subspace of
    /// the eigenvectors fixed, so it is exact as far as their eigenvalues have decayed.
    Evaluation gradient(const std::vector<double> &variables);
    /// Does that in the subspace of the last call of evaluate() or gradient(), or else of its own
    /// first call. Its objective is therefore smooth, and its gradient exact.
    Evaluation gradient_on_basis(const std::vector<double> &variables);

    // The functions below are for a graded material.

    /// Returns samples of the errors, a row each. A row has the error at each node of the cloak,
    /// and then any random conditions in standard deviations. No run sees these samples.
    Table sample_noise(int n, std::uint32_t seed);
    /// Returns Q, with a row for each row of the noise and a column for each wave.
    Table scattered_energy(const std::vector<double> &variables, const Table &noise);
    /// Returns the leading eigenvalues of one wave's Hessian in the noise times the covariance, and
    /// their vectors in the form of samples.
    std::pair<std::vector<double>, Table> eigenpairs(const std::vector<double> &variables,
                                                     int wave = 0);

  private:
    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace cloak
