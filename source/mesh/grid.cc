#include "manifolds.h"

#include <cloak/base/profile.h>
#include <cloak/mesh/grid.h>
#include <cloak/mesh/tree_order.h>
#include <cloak/mesh/triangulation.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/distributed/cell_data_transfer.templates.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

#include <numeric>

namespace cloak
{
  namespace
  {
    template <int dim>
    constexpr int deepest_level = dim == 2 ? 28 : 17;

    /// The place of a cell's tree on one rank, and where it starts on the curve through that tree.
    using CurvePosition = std::pair<unsigned int, std::uint64_t>;

    template <int dim>
    std::uint64_t curve_length(const int level)
    {
      return std::uint64_t(1) << static_cast<unsigned int>(dim * (deepest_level<dim> - level));
    }

    /// Returns the subcell of a parent that holds a subcell of its child.
    int parents_subcell(const unsigned int child, const int subcell, const int n)
    {
      int result = 0;
      for (int d = 0, stride = 1; d < 3; ++d, stride *= n)
        result += stride * ((static_cast<int>(child >> d & 1U) * n + subcell / stride % n) / 2);
      return result;
    }

    template <typename Cell>
    Region region_of(const Cell &cell)
    {
      return static_cast<Region>(cell->material_id());
    }

    template <typename Cell>
    double longest_edge_of(const Cell &cell)
    {
      double longest = 0;
      for (const unsigned int line : cell->line_indices())
        longest =
          std::max(longest, cell->line(line)->vertex(0).distance(cell->line(line)->vertex(1)));
      return longest;
    }

    template <typename Cell>
    bool is_coarser_than_first_mesh(const Cell &cell, const CoarseMesh &mesh)
    {
      const bool in_cloak = region_of(cell) == Region::cloak;
      return cell->level() < (in_cloak ? mesh.cloak_level : mesh.host_level) ||
             longest_edge_of(cell) > mesh.size_in(region_of(cell)) * (1 + 1e-9);
    }

    /// Returns the work of a cell. Only the cloak's are assembled anew and used by the kernels, and
    /// the PML's factors are complex.
    double work_of_cell(const Region region)
    {
      return region == Region::cloak ? 6 : region == Region::pml ? 2 : 1;
    }
  } // namespace

  template <int dim>
  struct Grid<dim>::Forest : dealii::parallel::distributed::Triangulation<dim>
  {
    using Base = dealii::parallel::distributed::Triangulation<dim>;
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    explicit Forest(MPI_Comm communicator) : Base(communicator) {}

    /// Makes every later partition go by these weights of the cells in each coarse cell.
    void weigh_cells(std::vector<unsigned int> by_root)
    {
      weights = std::move(by_root);
      this->signals.weight.connect(
        [this](Cell cell, const auto & /*status*/)
        {
          while (cell->level() > 0)
            cell = cell->parent();
          return weights[cell->index()];
        });
    }

    /// Renumbers the trees, so that the present tree order[i] becomes the i-th on the curve.
    /// deal.II has no such function. Before any refinement all trees are alike, so it is enough to
    /// permute p4est's connectivity and deal.II's two tables.
    void reorder_trees(const std::vector<int> &order)
    {
      Assert(this->n_levels() == 1, dealii::ExcMessage("The forest is refined already."));
      std::vector<std::size_t> places(order.begin(), order.end());
      sc_array_t view;
      sc_array_init_data(&view, places.data(), sizeof(std::size_t), places.size());
      // p4est also moves each tree's vertices, which deal.II gives it only in debug mode.
      auto &trees = *this->get_p4est()->connectivity;
      std::vector<p4est_topidx_t> no_vertices(order.size() << unsigned{dim});
      p4est_topidx_t *const given = trees.tree_to_vertex;
      if (given == nullptr)
        trees.tree_to_vertex = no_vertices.data();
      if constexpr (dim == 2)
        p4est_connectivity_permute(&trees, &view, 0);
      else
        p8est_connectivity_permute(&trees, &view, 0);
      trees.tree_to_vertex = given;
      using List = std::vector<dealii::types::global_dof_index>;
      // NOLINTBEGIN(cppcoreguidelines-pro-type-const-cast)
      auto &root_of = const_cast<List &>(this->get_p4est_tree_to_coarse_cell_permutation());
      auto &tree_of = const_cast<List &>(this->get_coarse_cell_to_p4est_tree_permutation());
      // NOLINTEND(cppcoreguidelines-pro-type-const-cast)
      const List before = root_of;
      for (std::size_t tree = 0; tree < before.size(); ++tree)
        tree_of[root_of[tree] = before[order[tree]]] = tree;
      this->repartition();
    }

