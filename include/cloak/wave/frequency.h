#pragma once

#include <cloak/wave/adjoint_problem.h>
#include <cloak/wave/gauss_newton.h>
#include <cloak/wave/sample_solver.h>

#include <deque>

namespace cloak
{
  /// One harmonic of one frequency, with its solutions at the current material.
  struct Harmonic
  {
    template <typename... SystemArguments>
    explicit Harmonic(const std::vector<Source> &sources, SystemArguments &&...arguments)
      : system(std::forward<SystemArguments>(arguments)...), forward(system, sources)
    {
    }

    /// These solve when they are first asked after a change of material.
    const ForwardSolution &solution();
    const Linearization &linearization(int source);
    /// After the system's material has changed.
    void forget();

    /// Otherwise that source's fields are zero.
    bool is_part_of(int source) const;

    /// From now on, adds to the observed fields what they lack at the current material beside truer
    /// ones. Those are given in the occupied rows of the whole mesh's W.
    void correct(const std::vector<int> &rows, const MultiVector &true_values,
                 const Vector &true_q);

    WaveSystem system;
    ForwardProblem forward;
    std::optional<OutgoingModes> modes;

  private:
    std::optional<ForwardSolution> solved;
    /// Kept for the output, which would otherwise take another factorization.
    std::optional<ForwardSolution> bare;
    std::vector<Linearization> linearized;
  };

  /// The waves of one frequency, each the sum of its harmonics. The partners share those out, and
  /// ask for every sum together.
  class Frequency
  {
  public:
    Frequency(int first, const Exterior &exterior, const std::vector<Source> &all_sources,
              const SolvePlan &plan, SolverSlots &slots, Communicator sharers,
              const Communicator &column_sharers = Communicator());

    void set_material(const std::optional<Vector> &m);
    /// As for WaveSystem.
    void set_deformation(const Matrix &jacobians);

    /// For what the harmonics have in common.
    const WaveSystem &system() const { return harmonics.front().system; }
    const std::vector<Source> &sources() const { return harmonics.front().forward.sources; }

    template <typename Term>
    auto sum(const Term &of_harmonic)
    {
      auto result = of_harmonic(harmonics.front());
      for (int h = 1; h < count(harmonics); ++h)
        result += of_harmonic(harmonics[h]);
      return harmonic_sharers.sum(std::move(result));
    }

    // Of each source.
    Vector q();
    Vector cross_section();
    Vector absorption();
    Vector harmonics_of_sources() const;
    /// The cross-section of its last harmonic, or 0 where it has only one.
    Vector last_harmonic();

    /// The density of Q' in m.
    Vector gradient(int source);

    /// The first sources' scattered fields on the whole mesh: with axial symmetry, in the
    /// half-plane at that azimuth.
    MultiVector field(int n_sources = -1, double azimuth = 0);

    /// By harmonic.
    using FactorizedSamples = std::map<int, DirectSamples>;
    /// Its fields are the changes in field() that the samples make.
    SampleSolutions solve_samples(const Matrix &samples, int source, SampleOutput output,
                                  FactorizedSamples &factorized);

    const int first_wave;
    const int n_harmonics;
    const Communicator harmonic_sharers;
    /// This group's, of which it has at least one.
    std::deque<Harmonic> harmonics;
  };
} // namespace cloak
