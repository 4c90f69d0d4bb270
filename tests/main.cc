#include <cloak/parallel/environment.h>

#include <support/process.h>

#include <gtest/gtest.h>

int main(int argc, char **argv)
{
  testing::InitGoogleTest(&argc, argv);
  cloak::test::remember_environment();
  const cloak::Environment environment(argc, argv);
  return RUN_ALL_TESTS();
}
