#include <cloak/formats/receiver_table.h>
#include <cloak/formats/spectrum_table.h>
#include <cloak/formats/units.h>
#include <support/input.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    std::vector<ReceiverRow> receivers_in(const std::string &bytes, Findings &&findings = {})
    {
      const Scratch folder;
      return read_receiver_table(folder.write("r.csv", bytes), 2, 2, length_unit_named("m").value(),
                                 findings);
    }

    std::map<double, double> spectrum_in(const std::string &bytes)
    {
      const Scratch folder;
      Findings findings;
      return read_spectrum_table(folder.write("s.csv", bytes), findings);
    }
  } // namespace

  TEST(ReceiverTable, EverySavedFormGivesTheSameReceivers)
  {
    auto forms = saved_forms("Messpunkte\nname,x,y,weight\nK\xFC"
                             "che,10,1.5,2\nHof,20.25,4,1\n");
    forms.emplace_back("spreadsheet",
                       "Weight;Y [cm];X [cm];Microphone\n2;150;1000;Küche\n1;400;2025,0;Hof\n");
    for (const auto &[form, bytes] : forms)
    {
      const std::vector<ReceiverRow> rows = receivers_in(bytes);
      ASSERT_EQ(rows.size(), 2) << form;
      EXPECT_STRCASEEQ(rows[0].name.c_str(), "Küche") << form;
      EXPECT_LT(norm(rows[0].position - Point(10, 1.5)) + norm(rows[1].position - Point(20.25, 4)),
                1e-12)
        << form;
      EXPECT_EQ(rows[0].weight, 2) << form;
    }
  }

  TEST(ReceiverTable, FaultsAreRefusedAndWhatIsLeftOutIsNamed)
  {
    const auto expect_refused = [](const std::string &content, const Words &words)
    { expect_input_error([&] { receivers_in(content); }, words); };
    expect_refused("x,y,weight\n1,2,1\n3,4,-1\n", {"line 3", "negative"});
    expect_refused("x,y,z\n1,0,1.5\n", {"line 2", "z must be 0"});
    expect_refused("x [furlong],y\n1,2\n", {"furlong"});
    expect_refused("x,y,weight [dB]\n1,2,3\n", {"dB"});
    expect_refused("x,y\n", {"no receivers"});
    Findings findings;
    const Scratch folder;
    read_receiver_table(folder.write("r.csv", "name,x,y,floor\na,1,2,3\n#2,3,4,5\n"), 2, 2, {},
                        findings);
    ASSERT_EQ(findings.warnings.size(), 2);
    EXPECT_NE(findings.warnings[0].find("floor"), std::string::npos);
    EXPECT_NE(findings.warnings[1].find("line 3"), std::string::npos);
    fuzz("name,x,y,weight\n\"a, b\",1,2,1\nc,3.5,4,0.5\n", 1000,
         [](const std::string &bytes) { receivers_in(bytes); });
  }

  TEST(SpectrumTable, EverySavedFormGivesTheSameLevels)
  {
    auto forms = saved_forms("Stra\xDF"
                             "e\nfrequency,level\n500,61.5\n1000,-3\n");
    forms.emplace_back("spreadsheet", "SPL (dB);f [kHz]\n-3;1\n61,5;0,5\n");
    forms.emplace_back("no header", "500 61.5\n1000 -3\n");
    for (const auto &[form, bytes] : forms)
      EXPECT_EQ(spectrum_in(bytes), (std::map<double, double>{{500, 61.5}, {1000, -3}})) << form;
  }

  TEST(SpectrumTable, FaultsAreRefusedWithTheirLine)
  {
    const auto expect_refused = [](const std::string &content, const Words &words)
    { expect_input_error([&] { spectrum_in(content); }, words); };
    expect_refused("frequency,level\n1,0\n2,3\n1,4\n", {"line 4", "another level"});
    expect_refused("frequency,level\n-1,0\n2,3\n", {"line 2", "negative"});
    expect_refused("frequency,level [Pa]\n1,0\n2,3\n", {"Pa", "dB"});
    expect_refused("frequency,level\n1,0\n", {"two frequencies"});
    fuzz("frequency,level\n100,3\n200,4.5\n400,-2\n", 1000,
         [](const std::string &bytes) { spectrum_in(bytes); });
  }
} // namespace cloak::test
