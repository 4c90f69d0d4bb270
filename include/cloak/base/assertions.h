// deal.II's Assert and AssertDimension. Their header takes seconds to compile, so it is read only
// where they are switched on.
#pragma once

#ifdef DEBUG
#include <deal.II/base/exceptions.h>
#elif !defined(Assert)
#define Assert(condition, exception) static_cast<void>(0)
#define AssertDimension(first, second) static_cast<void>(0)
#endif
