#include <cloak/solvers/interface_solver.h>
#include <cloak/solvers/mumps.h>

namespace cloak
{
  namespace
  {
    /// The ranks share out the factors. The interface has dense blocks, for which the ordering of
    /// 2D meshes is as good in 3D.
    template <typename T>
    class DistributedInterface : public InterfaceSolver<T>
    {
    public:
      explicit DistributedInterface(const std::shared_ptr<const Unknowns> &unknowns)
        : layout(unknowns->layout), mumps(unknowns, MumpsOptions())
      {
      }

      void factorize(Triplets schur_complement) override
      {
        mumps.factorize(std::move(schur_complement));
      }

      void solve(Dense<T> &block) const override
      {
        layout->send_to_owners(block);
        mumps.solve(block);
        layout->update_ghosts(block);
      }

    private:
      std::shared_ptr<const NodeLayout> layout;
      Mumps<T> mumps;
    };

    /// Each rank has all factors, and the ranks share out the columns.
    template <typename T>
    class RepeatedInterface : public InterfaceSolver<T>
    {
    public:
      explicit RepeatedInterface(std::shared_ptr<const Unknowns> numbering)
        : unknowns(std::move(numbering)), group(unknowns->layout->group()),
          mumps(std::make_shared<Unknowns>(
                  std::make_shared<NodeLayout>(Communicator(), unknowns->size)),
                MumpsOptions())
      {
        for (int row = 0; row < count(unknowns->numbers); ++row)
          if (unknowns->numbers[row] >= 0)
            rows.push_back(row);
      }

      void factorize(Triplets schur_complement) override
      {
        // The ranks' blocks overlap, so they are added up before MUMPS gets them.
        if (!has_pattern)
          find_pattern(schur_complement);
        MultiVector values(count(pattern), 1);
        for (int k = 0; k < count(places); ++k)
          values(places[k], 0) += schur_complement.values[k];
        values = group.sum(std::move(values));
        Triplets whole;
        whole.reserve(pattern.size());
        for (int k = 0; k < count(pattern); ++k)
          whole.add(pattern[k] / unknowns->size, pattern[k] % unknowns->size, values(k, 0));
        mumps.factorize(std::move(whole));
      }

      void solve(Dense<T> &block) const override
      {
        Dense<T> whole(unknowns->size, block.columns());
        for (const int row : rows)
          whole.row(unknowns->numbers[row]) = block.row(row);
        whole = group.sum(std::move(whole));
        // A few columns are solved sooner than they are sent.
        constexpr int few = 4;
        if (block.columns() <= few)
          mumps.solve(whole);
        else
        {
          const Range own = group.share(block.columns());
          Dense<T> part = whole.slice(own.first, own.size);
          if (own.size > 0)
            mumps.solve(part);
          whole = group.join_columns(std::move(part), block.columns());
        }
        for (const int row : rows)
          block.row(row) = whole.row(unknowns->numbers[row]);
      }

    private:
      void find_pattern(const Triplets &own)
      {
        const int n = unknowns->size;
        Vector is_used(0., std::size_t(n) * n);
        for (int k = 0; k < count(own.values); ++k)
        {
          const auto [i, j] =
            std::minmax(unknowns->numbers[own.rows[k]], unknowns->numbers[own.columns[k]]);
          is_used[places.emplace_back(j * n + i)] = 1;
        }
        is_used = group.sum(std::move(is_used));
        std::vector<int> place_of(is_used.size());
        for (int entry = 0; entry < n * n; ++entry)
          if (place_of[entry] = count(pattern); is_used[entry] > 0)
            pattern.push_back(entry);
        for (int &place : places)
          place = place_of[place];
        has_pattern = true;
      }

      std::shared_ptr<const Unknowns> unknowns;
      Communicator group;
      Mumps<T> mumps;
      std::vector<int> rows;
      bool has_pattern = false;
      /// The entries of the lower triangle that any rank has, as row × size + column.
      std::vector<int> pattern;
      /// The place in the pattern of each of this rank's entries.
      std::vector<int> places;
    };
  } // namespace

  template <typename T>
  std::unique_ptr<InterfaceSolver<T>>
  make_interface_solver(std::shared_ptr<const Unknowns> unknowns)
  {
    if (is_repeated_interface(unknowns->size, unknowns->layout->group().size()))
      return std::make_unique<RepeatedInterface<T>>(std::move(unknowns));
    return std::make_unique<DistributedInterface<T>>(unknowns);
  }

  template std::unique_ptr<InterfaceSolver<double>>
    make_interface_solver(std::shared_ptr<const Unknowns>);
  template std::unique_ptr<InterfaceSolver<Complex>>
    make_interface_solver(std::shared_ptr<const Unknowns>);
} // namespace cloak
