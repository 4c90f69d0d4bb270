#include <cloak/optimize/derivative_check.h>
#include <cloak/wave/wave_hessian.h>

namespace cloak
{
  namespace
  {
    /// `scale` is the size of the function. A derivative far below it is only rounding.
    DerivativeCheck compare(const std::string &name, const double exact, const double scale,
                            const std::function<double(double)> &function)
    {
      DerivativeCheck check{name, exact, 0, HUGE_VAL};
      for (const double h : {1e-4, 1e-5, 1e-3, 1e-6, 1e-7})
      {
        const double difference = (function(h) - function(-h)) / (2 * h);
        const double error = std::abs(difference - exact) /
                             std::max({std::abs(exact), 1e-5 * std::abs(scale), 1e-300});
        if (error < check.relative_error)
          check = {name, exact, difference, error};
        if (check.relative_error < DerivativeCheck::tolerance / 20)
          break;
      }
      return check;
    }

    /// The weighted sum of Q, and its derivatives in the directions a and c of one basis.
    class Directional
    {
    public:
      Directional(WaveSet &wave_set, Vector material, const CloakBasis &space,
                  const Matrix &two_directions)
        : waves(wave_set), m(std::move(material)), basis(space), directions(two_directions),
          at_points(basis.at_points(directions))
      {
      }

      void check(const std::string &variable, std::vector<DerivativeCheck> &checks)
      {
        const double curvature =
          sum(0,
              [&](Frequency &frequency, const int source)
              {
                const Matrix action =
                  WaveHessian(frequency, source).apply(basis, directions.slice(0, 1));
                return waves.ranks.group.sum(total(column(action) * column(directions, 1)));
              });
        const double scale = std::max(std::abs(q(0)), 1e-3 * std::abs(curvature));
        checks.push_back(compare("gradient of Q in the " + variable, slope(0, 0), scale,
                                 [&](const double h) { return q(h); }));
        checks.push_back(compare("Hessian of Q in the " + variable, curvature, scale,
                                 [&](const double h) { return slope(h, 1); }));
      }

    private:
      /// Returns the weighted sum of the waves' terms, at the material moved by h in direction a.
      template <typename Term>
      double sum(const double h, const Term &term)
      {
        waves.set_material(m + h * column(at_points, 0));
        Vector result(0., 1);
        for (Frequency &frequency : waves.frequencies)
          for (int source = 0; source < waves.n_sources(); ++source)
            result[0] +=
              waves.settings.weights[frequency.first_wave + source] * term(frequency, source);
        return waves.share(result)[0];
      }

      double q(const double h)
      {
        return sum(h, [](Frequency &frequency, const int source) { return frequency.q()[source]; });
      }

      double slope(const double h, const int direction)
      {
        return sum(h,
                   [&](Frequency &frequency, const int source)
                   {
                     const Vector density = frequency.gradient(source);
                     return waves.ranks.group.sum(total(density * waves.discretization.weights() *
                                                        column(at_points, direction)));
                   });
      }

      WaveSet &waves;
      Vector m;
      const CloakBasis &basis;
      const Matrix &directions;
      Matrix at_points;
    };

    double largest_value(const CloakBasis &basis, const Matrix &fields)
    {
      const Matrix values = basis.further_rows.empty() ? fields : basis.at_points(fields);
      return values.size() == 0 ? 0 : values.cwiseAbs().maxCoeff();
    }

    Matrix random_directions(const int n, const Numbering &numbers, const std::uint64_t seed)
    {
      const RandomNormals random{seed, Stream::checks};
      Matrix directions(n, 2);
      for (int i = 0; i < n; ++i)
        random.fill(0, numbers[i], directions.row_data(i), 2);
      return directions;
    }
  } // namespace

  std::vector<DerivativeCheck> check_wave_derivatives(WaveSet &waves, const JoinedInputs *prior,
                                                      const Vector &m, const double size,
                                                      const std::uint64_t seed)
  {
    const Discretization &space = waves.discretization;
    const Matrix directions =
      size * random_directions(space.design_basis().n_rows, space.design_numbers(), seed);
    std::vector<DerivativeCheck> checks;
    Directional(waves, m, space.design_basis(), directions).check("design", checks);
    if (prior == nullptr || prior->count_directions() == 0)
      return checks;
    const auto check = [&](const RandomInput &input, const std::string &name)
    {
      Matrix samples = input.samples(Stream::checks, {1, 2});
      samples *= size / waves.ranks.world.max(largest_value(input.basis(), samples));
      Directional(waves, m, input.basis(), samples).check(name, checks);
    };
    check(*prior, "noise");
    for (const auto &member : prior->members)
      if (prior->members.size() > 1)
        check(*member, member->name());
    return checks;
  }

  DerivativeCheck check_gradient(const std::string &name, Objective &objective,
                                 const Numbering &variables, const Vector &x, const double size,
                                 const std::uint64_t seed)
  {
    const Vector direction = size * column(random_directions(count(x), variables, seed));
    const Evaluation at_x = objective.evaluate(x);
    return compare(name, variables.group().sum(total(at_x.gradient * direction)), at_x.value,
                   [&](const double h) { return objective.evaluate(x + h * direction).value; });
  }

} // namespace cloak
