#pragma once

#include <cloak/formats/outline_file.h>

#include <string>
#include <vector>

namespace cloak
{
  /// Returns text that stays text in HTML and SVG, whatever bytes it holds.
  std::string escaped(const std::string &plain);

  /// A linear or logarithmic map from values to a stretch of the page.
  struct Axis
  {
    double operator()(double value) const;
    /// Returns round values within the range.
    std::vector<double> ticks() const;

    std::string label;
    double lowest = 0;
    double highest = 1;
    bool logarithmic = false;
    double start = 0;
    double end = 1;
    /// The distance between ticks. With 0 it is chosen to fit.
    double spacing = 0;
  };

  /// A drawing, in pixels from its top left.
  class Svg
  {
  public:
    Svg(double page_width, double page_height);

    void line(double x1, double y1, double x2, double y2, const std::string &colour,
              double thickness = 1);
    void rectangle(double x1, double y1, double x2, double y2, const std::string &fill);
    /// `anchor` is start, middle or end.
    void label(double x, double y, const std::string &words, const char *anchor = "middle",
               bool upright = false);
    void image(const Axis &x, const Axis &y, const std::string &png, bool smooth);
    void add(const std::string &element) { body += element; }

    /// Draws the frame around a plot, with ticks, and labels where the axes have them.
    void axes(const Axis &x, const Axis &y, bool with_grid);

    std::string finish(const std::string &title) const;

  private:
    double width;
    double height;
    std::string body;
  };

  std::string tick_text(const Axis &axis, double value);

  /// Returns a coordinate on the page as text.
  std::string pixels(double value);
  /// Returns the data of an SVG path for closed loops.
  std::string path_of(const Polygons &loops, const Axis &x, const Axis &y);
  /// Returns an axis's label. The unit may be blank.
  inline std::string with_unit(const std::string &name, const std::string &unit,
                               const std::string &power = "")
  {
    return unit.empty() ? name : name + " [" + unit + power + "]";
  }
} // namespace cloak
