#pragma once

#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// A node whose value follows from others, at a face between cells of two sizes.
  struct HangingNode
  {
    int row = 0;
    std::vector<int> parents;
    std::vector<double> weights;
  };

  /// How the nodes of a finite element space lie on the ranks of a group. A rank's multivectors
  /// have rows() rows: the owned nodes and then the ghosts. The constructor, count_unknowns() and
  /// all functions that change a multivector are collective on the group.
  ///
  /// A *field* has the right value in every row. A *load* is a sum: each rank holds what its cells
  /// add, in any row. The sum over all ranks and rows of load times field is their inner product.
  class NodeLayout
  {
  public:
    /// Ranks own consecutive global numbers. The ghosts' numbers are sorted.
    NodeLayout(Communicator ranks, int n_owned, const std::vector<std::int64_t> &ghosts = {},
               std::vector<HangingNode> hanging = {});

    const Communicator &group() const { return communicator; }
    int owned_rows() const { return owned; }
    int rows() const { return owned + n_ghosts; }

    /// Returns the node's constraint, or null if it does not hang.
    const HangingNode *hanging(const int row) const
    {
      return constraint_of.empty() || constraint_of[row] < 0 ? nullptr
                                                             : &constraints[constraint_of[row]];
    }

    /// Visits the row and the weight of each parent of a hanging node, and any other node itself.
    template <typename Visitor>
    void for_each_parent(const int row, const Visitor &visit) const
    {
      if (const HangingNode *node = hanging(row))
        for (int k = 0; k < count(node->parents); ++k)
          visit(node->parents[k], node->weights[k]);
      else
        visit(row, 1.);
    }

    /// Returns for each row whether another rank has it too. It is not collective.
    std::vector<bool> shared() const;

    /// Returns the layout of only these rows. They must include all shared ones and the parents of
    /// any that hang, and end with the ghosts in their order. It is not collective.
    NodeLayout restricted(const std::vector<int> &kept) const;

    /// Returns the layout with so many more owned rows, which stand before the ghosts. It is not
    /// collective.
    NodeLayout extended(int n_further) const;

    /// Returns the number of nodes in the whole group that do not hang.
    std::int64_t count_unknowns() const;

    /// Copies the owners' values into the ghost rows.
    template <typename T>
    void update_ghosts(Dense<T> &block) const;

    /// Makes a field from the values in the owned rows that do not hang.
    template <typename T>
    void distribute(Dense<T> &block) const;

    /// Moves a load into the owned rows that do not hang: the transpose of distribute().
    template <typename T>
    void collect(Dense<T> &load) const;

    /// Does that for a load that is zero at the hanging nodes already.
    template <typename T>
    void send_to_owners(Dense<T> &load) const;

    /// Gives each row the least value that any rank has in it.
    void take_minimum(Matrix &values) const;

  private:
    void set_constraints(std::vector<HangingNode> hanging);
    template <typename T>
    Dense<T> ghosts_at_owners(const Dense<T> &block) const;

    Communicator communicator;
    int owned;
    int n_ghosts;
    std::vector<HangingNode> constraints;
    std::vector<int> constraint_of;
    std::vector<int> ghosts_by_owner;
    std::vector<int> shared_by_reader;
    std::vector<int> shared_rows;
  };

  /// The counts with which exchange_rows() sends rows to the ranks that own their global numbers.
  struct Routing
  {
    /// The numbers are sorted. Each rank owns the next n_owned numbers. Collective on `group`.
    Routing(const Communicator &group, int n_owned, const std::vector<std::int64_t> &numbers);

    std::vector<int> sent;
    std::vector<int> received;
    /// For each row received, its place among the owned ones.
    std::vector<int> places;
  };
} // namespace cloak
