#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>

inline double best_seconds(const std::function<void()> &work)
{
  double best = HUGE_VAL;
  for (int run = 0; run < 15; ++run)
  {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min(
      best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}
