#include <cloak/base/dense_algebra.h>
#include <cloak/base/gauss_rule.h>
#include <cloak/base/hankel.h>
#include <cloak/base/profile.h>
#include <cloak/wave/outgoing_waves.h>

namespace cloak
{
  OutgoingWaves::OutgoingWaves(Domain tight_domain, const Complex &k, const int harmonic)
    : domain(std::move(tight_domain)), wavenumber(k), radius(domain.half_width()),
      lowest_harmonic(harmonic), highest_harmonic(harmonic)
  {
    Assert(domain.is_tight(), dealii::ExcMessage("Only a tight domain has a series."));
    // Higher orders than kR die away outside the rim. Where they are cheap, more of them catch the
    // near field of the design's fine detail.
    const double size = wavenumber.real() * radius;
    highest_order = std::max(harmonic, static_cast<int>(size + 3 * std::cbrt(size))) +
                    (domain.dimension == 3 ? 3 : 16);
    if (domain.dimension == 3)
      highest_harmonic = highest_order;
    for (int n = 0; n <= highest_order; ++n)
      for (const bool is_sine : {false, true})
      {
        const int odd = is_sine ? 1 : 0;
        if (domain.space_dimension() == 2 && n >= odd &&
            (!domain.has_floor() || is_sine == (domain.ground == Ground::sound_soft)))
          terms.push_back({n, 0, is_sine, (n + odd) % 2 + 2 * odd});
        for (int m = std::max(lowest_harmonic, odd);
             m <= std::min(n, highest_harmonic) && domain.space_dimension() == 3; ++m)
          if (domain.dimension == 3 || !is_sine)
            terms.push_back({n, m, is_sine, (n + m) % 2 + 2 * ((m + odd) % 2) + 4 * odd});
      }
    std::stable_sort(terms.begin(), terms.end(),
                     [](const Term &a, const Term &b) { return a.parity < b.parity; });

    for (const Complex &ratio : hankel_ratios(wavenumber * radius))
      inverse_ratios_at_rim.push_back(1. / ratio);
    recurrence.resize(legendre_place(0, highest_harmonic + 1));
    for (int m = lowest_harmonic; m <= highest_harmonic; ++m)
      for (int n = m + 1; n <= highest_order; ++n)
      {
        const auto factor = [m](const double order)
        { return std::sqrt((4 * order * order - 1) / (order * order - 1. * m * m)); };
        recurrence[legendre_place(n, m)] = {factor(n), n > m + 1 ? factor(n) / factor(n - 1) : 0};
      }
  }

  ComplexVector OutgoingWaves::hankel_ratios(const Complex &z) const
  {
    const bool is_plane = domain.space_dimension() == 2;
    const Complex inverse = 1. / z;
    ComplexVector ratios(highest_order + 1);
    ratios[0] = is_plane ? hankel(0, z) : std::polar(1 / z.real(), z.real());
    ratios[1] = is_plane ? hankel(1, z) / ratios[0] : inverse - Complex(0, 1);
    for (int n = 1; n < highest_order; ++n)
      ratios[n + 1] =
        (2. * n + (is_plane ? 0 : 1)) * inverse - std::conj(ratios[n]) / std::norm(ratios[n]);
    return ratios;
  }

  ComplexVector OutgoingWaves::radial_functions(const double r) const
  {
    ComplexVector values = hankel_ratios(wavenumber * r);
    for (int n = 0; n <= highest_order; ++n)
      values[n] = times(times(values[n], inverse_ratios_at_rim[n]), n > 0 ? values[n - 1] : 1);
    return values;
  }

  void OutgoingWaves::angular_functions(const Point &direction, double *values) const
  {
    const bool is_plane = domain.space_dimension() == 2;
    const double across = direction.tail<2>().norm();
    // The powers of this number give the sines and cosines.
    const Complex turn = is_plane     ? Complex(direction[0], direction[1])
                         : across > 0 ? Complex(direction[1], direction[2]) / across
                                      : 1;
    ComplexVector powers(highest_order + 1, 1);
    for (int n = 1; n <= highest_order; ++n)
      powers[n] = times(powers[n - 1], turn);
    const auto fourier = [&](const int n, const bool is_sine)
    { return n == 0 ? 1 : std::sqrt(2.) * (is_sine ? powers[n].imag() : powers[n].real()); };
    if (is_plane)
    {
      const double scale = 1 / std::sqrt(domain.has_floor() ? pi : 2 * pi);
      for (const Term &term : terms)
        *values++ = scale * fourier(term.order, term.is_sine);
      return;
    }

    std::vector<double> legendre(recurrence.size());
    double first = 1 / std::sqrt(4 * pi);
    for (int m = 0; m <= highest_harmonic; ++m)
    {
      first *= m == 0 ? 1 : std::sqrt(1 + 0.5 / m) * across;
      double before = 0;
      double value = first;
      for (int n = m; n <= highest_order && m >= lowest_harmonic; ++n)
      {
        const int place = legendre_place(n, m);
        if (n > m)
          before = std::exchange(value, recurrence[place][0] * direction[0] * value -
                                          recurrence[place][1] * before);
        legendre[place] = value;
      }
    }
    for (const Term &term : terms)
      *values++ = legendre[legendre_place(term.order, term.harmonic)] *
                  (domain.dimension == 3 ? fourier(term.harmonic, term.is_sine)
                                         : powers[term.harmonic].real());
  }