    /// Visits the owned active cells along the curve.
    template <typename Visitor>
    void walk(const Visitor &visit) const
    {
      std::vector<std::pair<Cell, std::uint64_t>> pending;
      for (const auto root : this->get_p4est_tree_to_coarse_cell_permutation())
        for (pending.emplace_back(Cell(this, 0, static_cast<int>(root)), 0); !pending.empty();)
        {
          const auto [cell, start] = pending.back();
          pending.pop_back();
          for (unsigned int child = cell->n_children(); child-- > 0;)
            pending.emplace_back(cell->child(child),
                                 start + child * curve_length<dim>(cell->level() + 1));
          if (cell->is_active() && cell->is_locally_owned())
            visit(cell, CurvePosition(serial_tree_index[root], start));
        }
    }

    /// For each coarse cell, the place of its tree on the curve of one rank.
    std::vector<dealii::types::global_dof_index> serial_tree_index;
    std::vector<unsigned int> weights;
    /// The mappings of a tight domain by their degree. All its cells are curved, and finding their
    /// points on the manifolds is slow.
    std::map<int, dealii::MappingQCache<dim>> mappings;
  };

  template <int dim>
  Grid<dim>::Grid(CoarseMesh coarse_mesh, Communicator group,
                  const std::vector<double> &saved_levels)
    : whole(std::make_shared<CoarseMesh>(std::move(coarse_mesh))),
      roots(whole->has_solids() ? std::make_shared<const CoarseMesh>(whole->part(false)) : whole),
      ranks(std::move(group)), forest(std::make_unique<Forest>(ranks.handle()))
  {
    AssertDimension(roots->domain.dimension, dim);
    const PhaseTimer timer(Phase::setup);
    create_roots();
    std::vector<CurvePosition> starts;
    CurvePosition next(0, 0);
    for (const double level : saved_levels)
    {
      starts.push_back(next);
      next.second += curve_length<dim>(static_cast<int>(level));
      if (next.second == curve_length<dim>(0))
        next = {next.first + 1, 0};
    }
    if (ranks.size() > 1)
    {
      std::vector<double> n_cells(roots->n_cells());
      for (const CurvePosition &start : starts)
        ++n_cells[start.first];
      share_out_trees(n_cells);
    }
    refine_while(
      [&](const auto &cell, const CurvePosition &position)
      {
        if (saved_levels.empty())
          return is_coarser_than_first_mesh(cell, *roots);
        return cell->level() <
               saved_levels[std::upper_bound(starts.begin(), starts.end(), position) -
                            starts.begin() - 1];
      });
    list_cells();
  }

  template <int dim>
  Grid<dim>::Grid(const Grid &original)
    : whole(original.whole), roots(original.roots), ranks(original.ranks),
      forest(std::make_unique<Forest>(ranks.handle()))
  {
    const PhaseTimer timer(Phase::setup);
    forest->copy_triangulation(*original.forest);
    forest->serial_tree_index = original.forest->serial_tree_index;
    if (ranks.size() > 1)
      forest->weigh_cells(original.forest->weights);
    list_cells();
  }

  template <int dim>
  Grid<dim>::~Grid() = default;

  template <int dim>
  void Grid<dim>::create_roots()
  {
    create_triangulation(*roots, *forest);
    attach_manifolds(*roots, *forest);
    forest->serial_tree_index = forest->get_coarse_cell_to_p4est_tree_permutation();
  }

  template <int dim>
  void Grid<dim>::share_out_trees(const std::vector<double> &n_cells)
  {
    std::vector<Tree> trees;
    SparsityPattern neighbours;
    for (const auto root : forest->get_p4est_tree_to_coarse_cell_permutation())
    {
      const typename Forest::Cell cell(forest.get(), 0, static_cast<int>(root));
      const Region region = region_of(cell);
      const double first_level = std::max<double>(
        region == Region::cloak ? roots->cloak_level : roots->host_level,
        std::ceil(std::log2(longest_edge_of(cell) / roots->size_in(region)) - 1e-8));
      const double known = n_cells[trees.size()];
      trees.push_back({known > 0 ? known : std::exp2(dim * first_level), region == Region::cloak,
                       work_of_cell(region),
                       std::atan2(cell->center()[1] - roots->domain.centre()[1],
                                  cell->center()[0] - roots->domain.centre()[0])});
      for (const unsigned int face : cell->face_indices())
        if (!cell->at_boundary(face))
          neighbours.columns.push_back(
            static_cast<int>(forest->serial_tree_index[cell->neighbor_index(face)]));
      neighbours.starts.push_back(neighbours.columns.size());
    }
    const std::vector<int> order = order_trees(trees, neighbours, dim, ranks.size());
    std::vector<unsigned int> weights;
    for (const auto tree : forest->serial_tree_index)
      weights.push_back(std::lround(1e6 * trees[tree].weight));
    forest->weigh_cells(std::move(weights));
    forest->reorder_trees(order);
  }

