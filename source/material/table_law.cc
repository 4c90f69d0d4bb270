#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/spline.h>
#include <cloak/base/text.h>
#include <cloak/material/table_law.h>

// GCC takes the copies within Boost's exp for unset.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <boost/math/differentiation/autodiff.hpp>
#pragma GCC diagnostic pop

namespace cloak
{
  namespace
  {
    /// One column of the table, as a function of the parameter.
    class TableColumn
    {
    public:
      TableColumn(const MaterialTable &table, double Fluid::*member)
        : places(table.parameters), is_loss(member == &Fluid::attenuation)
      {
        for (const Fluid &row : table.rows)
          values.push_back(row.*member);
        spline.emplace(places, values);
        for (int i = 0; i + 1 < count(places); ++i)
          is_transformed =
            is_transformed ||
            range_on(i).first < (is_loss ? -1e-9 : std::min(values[i], values[i + 1]) / 2);
        if (!is_transformed)
          return;
        const Vector plain = as_vector(values);
        spline.emplace(places,
                       as_list(is_loss ? Vector(std::sqrt(plain)) : Vector(std::log(plain))));
      }

      /// Evaluates the column at m, which is a double or a number that carries its derivatives.
      template <typename Number>
      Number operator()(const Number &m) const
      {
        using std::exp;
        const double end = std::clamp(static_cast<double>(m), places.front(), places.back());
        if (end == static_cast<double>(m))
          return within(m, end);
        // Beyond an end the logarithm keeps its slope and curvature at first, and levels off. A
        // loss may be 0, and so is continued itself.
        const auto at_end = within(boost::math::differentiation::make_fvar<double, 2>(end), end);
        const double last = at_end.derivative(0);
        const double slope = at_end.derivative(1) / (is_loss ? 1 : last);
        const double curvature =
          is_loss ? at_end.derivative(2) : at_end.derivative(2) / last - slope * slope;
        const double reach =
          std::copysign(std::min(places.back() - places.front(),
                                 1 / (std::abs(slope) + std::sqrt(std::abs(curvature)))),
                        static_cast<double>(m) - end);
        const Number t = 1 - exp((end - m) / reach);
        const Number change = reach * t * (slope + t * (slope + reach * curvature) / 2);
        return is_loss ? last + change : last * exp(change);
      }

      /// Returns the first row after which the spline swings far off both rows' values, or -1.
      int first_swing() const
      {
        for (int i = 0; i + 1 < count(places); ++i)
        {
          const auto [least, most] = std::minmax(values[i], values[i + 1]);
          const double allowed = 0.1 * (is_loss ? most + 0.1 : least);
          if (const auto [low, high] = range_on(i); low < least - allowed || high > most + allowed)
            return i;
        }
        return -1;
      }

    private:
      template <typename Number>
      Number within(const Number &m, const double place) const
      {
        using std::exp;
        const Number value = spline->piece_at(place)(m);
        return !is_transformed ? value : is_loss ? value * value : exp(value);
      }

      std::pair<double, double> range_on(const int piece) const
      {
        constexpr int steps = 64;
        std::pair range(HUGE_VAL, -HUGE_VAL);
        for (int step = 1; step < steps; ++step)
        {
          const double m = places[piece] + (places[piece + 1] - places[piece]) * step / steps;
          range = {std::min(range.first, within(m, m)), std::max(range.second, within(m, m))};
        }
        return range;
      }

      std::vector<double> places;
      std::vector<double> values;
      bool is_loss;
      /// Where a plain spline would come near 0 or below it, it goes through the logarithms, or the
      /// square roots of a loss.
      bool is_transformed = false;
      std::optional<CubicSpline> spline;
    };

    /// a = 1/ρ and b = (1 + iη)² / (ρc²), with ρ and c over the host's.
    class TableLaw : public MaterialLaw
    {
    public:
      explicit TableLaw(const MaterialTable &table)
        : density(table, &Fluid::density), speed(table, &Fluid::sound_speed),
          loss(table, &Fluid::attenuation),
          has_hosts_density(std::all_of(table.rows.begin(), table.rows.end(),
                                        [](const Fluid &row) { return row.density == 1; }))
      {
      }

      Coefficients derivative(const int order, const Vector &m) const override
      {
        Coefficients law{Vector(m.size()), ComplexVector(m.size())};
        for (std::size_t i = 0; i < m.size(); ++i)
        {
          std::array<double, 3> parts{};
          if (order == 0)
            parts = parts_at(m[i]);
          else
          {
            const auto series = parts_at(boost::math::differentiation::make_fvar<double, 3>(m[i]));
            for (int k = 0; k < 3; ++k)
              parts[k] = series[k].derivative(order);
          }
          law.a[i] = parts[0];
          law.b[i] = {parts[1], parts[2]};
        }
        if (has_hosts_density)
          law.a = Vector();
        return law;
      }

      bool has_constant_density() const override { return has_hosts_density; }

    private:
      /// Returns a, and the real and imaginary parts of b.
      template <typename Number>
      std::array<Number, 3> parts_at(const Number &m) const
      {
        const Number a = 1. / density(m);
        const Number c = speed(m);
        const Number eta = loss(m);
        const Number lossless = a / (c * c);
        return {a, lossless * (1. - eta * eta), 2. * lossless * eta};
      }

      TableColumn density;
      TableColumn speed;
      TableColumn loss;
      bool has_hosts_density;
    };
  } // namespace

  std::shared_ptr<const MaterialLaw> make_table_law(const MaterialTable &table)
  {
    return std::make_shared<TableLaw>(table);
  }

  std::vector<std::string> table_warnings(const MaterialTable &table)
  {
    std::vector<std::string> warnings;
    for (const std::string &name : table.unused_columns)
      warnings.push_back("Design/Material table: its column " + excerpt(name) + " is left out.");
    for (const auto &[name, member] : {std::pair("density", &Fluid::density),
                                       {"sound speed", &Fluid::sound_speed},
                                       {"attenuation", &Fluid::attenuation}})
      if (const int row = TableColumn(table, member).first_swing(); row >= 0)
        warnings.push_back(text("Design/Material table: between the parameters ",
                                table.parameters[row], " and ", table.parameters[row + 1],
                                " a smooth curve through the ", name,
                                " swings far beyond both rows. Add rows there."));
    return warnings;
  }
} // namespace cloak
