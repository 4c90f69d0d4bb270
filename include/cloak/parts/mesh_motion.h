#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/mesh/layout.h>
#include <cloak/solvers/linear_solver.h>

namespace cloak
{
  /// Moves the cloak's cells of a layout's mesh with the parts' edges. The obstacle and the rim
  /// stay, and the nodes between them follow an elliptic equation.
  class MeshMotion
  {
  public:
    /// The space has gradients, and the lattice has its cloak's cells with one interval.
    MeshMotion(const Discretization &space, const CellLattice &cloak, const Layout &layout);

    /// For edges that move inward by a value at each of the layout's corners: the motion's Jacobian
    /// matrix at each of the cloak's points, by rows, and then how it stretches the circle about an
    /// axis. Gives nothing if a cell is crushed, or if a part on the rim would move the host.
    std::optional<Matrix> jacobians(const Vector &inward) const;

    /// Then the host would have to move too, and the functions below are of no use.
    bool reaches_rim() const { return moves_rim; }

    /// The entries of a row of jacobians().
    static constexpr int n_entries = 5;

    /// Those entries less the identity's, which are linear in the motion of the corners. There is a
    /// row for each point and entry, and a column for each motion.
    Matrix strains(const Matrix &inward) const;

    /// Its transpose, with the weights of the points. All ranks get the sums for all corners.
    Matrix corner_loads(const Matrix &densities) const;

  private:
    /// What a corner of the layout adds to the motion of a node.
    struct Link
    {
      int row;
      int corner;
      Point motion;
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
