#include "manifolds.h"

#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/mesh/grid.h>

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
  template <int dim>
  struct Grid<dim>::Forest : dealii::parallel::distributed::Triangulation<dim>
  {
    using dealii::parallel::distributed::Triangulation<dim>::Triangulation;

    /// The mappings of a tight domain by their degree. All its cells are curved, and finding their
    /// points on the manifolds is slow.
    std::map<int, dealii::MappingQCache<dim>> mappings;
  };

  namespace
  {

    template <int dim>
    constexpr int deepest_level = dim == 2 ? 28 : 17;

    /// A cell's tree, and where it starts on the curve through that tree.
    using CurvePosition = std::pair<unsigned int, std::uint64_t>;

    template <int dim>
    std::uint64_t curve_length(const int level)
    {
      return std::uint64_t(1) << static_cast<unsigned int>(dim * (deepest_level<dim> - level));
    }

    /// Visits the owned active cells along the curve.
    template <int dim, typename Visitor>
    void walk(const dealii::parallel::distributed::Triangulation<dim> &forest, const Visitor &visit)
    {
      using Cell = typename dealii::Triangulation<dim>::cell_iterator;
      const auto &trees = forest.get_p4est_tree_to_coarse_cell_permutation();
      std::vector<std::pair<Cell, std::uint64_t>> pending;
      for (unsigned int tree = 0; tree < trees.size(); ++tree)
        for (pending.emplace_back(Cell(&forest, 0, static_cast<int>(trees[tree])), 0);
             !pending.empty();)
        {
          const auto [cell, start] = pending.back();
          pending.pop_back();
          for (unsigned int child = cell->n_children(); child-- > 0;)
            pending.emplace_back(cell->child(child),
                                 start + child * curve_length<dim>(cell->level() + 1));
          if (cell->is_active() && cell->is_locally_owned())
            visit(cell, CurvePosition(tree, start));
        }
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
    double longest_edge(const Cell &cell)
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
             longest_edge(cell) > mesh.size_in(region_of(cell)) * (1 + 1e-9);
    }
  } // namespace

  template <int dim>
  Grid<dim>::Grid(CoarseMesh coarse_mesh, Communicator group,
                  const std::vector<double> &saved_levels)
    : roots(std::move(coarse_mesh)), ranks(std::move(group)),
      forest(std::make_unique<Forest>(ranks.handle()))
  {
    AssertDimension(roots.domain.dimension, dim);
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
    refine_while(
      [&](const auto &cell, const CurvePosition &position)
      {
        if (saved_levels.empty())
          return is_coarser_than_first_mesh(cell, roots);
        return cell->level() <
               saved_levels[std::upper_bound(starts.begin(), starts.end(), position) -
                            starts.begin() - 1];
      });
    list_cells();
  }

  template <int dim>
  Grid<dim>::~Grid() = default;

  template <int dim>
  void Grid<dim>::create_roots()
  {
    std::vector<dealii::Point<dim>> vertices(roots.vertices.size());
    for (std::size_t v = 0; v < vertices.size(); ++v)
      for (int d = 0; d < dim; ++d)
        vertices[v][d] = roots.vertices[v][d];
    std::vector<dealii::CellData<dim>> root_cells(roots.n_cells());
    for (int c = 0; c < roots.n_cells(); ++c)
    {
      root_cells[c].vertices.assign(roots.cell(c), roots.cell(c) + roots.corners_per_cell());
      root_cells[c].material_id = static_cast<dealii::types::material_id>(roots.regions[c]);
    }
    try
    {
      dealii::GridTools::consistently_order_cells(root_cells);
    }
    catch (const dealii::ExceptionBase &)
    {
      throw InputError("Geometry/Mesh file: the hexahedra cannot be oriented consistently. Refine "
                       "the mesh once in Gmsh, or use tetrahedra.");
    }
    forest->create_triangulation(vertices, root_cells, dealii::SubCellData());
    for (const auto &face : forest->active_face_iterators())
    {
      std::array<int, 4> key{-1, -1, -1, -1};
      for (const unsigned int v : face->vertex_indices())
        key[v] = static_cast<int>(face->vertex_index(v));
      std::sort(key.begin(), key.end());
      if (const auto found = roots.boundary_ids.find(key); found != roots.boundary_ids.end())
        face->set_boundary_id(found->second);
    }
    attach_manifolds(roots, *forest);
  }

  template <int dim>
  template <typename Predicate>
  void Grid<dim>::refine_while(const Predicate &is_too_coarse)
  {
    for (;;)
    {
      bool marked = false;
      walk<dim>(*forest,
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
    walk<dim>(
      *forest,
      [&](const auto &cell, const CurvePosition &) {
        owned.push_back({cell->level(), cell->index(), region_of(cell), longest_edge(cell)});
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
    return {ranks.sum(counts.cloak), ranks.sum(counts.all), roots.subdivisions,
            roots.domain.is_tight()};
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
    const int n_subcells = roots.subcells_per_cell();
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
               !is_coarser_than_first_mesh(cell->parent(), roots))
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
                                               subcell, roots.subdivisions)
                             : subcell;
        for (int j = 0; j < width; ++j)
          carried.push_back(columns[source * width + j][place]);
      }
    return Eigen::Map<const RowMajor<double>>(carried.data(), count(carried) / width, width);
  }

  template <int dim>
  std::vector<double> Grid<dim>::leaf_levels() const
  {
    Matrix levels(count(owned), 1);
    for (int c = 0; c < count(owned); ++c)
      levels(c, 0) = owned[c].level;
    const Matrix all = ranks.gather_rows(levels);
    return {all.begin(), all.end()};
  }

  template <int dim>
  CellLattice Grid<dim>::lattice(const int intervals, const bool cloak_only) const
  {
    CellLattice result{dim, intervals, {}, {}};
    const int n = cloak_only ? roots.subdivisions : 1;
    const int n_subcells = cloak_only ? roots.subcells_per_cell() : 1;
    std::vector<dealii::Point<dim>> reference(n_subcells * result.points_per_cell());
    for (int i = 0; i < count(reference); ++i)
    {
      const Point x = point_in_subcell(i / result.points_per_cell(), n,
                                       result.reference_point(i % result.points_per_cell()));
      for (int d = 0; d < dim; ++d)
        reference[i][d] = x[d];
    }
    const std::unique_ptr<dealii::Mapping<dim>> mapping =
      roots.domain.is_tight() && n * intervals > 1
        ? make_mapping(2)
        : std::make_unique<dealii::MappingQ<dim>>(roots.is_curved() ? intervals : 1);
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
    const int order = roots.is_curved() ? std::max(2, degree) : 1;
    if (!roots.domain.is_tight())
      return std::make_unique<dealii::MappingQ<dim>>(order);
    const auto [cached, is_new] = forest->mappings.try_emplace(order, order);
    if (is_new)
      cached->second.initialize(dealii::MappingQ<dim>(order), *forest);
    return cached->second.clone();
  }

  template class Grid<2>;
  template class Grid<3>;
} // namespace cloak
