#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/base/row_kernel.h>
#include <cloak/design/graded_map.h>

namespace cloak
{
  namespace
  {
    /// Going from cells to nodes and back smooths too, by three times a cell's own second moment.
    /// The filter adds only the rest of r², so that its width is the same on every mesh that is
    /// fine enough.
    EllipticCoefficients diffusion_in(const Discretization &space, const int cell, const double r2)
    {
      const int n_points = space.points_per_cloak_cell();
      Eigen::Matrix3d moment = Eigen::Matrix3d::Zero();
      for (int point = cell * n_points; point < (cell + 1) * n_points; ++point)
      {
        const Point offset = space.points()[point] - space.cell_centres()[cell];
        moment += space.weights()[point] / space.cell_measures()[cell] * offset.matrix() *
                  offset.transpose();
      }
      const Eigenpairs<double> axes = eigenpairs(Matrix(moment));
      const Eigen::Matrix3d turn = axes.vectors;
      const Point rest = (r2 - 3 * view(axes.values).array()).max(0).matrix();
      return {turn * rest.asDiagonal() * turn.transpose(), 0};
    }
  } // namespace

  MaterialField::MaterialField(const Discretization &space, const Expression &noise_mean)
    : basis(space.design_basis()), mean(space.points().size())
  {
    std::transform(space.points().begin(), space.points().end(), std::begin(mean), noise_mean);
  }

  void MaterialField::check_mean(const GradedMaterial &material, const std::string &source) const
  {
    if (mean.size() > 0 && std::abs(mean).max() > material.largest_mean())
      throw InputError(text(source, ": the mean is ",
                            material.range ? "an error in the parameter of " + material.source
                                           : "a logarithm of the sound speed",
                            ", and must stay within ±", material.largest_mean(), "."));
  }

  Vector MaterialField::operator()(const Vector &tau) const
  {
    AssertDimension(count(tau), basis.n_rows);
    return column(basis.at_points(as_column(tau))) - mean;
  }

  GradedMap::GradedMap(const Model &on_mesh, DesignSettings design_settings)
    : settings(std::move(design_settings)), field(on_mesh.space(), on_mesh.settings.noise.mean),
      model(on_mesh), discretization(on_mesh.space())
  {
    const Discretization &space = discretization;
    if (settings.feature_size == 0)
      return;
    const PhaseTimer timer(Phase::prior);
    const NoiseSpace &noise = space.noise();
    const CloakBasis &basis = noise.own_basis;
    corner_weights = Matrix(basis.n_cells(), basis.nodes_per_cell());
    for (int point = 0; point < count(space.weights()); ++point)
    {
      const int cell = point / space.points_per_cloak_cell();
      for (int i = 0; i < basis.nodes_per_cell(); ++i)
        corner_weights(cell, i) += space.weights()[point] *
                                   noise.corner_values(point % space.points_per_cloak_cell(), i) /
                                   space.cell_measures()[cell];
    }

    // With this radius the filter has the second moment of a cone of radius the feature size.
    const double r2 = settings.feature_size * settings.feature_size / 12;
    SparseMatrix matrix = space.assemble_elliptic(
      [&](const int cell, const Point &x)
      {
        return EllipticCoefficients{
          space.domain().symmetry().weight(x) * diffusion_in(space, cell, r2).gamma, 0};
      },
      0);
    // A lumped mass does not overshoot.
    for (int cell = 0; cell < basis.n_cells(); ++cell)
      for (int i = 0; i < basis.nodes_per_cell(); ++i)
      {
        const int row = basis.cell_rows(cell)[i];
        const HangingNode itself{row, {row}, {1}};
        const HangingNode &node =
          noise.layout->hanging(row) != nullptr ? *noise.layout->hanging(row) : itself;
        for (int k = 0; k < count(node.parents); ++k)
          matrix.real[matrix.pattern->position(node.parents[k], node.parents[k])] +=
            node.weights[k] * corner_weights(cell, i) * space.cell_measures()[cell];
      }
    solver = factorize_real(std::move(matrix), std::make_shared<Unknowns>(noise.layout),
                            space.dimension());
  }