  template <int dim>
  template <typename Predicate>
  void Grid<dim>::refine_while(const Predicate &is_too_coarse)
  {
    for (;;)
    {
      bool marked = false;
      forest->walk(
        [&](const auto &cell, const CurvePosition &position)
        {
          if (!is_too_coarse(cell, position))
            return;
          cell->set_refine_flag();
          marked = true;
        });
      if (!ranks.any(marked))
        return;
      forest->execute_coarsening_and_refinement();
    }
  }

  template <int dim>
  void Grid<dim>::list_cells()
  {
    owned.clear();
    forest->mappings.clear();
    forest->walk(
      [&](const auto &cell, const CurvePosition &position)
      {
        owned.push_back({cell->level(), cell->index(), region_of(cell), longest_edge_of(cell),
                         static_cast<int>(position.first)});
      });
  }

  template <int dim>
  CellCounts Grid<dim>::count_cells(const std::vector<Mark> &marks) const
  {
    Assert(marks.empty() || marks.size() == owned.size(),
           dealii::ExcMessage("Each owned cell needs one mark."));
    CellCounts counts;
    for (int c = 0; c < count(owned); ++c)
    {
      const int cells = !marks.empty() && marks[c] == Mark::refine ? 1 << dim : 1;
      counts.all += cells;
      counts.cloak += owned[c].region == Region::cloak ? cells : 0;
    }
    return {ranks.sum(counts.cloak), ranks.sum(counts.all), roots->subdivisions,
            roots->domain.is_tight()};
  }

  template <int dim>
  double Grid<dim>::longest_edge(const std::vector<Mark> &marks) const
  {
    double longest = 0;
    for (int c = 0; c < count(owned); ++c)
      if (owned[c].region != Region::pml)
        longest = std::max(longest, owned[c].longest_edge /
                                      (!marks.empty() && marks[c] == Mark::refine ? 2 : 1));
    return ranks.max(longest);
  }

  template <int dim>
  Matrix Grid<dim>::adapt(const std::vector<Mark> &marks, const Matrix &cloak_values)
  {
    Assert(cloak_values.columns() > 0,
           dealii::ExcMessage("At least one column must be carried over."));
    const PhaseTimer timer(Phase::setup);
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;
    AssertDimension(marks.size(), owned.size());
    using Column = std::vector<double>;
    const int width = cloak_values.columns();
    const int n_subcells = roots->subcells_per_cell();
    // A cell carries the rows of its subcells, and last its level.
    std::vector<Column> columns(width * n_subcells + 1, Column(forest->n_active_cells()));
    for (int c = 0, row = 0; c < count(owned); ++c)
    {
      const Cell cell(forest.get(), owned[c].level, owned[c].index);
      const bool in_cloak = owned[c].region == Region::cloak;
      for (int j = 0; j < width * n_subcells && in_cloak; ++j)
        columns[j][cell->active_cell_index()] = cloak_values.row_data(row)[j];
      columns.back()[cell->active_cell_index()] = in_cloak ? cell->level() : 0;
      row += in_cloak ? n_subcells : 0;
      if (marks[c] == Mark::refine && cell->level() < deepest_level<dim>)
        cell->set_refine_flag();
      else if (marks[c] == Mark::coarsen && !in_cloak && cell->level() > 0 &&
               !is_coarser_than_first_mesh(cell->parent(), *roots))
        cell->set_coarsen_flag();
    }

    std::vector<Column *> all(columns.size());
    std::iota(all.begin(), all.end(), columns.data());
    const std::vector<const Column *> sources(all.begin(), all.end());
    dealii::parallel::distributed::CellDataTransfer<dim, dim, Column> transfer(*forest);
    transfer.prepare_for_coarsening_and_refinement(sources);
    // The transfer reads the columns only now, so they keep their size until it has.
    forest->execute_coarsening_and_refinement();
    list_cells();
    for (Column &values : columns)
      values.resize(forest->n_active_cells());
    transfer.unpack(all);

    Column carried;
    for (const OwnedCell &own : owned)
      for (int subcell = 0; subcell < n_subcells && own.region == Region::cloak; ++subcell)
      {
        const Cell cell(forest.get(), own.level, own.index);
        const unsigned int place = cell->active_cell_index();
        const int source = own.level > columns.back()[place]
                             ? parents_subcell(cell->parent()->child_iterator_to_index(cell),
                                               subcell, roots->subdivisions)
                             : subcell;
        for (int j = 0; j < width; ++j)
          carried.push_back(columns[source * width + j][place]);
      }
    return Eigen::Map<const RowMajor<double>>(carried.data(), count(carried) / width, width);
  }

