#include <cloak/parallel/machine.h>
#include <cloak/solvers/interface_solver.h>
#include <cloak/solvers/mumps.h>

namespace cloak
{
  namespace
  {
    /// The ranks share out the factors.
    template <typename T>
    class DistributedInterface : public InterfaceSolver<T>
    {
    public:
      DistributedInterface(const std::shared_ptr<const Unknowns> &unknowns,
                           const MumpsOptions &options)
        : layout(unknowns->layout), mumps(unknowns, options)
      {
      }

      void make_room() override { mumps.release_entries(); }

      void factorize(Triplets schur_complement) override
      {
        make_room_for(sizeof(Complex) * schur_complement.values.size());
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

    /// The first few ranks each have all factors, and share out the columns.
    template <typename T>
    class RepeatedInterface : public InterfaceSolver<T>
    {
    public:
      explicit RepeatedInterface(std::shared_ptr<const Unknowns> numbering)
        : unknowns(std::move(numbering)), group(unknowns->layout->group()),
          n_copies(std::min(group.size(), most_interface_copies)),
          mumps(std::make_shared<Unknowns>(
                  std::make_shared<NodeLayout>(Communicator(), unknowns->size)),
                MumpsOptions())
      {
        for (int row = 0; row < count(unknowns->numbers); ++row)
          if (unknowns->numbers[row] >= 0)
          {
            rows.push_back(row);
            numbers.push_back(unknowns->numbers[row]);
          }
      }

      void factorize(Triplets schur_complement) override
      {
        // The ranks' blocks overlap, so they are added up before MUMPS gets them.
        if (pattern.empty())
          find_pattern(schur_complement);
        MultiVector values(count(pattern), 1);
        for (int k = 0; k < count(places); ++k)
          values(places[k], 0) += schur_complement.values[k];
        values = group.sum(std::move(values));
        Triplets whole;
        whole.reserve(pattern.size());
        for (int k = 0; k < count(pattern); ++k)
          whole.add(pattern[k] / unknowns->size, pattern[k] % unknowns->size, values(k, 0));
        group.check_together(
          [&]
          {
            if (group.rank() < n_copies)
              mumps.factorize(std::move(whole));
          });
      }

      void solve(Dense<T> &block) const override
      {
        Dense<T> load(unknowns->size, block.columns());
        load.add_rows(numbers, block.select_rows(rows));
        const Dense<T> solved = solve_whole(group.sum(std::move(load)));
        for (int i = 0; i < count(rows); ++i)
          block.row(rows[i]) = solved.row(numbers[i]);
      }

    private:
      /// Each copy solves some of the columns, and a sum hands them all to every rank.
      Dense<T> solve_whole(const Dense<T> &load) const
      {
        Dense<T> solved(load.rows(), load.columns());
        const std::vector<Range> shares =
          Range{0, load.columns()}.pieces((load.columns() - 1) / n_copies + 1);
        if (group.rank() < count(shares))
        {
          const Range own = shares[group.rank()];
          Dense<T> part = load.slice(own.first, own.size);
          mumps.solve(part);
          solved.set_columns(own.first, part);
        }
        return group.sum(std::move(solved));
      }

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
      }

      std::shared_ptr<const Unknowns> unknowns;
      Communicator group;
      int n_copies;
      Mumps<T> mumps;
      /// This rank's rows on the interface, and their numbers.
      std::vector<int> rows;
      std::vector<int> numbers;
      /// The entries of the lower triangle that any rank has, as row × size + column.
      std::vector<int> pattern;
      /// The place in the pattern of each of this rank's entries.
      std::vector<int> places;
    };
  } // namespace

  template <typename T>
  std::unique_ptr<InterfaceSolver<T>>
  make_interface_solver(std::shared_ptr<const Unknowns> unknowns, const int dimension)
  {
    if (is_repeated_interface(unknowns->size, unknowns->layout->group().size()))
      return std::make_unique<RepeatedInterface<T>>(std::move(unknowns));
    // Nested dissection gives a tree that is easier to share out. In 3D the blocks are so large
    // that gathering their graph for METIS would cost more than that gains.
    return std::make_unique<DistributedInterface<T>>(unknowns, MumpsOptions{dimension == 2});
  }

  template std::unique_ptr<InterfaceSolver<double>>
  make_interface_solver(std::shared_ptr<const Unknowns>, int);
  template std::unique_ptr<InterfaceSolver<Complex>>
  make_interface_solver(std::shared_ptr<const Unknowns>, int);
} // namespace cloak
