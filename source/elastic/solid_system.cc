#include "solid_system.h"

#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>

namespace cloak
{
  namespace
  {
    /// The energy is a weighted sum of the squares of these. The shears are the engineer's.
    enum StrainRow
    {
      dilation,
      stretch_x,
      stretch_r,
      stretch_around,
      shear_xr,
      shear_x_around,
      shear_r_around,
      n_strain_rows
    };

    /// Returns the weight of a strain's square, without loss.
    double modulus_of(const int row, const Fluid &solid)
    {
      const double mu = solid.density * std::pow(solid.shear_speed.value(), 2);
      const double lambda = solid.density * std::pow(solid.sound_speed, 2) - 2 * mu;
      return row == dilation ? lambda : row < shear_xr ? 2 * mu : mu;
    }
  } // namespace

  SolidSystem::SolidSystem(const CoarseMesh &coarse, const int degree,
                           std::map<int, double> cell_sizes, SolidState solids,
                           const WettedSurface &fluid)
    : n_fluid_nodes(fluid.n_nodes), domain(coarse.domain), sizes(std::move(cell_sizes)),
      state(std::move(solids)), mesh(coarse), mapping(coarse.has_round_obstacle ? degree : 1),
      element(dealii::FE_Q<2>(degree), state.n_components()), dofs(mesh.cells),
      n_components(static_cast<int>(element.n_components()))
  {
    const PhaseTimer timer(Phase::assembly);
    mesh.refine(sizes);
    dofs.distribute_dofs(element);
    make_pattern();
    couplings = couple(survey_boundary(), fluid, domain.symmetry());
    assemble();
    for (const Point &vertex : coarse.vertices)
      largest_weight = std::max(largest_weight, domain.symmetry().weight(vertex));
    solver = make_direct_solver(
      {}, std::make_shared<Unknowns>(std::make_shared<NodeLayout>(Communicator(), pattern->rows())),
      2);
  }

  bool SolidSystem::suits(const std::map<int, double> &cell_sizes, const SolidState &solids) const
  {
    const auto is_same = [](const Fluid &a, const Fluid &b)
    {
      return std::tie(a.density, a.sound_speed, a.shear_speed, a.attenuation) ==
             std::tie(b.density, b.sound_speed, b.shear_speed, b.attenuation);
    };
    return cell_sizes == sizes && solids.has_higher_harmonics == state.has_higher_harmonics &&
           solids.rigid_walls == state.rigid_walls &&
           std::equal(state.materials.begin(), state.materials.end(), solids.materials.begin(),
                      solids.materials.end(), is_same);
  }

  std::vector<int> SolidSystem::rows_of(const DofCell &cell) const
  {
    std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
    cell->get_dof_indices(indices);
    std::vector<int> rows(indices.size());
    std::transform(indices.begin(), indices.end(), rows.begin(),
                   [&](const auto dof) { return row_of_dof[dof]; });
    return rows;
  }

  void SolidSystem::make_pattern()
  {
    row_of_dof.assign(dofs.n_dofs(), -1);
    std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
    std::vector<std::size_t> starts{0};
    std::vector<int> members;
    int n_rows = 0;
    for (const DofCell &cell : dofs.active_cell_iterators())
    {
      cell->get_dof_indices(indices);
      for (unsigned int node = 0; node < element.base_element(0).n_dofs_per_cell(); ++node)
        for (int component = 0; component < n_components; ++component)
        {
          int &row = row_of_dof[indices[element.component_to_system_index(component, node)]];
          row = row < 0 ? n_rows++ : row;
          members.push_back(row);
        }
      starts.push_back(members.size());
    }
    pattern = SparsityPattern::of_cliques(n_rows, starts, members);
  }

