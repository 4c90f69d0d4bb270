#pragma once

#include <cloak/driver/cost_model.h>
#include <cloak/elastic/solid_size.h>

namespace cloak
{
  /// Plans the memory from a model of each part's size.
  ///
  /// Let n be the complex unknowns, p the degree, d the dimension, c the cloak's cells, and F the
  /// entries of the factor. The largest parts have these sizes in bytes, of which each of a group's
  /// g ranks holds about 1.2/g:
  ///
  /// - mesh and matrices: 400 (3D: 1500) a cell, and 56 n (p + 2)^d;
  /// - a factorization: 26 F, or 16 F for a mesh that is tight or 3D;
  /// - the interface: 60 s² to 160 s², if a cut through the mesh has s unknowns;
  /// - solves: 90 n a column, for 4 to 64 columns as the memory allows;
  /// - eigenvalues: (48 p^d + 53) c a vector, and 35 c more for each further wave;
  /// - the iterative solver, in place of the first two: 80 (3D: 120) (p + 1)^d a cell, the factors
  ///   of its coarse level and of the PML, and 480 n for each of up to 8 columns.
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

    /// Says what a rank needs for the run's own task on launches of several sizes, with each solver
    /// that the run may choose. It returns nothing if the memory of a rank here would hold none of
    /// them.
    std::string describe_memory_by_ranks(const CellCounts &cells, int degree) const;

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

    /// Names the solver of a plan, and says why the run has chosen it.
    std::string describe_solver(const ResourcePlan &resources, const CellCounts &cells, int degree,
                                int ranks_per_group) const;

    /// Returns roughly how many real unknowns the wave has on such a mesh.
    double state_unknowns(const CellCounts &cells, int degree) const;

    /// Returns the number of harmonics of each frequency.
    Vector harmonics() const;

  private:
    /// Returns the largest number of a frequency's harmonics that one group holds.
    double harmonics_held(int ranks_per_group) const;
    struct Sizes;
    Sizes sizes(const CellCounts &cells, int degree, int ranks_per_group) const;
    /// Returns what a rank needs for the factors of so many complex unknowns, and for a copy of
    /// their matrix.
    double factor_bytes(double unknowns, int degree, bool is_tight, int ranks_per_group) const;
    /// Turns the sizes of a direct solver into those of the iterative one.
    void size_iteration(const CellCounts &cells, int degree, int ranks_per_group,
                        Sizes &size) const;
    CostModel costs() const { return {parameters, harmonics()}; }
    ResourcePlan fit_columns(const Sizes &size, double fixed_bytes) const;
    ResourcePlan fit_task(const CellCounts &cells, int degree, int ranks_per_group) const;
    ResourcePlan fit_forward_solves(const Sizes &size, double bytes_in_use) const;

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
