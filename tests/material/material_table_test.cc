#include <cloak/base/dense.h>
#include <cloak/base/numbers.h>
#include <cloak/formats/text_file.h>
#include <cloak/material/material_table.h>
#include <cloak/material/table_law.h>
#include <support/input.h>
#include <support/program.h>

#include <gtest/gtest.h>

#include <iomanip>
#include <random>

namespace cloak::test
{
  namespace
  {
    const std::string table_header = "parameter,density,sound_speed\n";

    MaterialTable table_of(const std::string &bytes)
    {
      return parse_material_table(decode_text(bytes, "t.csv"), "t.csv", {{2, 4}});
    }

    /// For water in metres, at 10 kHz.
    MaterialTable table_in_water(const std::string &content,
                                 const std::optional<double> frequency = 1e4)
    {
      return parse_material_table(content, "t.csv", {{1480, 1000}, {"m", 1}, frequency});
    }

    /// With its digits in threes.
    std::string grouped(const double value, const std::string &thousands, const char decimal_mark)
    {
      std::string digits = text(std::fixed, std::setprecision(1), value);
      digits[digits.size() - 2] = decimal_mark;
      return value < 1000 ? digits : digits.insert(digits.size() - 5, thousands);
    }
  } // namespace

  TEST(MaterialTableFile, AnyUnitsAndGroupingGiveTheSameMaterial)
  {
    std::mt19937 random(11);
    const auto pick = [&](const auto &choices) { return choices[random() % choices.size()]; };
    const std::vector<std::pair<std::string, double>> densities{{"", 1},
                                                                {" (kg/m³)", 1},
                                                                {" [g/cm3]", 1e-3},
                                                                {" / g cm^-3", 1e-3},
                                                                {" (lb/ft3)", 1 / 16.018463}};
    const std::vector<std::pair<std::string, double>> speeds{
      {"", 1}, {" (m/s)", 1}, {" [km/s]", 1e-3}, {" (mm/µs)", 1e-3}, {" (ft/s)", 1 / 0.3048}};
    for (int trial = 0; trial < 200; ++trial)
    {
      const auto [density_unit, per_density] = pick(densities);
      const auto [speed_unit, per_speed] = pick(speeds);
      const double density = 800 + static_cast<double>(random() % 900);
      const double speed = 900 + static_cast<double>(random() % 900);
      const char mark = trial % 2 == 0 ? '.' : ',';
      const std::string thousands =
        pick(std::vector<std::string>{"", " ", "'", "\u00A0", mark == '.' ? "," : "."});
      const auto written = [&](const double value, const double factor)
      {
        std::string number = exact_text(value * factor);
        std::replace(number.begin(), number.end(), '.', mark);
        return factor == 1 ? grouped(value, thousands, mark) : number;
      };
      const std::string content =
        text("parameter;density", density_unit, ";sound speed", speed_unit, "\n0;",
             written(1000, per_density), ";", written(1480, per_speed), "\n1;",
             written(density, per_density), ";", written(speed, per_speed), "\n");
      const Fluid row = table_in_water(content).rows.at(1);
      EXPECT_NEAR(row.density, density / 1000, 1e-9) << content;
      EXPECT_NEAR(row.sound_speed, speed / 1480, 1e-9) << content;
    }
  }

  TEST(MaterialTableFile, TheSoundSpeedsTellThousandsFromDecimals)
  {
    for (const char *rows :
         {"parameter,density,sound_speed\n0,\"1,000\",\"1,480\"\n0.5,950,\"1,110\"\n",
          "parameter;density;sound_speed\n0;1.000;1.480\n0,5;950;1.110\n"})
    {
      const MaterialTable table = table_in_water(rows);
      EXPECT_DOUBLE_EQ(table.parameters.at(1), 0.5);
      EXPECT_DOUBLE_EQ(table.rows[0].density, 1);
      EXPECT_DOUBLE_EQ(table.rows[1].sound_speed, 0.75);
    }
    EXPECT_DOUBLE_EQ(
      table_of("parameter;density;sound_speed\n0;4;2\n1;6;1,500\n").rows.at(1).sound_speed, 0.75);
    expect_input_error([] { table_of(table_header + "0,4,2\n1,\"1,200\",2\n"); },
                       {"line 3", "separator of thousands"});
  }

  TEST(MaterialTableFile, ALossWithAUnitBecomesEta)
  {
    const auto with_unit = [](const std::string &unit)
    {
      return "parameter,density,sound_speed,attenuation (" + unit +
             ")\n0,1000,1480,0\n1,1200,1000,2\n";
    };
    // The material's wavelength is 0.1 m, over which the amplitude falls by exp(-2 pi eta).
    const double nepers = std::log(10.) / 20;
    for (const auto &[unit, per_wavelength] : {std::pair("dB/m", 0.2 * nepers),
                                               {"dB/cm", 20 * nepers},
                                               {"Np/m", 0.2},
                                               {"dB/λ", 2 * nepers},
                                               {"-", 4 * pi},
                                               {"%", 0.04 * pi}})
      EXPECT_NEAR(table_in_water(with_unit(unit)).rows.at(1).attenuation, per_wavelength / (2 * pi),
                  1e-12)
        << unit;
    expect_input_error([&] { table_in_water(with_unit("dB/m"), std::nullopt); },
                       {"'dB/m'", "single frequency"});
    expect_input_error([&] { table_in_water(with_unit("dB/cm/MHz")); }, {"'dB/cm/MHz'"});
  }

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
