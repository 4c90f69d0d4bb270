#pragma once

#include <numeric>
#include <vector>

namespace cloak
{
  /// Sorts the numbers below n into connected sets.
  class DisjointSets
  {
  public:
    explicit DisjointSets(const int n) : leaders(n)
    {
      std::iota(leaders.begin(), leaders.end(), 0);
    }

    /// One member, which stands for the whole set.
    int operator()(int member)
    {
      while (leaders[member] != member)
        member = leaders[member] = leaders[leaders[member]];
      return member;
    }

    void join(const std::vector<int> &members)
    {
      for (const int member : members)
        leaders[(*this)(member)] = (*this)(members[0]);
    }

  private:
    std::vector<int> leaders;
  };
} // namespace cloak
