#include <cloak/application.h>
#include <cloak/parallel/environment.h>

#include <unistd.h>

// Newer versions of OpenBLAS map their buffer and start their threads as they load, so this must
// come before any library.
[[gnu::used, gnu::section(".preinit_array")]] static void (*const first)(int, char **, char **) =
  [](int, char **, char **variables)
{
  environ = variables;
  cloak::refuse_tight_memory_limit();
  cloak::hold_termination_signal(true);
};

int main(int argc, char **argv)
{
  return cloak::run_application(argc, argv);
}
