#include <cloak/base/errors.h>
#include <cloak/parts/solid_parts_law.h>
#include <cloak/parts/virtual_temperature.h>

#include <Eigen/SparseCholesky>

namespace cloak
{
  VirtualTemperature::VirtualTemperature(const PartRoom &rules, const double spacing)
  {
    constexpr int in_support = -1;
    constexpr int outside = -2;
    const Box box = box_of(rules.room).grown(spacing, 2);
    const EdgeIndex room(rules.room);
    Dense<int> numbers(static_cast<int>(box.extent()[1] / spacing) + 1,
                       static_cast<int>(box.extent()[0] / spacing) + 1);
    const Point first =
      box.centre() - spacing / 2 * Point(numbers.columns() - 1, numbers.rows() - 1);
    double farthest = 10 * spacing;
    for (int j = 0; j < numbers.rows(); ++j)
      for (int i = 0; i < numbers.columns(); ++i)
      {
        const Point x = first + spacing * Point(i, j);
        const double distance = -rules.support.edges().nearest(x).signed_distance();
        const int own = numbers(j, i) = distance < spacing / 2   ? in_support
                                        : room.nearest(x).inside ? count(nodes)
                                                                 : outside;
        if (own >= 0)
        {
          nodes.push_back(x);
          farthest = std::max(farthest, distance);
        }
        for (const int other :
             {i > 0 ? numbers(j, i - 1) : outside, j > 0 ? numbers(j - 1, i) : outside})
          if (std::min(own, other) >= in_support && std::max(own, other) >= 0)
            links.push_back({std::max(own, other), std::min(own, other)});
      }
    // The longest arm then stays cool.
    heating = std::pow(spacing / (4 * farthest), 2);
  }

  VirtualTemperature::Measure VirtualTemperature::floating_share(const Vector &f,
                                                                 const double sharpness,
                                                                 const double insulating) const
  {
    // One row of a spline's coefficients gives f = ⅔, and a bar of about the feature size.
    constexpr double conducting = 0.7;
    const double half_range = (conducting - insulating) / 2;
    // The logarithm of κ is interpolated, so that widening a poor neck always pays.
    const double log_least = std::log(0.01 * heating);
    const auto log_conductivity = [&](const int order, const int i)
    {
      const double step = smooth_step(order, (f[i] - insulating) / half_range - 1);
      return order == 0 ? log_least * (1 - step) : -log_least * step / half_range;
    };
    const auto conductance = [&](const int i, const int j)
    { return std::exp((log_conductivity(0, i) + log_conductivity(0, j < 0 ? i : j)) / 2); };

    const int n = count(nodes);
    Eigen::VectorXd solid(n);
    std::vector<Eigen::Triplet<double>> entries;
    entries.reserve(nodes.size() + 3 * links.size());
    for (int i = 0; i < n; ++i)
    {
      solid[i] = smooth_step(0, sharpness * (f[i] - 0.5));
      entries.emplace_back(i, i, heating * (solid[i] + 1e-6));
    }
    for (const auto [i, j] : links)
    {
      const double k = conductance(i, j);
      entries.emplace_back(i, i, k);
      if (j >= 0)
        entries.insert(entries.end(), {{j, j, k}, {i, j, -k}});
    }
    Eigen::SparseMatrix<double> matrix(n, n);
    matrix.setFromTriplets(entries.begin(), entries.end());
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(matrix);
    const Eigen::VectorXd t = factors.solve(heating * solid);
    const Eigen::VectorXd adjoint = factors.solve(2. / n * solid.cwiseProduct(t));
    if (factors.info() != Eigen::Success || !adjoint.allFinite())
      throw RunError("The field that keeps the parts connected could not be solved.");

    Measure measure{solid.dot(t.cwiseAbs2()) / n, Vector(n)};
    for (int i = 0; i < n; ++i)
      measure.gradient[i] = (t[i] * t[i] / n + heating * adjoint[i] * (1 - t[i])) * sharpness *
                            smooth_step(1, sharpness * (f[i] - 0.5));
    for (const auto [i, j] : links)
    {
      const double half = -conductance(i, j) / 2 *
                          (j < 0 ? adjoint[i] * t[i] : (adjoint[i] - adjoint[j]) * (t[i] - t[j]));
      for (const int end : {i, j < 0 ? i : j})
        measure.gradient[end] += half * log_conductivity(1, end);
    }
    return measure;
  }
} // namespace cloak
