#include <cloak/base/numbers.h>
#include <cloak/input/material_table.h>
#include <cloak/input/text_file.h>
#include <cloak/material/table_law.h>
#include <support/input.h>
#include <support/program.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  namespace
  {
    const std::string table_header = "parameter,density,sound_speed\n";

    MaterialTable table_of(const std::string &bytes)
    {
      return parse_material_table(decode_text(bytes, "t.csv"), "t.csv", {2, 0, 0, 4});
    }
  } // namespace

  TEST(MaterialTableFile, IsReadAsPeopleSaveIt)
  {
    std::vector<std::pair<std::string, std::string>> forms =
      saved_forms("Zelle f\xFCr Luft\n" + table_header + "0,4,2\n0.5,6,1.5\n");
    forms.emplace_back("spreadsheet",
                       "Sound Speed [m/s];Density (kg/m3);Parameter\n1,5;6;0,5\n2;4;0\n");
    for (const auto &[form, bytes] : forms)
    {
      const MaterialTable table = table_of(bytes);
      EXPECT_EQ(table.parameters, (std::vector{0., 0.5})) << form;
      EXPECT_EQ(table.rows.at(1).density, 1.5) << form;
      EXPECT_EQ(table.rows.at(1).sound_speed, 0.75) << form;
    }
  }

  TEST(MaterialTableFile, FaultsAreRefusedWithTheirLine)
  {
    const auto expect_refused = [](const std::string &content, const Words &words)
    { expect_input_error([&] { table_of(content); }, words); };
    expect_refused(table_header + "0,1,1\n2,1,1\n1,1,1\n3,1,1\n", {"line 4", "out of order"});
    expect_refused(table_header + "0,1,1\n0,2,1\n1,1,1\n", {"line 3", "once"});
    expect_refused(table_header + "0,1,1\n1,-2,1\n", {"line 3", "above 0"});
    expect_refused(table_header + "0,1,1\n1,1,1500\n", {"line 3", "units"});
    expect_refused(table_header + "0,1,1\n", {"two rows"});
    expect_refused("parameter,density,sound_speed,loss\n0,1,1,0\n1,1,1,0\n",
                   {"'loss'", "attenuation"});
    fuzz(table_header + "0,1,1\n0.5,2,0.9\n1,3,0.8\n", 2000,
         [](const std::string &bytes) { make_table_law(table_of(bytes)); });
  }

  TEST(TableLaw, MeetsItsRowsStaysPositiveAndHasItsDerivatives)
  {
    std::mt19937 random(5);
    std::uniform_real_distribution<double> uniform;
    for (int trial = 0; trial < 60; ++trial)
    {
      MaterialTable table;
      for (int row = 0; row < 2 + trial % 7; ++row)
      {
        table.parameters.push_back(row + 0.5 * uniform(random));
        table.rows.push_back(
          {std::exp(3 * uniform(random)), std::exp(-uniform(random)), 0.2 * uniform(random)});
      }
      const auto law = make_table_law(table);
      const Coefficients at_rows = law->derivative(0, as_vector(table.parameters));
      for (int row = 0; row < count(table.rows); ++row)
        EXPECT_LT(std::abs(at_rows.a[row] - table.rows[row].a()) +
                    std::abs(at_rows.b[row] - table.rows[row].b()),
                  1e-10);

      // The rows themselves are among the places, since two derivatives must be continuous there.
      std::vector<double> places = table.parameters;
      for (int i = 0; i < 20; ++i)
        places.push_back(-3 + (table.parameters.back() + 6) * uniform(random));
      const Vector m = as_vector(places);
      EXPECT_GT(law->densities(m).min(), 0);
      EXPECT_GT(law->sound_speeds(m).min(), 0);
      constexpr double h = 1e-7;
      for (int order = 0; order < 3; ++order)
      {
        const Coefficients above = law->derivative(order, m + h);
        const Coefficients below = law->derivative(order, m - h);
        const Coefficients exact = law->derivative(order + 1, m);
        for (int i = order < 2 ? 0 : count(table.rows); i < count(m); ++i)
          EXPECT_LT(std::abs((above.b[i] - below.b[i]) / (2 * h) - exact.b[i]) +
                      std::abs((above.a[i] - below.a[i]) / (2 * h) - exact.a[i]),
                    1e-3 * (1 + std::abs(exact.b[i])))
            << trial << " " << order << " " << m[i];
      }
    }
  }

  TEST(TableLaw, TheShippedRodLatticeMeetsAConvergedComputation)
  {
    const Summary summary = solve({source_path("parameters/rod-lattice.prm"), "Task=evaluate",
                                   "Design/Expression=0.2 + 0.1 * sin(2 * x) * cos(y)"});
    for (const auto &[field, value] :
         {std::pair("Q", 63.16), {"cross_section", 17.49}, {"mean", 63.06}, {"variance", 0.614}})
      EXPECT_NEAR(summary[text("/waves/0/", field)] / value, 1, 0.01) << field;
  }
} // namespace cloak::test
