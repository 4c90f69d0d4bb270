#include <cloak/base/row_kernel.h>
#include <cloak/parallel/node_layout.h>

namespace cloak
{
  Routing::Routing(const Communicator &group, const int n_owned,
                   const std::vector<std::int64_t> &numbers)
    : sent(group.size())
  {
    Assert(std::is_sorted(numbers.begin(), numbers.end()),
           dealii::ExcMessage("The global numbers must be sorted."));
    const std::vector<int> owned_by =
      group.exchange_counts(std::vector<int>(group.size(), n_owned));
    Matrix place_at_owner(count(numbers), 1);
    int owner = 0;
    std::int64_t first = 0;
    for (int i = 0; i < count(numbers); ++i)
    {
      while (numbers[i] >= first + owned_by[owner])
        first += owned_by[owner++];
      ++sent[owner];
      place_at_owner(i, 0) = static_cast<double>(numbers[i] - first);
    }
    received = group.exchange_counts(sent);
    for (const double place : group.exchange_rows(place_at_owner, sent, received))
      places.push_back(static_cast<int>(place));
  }

  NodeLayout::NodeLayout(Communicator ranks, const int n_owned,
                         const std::vector<std::int64_t> &ghosts, std::vector<HangingNode> hanging)
    : communicator(std::move(ranks)), owned(n_owned), n_ghosts(count(ghosts))
  {
    set_constraints(std::move(hanging));
    Routing routing(communicator, owned, ghosts);
    ghosts_by_owner = std::move(routing.sent);
    shared_by_reader = std::move(routing.received);
    shared_rows = std::move(routing.places);
  }

  void NodeLayout::set_constraints(std::vector<HangingNode> hanging)
  {
    constraints = std::move(hanging);
    constraint_of.assign(constraints.empty() ? 0 : rows(), -1);
    for (int i = 0; i < count(constraints); ++i)
      constraint_of[constraints[i].row] = i;
  }

  std::vector<bool> NodeLayout::shared() const
  {
    std::vector<bool> is_shared(owned);
    is_shared.resize(rows(), true);
    for (const int row : shared_rows)
      is_shared[row] = true;
    return is_shared;
  }

  NodeLayout NodeLayout::extended(const int n_further) const
  {
    const auto renumber = [&](int &row) { row += row < owned ? 0 : n_further; };
    NodeLayout larger = *this;
    larger.owned += n_further;
    std::vector<HangingNode> moved = constraints;
    for (HangingNode &node : moved)
    {
      renumber(node.row);
      std::for_each(node.parents.begin(), node.parents.end(), renumber);
    }
    larger.set_constraints(std::move(moved));
    return larger;
  }

  NodeLayout NodeLayout::restricted(const std::vector<int> &kept) const
  {
    std::vector<int> place(rows(), -1);
    for (int i = 0; i < count(kept); ++i)
      place[kept[i]] = i;
    const auto renumber = [&](int &row)
    {
      row = place[row];
      Assert(row >= 0, dealii::ExcMessage("A shared row or a parent is not kept."));
    };
    NodeLayout part = *this;
    part.owned = count(kept) - n_ghosts;
    std::for_each(part.shared_rows.begin(), part.shared_rows.end(), renumber);
    std::vector<HangingNode> still_hanging;
    for (const HangingNode &node : constraints)
      if (place[node.row] >= 0)
      {
        HangingNode &copy = still_hanging.emplace_back(node);
        renumber(copy.row);
        std::for_each(copy.parents.begin(), copy.parents.end(), renumber);
      }
    part.set_constraints(std::move(still_hanging));
    return part;
  }

  std::int64_t NodeLayout::count_unknowns() const
  {
    const auto n_hanging = std::count_if(constraints.begin(), constraints.end(),
                                         [&](const HangingNode &node) { return node.row < owned; });
    return std::llround(communicator.sum(static_cast<double>(owned - n_hanging)));
  }

  template <typename T>
  void NodeLayout::update_ghosts(Dense<T> &block) const
  {
    AssertDimension(block.rows(), rows());
    if (communicator.size() == 1)
      return;
    const Dense<T> ghosts =
      communicator.exchange_rows(block.select_rows(shared_rows), shared_by_reader, ghosts_by_owner);
    block.bottomRows(n_ghosts) = ghosts;
  }

  template <typename T>
  void NodeLayout::distribute(Dense<T> &block) const
  {
    update_ghosts(block);
    for (const HangingNode &node : constraints)
      combine_rows(node.weights.data(), node.parents.data(), count(node.parents), block.real_row(0),
                   block.real_width(), block.real_row(node.row), false);
  }

  template <typename T>
  Dense<T> NodeLayout::ghosts_at_owners(const Dense<T> &block) const
  {
    return communicator.exchange_rows(Dense<T>(block.bottomRows(n_ghosts)), ghosts_by_owner,
                                      shared_by_reader);
  }

  template <typename T>
  void NodeLayout::collect(Dense<T> &load) const
  {
    AssertDimension(load.rows(), rows());
    for (const HangingNode &node : constraints)
    {
      for (int k = 0; k < count(node.parents); ++k)
        combine_rows(&node.weights[k], &node.row, 1, load.real_row(0), load.real_width(),
                     load.real_row(node.parents[k]), true);
      load.row(node.row).setZero();
    }
    send_to_owners(load);
  }

  template <typename T>
  void NodeLayout::send_to_owners(Dense<T> &load) const
  {
    if (communicator.size() == 1)
      return;
    load.add_rows(shared_rows, ghosts_at_owners(load));
    load.bottomRows(n_ghosts).setZero();
  }

  void NodeLayout::take_minimum(Matrix &values) const
  {
    AssertDimension(values.rows(), rows());
    const Matrix others = ghosts_at_owners(values);
    for (int i = 0; i < others.rows(); ++i)
      values.row(shared_rows[i]) = values.row(shared_rows[i]).cwiseMin(others.row(i));
    update_ghosts(values);
  }

  template void NodeLayout::update_ghosts(Matrix &) const;
  template void NodeLayout::update_ghosts(MultiVector &) const;
  template void NodeLayout::distribute(Matrix &) const;
  template void NodeLayout::distribute(MultiVector &) const;
  template void NodeLayout::collect(Matrix &) const;
  template void NodeLayout::collect(MultiVector &) const;
  template void NodeLayout::send_to_owners(Matrix &) const;
  template void NodeLayout::send_to_owners(MultiVector &) const;
} // namespace cloak
