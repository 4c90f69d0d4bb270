#include <cloak/application.h>

int main(int argc, char **argv)
{
  return cloak::run_application(argc, argv);
}