  WettedSurface SolidSystem::survey_boundary()
  {
    const std::vector<dealii::Point<2>> &nodes = element.base_element(0).get_unit_support_points();
    dealii::FEValues<2> values(mapping, element, dealii::Quadrature<2>(nodes),
                               dealii::update_quadrature_points);
    WettedSurface wetted;
    const dealii::QGaussLobatto<1> along_face(element.degree + 1);
    for (const dealii::Point<1> &node : along_face.get_points())
      wetted.nodes_1d.push_back(node[0]);
    is_held.resize(dofs.n_dofs());
    is_node_on_axis.resize(dofs.n_dofs() / n_components);
    for (const DofCell &cell : dofs.active_cell_iterators())
      for (const unsigned int face : cell->face_indices())
      {
        if (!cell->at_boundary(face))
          continue;
        values.reinit(cell);
        const std::vector<int> rows = rows_of(cell);
        // The cell lies to the left of its faces 1 and 2, and to the right of the others.
        std::map<double, unsigned int> in_order;
        for (unsigned int i = 0; i < nodes.size(); ++i)
          if (std::abs(nodes[i][face / 2] - face % 2) < 1e-9)
            in_order[(face == 1 || face == 2 ? 1 : -1) * nodes[i][1 - face / 2]] = i;
        FaceTrace trace;
        for (const auto &[place, i] : in_order)
        {
          trace.positions.emplace_back(values.quadrature_point(i)[0],
                                       values.quadrature_point(i)[1]);
          trace.numbers.push_back(rows[element.component_to_system_index(0, i)] / n_components);
        }

        const bool is_on_ground = domain.is_on_ground(trace.positions.front()) &&
                                  domain.is_on_ground(trace.positions.back());
        const int id =
          is_on_ground ? ground_boundary : static_cast<int>(cell->face(face)->boundary_id());
        for (const int node : trace.numbers)
          if (is_on_ground && domain.is_axial())
            is_node_on_axis[node] = true;
          else if (state.rigid_walls.count(id) > 0)
            for (int component = is_on_ground ? 1 : 0; component < n_components; ++component)
              is_held[node * n_components + component] = true;
        if (id == solid_boundary)
          wetted.faces.push_back(std::move(trace));
      }
    return wetted;
  }

  void SolidSystem::add_strains(const dealii::FEValues<2> &values, const std::vector<int> &rows,
                                const int q, Matrix &plain, Matrix &around) const
  {
    const double curvature = domain.symmetry().hoop_curvature(
      {values.quadrature_point(q)[0], values.quadrature_point(q)[1]});
    for (int i = 0; i < count(rows); ++i)
    {
      const Point direction = direction_of(rows[i]);
      const Point by_x = values.shape_grad(i, q)[0] * direction;
      const Point by_r = values.shape_grad(i, q)[1] * direction;
      const Point over_r = values.shape_value(i, q) * curvature * direction;
      plain.block<n_strain_rows, 1>(n_strain_rows * q, i) << by_x[0] + by_r[1] + over_r[1], by_x[0],
        by_r[1], over_r[1], by_r[0] + by_x[1], by_x[2], by_r[2] - over_r[2];
      around.block<n_strain_rows, 1>(n_strain_rows * q, i) << over_r[2], 0, 0, over_r[2], 0,
        -over_r[0], -over_r[1];
    }
  }

  void SolidSystem::assemble()
  {
    const dealii::QGauss<2> rule(element.degree + 1);
    dealii::FEValues<2> values(mapping, element, rule,
                               dealii::update_values | dealii::update_gradients |
                                 dealii::update_JxW_values | dealii::update_quadrature_points);
    const int n = static_cast<int>(element.n_dofs_per_cell());
    const int n_powers = n_components == 3 ? 3 : 1;
    for (int power = 0; power < n_powers; ++power)
      stiffness[power].resize(pattern->columns.size());
    mass.resize(pattern->columns.size());
    Matrix plain(n_strain_rows * count(rule), n);
    Matrix around = plain;
    Matrix motions(3 * count(rule), n);
    Vector moduli(plain.rows());
    Vector masses(motions.rows());
    for (const DofCell &cell : dofs.active_cell_iterators())
    {
      values.reinit(cell);
      const std::vector<int> rows = rows_of(cell);
      const Fluid &solid = state.materials.at(material_of(cell));
      for (int q = 0; q < count(rule); ++q)
      {
        const double volume =
          values.JxW(q) *
          domain.symmetry().weight({values.quadrature_point(q)[0], values.quadrature_point(q)[1]});
        add_strains(values, rows, q, plain, around);
        for (int row = 0; row < n_strain_rows; ++row)
          moduli[n_strain_rows * q + row] = volume * modulus_of(row, solid);
        masses[std::slice(3UL * q, 3, 1)] = volume * solid.density;
        for (int i = 0; i < n; ++i)
          motions.block<3, 1>(3 * q, i) = values.shape_value(i, q) * direction_of(rows[i]);
      }
      const auto form = [](const Matrix &left, const Vector &weights, const Matrix &right)
      { return transposed_product(left, Matrix(view(weights).asDiagonal() * right)); };
      std::array<Matrix, 3> local{form(plain, moduli, plain)};
      if (n_powers == 3)
      {
        const Matrix mixed = form(plain, moduli, around);
        local[1] = mixed + mixed.transpose();
        local[2] = form(around, moduli, around);
      }
      const Matrix local_mass = form(motions, masses, motions);
      const Complex loss = std::pow(Complex(1, solid.attenuation), -2);
      for (int i = 0; i < n; ++i)
        for (int j = 0; j < n; ++j)
        {
          const std::size_t k = pattern->position(rows[i], rows[j]);
          mass[k] += local_mass(i, j);
          for (int power = 0; power < n_powers; ++power)
            stiffness[power][k] += loss * local[power](i, j);
        }
    }
  }

