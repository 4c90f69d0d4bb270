#include <cloak/base/errors.h>
#include <cloak/output/files.h>
#include <cloak/output/verdict.h>
#include <cloak/report/report.h>
#include <cloak/report/svg.h>
#include <cloak/version.h>

namespace cloak
{
  namespace
  {
    constexpr const char *page_start = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Cloak report</title><style>
body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #222; max-width: 1140px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 1.6em; border-bottom: 1px solid #ccc }
.verdict { font-size: 18px; border-left: 5px solid #0072b2; padding: .1em 1em; background: #f2f7fb }
.warning { border-left: 5px solid #d55e00; padding: .6em 1em; background: #fdf3ec }
.figures { display: flex; flex-wrap: wrap; gap: 1.2em 2.5em }
figure { margin: 0; display: table; max-width: 100% } svg { max-width: 100%; height: auto }
figcaption { display: table-caption; caption-side: bottom; color: #555; font-size: 14px }
.table { overflow-x: auto } table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .2em .6em; text-align: right; border-bottom: 1px solid #e4e4e4; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
pre { background: #f6f6f6; padding: 1em; overflow-x: auto } footer { color: #555; margin: 2em 0 }
</style></head><body>
<h1>Cloak report</h1>
)";

    void write_table(std::ostream &page, const std::string &title, const Table &table)
    {
      page << "<h2>" << escaped(title) << "</h2>\n<div class='table'><table>\n";
      for (const auto &row : table)
      {
        const char *tag = &row == table.data() ? "th" : "td";
        page << "<tr>";
        for (const std::string &cell : row)
          page << '<' << tag << '>' << escaped(cell) << "</" << tag << '>';
        page << "</tr>\n";
      }
      page << "</table></div>\n";
    }

    void write_section(std::ostream &page, const Section &section)
    {
      page << "<h2>" << section.title << "</h2>\n";
      for (const std::string &remark : section.remarks)
        page << escaped(remark) << "<br>\n";
      page << "<div class='figures'>\n";
      for (const Figure &figure : section.figures)
        page << "<figure id='" << figure.name << "'>" << figure.svg << "<figcaption>"
             << escaped(figure.caption) << "</figcaption></figure>\n";
      page << "</div>\n";
    }
  } // namespace

  std::vector<Section> draw_figures(const Results &results, const Pictures &pictures,
                                    const Parameters &parameters)
  {
    std::vector<Section> sections = draw_field_figures(results, pictures, parameters);
    const std::vector<Section> charts = draw_chart_figures(results, parameters);
    // The mesh comes last, after the convergence.
    sections.insert(sections.end() - 1, charts.begin(), charts.end());
    sections.erase(std::remove_if(sections.begin(), sections.end(),
                                  [](const Section &section)
                                  { return section.figures.empty() && section.remarks.empty(); }),
                   sections.end());
    return sections;
  }

  void write_report(const std::filesystem::path &directory, const Results &results,
                    const Parameters &parameters, const std::vector<Section> &sections)
  {
    std::error_code ignored;
    std::filesystem::create_directory(directory / "figures", ignored);
    for (const Section &section : sections)
      for (const Figure &figure : section.figures)
        write_file(directory / "figures" / (figure.name + ".svg"), figure.svg);

    write_file(
      directory / "report.html",
      [&](std::ostream &page)
      {
        page << page_start << "<div class='verdict'>\n";
        for (const std::string &line : verdict(results, parameters))
          page << "<p>" << escaped(line) << "</p>\n";
        page << "</div>\n";
        for (const std::string &warning : results.warnings)
          page << "<p class='warning'><b>Warning.</b> " << escaped(warning) << "</p>\n";
        page << "<p>Task: " << parameters.values.text_of("Task") << ". Status: " << results.status
             << ", after " << results.iterations << " iterations. Degree " << results.degree
             << ", with " << std::llround(results.state_unknowns) << " state and "
             << std::llround(results.design_unknowns) << " design unknowns. "
             << (parameters.geometry.unit.name.empty()
                   ? "Length and time are in the units of the input."
                   : "Lengths are in " + results.unit + ".")
             << "</p>\n";
        for (const Section &section : sections)
          write_section(page, section);
        for (const auto &[title, table] : result_tables(results, parameters))
          write_table(page, title, table);
        write_table(page, "Time", time_table(results));
        page << "<h2>Parameters</h2>\n<details><summary>Every setting, as resolved</summary><pre>"
             << escaped(parameters.values.as_file(false)) << "</pre></details>\n<footer>Cloak "
             << version
             << ". The figures are also in <code>figures/</code>, as SVG "
                "files.</footer>\n</body></html>\n";
      });
  }
} // namespace cloak
