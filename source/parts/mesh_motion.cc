#include <cloak/parts/mesh_motion.h>

namespace cloak
{
  MeshMotion::MeshMotion(const Discretization &space, const CellLattice &cloak,
                         const Layout &layout)
    : discretization(space), basis(space.noise().basis)
  {
    // The wave's elements hold the linear ones, and so give their gradients.
    const std::vector<double> &nodes = space.nodes_1d();
    Matrix linear_at_nodes(space.nodes_per_cell(), 4);
    for (int i = 0; i < linear_at_nodes.rows(); ++i)
      lagrange_values({0, 1}, 2, {nodes[i % nodes.size()], nodes[i / nodes.size()]}, -1,
                      linear_at_nodes.row_data(i));
    basis.unit_gradients = space.wave_basis().unit_gradients.lazyProduct(linear_at_nodes);
    basis.inverse_jacobians = space.wave_basis().inverse_jacobians;

    const std::vector<Point> motion = layout.corner_motion();
    std::vector<int> first_corner{0};
    for (const Polygon &loop : layout.bodies())
      first_corner.push_back(first_corner.back() + count(loop));
    const EdgeIndex rim(layout.footprint.envelope);
    const double slack = 1e-7 * norm(layout.footprint.domain.observed.extent());
    std::vector<bool> fixed(basis.n_rows);
    std::vector<bool> seen(basis.n_rows);
    for (int k = 0; k < count(basis.rows); ++k)
    {
      const int row = basis.rows[k];
      if (seen[row])
        continue;
      seen[row] = true;
      const EdgePlace wall = layout.nearest_wall(cloak.points[k]);
      const bool is_on_rim = rim.nearest(cloak.points[k]).distance < slack;
      fixed[row] = is_on_rim || wall.distance < slack;
      for (int end = 0; end < 2 && wall.distance < slack; ++end)
      {
        const int corner =
          first_corner[wall.loop] + (wall.edge + end) % count(layout.bodies()[wall.loop]);
        links.push_back({row, corner, end == 0 ? 1 - wall.along : wall.along});
        moves_rim = moves_rim || (is_on_rim && links.back().weight * norm(motion[corner]) > 1e-3);
      }
    }
    moves_rim = space.group().any(moves_rim);
    n_corners = first_corner.back();
    sharers = Matrix(basis.n_rows, 1);
    for (const Link &link : links)
      sharers(link.row, 0) = 1;
    space.noise().layout->collect(sharers);
    space.noise().layout->distribute(sharers);

    // Small cells are stiffer, so that the large ones take the strain.
    stiffness = space.assemble_elliptic(
      [&](const int cell, const Point &) {
        return EllipticCoefficients{Eigen::Matrix3d::Identity() / space.mesh_measure(cell), 0};
      },
      0);
    solver = factorize_real(stiffness, std::make_shared<Unknowns>(space.noise().layout, fixed), 2);
  }

  Matrix MeshMotion::strains(const Matrix &shifts) const
  {
    // The columns of the nodes' shifts along x come first, and then those along y.
    const int n = shifts.columns();
    Matrix shift(basis.n_rows, 2 * n);
    for (const Link &link : links)
      for (const int axis : {0, 1})
        shift.row(link.row).segment(axis * n, n) +=
          link.weight / sharers(link.row, 0) * shifts.row(2 * link.corner + axis);
    discretization.noise().layout->collect(shift);
    discretization.noise().layout->distribute(shift);
    shift -= solver->solve(stiffness * shift);

    const Matrix point_values = basis.at_points(shift);
    const int n_points = point_values.rows() / 3;
    Matrix result(n_entries * n_points, n);
    for (int point = 0; point < n_points; ++point)
    {
      for (int entry = 0; entry < 4; ++entry)
        result.row(n_entries * point + entry) =
          point_values.row(3 * point + 1 + entry % 2).segment(entry / 2 * n, n);
      result.row(n_entries * point + 4) =
        point_values.row(3 * point).tail(n) *
        discretization.domain().symmetry().hoop_curvature(discretization.points()[point]);
    }
    return result;
  }

  Matrix MeshMotion::corner_loads(const Matrix &densities) const
  {
    AssertDimension(densities.rows(), n_entries * count(discretization.points()));
    const int n = densities.columns();
    const int n_points = densities.rows() / n_entries;
    Matrix point_values(3 * n_points, 2 * n);
    for (int point = 0; point < n_points; ++point)
    {
      for (int entry = 0; entry < 4; ++entry)
        point_values.row(3 * point + 1 + entry % 2).segment(entry / 2 * n, n) =
          densities.row(n_entries * point + entry);
      point_values.row(3 * point).tail(n) =
        densities.row(n_entries * point + 4) *
        discretization.domain().symmetry().hoop_curvature(discretization.points()[point]);
    }
    Matrix loads = basis.integrate(point_values, discretization.weights());
    loads -= stiffness * solver->solve(loads);
    discretization.noise().layout->collect(loads);
    discretization.noise().layout->distribute(loads);

    Matrix result(2 * n_corners, n);
    for (const Link &link : links)
      for (const int axis : {0, 1})
        result.row(2 * link.corner + axis) +=
          link.weight / sharers(link.row, 0) * loads.row(link.row).segment(axis * n, n);
    return discretization.group().sum(std::move(result));
  }

  std::optional<Matrix> MeshMotion::jacobians(const Vector &shifts) const
  {
    if (moves_rim)
      return {};
    const Matrix changes = strains(as_column(shifts));
    Matrix result(changes.rows() / n_entries, n_entries);
    bool is_crushed = false;
    for (int point = 0; point < result.rows(); ++point)
    {
      const double *change = changes.row_data(n_entries * point);
      result.row(point) << 1 + change[0], change[1], change[2], 1 + change[3], 1 + change[4];
      constexpr double least_area = 0.05;
      is_crushed =
        is_crushed || result(point, 4) < least_area ||
        result(point, 0) * result(point, 3) - result(point, 1) * result(point, 2) < least_area;
    }
    return discretization.group().any(is_crushed) ? std::nullopt : std::optional(result);
  }
} // namespace cloak
