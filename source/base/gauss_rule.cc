#include <cloak/base/gauss_rule.h>

#include <boost/math/special_functions/legendre.hpp>

#include <algorithm>

namespace cloak
{
  std::vector<std::pair<double, double>> gauss_rule(const int n)
  {
    std::vector<std::pair<double, double>> rule;
    for (const double z : boost::math::legendre_p_zeros<double>(n))
    {
      const double weight = 1 / ((1 - z * z) * std::pow(boost::math::legendre_p_prime(n, z), 2));
      rule.emplace_back((1 - z) / 2, weight);
      if (z > 0)
        rule.emplace_back((1 + z) / 2, weight);
    }
    std::sort(rule.begin(), rule.end());
    return rule;
  }
} // namespace cloak
