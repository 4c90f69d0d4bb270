#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/parameters/expression.h>

#include <muParser.h>

namespace cloak
{
  struct Expression::Parser
  {
    mu::Parser formula;
    Point position;
  };

  namespace
  {
    /// Defines the names that deal.II's function parser adds to muParser's, since users know them.
    void define_functions(mu::Parser &parser)
    {
      parser.DefineConst("pi", pi);
      parser.DefineFun(
        "pow", +[](const double a, const double b) { return std::pow(a, b); });
      parser.DefineFun(
        "log", +[](const double a) { return std::log(a); });
      parser.DefineFun(
        "erf", +[](const double a) { return std::erf(a); });
      parser.DefineFun(
        "erfc", +[](const double a) { return std::erfc(a); });
      parser.DefineFun(
        "floor", +[](const double a) { return std::floor(a); });
      parser.DefineFun(
        "ceil", +[](const double a) { return std::ceil(a); });
      parser.DefineFun(
        "if", +[](const double test, const double a, const double b) { return test != 0 ? a : b; });
    }

    std::string normalized(const std::string &formula)
    {
      std::string plain = folded(formula);
      for (const auto &[from, to] :
           {std::pair("\u2212", "-"), {"\u2013", "-"}, {"**", "^"}, {" (", "("}})
        replace_all(plain, from, to);
      return plain;
    }

    bool assigns(std::string formula)
    {
      for (const char *comparison : {"==", "<=", ">=", "!="})
        replace_all(formula, comparison, "");
      return formula.find('=') != std::string::npos;
    }
  } // namespace

  Expression::Expression(const std::string &formula, std::string source) : origin(std::move(source))
  {
    if (const auto number = parse_number(formula))
    {
      constant = *number;
      return;
    }
    if (assigns(formula))
      throw InputError(origin + ": write only the formula's right side, and == to compare.");
    parser = std::make_shared<Parser>();
    bool varies = false;
    try
    {
      // Some versions cut constants to integers when they fold && and ||.
      parser->formula.EnableOptimizer(false);
      define_functions(parser->formula);
      for (int d = 0; d < 3; ++d)
        parser->formula.DefineVar(std::string(1, "xyz"[d]), &parser->position[d]);
      parser->formula.SetExpr(normalized(formula));
      constant = parser->formula.Eval();
      if (parser->formula.GetNumResults() != 1)
        throw InputError(
          origin +
          ": a comma splits this formula. If it is a decimal comma, write a decimal point.");
      varies = !parser->formula.GetUsedVar().empty();
    }
    catch (const mu::Parser::exception_type &error)
    {
      throw InputError(
        text(origin, ": this is not a formula in x, y and z (", error.GetMsg(), ").",
             formula.find(',') != std::string::npos ? " A decimal comma must be a point." : ""));
    }
    if (varies)
      return;
    parser.reset();
    if (!std::isfinite(constant))
      throw InputError(origin + ": the value is not finite.");
  }

  double Expression::operator()(const Point &point) const
  {
    if (is_constant())
      return constant;
    parser->position = point;
    const double value = parser->formula.Eval();
    if (!std::isfinite(value))
      throw InputError(text(origin, ": the value is not finite at ",
                            point_text(point, point[2] == 0 ? 2 : 3),
                            ". It must be finite throughout the cloak."));
    return value;
  }
} // namespace cloak
