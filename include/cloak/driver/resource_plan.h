#pragma once

#include <cloak/input/parameters.h>
#include <cloak/mesh/geometry.h>
#include <cloak/wave/wave_system.h>

namespace cloak
{
  /// How a problem of some size is fitted into the memory. doc/clusters.md has the model behind it.
  struct ResourcePlan
  {
    SolvePlan solve;
    /// As for WaveSet.
    int frequencies_held = 1;
    /// -1 where none is used.
    int preconditioner_rank = -1;
    double bytes_per_rank = 0;
  };

  class ResourcePlanner
  {
  public:
    /// Collective, since it asks the nodes for their memory.
    ResourcePlanner(const Parameters &run_parameters, const Communicator &world);

    /// The user's number if it divides the ranks, or else the fewest whose memory holds the
    /// problem.
    int choose_ranks_per_group(const CellCounts &cells, int degree) const;

    ResourcePlan plan(const CellCounts &cells, int degree, int ranks_per_group) const;

    /// For forward solves alone, as in the error estimate and the sweep, beside memory that is in
    /// use.
    ResourcePlan plan_forward_solves(const CellCounts &cells, int degree, int ranks_per_group,
                                     double bytes_in_use, bool with_factors = true) const;

    /// Condenses host and PML if that should save time, and fits.
    void consider_condensing(ResourcePlan &resources, const Discretization &space,
                             int team_size) const;

    bool fits(const ResourcePlan &resources) const { return resources.bytes_per_rank <= available; }

    /// What the plan needs beside what there is, in words.
    std::string describe(const ResourcePlan &resources) const;

    /// The real unknowns of the wave on such a mesh, roughly.
    double state_unknowns(const CellCounts &cells, int degree) const;

    /// Of each frequency.
    Vector harmonics() const;

  private:
    /// The most that one group holds of a frequency.
    double harmonics_held(int ranks_per_group) const;
    struct Sizes;
    Sizes sizes(const CellCounts &cells, int degree, int ranks_per_group) const;
    double factor_entries(double unknowns) const;
    ResourcePlan fit_blocks(const Sizes &size, double fixed_bytes) const;

    const Parameters &parameters;
    int dimension;
    int n_ranks;
    double available;
  };
} // namespace cloak
