#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/optimize/woodbury.h>

namespace cloak
{
  WoodburyInverse::WoodburyInverse(const SearchSpace &search_space, Matrix factor)
    : space(search_space), root_mass(std::sqrt(space.mass)), scaled_factor(std::move(factor))
  {
    scaled_factor.array().colwise() /= view(root_mass).array();
    whole_gram = space.group.sum(gram_matrix(scaled_factor));
  }

  Matrix WoodburyInverse::reduced(const Vector &x) const
  {
    return space.group.sum(transposed_product(scaled_factor, as_column(x)));
  }

  void WoodburyInverse::set_free(const Vector &free_entries)
  {
    AssertDimension(free_entries.size(), space.mass.size());
    free = free_entries;
    std::vector<int> held;
    for (int i = 0; i < count(free); ++i)
      if (free[i] == 0)
        held.push_back(i);
    gram = whole_gram - space.group.sum(gram_matrix(scaled_factor.select_rows(held)));
  }

  void WoodburyInverse::set_damping(const double mu)
  {

    // Below this, rounding in the Gram matrix would spoil the factorization.
    damping = std::max(mu, 1e-12 * whole_gram.trace());
    if (core.compute(gram + damping * Matrix::Identity(gram.rows(), gram.rows())).info() !=
        Eigen::Success)
      throw RunError("The optimizer's preconditioner is singular or not finite.");
  }

  double WoodburyInverse::fit_damping(const Vector &y, const double s_dot_y, const double guess)
  {
    // yᵀHy is a sum of terms c / (λ + μ), so its reciprocal is nearly linear in μ, and Newton's
    // method on that needs few factorizations.
    constexpr int most_steps = 4;
    constexpr double largest_change = 10;
    set_damping(guess);
    for (int step = 0; step < most_steps; ++step)
    {
      const Vector h_y = apply(y);
      const double form = space.dot(y, h_y);
      if (std::abs(form / s_dot_y - 1) < 0.05)
        break;
      const double next = damping + form * (form / s_dot_y - 1) / space.dot(h_y, space.mass * h_y);
      const double bounded = std::clamp(next, guess / largest_change, guess * largest_change);
      if (!std::isfinite(bounded) || bounded == damping)
        break;
      set_damping(bounded);
    }
    return damping;
  }

  Vector WoodburyInverse::apply_stiff_part(const Vector &step) const
  {
    return root_mass * column(product(scaled_factor, reduced(root_mass * step)));
  }

  Vector WoodburyInverse::apply(const Vector &load) const
  {
    AssertDimension(load.size(), free.size());
    const Vector scaled = free * load / root_mass;
    const Matrix stiff = Eigen::VectorXd(core.solve(Eigen::VectorXd(reduced(scaled))));
    return free * (scaled - column(product(scaled_factor, stiff))) / (damping * root_mass);
  }

} // namespace cloak
