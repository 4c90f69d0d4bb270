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
    /// The sources are those of the system's Exterior from `first_source` on.
    Harmonic(std::shared_ptr<WaveSystem> wave_system, const std::vector<Source> &sources,
             const int first_source = 0)
      : shared_system(std::move(wave_system)), system(*shared_system),
        forward(system, sources, first_source)
    {
    }

    /// These solve on the first call after a change of material, and are collective on the group.
    const ForwardSolution &solution();
    const Linearization &linearization(int source);
    /// Discards the solutions. Call it after the system's material has changed.
    void forget();

    /// Returns whether the source's wave has this harmonic. If not, its fields here are zero.
    bool is_part_of(int source) const;

    /// From now on, shifts the observed fields by their present difference from more accurate ones.
    /// `true_values` has those in the sparse rows of the whole mesh's Observation, for each source.
    void correct(const MultiVector &true_values, Harmonic &truth);

    const std::shared_ptr<WaveSystem> shared_system;
    WaveSystem &system;
    ForwardProblem forward;
    std::optional<OutgoingModes> modes;

  private:
    std::optional<ForwardSolution> solved;
    /// The solution without a cloak is kept, since the output would need another factorization.
    std::optional<ForwardSolution> bare;
    std::vector<Linearization> linearized;
  };

  /// The waves of one frequency, each the sum of its harmonics. The harmonic sharers share those
  /// out, so every function that sums over harmonics is collective on them and on the group.
  class Frequency
  {
  public:
    /// `first` is the index of this frequency's first wave in the WaveSet. The ranks of `sharers`
    /// take the harmonics in turn, and must not outnumber them.
    Frequency(int first, const Exterior &exterior, const std::vector<Source> &all_sources,
              const SolvePlan &plan, SolverSlots &slots, Communicator sharers,
              const Communicator &column_sharers = Communicator());

    /// Makes the waves of further sources of the same Exterior, which share the other's systems.
    Frequency(const Frequency &other, const std::vector<Source> &further_sources, int first_source);

    /// Sets the material here and in the varied waves.
    void set_material(const std::optional<Vector> &m);
    /// Calls WaveSystem::set_deformation() for each harmonic.
    void set_deformation(const Matrix &jacobians);
    /// Sets WaveSystem::tolerance for each harmonic.
    void set_tolerance(std::optional<double> tolerance);

    /// Returns this group's first system, for the data that all harmonics have in common.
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

    // These return an entry for each source.
    Vector q();
    Vector cross_section();
    Vector absorption();
    Vector harmonics_of_sources() const;
    /// Returns the cross-section of each source's last harmonic, or 0 if it has only one.
    Vector last_harmonic();

    /// Returns the density of Q' in m, at each of the cloak's points.
    Vector gradient(int source);

    /// Returns the scattered fields of the first `n_sources` sources, or of all, on the whole mesh.
    /// With axial symmetry they are those in the half-plane at that azimuth.
    MultiVector field(int n_sources = -1, double azimuth = 0);

    /// Returns the total pressure, with a row for each receiver and a column for each source.
    MultiVector pressures();

    /// The key is the number of the harmonic.
    using FactorizedSamples = std::map<int, DirectSamples>;
    /// Solves one source's wave for each column of `samples`, a field of the noise on that basis.
    /// The returned fields and pressures are the changes that the samples make in field() and
    /// pressures().
    SampleSolutions solve_samples(const CloakBasis &basis, const Matrix &samples, int source,
                                  SampleOutput output, FactorizedSamples &factorized);

    const int first_wave;
    const int n_harmonics;
    const Communicator harmonic_sharers;
    /// These are this group's harmonics. It has at least one.
    std::deque<Harmonic> harmonics;
    /// After WaveSet::vary(), these are the same waves at RandomConditions::at_rule_points().
    std::vector<std::unique_ptr<Frequency>> varied;
  };
} // namespace cloak
