#include <cloak/parts/rigid_motions.h>

namespace cloak
{
  namespace
  {
    /// Independent errors in some of each part's three rows.
    class RigidError : public RandomInput
    {
    public:
      RigidError(const Discretization &space, const std::uint64_t random_seed,
                 const CloakBasis &with_parts, std::string source, const Range &motions,
                 const double size)
        : RandomInput(space, random_seed), extended(with_parts), title(std::move(source)),
          deviation(size)
      {
        for (int first = layout().rows(); first < extended.n_rows; first += 3)
          for (int k = 0; k < motions.size; ++k)
            rows.push_back(first + motions.first + k);
      }

      std::string name() const override { return title; }
      std::int64_t count_directions() const override { return count(rows); }
      const CloakBasis &basis() const override { return extended; }

      Matrix samples(const Stream stream, const Range &numbers) const override
      {
        const RandomNormals random{seed, stream};
        Matrix fields(extended.n_rows, numbers.size);
        for (int i = 0; i < count(rows); ++i)
          for (int j = 0; j < numbers.size; ++j)
            fields(rows[i], j) = deviation * random(numbers.first + j, i);
        return fields;
      }

      Matrix apply_covariance(const Matrix &loads) const override
      {
        Matrix fields(loads.rows(), loads.columns());
        fields.add_rows(
          rows, Matrix(deviation * deviation * layout().group().sum(loads.select_rows(rows))));
        return fields;
      }

    private:
      const CloakBasis &extended;
      std::string title;
      double deviation;
      std::vector<int> rows;
    };

    Point centroid_of_part(const Polygon &loop)
    {
      Point moment;
      for (int i = 0; i < count(loop); ++i)
      {
        const Point from = loop[i] - loop[0];
        const Point to = next(loop, i) - loop[0];
        moment += cross(from, to)[2] / 6 * (from + to);
      }
      return loop[0] + moment / signed_area(loop);
    }
  } // namespace

  RigidMotions::RigidMotions(const Discretization &space, const Layout &layout,
                             const NoiseSettings &settings)
    : discretization(space), noise_settings(settings)
  {
    if (!settings.moves_parts())
      return;
    corners = layout.corners();
    std::vector<int> part_of_loop;
    for (int l = 0; l < count(layout.bodies()); ++l)
    {
      const Polygon &loop = layout.bodies()[l];
      part_of_loop.push_back(layout.is_loose(l) ? n_parts() : -1);
      part_of_corner.insert(part_of_corner.end(), loop.size(), part_of_loop[l]);
      if (part_of_loop[l] >= 0)
        centroids.push_back(centroid_of_part(loop));
    }
    if (n_parts() > 0)
      add_to_basis(layout, part_of_loop);
  }

  Eigen::Matrix<double, 2, 3> RigidMotions::velocities(const int part, const Point &point) const
  {
    const Point arm = point - centroids[part];
    Eigen::Matrix<double, 2, 3> result;
    result << 1, 0, -arm[1], 0, 1, arm[0];
    return result;
  }

  void RigidMotions::add_to_basis(const Layout &layout, const std::vector<int> &part_of_loop)
  {
    const std::vector<Point> &points = discretization.points();
    basis = discretization.noise().basis;
    basis.further_rows.assign(points.size(), -1);
    basis.further_values = Matrix(count(points), 3);
    for (int i = 0; i < count(points); ++i)
    {
      const EdgePlace place = layout.nearest_wall(points[i]);
      const int part = part_of_loop[place.loop];
      if (part < 0)
        continue;
      // This is the gradient of the signed distance, which also turns around a corner.
      const Polygon &loop = layout.bodies()[place.loop];
      const Point span = next(loop, place.edge) - loop[place.edge];
      const Point inward =
        place.distance < 1e-6 * norm(span)
          ? Point(-1. * edge_normal(loop, place.edge))
          : Point((points[i] - loop[place.edge] - place.along * span) / place.signed_distance());
      basis.further_rows[i] = basis.n_rows + 3 * part;
      basis.further_values.row(i) = inward.head<2>().transpose() * velocities(part, points[i]);
    }
    basis.n_rows += n_rows();
  }

  std::unique_ptr<JoinedInputs> RigidMotions::joined_with(const JoinedInputs *noise) const
  {
    if (n_parts() == 0 || noise == nullptr)
      return nullptr;
    RandomInputs all = noise->members;
    const auto add = [&](const char *name, const Range &motions, const double deviation)
    {
      // No other input has such a seed.
      const std::uint64_t seed = noise_settings.seed + (std::uint64_t(motions.first + 1) << 48U);
      if (deviation > 0)
        all.push_back(
          std::make_shared<RigidError>(discretization, seed, basis, name, motions, deviation));
    };
    add("placement", {0, discretization.domain().is_axial() ? 1 : 2},
        noise_settings.placement_deviation);
    add("rotation", {2, 1}, noise_settings.rotation_deviation * pi / 180);
    return std::make_unique<JoinedInputs>(discretization, noise->seed, std::move(all));
  }

  void RigidMotions::add_shifts(const Matrix &noise, Matrix &shifts) const
  {
    for (int c = 0; c < count(corners); ++c)
      if (const int part = part_of_corner[c]; part >= 0)
        shifts.middleRows(2 * c, 2) +=
          velocities(part, corners[c])
            .lazyProduct(noise.middleRows(noise.rows() - n_rows() + 3 * part, 3));
  }

  void RigidMotions::add_loads(const Matrix &at_corners, Matrix &loads) const
  {
    for (int c = 0; c < count(corners); ++c)
      if (const int part = part_of_corner[c]; part >= 0)
        loads.middleRows(loads.rows() - n_rows() + 3 * part, 3) +=
          velocities(part, corners[c]).transpose().lazyProduct(at_corners.middleRows(2 * c, 2));
  }

  void RigidMotions::add_arcs(const Matrix &corner_gradient, const Matrix &directions,
                              Matrix &loads) const
  {
    for (int c = 0, row = 0; c < count(corners); ++c, row += 2)
      if (const int part = part_of_corner[c]; part >= 0)
      {
        const int turn = loads.rows() - n_rows() + 3 * part + 2;
        const Point slope(corner_gradient(row, 0), corner_gradient(row + 1, 0));
        loads.row(turn) -= dot(slope, corners[c] - centroids[part]) * directions.row(turn);
      }
  }

  void RigidMotions::move_exactly(const Vector &noise, Vector &shifts) const
  {
    for (int c = 0, row = 0; c < count(corners); ++c, row += 2)
      if (const int part = part_of_corner[c]; part >= 0)
      {
        const double *motion = &noise[count(noise) - n_rows() + 3 * part];
        const Point arm = corners[c] - centroids[part];
        const Complex before(arm[0], arm[1]);
        const Complex after =
          std::polar(1., motion[2]) * (before + Complex(shifts[row], shifts[row + 1]));
        shifts[row] = motion[0] + (after - before).real();
        shifts[row + 1] = motion[1] + (after - before).imag();
      }
  }
} // namespace cloak
