#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/parameters/parameter_lists.h>

namespace cloak
{
  namespace
  {
    constexpr int longest_list = 10000;

    double read_item(const ParameterValues &values, const std::string &key,
                     const std::string_view item)
    {
      const std::optional<double> number = parse_fraction(item);
      if (!number)
        values.refuse(
          key, excerpt(item) +
                 " is not a number. Separate the entries by commas, and write decimal points.");
      return *number;
    }

    Point read_point(const ParameterValues &values, const std::string &key,
                     const std::string_view item, const int dimension, const int mesh_dimension)
    {
      const std::vector<std::string_view> entries = split(item, ',');
      Point point;
      for (int d = 0; d < std::min(count(entries), 3); ++d)
        point[d] = read_item(values, key, entries[d]);
      if (count(entries) != dimension && (count(entries) != 3 || point[2] != 0) &&
          count(entries) != mesh_dimension)
        values.refuse(key, text(excerpt(item), " needs ", dimension,
                                " coordinates, with commas between them and "
                                "decimal points. Separate vectors by semicolons."));
      return point;
    }

    /// Splits at the commas that lie outside all parentheses.
    std::vector<std::string> split_formulas(const std::string_view row)
    {
      std::vector<std::string> formulas(1);
      int depth = 0;
      for (const char c : row)
      {
        depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        if (c == ',' && depth == 0)
          formulas.emplace_back();
        else
          formulas.back() += c;
      }
      return formulas;
    }
  } // namespace

  std::vector<double> read_numbers(const ParameterValues &values, const std::string &key)
  {
    const std::string list = values.text_of(key);
    std::vector<double> numbers;
    if (list.empty())
      return numbers;
    for (const std::string_view item : split(list, ','))
    {
      const std::vector<std::string_view> range = split(item, ':');
      if (range.size() != 1 && range.size() != 3)
        values.refuse(key, "write a range as start:step:end.");
      const double start = read_item(values, key, range[0]);
      const double step = range.size() == 3 ? read_item(values, key, range[1]) : 1;
      const double steps = (read_item(values, key, range.back()) - start) / step;
      if (!std::isfinite(steps) || steps < 0)
        values.refuse(key, "in start:step:end, the step must lead from the start to the end.");
      if (steps > 0 && steps < 1 - 1e-9)
        values.refuse(
          key, text("the step passes the end at once. The order is start:step:end; did you mean ",
                    range[0], ':', range[2], ':', range[1], "?"));
      if (steps + count(numbers) >= longest_list)
        values.refuse(key, text("a list may have at most ", longest_list, " entries."));
      numbers.push_back(start);
      // Twelve digits turn 0.1 + 2 * 0.1 into the 0.3 that the user means.
      for (int i = 1; i <= steps + 1e-9; ++i)
        numbers.push_back(std::stod(rounded_text(start + i * step, 12)));
    }
    return numbers;
  }

  std::vector<std::string> list_warnings(const ParameterValues &values, const std::string &key)
  {
    const std::string list = values.text_of(key);
    const std::vector<std::string_view> items = split(list, ',');
    std::vector<std::string> warnings;
    for (const std::string_view item : items)
      if (const std::vector<std::string_view> range = split(item, ':'); range.size() == 3)
      {
        // The user may have meant start:end:count or start:end:step.
        const double start = read_item(values, key, range[0]);
        const double step = read_item(values, key, range[1]);
        const double steps = (read_item(values, key, range[2]) - start) / step;
        if (std::abs(steps - std::round(steps)) > 1e-6 && step > std::abs(start) && start > 0)
          warnings.push_back(text(values.describe(key), ": ", excerpt(item),
                                  " is read as start:step:end, with the step ", step,
                                  ", and misses its end."));
      }
    if (items.size() == 2 && list.find_first_of(" .:/") == std::string::npos &&
        (items[1] == "5" || items[1] == "25" || items[1] == "75") &&
        read_item(values, key, items[0]) > 5)
      warnings.push_back(values.describe(key) +
                         " is read as two numbers. For one, write a decimal point.");
    return warnings;
  }

