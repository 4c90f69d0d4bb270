// Neither Boost nor the standard library has Bessel functions of a complex argument.
#include <cloak/base/hankel.h>

namespace cloak
{
  namespace
  {
    Complex real_hankel(const int order, const double x)
    {
      return order == 0 ? Complex(j0(x), y0(x)) : Complex(j1(x), y1(x));
    }

    /// Hankel's expansion for large arguments (DLMF 10.17.5).
    Complex far_hankel(const int order, const Complex &z)
    {
      Complex sum = 1;
      Complex term = 1;
      for (int n = 1; n < 30 && std::norm(term) > 1e-32; ++n)
      {
        term *= Complex(0, (4. * order - std::pow(2 * n - 1, 2)) / (8 * n)) / z;
        sum += term;
      }
      return std::sqrt(2. / (pi * z)) * std::exp(Complex(0, 1) * (z - (2 * order + 1) * pi / 4)) *
             sum;
    }

    /// The multiplication theorem (DLMF 10.23.1) for z = λx. The recurrence is for the functions
    /// times (x/2)ⁿ/n!, since they overflow themselves.
    Complex near_hankel(const int order, const Complex &z)
    {
      const double x = z.real();
      const Complex ratio = z / x;
      const Complex step = 1. - ratio * ratio;
      Complex scaled = real_hankel(order, x);
      Complex before = (order == 0 ? -real_hankel(1, x) : real_hankel(0, x)) * (x / 2);
      Complex power = 1;
      Complex sum = scaled;
      for (int n = 1; n < 200 && (n < x || std::norm(power * scaled) > 1e-32 * std::norm(sum)); ++n)
      {
        const Complex following = ((order + n - 1.) * scaled - before) / (1. * n);
        before = scaled * (x * x / (4 * n));
        scaled = following;
        power *= step;
        sum += power * scaled;
      }
      return order == 0 ? sum : ratio * sum;
    }
  } // namespace

  Complex hankel(const int order, const Complex &z)
  {
    constexpr double far = 15;
    return z.imag() == 0    ? real_hankel(order, z.real())
           : z.real() > far ? far_hankel(order, z)
                            : near_hankel(order, z);
  }
} // namespace cloak