  Matrix GradedMap::filter(const Matrix &cell_loads) const
  {
    const PhaseTimer timer(Phase::prior);
    const CloakBasis &basis = discretization.noise().own_basis;
    const int n = cell_loads.columns();
    Matrix loads(basis.n_rows, n);
    for (int cell = 0; cell < basis.n_cells(); ++cell)
      for (int i = 0; i < basis.nodes_per_cell(); ++i)
        combine_rows(&corner_weights(cell, i), &cell, 1, cell_loads.data(), n,
                     loads.row_data(basis.cell_rows(cell)[i]), true);
    const Matrix fields = solver->solve(std::move(loads));
    Matrix means(basis.n_cells(), n);
    for (int cell = 0; cell < basis.n_cells(); ++cell)
      combine_rows(corner_weights.row_data(cell), basis.cell_rows(cell), basis.nodes_per_cell(),
                   fields.data(), n, means.row_data(cell), false);
    return means;
  }

  Vector GradedMap::filtered(const Vector &x) const
  {
    return solver ? column(filter(as_column(discretization.cell_measures() * x))) : x;
  }

  const Vector &GradedMap::tau_at(const Vector &x)
  {
    AssertDimension(count(x), discretization.n_cloak_cells());
    tau = filtered(x);
    slope = Vector(1., x.size());
    const double middle = (settings.material.lower_bound + settings.material.upper_bound) / 2;
    const double range = settings.material.upper_bound - settings.material.lower_bound;
    for (std::size_t c = 0; c < x.size(); ++c)
    {
      if (settings.two_materials)
      {
        const double step = std::tanh(sharpness * (tau[c] - middle) / range);
        const double height = 2 * std::tanh(sharpness / 2);
        tau[c] = middle + range * step / height;
        slope[c] = sharpness * (1 - step * step) / height;
      }
      // On stretched cells the filter can still overshoot a little.
      if (!solver || std::abs(tau[c] - middle) <= range / 2)
        continue;
      if (std::abs(tau[c] - middle) > range / 2 * (1 + 1e-6))
        slope[c] = 0;
      tau[c] = tau[c] > middle ? settings.material.upper_bound : settings.material.lower_bound;
    }
    model.ranks.across_groups.broadcast(std::begin(tau), tau.size());
    return tau;
  }

  SearchSpace GradedMap::search_space() const
  {
    return {model.ranks.group, discretization.cell_measures(), settings.material.lower_bound,
            settings.material.upper_bound};
  }

  Matrix GradedMap::pull_back(const Matrix &loads) const
  {
    AssertDimension(loads.rows(), count(slope));
    Matrix result = (loads.array().colwise() * view(slope).array()).matrix();
    if (!solver)
      return result;
    result = filter(result);
    result.array().colwise() *= view(discretization.cell_measures()).array();
    return result;
  }

  DesignMap::Penalized GradedMap::penalty_at(const Vector &values) const
  {
    const ObjectiveSettings &objective = model.settings.objective;
    const Vector &measures = discretization.cell_measures();
    const Vector t = departure(values);
    const Vector root = std::sqrt(t * t + objective.penalty_smoothing);
    const double integral = total(measures * root);
    return {objective.penalty_weight * integral, integral,
            objective.penalty_weight / settings.material.scale * measures * t / root};
  }

  DesignMap::Penalized GradedMap::with_penalty(const Vector &loads) const
  {
    Penalized whole = penalty_at(tau);
    whole.gradient = column(pull_back(as_column(loads + whole.gradient)));
    return whole;
  }

  Vector GradedMap::penalty_curvature(const Vector &values) const
  {
    const ObjectiveSettings &objective = model.settings.objective;
    const Vector t = departure(values);
    return objective.penalty_weight *
           (discretization.cell_measures() *
            (objective.penalty_smoothing / std::pow(settings.material.scale, 2)) /
            std::pow(t * t + objective.penalty_smoothing, 1.5));
  }
} // namespace cloak