  std::vector<double> read_frequencies(const ParameterValues &values, const std::string &key)
  {
    const std::string list = values.text_of(key);
    for (std::size_t comma = list.find(','); comma != std::string::npos;
         comma = list.find(',', comma + 1))
    {
      constexpr const char *digits = "0123456789";
      const std::size_t before = comma == 0 ? 0 : list.find_last_not_of(digits, comma - 1) + 1;
      const std::size_t after = std::min(list.find_first_not_of(digits, comma + 1), list.size());
      const auto is_boundary = [&](const std::size_t i) {
        return i >= list.size() ||
               std::string_view(" ,:;\t").find(list[i]) != std::string_view::npos;
      };
      if (before < comma && after > comma + 1 && is_boundary(before - 1) && is_boundary(after))
        values.refuse(key,
                      excerpt(list.substr(before, after - before)) +
                        " could hold a decimal comma. Write a "
                        "decimal point for one frequency, or a space after the comma for two.");
    }
    std::vector<double> frequencies = read_numbers(values, key);
    if (std::any_of(frequencies.begin(), frequencies.end(), [](const double f) { return f <= 0; }))
      values.refuse(key, "each frequency must be above 0.");
    return frequencies;
  }

  std::vector<Point> read_points(const ParameterValues &values, const std::string &key,
                                 const int dimension, const int mesh_dimension)
  {
    const std::string list = values.text_of(key);
    std::vector<Point> points;
    for (const std::string_view item : split(list, ';'))
      if (!item.empty())
        points.push_back(read_point(values, key, item, dimension, mesh_dimension));
    if (count(points) > longest_list)
      values.refuse(key, text("a list may have at most ", longest_list, " entries."));
    return points;
  }

  std::vector<Point> read_lines(const ParameterValues &values, const std::string &key,
                                const int dimension, const int mesh_dimension)
  {
    const std::string list = folded(values.text_of(key));
    std::vector<Point> points;
    for (const std::string_view item : split(list, ';'))
    {
      if (item.empty())
        continue;
      const std::size_t to = item.find(" to ");
      const std::size_t in = item.find(" in ", to == std::string_view::npos ? to : to + 3);
      if (in == std::string_view::npos || in < to + 4)
        values.refuse(key, excerpt(item) + " is no line. Write its ends and its number of points, "
                                           "as in 10, 2 to 50, 2 in 9.");
      const Point start = read_point(values, key, item.substr(0, to), dimension, mesh_dimension);
      const Point end =
        read_point(values, key, item.substr(to + 4, in - to - 4), dimension, mesh_dimension);
      const double n = parse_number(item.substr(in + 4)).value_or(0);
      if (n < 2 || n != std::floor(n))
        values.refuse(key, excerpt(item) + " needs a whole number of points, and at least 2.");
      if (n + count(points) > longest_list)
        values.refuse(key, text("a list may have at most ", longest_list, " entries."));
      for (int i = 0; i < n; ++i)
        points.emplace_back(((n - 1 - i) * start + i * end).matrix() / (n - 1));
    }
    return points;
  }

  std::vector<Expression> read_tensor(const ParameterValues &values, const std::string &key,
                                      const int dimension)
  {
    const std::string tensor = values.text_of(key);
    const std::vector<std::string_view> rows = split(tensor, ';');
    if (rows.size() == 1)
      return {Expression(tensor, values.describe(key))};
    std::vector<Expression> entries;
    for (const std::string_view row : rows)
    {
      const std::vector<std::string> formulas = split_formulas(row);
      if (count(rows) != dimension || count(formulas) != dimension)
        values.refuse(key, text("a tensor needs ", dimension, " rows of ", dimension,
                                " entries, with semicolons between rows."));
      for (const std::string &formula : formulas)
        entries.emplace_back(formula, values.describe(key));
    }
    return entries;
  }
} // namespace cloak