  template <int dim>
  Matrix Grid<dim>::levels() const
  {
    Matrix of_cells(count(owned), 1);
    for (int c = 0; c < count(owned); ++c)
      of_cells(c, 0) = owned[c].level;
    return of_cells;
  }

  template <int dim>
  Numbering Grid<dim>::number_cells(const bool cloak_only) const
  {
    const auto counts = [&](const OwnedCell &cell)
    { return !cloak_only || cell.region == Region::cloak; };
    Vector sizes(0., roots->n_cells());
    for (const OwnedCell &cell : owned)
      sizes[cell.tree] += counts(cell) ? 1 : 0;
    std::int64_t place_on_curve = ranks.offset(std::llround(sizes.sum()));
    sizes = ranks.sum(sizes);

    // A tree's cells move as one from this curve to that of one rank.
    std::vector<double> shifts(sizes.size());
    std::exclusive_scan(std::begin(sizes), std::end(sizes), shifts.begin(), 0.);
    double start = 0;
    for (const auto root : forest->get_p4est_tree_to_coarse_cell_permutation())
    {
      shifts[forest->serial_tree_index[root]] -= start;
      start += sizes[forest->serial_tree_index[root]];
    }
    std::vector<std::int64_t> numbers;
    for (const OwnedCell &cell : owned)
      if (counts(cell))
        numbers.push_back(place_on_curve++ + std::llround(shifts[cell.tree]));
    return {ranks, std::move(numbers)};
  }

  template <int dim>
  CellLattice Grid<dim>::lattice(const int intervals, const bool cloak_only) const
  {
    CellLattice result{dim, intervals, {}, {}};
    const int n = cloak_only ? roots->subdivisions : 1;
    const int n_subcells = cloak_only ? roots->subcells_per_cell() : 1;
    std::vector<dealii::Point<dim>> reference(n_subcells * result.points_per_cell());
    for (int i = 0; i < count(reference); ++i)
    {
      const Point x = point_in_subcell(i / result.points_per_cell(), n,
                                       result.reference_point(i % result.points_per_cell()));
      for (int d = 0; d < dim; ++d)
        reference[i][d] = x[d];
    }
    const std::unique_ptr<dealii::Mapping<dim>> mapping =
      roots->domain.is_tight() && n * intervals > 1
        ? make_mapping(2)
        : std::make_unique<dealii::MappingQ<dim>>(roots->is_curved() ? intervals : 1);
    const dealii::FE_Nothing<dim> nothing;
    dealii::FEValues<dim> values(*mapping, nothing, dealii::Quadrature<dim>(reference),
                                 dealii::update_quadrature_points);
    for (const OwnedCell &cell : owned)
    {
      if (cloak_only && cell.region != Region::cloak)
        continue;
      values.reinit(
        typename dealii::Triangulation<dim>::cell_iterator(forest.get(), cell.level, cell.index));
      for (const dealii::Point<dim> &point : values.get_quadrature_points())
        result.points.emplace_back(point[0], point[1], dim == 3 ? point[dim - 1] : 0);
      result.regions.insert(result.regions.end(), n_subcells, cell.region);
    }
    return result;
  }

  template <int dim>
  const dealii::Triangulation<dim, dim> &Grid<dim>::triangulation() const
  {
    return *forest;
  }

  template <int dim>
  std::unique_ptr<dealii::Mapping<dim, dim>> Grid<dim>::make_mapping(const int degree) const
  {
    const int order = roots->is_curved() ? std::max(2, degree) : 1;
    if (!roots->domain.is_tight())
      return std::make_unique<dealii::MappingQ<dim>>(order);
    const auto [cached, is_new] = forest->mappings.try_emplace(order, order);
    if (is_new)
      cached->second.initialize(dealii::MappingQ<dim>(order), *forest);
    return cached->second.clone();
  }

  template class Grid<2>;
  template class Grid<3>;
} // namespace cloak