  DenseRows OutgoingWaves::coefficient_rows(const Discretization &space) const
  {
    const PhaseTimer timer(Phase::assembly);
    const double scale = std::pow(radius, 1 - domain.space_dimension());
    std::map<int, Eigen::RowVectorXd> by_row;
    space.visit_rim(
      [&](const FaceRule &rule)
      {
        const std::vector<Point> &points = rule.points;
        const Matrix &shapes = rule.shapes;
        Matrix weighted(count(points), size());
        for (int q = 0; q < count(points); ++q)
        {
          angular_functions((points[q] - domain.centre()).normalized(), weighted.row_data(q));
          weighted.row(q) *= scale * rule.weights[q];
        }
        std::vector<int> on_face;
        for (int i = 0; i < shapes.columns(); ++i)
          if (!shapes.col(i).isZero(1e-12))
            on_face.push_back(i);
        const Matrix loads = transposed_product(shapes.select_columns(on_face), weighted);
        for (int k = 0; k < count(on_face); ++k)
          by_row.try_emplace(space.rows_of(rule.cell)[on_face[k]], Eigen::RowVectorXd::Zero(size()))
            .first->second += loads.row(k);
      });
    DenseRows result{{}, MultiVector(count(by_row), size())};
    for (const auto &[row, load] : by_row)
    {
      result.weights.row(count(result.rows)) = load.cast<Complex>();
      result.rows.push_back(row);
    }
    return result;
  }

  /// The box has the parities of the terms, so one octant gives the whole integral, and only terms
  /// of the same parity meet. Each point of the box's sides stands for the ray to it.
  MultiVector OutgoingWaves::gram_matrix() const
  {
    const PhaseTimer timer(Phase::assembly);
    const int dimension = domain.dimension;
    const double half_width = domain.pictured().extent()[0] / 2;
    const auto along_side =
      gauss_rule(dimension == 3 ? 7 * highest_order / 10 + 4 : highest_order + 8);
    const auto along_ray = gauss_rule(dimension == 3 ? 16 : 24);
    const int n = count(along_side);
    const double n_images = std::ldexp(domain.has_ground() ? 0.5 : 1, dimension);

    MultiVector gram(size(), size());
    std::vector<double> angular(size());
    MultiVector radial(count(along_ray), highest_order + 1);
    for (int k = 0; k < (dimension == 3 ? n * n : n); ++k)
    {
      const auto [s, s_weight] = along_side[k % n];
      const auto [t, t_weight] = dimension == 3 ? along_side[k / n] : std::pair(0., 1.);
      const double slant = std::hypot(1., s, t);
      // In the logarithm of r, the near field's powers and a wide box both take few points.
      const double length = std::log(half_width * slant / radius);
      for (int q = 0; q < radial.rows(); ++q)
      {
        const double r = radius * std::exp(length * along_ray[q].first);
        const ComplexVector values = radial_functions(r);
        std::copy(values.begin(), values.end(), radial.row_data(q));
        radial.row(q) *=
          std::sqrt(along_ray[q].second * length * std::pow(r, domain.space_dimension()));
      }
      const MultiVector of_orders = transposed_product(MultiVector(radial.conjugate()), radial);
      for (int side = 0; side < dimension; ++side)
      {
        Point direction;
        for (int d = 0; d < dimension; ++d)
          direction[(side + d) % dimension] = std::array{1., s, t}[d] / slant;
        angular_functions(direction, angular.data());
        const double solid_angle = n_images * s_weight * t_weight / std::pow(slant, dimension) *
                                   domain.symmetry().weight(direction);
        for (int a = 0; a < size(); ++a)
          for (int b = a; b < size() && terms[b].parity == terms[a].parity; ++b)
            gram(a, b) +=
              solid_angle * angular[a] * angular[b] * of_orders(terms[a].order, terms[b].order);
      }
    }
    return RowMajor<Complex>(gram.selfadjointView<Eigen::Upper>());
  }

  MultiVector OutgoingWaves::evaluate(const MultiVector &coefficients,
                                      const std::vector<Point> &points) const
  {
    AssertDimension(coefficients.rows(), size());
    const int width = coefficients.columns();
    MultiVector values(count(points), width);
    MultiVector by_order(highest_order + 1, width);
    std::vector<double> angular(size());
    Point known;
    for (int i = 0; i < count(points); ++i)
    {
      const Point offset = points[i] - domain.centre();
      if (const Point direction = offset.normalized(); norm(direction - known) > 1e-12)
      {
        angular_functions(known = direction, angular.data());
        by_order.setZero();
        for (int a = 0; a < size(); ++a)
          for (int j = 0; j < width; ++j)
            by_order(terms[a].order, j) += angular[a] * coefficients(a, j);
      }
      const ComplexVector radial = radial_functions(norm(offset));
      for (int n = 0; n <= highest_order; ++n)
        for (int j = 0; j < width; ++j)
          values(i, j) += times(radial[n], by_order(n, j));
    }
    return values;
  }
} // namespace cloak
