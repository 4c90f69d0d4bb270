#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/mesh/layout.h>
#include <cloak/solvers/linear_solver.h>

namespace cloak
{
  /// Moves the cloak's cells of a layout's mesh with the parts' edges. The obstacle and the cloak's
  /// outer edge, its rim, stay in place, and the nodes between them follow an elliptic equation.
  /// All but reaches_rim() is collective on the group.
  class MeshMotion
  {
  public:
    /// The space must have gradients, and the lattice its cloak's cells with one interval.
    MeshMotion(const Discretization &space, const CellLattice &cloak, const Layout &layout);

    /// Takes the corners' shifts, as Layout::displaced() does. Returns a row for each of the
    /// cloak's points: the motion's Jacobian matrix by rows, and then the stretch of the circle
    /// about an axis. Returns nothing if a cell is crushed, or if a part on the rim would move the
    /// host.
    std::optional<Matrix> jacobians(const Vector &shifts) const;

    /// Returns whether a part moves the rim. The functions below are then of no use.
    bool reaches_rim() const { return moves_rim; }

    /// The number of entries in a row of jacobians().
    static constexpr int n_entries = 5;

    /// Returns those entries less the identity's, which are linear in the shifts. `shifts` has two
    /// rows for each corner, and the result one for each point and entry. Each column is one
    /// motion.
    Matrix strains(const Matrix &shifts) const;

    /// Applies the transpose of strains(), with the points' weights. Every rank gets all corners.
    Matrix corner_loads(const Matrix &densities) const;

  private:
    /// What a corner of the layout adds to the motion of a node.
    struct Link
    {
      int row;
      int corner;
      double weight;
    };

    const Discretization &discretization;
    CloakBasis basis;
    std::vector<Link> links;
    /// How many ranks have links to each row.
    Matrix sharers;
    int n_corners = 0;
    bool moves_rim = false;
    SparseMatrix stiffness;
    std::unique_ptr<LinearSolver<double>> solver;
  };
} // namespace cloak
