#include <cloak/base/errors.h>
#include <cloak/output/files.h>
#include <cloak/output/kit.h>
#include <cloak/output/level_verdict.h>
#include <cloak/output/overview.h>
#include <cloak/output/subject.h>
#include <cloak/output/sweep_verdict.h>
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
body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #222; max-width: 1140px; margin: 1em auto; padding: 0 1em }
h1 { margin: 0 } h2 { margin-top: 1.6em; border-bottom: 1px solid #ccc }
header { display: flex; flex-wrap: wrap; gap: 0 2em; align-items: center }
header > div { flex: 1 1 520px; min-width: 0; overflow-wrap: anywhere } header > figure { flex: 1 1 400px }
header > ul { flex: 1 1 100%; margin: .8em 0 0; padding-left: 1.2em }
.subject { font-size: 19px; margin: .5em 0 }
.verdict, .trust, .warning { border-left: 5px solid #0072b2; padding: .6em 1em; margin: .6em 0; background: #f2f7fb }
.verdict { font-size: 17px } .verdict p { margin: .3em 0 } .trust { border-color: #009e73; background: #eff9f5 }
.warning { border-color: #d55e00; background: #fdf3ec }
.figures { display: flex; flex-wrap: wrap; gap: 1.2em 2em }
figure { margin: 0; flex: 1 1 440px; min-width: 0; text-align: center } figcaption { color: #555; font-size: 14px }
svg { width: 100%; height: auto; max-height: 480px } #budget svg { max-width: 640px }
.wide figure { flex-basis: 100% } .wide figure div { overflow-x: auto } .wide svg { min-width: 760px; max-height: 800px }
.table { overflow-x: auto } table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .2em .6em; text-align: right; border-bottom: 1px solid #e4e4e4; white-space: nowrap }
th:first-child, td:first-child { text-align: left } tr:nth-child(even) { background: #f8f8f8 }
pre { background: #f6f6f6; padding: 1em; overflow-x: auto } footer { color: #555; margin: 2em 0 }
</style></head><body>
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

    void write_figure(std::ostream &page, const Figure &figure)
    {
      page << "<figure id='" << figure.name << "'><div>" << figure.svg << "</div><figcaption>"
           << escaped(figure.caption) << "</figcaption></figure>\n";
    }

    void write_section(std::ostream &page, const std::string &title,
                       const std::vector<Figure> &figures, const bool are_wide)
    {
      if (figures.empty())
        return;
      page << "<h2>" << title << "</h2>\n<div class='figures" << (are_wide ? " wide" : "")
           << "'>\n";
      for (const Figure &figure : figures)
        write_figure(page, figure);
      page << "</div>\n";
    }

    void write_kit(std::ostream &page, const Results &results)
    {
      const auto files = describe_kit(results);
      if (files.empty())
        return;
      page << "<h2>The kit</h2>\n<p>These files are in millimetres.</p>\n<dl>\n";
      for (const auto &[names, use] : files)
        page << "<dt><code>" << names << "</code></dt><dd>" << escaped(use) << "</dd>\n";
      page << "</dl>\n";
    }

    /// The first screen: what was designed, how well it works, and whether to trust that.
    void write_header(std::ostream &page, const Results &results,
                      const std::optional<Figure> &design)
    {
      page << "<header><div><h1>Cloak report</h1>\n<p class='subject'>"
           << escaped(subject_of(results)) << "</p>\n<div class='verdict'>\n";
      for (const std::string &line : results.subject->headline(results))
        page << "<p>" << escaped(line) << "</p>\n";
      page << "</div>\n<p class='" << (results.is_in_doubt() ? "warning" : "trust") << "'>"
           << escaped(trust_in(results)) << "</p>\n";
      for (const std::string &warning : results.warnings)
        page << "<p class='warning'><b>Warning.</b> " << escaped(warning) << "</p>\n";
      page << "</div>\n";
      if (design)
        write_figure(page, *design);
      page << "<ul>\n";
      for (const std::string &line : results.subject->verdict(results))
        page << "<li>" << escaped(line) << "</li>\n";
      page << "</ul></header>\n<p>Task: " << results.settings.run.task_name
           << ". Status: " << results.status
           << (results.settings.run.optimizes ? text(", after ", results.iterations, " iterations")
                                              : "")
           << ". Degree " << results.degree << ", with " << std::llround(results.state_unknowns)
           << " state unknowns. "
           << (results.unit.empty() ? "Length and time are in the units of the input."
                                    : "Lengths are in " + results.unit + ".")
           << "</p>\n";
      for (const std::string &line : results.subject->useful_bands(results))
        page << escaped(line) << "<br>\n";
    }
  } // namespace

  Figures draw_figures(const Results &results, const Pictures &pictures)
  {
    Figures figures = draw_field_figures(results, pictures);
    figures.levels = draw_level_figures(results, pictures);
    if (const std::optional<Figure> budget = draw_budget_figure(results))
      figures.budget.push_back(*budget);
    add_chart_figures(results, figures.small);
    add_solid_figures(results, pictures.solids, figures.small);
    // A bare body has no design, so its first chart takes that place.
    if (!figures.design && !figures.small.empty())
    {
      figures.design = figures.small.front();
      figures.small.erase(figures.small.begin());
    }
    return figures;
  }

  void write_report(const std::filesystem::path &directory, const Results &results,
                    const Figures &figures)
  {
    std::error_code ignored;
    std::filesystem::create_directory(directory / "figures", ignored);
    const auto save = [&](const Figure &figure)
    { write_file(directory / "figures" / (figure.name + ".svg"), figure.svg); };
    if (figures.design)
      save(*figures.design);
    for (const std::vector<Figure> *kind :
         {&figures.budget, &figures.levels, &figures.fields, &figures.small, &figures.mesh})
      std::for_each(kind->begin(), kind->end(), save);

    write_file(
      directory / "report.html",
      [&](std::ostream &page)
      {
        page << page_start;
        write_header(page, results, figures.design);
        write_section(page, "What the errors and the loss cost", figures.budget, false);
        write_section(page, "Levels", figures.levels, false);
        for (const auto &[title, table] : receiver_tables(results))
          write_table(page, title, table);
        write_kit(page, results);
        write_section(page, "Fields", figures.fields, true);
        write_section(page, "Maps and charts", figures.small, false);
        write_section(page, "Mesh", figures.mesh, true);
        for (const auto &[title, table] : result_tables(results))
          write_table(page, title, table);
        write_table(page, "Time", time_table(results));
        page << "<h2>Parameters</h2>\n<details><summary>Every setting, as resolved</summary><pre>"
             << escaped(results.settings.resolved_file) << "</pre></details>\n<footer>Cloak "
             << version
             << ". The figures are also in <code>figures/</code>, as SVG "
                "files.</footer>\n</body></html>\n";
      });
  }
} // namespace cloak
