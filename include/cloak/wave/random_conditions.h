#pragma once

#include <cloak/base/random.h>
#include <cloak/fem/medium.h>
#include <cloak/geometry/domain.h>
#include <cloak/wave/source.h>

namespace cloak
{
  /// The host and the sources with which a design is used on one day.
  struct Conditions
  {
    MediumSettings host;
    std::vector<Source> sources;
  };

  /// One Gaussian number that changes the Conditions, and leaves the design as it is.
  class RandomCondition
  {
  public:
    virtual ~RandomCondition() = default;

    /// Returns the name of its row in the budget.
    virtual std::string name() const = 0;
    /// Returns whether it changes only the sources, so that the operator stays the same.
    virtual bool keeps_host() const { return false; }
    /// Changes the conditions by so many standard deviations.
    virtual void change(double deviations, const Domain &domain, Conditions &conditions) const = 0;
  };

  /// All random conditions of a run, which are independent.
  struct RandomConditions
  {
    static void declare_parameters(ParameterValues &values);
    void parse_parameters(const ParameterValues &values, const MediumSettings &host, int user_seed);

    int size() const { return count(kinds); }
    bool empty() const { return kinds.empty(); }

    /// Returns standard normal numbers, with a row for each kind and a column for each sample.
    Matrix draw(Stream stream, const Range &numbers) const;
    /// Returns the conditions that one such column makes of the nominal ones.
    Conditions changed(Conditions nominal, const Domain &domain, const Vector &deviations) const;

    /// The points of the Gauss-Hermite rule are 0 and this many standard deviations to each side.
    static constexpr double rule_point = 1.7320508075688772;
    /// Returns the conditions at those outer points: for each kind the lower and then the upper.
    std::vector<Conditions> at_rule_points(const Conditions &nominal, const Domain &domain) const;

    std::vector<std::shared_ptr<const RandomCondition>> kinds;
    std::uint64_t seed = 0;
  };
} // namespace cloak
