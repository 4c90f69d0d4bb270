// Times the operator that has no matrix beside deal.II's MatrixFree, and beside the processor's
// peak rate. The mesh has about as many cells as the standard problem in 3D, and their degree.
#include "timing.h"

#include <cloak/base/gauss_rule.h>
#include <cloak/base/profile.h>
#include <cloak/fem/cell_operator.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <cstdio>
#include <numeric>

namespace
{
  constexpr int degree = 4;
  constexpr double mass = -40;

  /// Returns the rate of multiply-adds that do not wait for each other or for memory.
  double peak_rate()
  {
    constexpr int rounds = 1000000;
    constexpr int n_sums = 12;
    volatile double factor = 0.5;
    const auto work = [&]
    {
      std::array<cloak::BatchNumber, n_sums> sums{};
      for (int k = 0; k < n_sums; ++k)
        sums[k].entries += k * factor;
      const double f = factor;
      for (int round = 0; round < rounds; ++round)
#pragma GCC unroll 12
        for (cloak::BatchNumber &sum : sums)
          sum.entries = sum.entries * f + f;
      for (const cloak::BatchNumber &sum : sums)
        factor = sum.entries[1] * sum.entries[0] / 2;
    };
    return 2. * rounds * n_sums * cloak::batch_size / best_seconds(work);
  }

  cloak::NodeSpace nodes_of(const dealii::DoFHandler<3> &dofs)
  {
    const std::vector<unsigned int> order =
      dealii::FETools::lexicographic_to_hierarchic_numbering<3>(degree);
    cloak::NodeSpace nodes{3, {}};
    for (int i = 0; i <= degree; ++i)
      nodes.nodes_1d.push_back(dofs.get_fe().unit_support_point(order[i])[0]);
    std::vector<dealii::types::global_dof_index> indices(order.size());
    for (const auto &cell : dofs.active_cell_iterators())
    {
      cell->get_dof_indices(indices);
      for (const unsigned int i : order)
        nodes.cell_rows.push_back(static_cast<int>(indices[i]));
    }
    return nodes;
  }

  cloak::CellOperator helmholtz_on(const dealii::DoFHandler<3> &dofs, const cloak::NodeSpace &nodes)
  {
    std::vector<int> cells(nodes.n_cells());
    std::iota(cells.begin(), cells.end(), 0);
    std::vector<double> points;
    for (const auto &[x, weight] : cloak::gauss_rule(degree + 1))
      points.push_back(x);
    cloak::CellOperator form(nodes, cells, points, true);
    dealii::FEValues<3> values(dofs.get_fe(), dealii::QGauss<3>(degree + 1),
                               dealii::update_inverse_jacobians | dealii::update_JxW_values);
    for (const auto &cell : dofs.active_cell_iterators())
    {
      values.reinit(cell);
      for (const unsigned int q : values.quadrature_point_indices())
      {
        Eigen::Matrix3cd g;
        for (int k = 0; k < 9; ++k)
          g(k / 3, k % 3) =
            values.JxW(q) * (values.inverse_jacobian(q)[k / 3] * values.inverse_jacobian(q)[k % 3]);
        form.set_point(static_cast<int>(cell->active_cell_index()), static_cast<int>(q),
                       mass * values.JxW(q), g);
      }
    }
    return form;
  }
} // namespace

int main()
try
{
  dealii::Triangulation<3> mesh;
  dealii::GridGenerator::hyper_shell(mesh, {}, 1, 3, 24);
  mesh.refine_global(2);
  dealii::DoFHandler<3> dofs(mesh);
  dofs.distribute_dofs(dealii::FE_Q<3>(degree));
  const auto n = static_cast<int>(dofs.n_dofs());
  const cloak::NodeSpace nodes = nodes_of(dofs);
  const cloak::CellOperator ours = helmholtz_on(dofs, nodes);

  dealii::MatrixFree<3, double> theirs;
  dealii::MatrixFree<3, double>::AdditionalData options;
  options.tasks_parallel_scheme = dealii::MatrixFree<3, double>::AdditionalData::none;
  dealii::AffineConstraints<double> none;
  none.close();
  theirs.reinit(dealii::MappingQ1<3>(), dofs, none, dealii::QGauss<1>(degree + 1), options);

  const cloak::MultiVector field = cloak::MultiVector::Random(n, 1);
  cloak::MultiVector load(n, 1);
  std::vector<dealii::Vector<double>> parts(2, dealii::Vector<double>(n));
  std::vector<dealii::Vector<double>> loads = parts;
  for (int i = 0; i < n; ++i)
    std::tie(parts[0][i], parts[1][i]) = std::pair(field(i, 0).real(), field(i, 0).imag());
  const auto apply_theirs = [&]
  {
    const auto both = dealii::EvaluationFlags::values | dealii::EvaluationFlags::gradients;
    dealii::FEEvaluation<3, degree, degree + 1, 2> values(theirs);
    for (unsigned int batch = 0; batch < theirs.n_cell_batches(); ++batch)
    {
      values.reinit(batch);
      values.read_dof_values(parts);
      values.evaluate(both);
      for (unsigned int q = 0; q < values.n_q_points; ++q)
      {
        values.submit_value(mass * values.get_value(q), q);
        values.submit_gradient(values.get_gradient(q), q);
      }
      values.integrate(both);
      values.distribute_local_to_global(loads);
    }
  };
  const auto apply_ours = [&] { ours.add_product(1, field, load); };

  apply_ours();
  apply_theirs();
  const double operations = cloak::profile().operations;
  for (int i = 0; i < n; ++i)
    if (std::abs(load(i, 0) - cloak::Complex(loads[0][i], loads[1][i])) > 1e-10)
    {
      std::fputs("The two operators differ.\n", stderr);
      return 1;
    }
  const double seconds = best_seconds(apply_ours);
  std::printf("{\"seconds\": %g, \"matrix_free_seconds\": %g, \"rate\": %g, \"peak_rate\": %g}\n",
              seconds, best_seconds(apply_theirs), operations / seconds, peak_rate());
}
catch (const std::exception &error)
{
  std::fputs(error.what(), stderr);
  return 1;
}
