#pragma once

#include <cloak/driver/cost_model.h>

namespace cloak
{
  /// Plans the memory from a model of each part's size. doc/clusters.md has that model.
  class ResourcePlanner : public MemoryPlanner
  {
  public:
    /// Collective on `world`, since it asks the nodes for their memory.
    ResourcePlanner(const Parameters &run_parameters, const Communicator &world);

    /// Returns the user's number, which must divide the ranks, or else the one that the CostModel
    /// finds fastest among those whose memory holds the problem.
    int choose_ranks_per_group(const CellCounts &cells, int degree) const;

    /// Returns the number of all ranks or, if a few less divide into much faster groups, that.
    int count_useful_ranks(const CellCounts &cells, int degree) const;

    /// Says what the ranks share out, and how much faster than one rank that should be.
    std::string describe(const Ranks &ranks, const CellCounts &cells, int degree) const;

    /// Says how much faster than one rank some larger launches should be.
    std::string describe_scaling(const CellCounts &cells, int degree) const;

    ResourcePlan plan(const CellCounts &cells, int degree, int ranks_per_group) const override;
    ResourcePlan plan_forward_solves(const CellCounts &cells, int degree, int ranks_per_group,
                                     double bytes_in_use) const override;
    /// Plans the solves at one degree above `degree`.
    ResourcePlan plan_error_estimate(const CellCounts &cells, int degree, int ranks_per_group,
                                     double bytes_in_use) const;

    /// Condenses host and PML if that should save time, and fits.
    void consider_condensing(ResourcePlan &resources, const Discretization &space,
                             int n_column_sharers) const;

    bool fits(const ResourcePlan &resources) const override
    {
      return resources.bytes_per_rank <= available;
    }

    std::string describe(const ResourcePlan &resources) const override;

    /// Returns roughly how many real unknowns the wave has on such a mesh.
    double state_unknowns(const CellCounts &cells, int degree) const;

    /// Returns the number of harmonics of each frequency.
    Vector harmonics() const;

  private:
    /// Returns the largest number of a frequency's harmonics that one group holds.
    double harmonics_held(int ranks_per_group) const;
    struct Sizes;
    Sizes sizes(const CellCounts &cells, int degree, int ranks_per_group) const;
    CostModel costs() const { return {parameters, harmonics()}; }
    ResourcePlan fit_columns(const Sizes &size, double fixed_bytes) const;

    ResourcePlan fit_forward_solves(const Sizes &size, double bytes_in_use) const;

    const Parameters &parameters;
    int dimension;
    int n_ranks;
    double available;
  };
} // namespace cloak
