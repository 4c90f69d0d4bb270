#pragma once

#include <cloak/driver/cost_model.h>
#include <cloak/driver/memory_model.h>

namespace cloak
{
  /// Returns the degree that the iterative solver should factorize on the usual meshes.
  int usual_coarse_degree(int degree);

  /// Chooses the solver, the size of a group, and how much to hold at once, so that a run is fast
  /// and fits. The CostModel predicts the time, and the MemoryModel the memory.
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

    ResourcePlan plan(const CellCounts &cells, int degree, int ranks_per_group) const override;
    ResourcePlan plan_forward_solves(const CellCounts &cells, int degree, int ranks_per_group,
                                     double bytes_in_use) const override;
    /// Plans the solves at one degree above `degree`, beside a model with that plan.
    ResourcePlan plan_error_estimate(const CellCounts &cells, int degree, int ranks_per_group,
                                     const ResourcePlan &model) const;

    /// Makes all later plans count the elastic solids of this mesh, if it has any. They take their
    /// resolution from the longest edge of the fluid's mesh, which a sweep may have refined.
    /// Collective on the mesh's group.
    void count_solids(const Discretization &space, const Physics &physics, double edge,
                      double sweep_edge);
    bool solids_are_beyond_limit() const
    {
      return solids.is_beyond_limit || swept_solids.is_beyond_limit;
    }

    /// Condenses host and PML if that should save time, and fits.
    void consider_condensing(ResourcePlan &resources, const Discretization &space,
                             int n_column_sharers) const;

    bool fits(const ResourcePlan &resources) const override
    {
      return resources.bytes_per_rank <= available;
    }

    std::string describe(const ResourcePlan &resources) const override;

    /// Returns the number of harmonics of each frequency.
    Vector harmonics() const;

    CostModel costs() const { return {parameters, harmonics()}; }

    /// Returns the method that a plan takes if it fits.
    SolverMethod first_method() const { return solver.method; }
    /// Returns whether a plan may take the iterative solver instead, to save memory.
    bool may_change_method() const
    {
      return !solver.given_method && !parameters.geometry.has_solids();
    }

    /// These return a planner for another launch of the same problem.
    ResourcePlanner with_method(SolverMethod method) const;
    ResourcePlanner with_ample_memory_on(int ranks) const;

  private:
    MemoryModel memory() const
    {
      return {parameters, solver, coarse_degree, solids, harmonics(), n_ranks};
    }
    ResourcePlan fit_columns(const MemoryModel::Sizes &size, double fixed_bytes) const;
    ResourcePlan fit_task(const CellCounts &cells, int degree, int ranks_per_group) const;
    ResourcePlan fit_forward_solves(const CellCounts &cells, int degree, int ranks_per_group,
                                    double bytes_in_use) const;

    /// Plans with the solver of the planner that it is given.
    using Fit = std::function<ResourcePlan(const ResourcePlanner &)>;
    /// Returns the plan of the user's method. Without one, it is that of the direct solver if that
    /// fits.
    ResourcePlan choose_solver(int degree, const Fit &fit) const;
    /// Returns the plan of the iterative solver, with the highest coarse degree that fits.
    ResourcePlan fit_iteration(int degree, const Fit &fit) const;

    const Parameters &parameters;
    SolverSettings solver;
    /// The degree that an iterative solver factorizes.
    int coarse_degree = 1;
    /// The solids at the highest frequency of the run's own waves, and of its sweep.
    SolidSize solids;
    SolidSize swept_solids;
    int dimension;
    int n_ranks;
    double available;
  };
} // namespace cloak
