#pragma once

#include <boost/pending/disjoint_sets.hpp>
#include <vector>

namespace cloak
{
  /// Sorts the numbers below n into connected sets.
  class DisjointSets
  {
  public:
    explicit DisjointSets(const int n) : sets(n) {}

    /// One member, which stands for the whole set.
    int operator()(const int member) { return sets.find_set(member); }

    void join(const std::vector<int> &members)
    {
      for (const int member : members)
        sets.union_set(member, members[0]);
    }

  private:
    boost::disjoint_sets_with_storage<> sets;
  };
} // namespace cloak
