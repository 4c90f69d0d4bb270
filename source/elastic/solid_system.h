#pragma once

#include "solid_mesh.h"

#include <cloak/elastic/elastic_bodies.h>
#include <cloak/solvers/linear_solver.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>

namespace cloak
{
  /// The equations of SolidResponse on one mesh, for any wavenumber and harmonic.
  /// About an axis, the displacement's components along x and r go with cos nθ, and the one around
  /// the axis with sin nθ. So K = K₀ + nK₁ + n²K₂.
  class SolidSystem
  {
  public:
    /// `cell_sizes` has the longest edge for each material.
    SolidSystem(const CoarseMesh &coarse, int degree, std::map<int, double> cell_sizes,
                SolidState solids, const WettedSurface &fluid);

    bool suits(const std::map<int, double> &cell_sizes, const SolidState &solids) const;

    /// These return K - k²M and kC. A row that is held has only its diagonal.
    SparseMatrix matrix(double wavenumber, int harmonic) const;
    Triplets coupling(double wavenumber, int harmonic) const;

    /// Returns the displacement for each column of pressures, given the entries of coupling(). The
    /// last factors are kept.
    MultiVector solve(double wavenumber, int harmonic, const Triplets &entries,
                      const MultiVector &pressures);

    /// Evaluates the components along x and y at a lattice of SolidMesh::lattice().
    MultiVector on_lattice(const CellLattice &lattice, const MultiVector &displacements) const;

    const int n_fluid_nodes;
    /// This is the largest Symmetry::weight() in the solids.
    double largest_weight = 0;

  private:
    using DofCell = dealii::DoFHandler<2>::active_cell_iterator;

    std::vector<int> rows_of(const DofCell &cell) const;
    void make_pattern();
    /// Finds the wetted faces, and the rows that walls, the ground and the axis hold.
    WettedSurface survey_boundary();
    /// Returns the direction of a row's shape function, along x, along r and around the axis.
    Point direction_of(int row) const;
    void assemble();
    /// Fills in the strains of each shape function at point q. Those of harmonic
    /// n are `plain` + n `around`.
    void add_strains(const dealii::FEValues<2> &values, const std::vector<int> &rows, int q,
                     Matrix &plain, Matrix &around) const;
    bool is_fixed(int row, int harmonic) const;

    Domain domain;
    std::map<int, double> sizes;
    SolidState state;
    SolidMesh mesh;
    dealii::MappingQ<2> mapping;
    dealii::FESystem<2> element;
    dealii::DoFHandler<2> dofs;
    /// The rows of a node follow one another, with one for each component.
    int n_components;
    std::vector<int> row_of_dof;
    std::vector<bool> is_held;
    std::vector<bool> is_node_on_axis;
    std::vector<Coupling> couplings;

    std::shared_ptr<const SparsityPattern> pattern;
    std::array<ComplexVector, 3> stiffness;
    std::vector<double> mass;
    std::unique_ptr<HelmholtzSolver> solver;
    /// The wavenumber and the harmonic of the solver's factors.
    std::optional<std::pair<double, int>> factorized;
  };
} // namespace cloak
