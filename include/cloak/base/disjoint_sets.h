#pragma once

#include <boost/pending/disjoint_sets.hpp>
#include <vector>

namespace cloak
{
  /// A union-find structure on the numbers from 0 to n - 1.
  class DisjointSets
  {
  public:
    explicit DisjointSets(const int n) : sets(n) {}

    /// Returns the representative of the member's set.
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
