#pragma once

#include <cloak/base/point.h>

#include <memory>
#include <string>

namespace cloak
{
  /// A user's formula in x, y and z. Copies share one parser, so it is not thread-safe.
  class Expression
  {
  public:
    /// `source` says where the formula comes from, and starts each message about it.
    explicit Expression(const std::string &formula = "0", std::string source = "");

    /// Evaluates the formula, and throws an InputError if the value is not finite.
    double operator()(const Point &point) const;

    bool is_constant() const { return parser == nullptr; }
    const std::string &source() const { return origin; }

  private:
    struct Parser;
    std::shared_ptr<Parser> parser;
    double constant = 0;
    std::string origin;
  };
} // namespace cloak