  Point SolidSystem::direction_of(const int row) const
  {
    // In harmonic 1 the axis moves sideways as a whole, so its radial motion implies the one around
    // it. In all others that row is held.
    const bool moves_sideways =
      row % n_components == 1 && n_components == 3 && is_node_on_axis[row / n_components];
    return moves_sideways ? Point(0, 1, -1) : Point(Point::Unit(row % n_components));
  }

  bool SolidSystem::is_fixed(const int row, const int harmonic) const
  {
    const int component = row % n_components;
    // The axis moves along itself in harmonic 0, sideways in harmonic 1, and else not at all.
    return is_held[row] || (component == 2 && harmonic == 0) ||
           (is_node_on_axis[row / n_components] && (component == 2 || component != harmonic));
  }

  SparseMatrix SolidSystem::matrix(const double wavenumber, const int harmonic) const
  {
    Assert(harmonic == 0 || n_components == 3,
           dealii::ExcMessage("The state must say that there are higher harmonics."));
    std::vector<bool> fixed(pattern->rows());
    for (int row = 0; row < pattern->rows(); ++row)
      fixed[row] = is_fixed(row, harmonic);
    SparseMatrix result(pattern, true);
    const double n = harmonic;
    for (int row = 0; row < pattern->rows(); ++row)
      for (std::size_t k = pattern->starts[row]; k < pattern->starts[row + 1]; ++k)
      {
        Complex entry = stiffness[0][k] - wavenumber * wavenumber * mass[k];
        if (harmonic > 0)
          entry += n * (stiffness[1][k] + n * stiffness[2][k]);
        if (const int column = pattern->columns[k]; fixed[row] || fixed[column])
          entry = row == column ? stiffness[0][k].real() : 0;
        result.real[k] = entry.real();
        result.imaginary[k] = entry.imag();
      }
    return result;
  }

  Triplets SolidSystem::coupling(const double wavenumber, const int harmonic) const
  {
    Triplets entries;
    for (const auto &[solid_node, fluid_node, integral] : couplings)
      for (const int axis : {0, 1})
      {
        const int row = solid_node * n_components + axis;
        entries.add(row, fluid_node, is_fixed(row, harmonic) ? 0 : wavenumber * integral[axis]);
      }
    return entries;
  }

  MultiVector SolidSystem::solve(const double wavenumber, const int harmonic,
                                 const Triplets &entries, const MultiVector &pressures)
  {
    if (factorized != std::pair(wavenumber, harmonic))
    {
      factorized.reset();
      solver->factorize(matrix(wavenumber, harmonic));
      factorized = {wavenumber, harmonic};
    }
    MultiVector loads(pattern->rows(), pressures.columns());
    for (int i = 0; i < count(entries.rows); ++i)
      loads.row(entries.rows[i]) -= entries.values[i].real() * pressures.row(entries.columns[i]);
    return solver->solve(std::move(loads));
  }

  MultiVector SolidSystem::on_lattice(const CellLattice &lattice,
                                      const MultiVector &displacements) const
  {
    MultiVector result(2 * count(lattice.points), displacements.columns());
    for (int point = 0; point < count(lattice.points); ++point)
    {
      const Point place = lattice.reference_point(point % lattice.points_per_cell());
      dealii::Point<2> reference(place[0], place[1]);
      const SolidMesh::Cell cell = mesh.descend(point / lattice.points_per_cell(), reference);
      const std::vector<int> rows =
        rows_of(DofCell(&mesh.cells, cell->level(), cell->index(), &dofs));
      for (int i = 0; i < count(rows); ++i)
        if (const int axis = rows[i] % n_components; axis < 2)
          result.row(2 * point + axis) +=
            element.shape_value(i, reference) * displacements.row(rows[i]);
    }
    return result;
  }
} // namespace cloak
