#include <cloak/geometry/surface_mending.h>
#include <support/input.h>
#include <support/surfaces.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  namespace
  {
    TriangleSurface mended(const std::string &bytes, Findings &findings)
    {
      return mend_surface(parse_stl(bytes, "s.stl"), "s.stl", findings);
    }

    double volume_in(const std::string &bytes)
    {
      Findings findings;
      return mended(bytes, findings).volume();
    }

    std::vector<Facet> both(std::vector<Facet> first, const std::vector<Facet> &second)
    {
      first.insert(first.end(), second.begin(), second.end());
      return first;
    }

    const std::vector<Facet> cuboid = brick({0, 0, 0}, {1, 2, 3.5});
  } // namespace

  TEST(StlFile, ReadsTheSameHoweverItIsSaved)
  {
    auto forms = saved_forms("Geh\xE4use\n" + stl_text(cuboid));
    std::string shouted = stl_text(cuboid);
    std::transform(shouted.begin(), shouted.end(), shouted.begin(),
                   [](const char c)
                   { return c == '.' ? ',' : static_cast<char>(std::toupper(c)); });
    forms.emplace_back("capitals and decimal commas", shouted);
    forms.emplace_back("two solids", stl_text({cuboid.begin(), cuboid.begin() + 5}) +
                                       stl_text({cuboid.begin() + 5, cuboid.end()}));
    forms.emplace_back("binary", stl_binary(cuboid, "solid facet outer loop vertex"));
    forms.emplace_back("binary with padding", stl_binary(cuboid) + "\r\n");
    forms.emplace_back("binary without a count", stl_binary(cuboid).replace(80, 4, 4, '\0'));
    for (const auto &[form, bytes] : forms)
      EXPECT_NEAR(volume_in(bytes), 7, 1e-9) << form;
  }

  TEST(StlFile, OrdinaryBlemishesChangeNoVolume)
  {
    const std::vector<Facet> clean = ellipsoid({1, 2, 0.5}, 6);
    const double volume = volume_in(stl_text(clean));
    for (unsigned int seed = 0; seed < 30; ++seed)
    {
      std::mt19937 random(seed);
      std::vector<Facet> facets = clean;
      const Facet &some = clean[20 + random() % 100];
      facets.insert(facets.end(), {some,
                                   {some[0], some[1], 0.5 * (some[0] + some[1])},
                                   {Point(0, 0, 3), Point(0, 0, 4), Point(0, 0, 5)}});
      std::shuffle(facets.begin(), facets.end(), random);
      for (Facet &facet : facets)
      {
        std::shuffle(facet.begin(), facet.end(), random);
        facet[0][random() % 3] += 1e-7;
      }
      Findings findings;
      EXPECT_NEAR(mended(seed % 2 == 0 ? stl_text(facets) : stl_binary(facets), findings).volume() /
                    volume,
                  1, 1e-5)
        << seed;
      EXPECT_TRUE(findings.warnings.empty()) << seed;
    }
  }

  TEST(StlFile, ALoneHoleAndACavityAreMendedWithAWarning)
  {
    for (const auto &[facets, words] :
         {std::pair(std::vector<Facet>(cuboid.begin() + 1, cuboid.end()), "single facet"),
          {both(cuboid, brick({0.2, 0.2, 0.2}, {0.8, 1, 1})), "within another"}})
    {
      Findings findings;
      EXPECT_NEAR(mended(stl_text(facets), findings).volume(), 7, 1e-9);
      EXPECT_NE(findings.warnings.at(0).find(words), std::string::npos);
    }
  }

  TEST(StlFile, OtherDefectsAreRefusedWithTheirPlace)
  {
    const std::vector<std::pair<std::string, Words>> cases{
      {stl_text({cuboid.begin() + 2, cuboid.end()}), {"is open at (0, "}},
      {stl_text(both(cuboid, brick({0.5, 0.6, 0.7}, {3, 1.5, 1.2}))), {"crosses itself at (1, "}},
      {stl_text(both(cuboid, brick({1, 2, 0}, {2, 3, 3.5}))), {"4 facets meet", "(1, 2, 1.75)"}},
      {stl_text(cuboid).substr(0, 1000), {"line"}},
      {stl_binary(cuboid).substr(0, 500), {"states 12 facets", "cut short"}},
      {"ply\nformat ascii 1.0\n", {"PLY"}},
      {"", {"no facets"}}};
    for (const auto &bad : cases)
      expect_input_error([&] { volume_in(bad.first); }, bad.second);
  }

  TEST(StlFile, SurvivesDamage)
  {
    fuzz(stl_text(cuboid), 1500, volume_in);
    fuzz(stl_binary(cuboid), 1500, volume_in);
  }
} // namespace cloak::test
