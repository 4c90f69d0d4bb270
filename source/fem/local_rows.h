// This is private to discretization.cc, like spaces.h.
#pragma once

#include <cloak/parallel/node_layout.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/affine_constraints.h>

namespace cloak
{
  /// Turns a DoFHandler's global numbers into the rows of this rank's multivectors.
  template <int dim>
  class LocalRows
  {
  public:
    /// The ghosts are the other nodes of this rank's cells, with the parents of those that hang,
    /// and any further ones that are given in ascending order.
    explicit LocalRows(const dealii::DoFHandler<dim> &dofs,
                       const std::vector<dealii::types::global_dof_index> &further = {})
      : owned(dofs.locally_owned_dofs())
    {
      const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(dofs);
#if DEAL_II_VERSION_GTE(9, 6, 0)
      constraints.reinit(owned, relevant);
#else
      constraints.reinit(relevant);
#endif
      dealii::DoFTools::make_hanging_node_constraints(dofs, constraints);
      constraints.close();
      ghosts = dealii::DoFTools::extract_locally_active_dofs(dofs);
      std::vector<dealii::types::global_dof_index> parents;
      for (const auto &line : constraints.get_lines())
        if (ghosts.is_element(line.index))
          for (const auto &[parent, weight] : line.entries)
            if (!owned.is_element(parent))
              parents.push_back(parent);
      std::sort(parents.begin(), parents.end());
      ghosts.add_indices(parents.begin(), std::unique(parents.begin(), parents.end()));
      ghosts.add_indices(further.begin(), further.end());
      ghosts.subtract_set(owned);
    }

    /// Returns -1 for a node that this rank does not have.
    int operator()(const dealii::types::global_dof_index dof) const
    {
      if (owned.is_element(dof))
        return static_cast<int>(owned.index_within_set(dof));
      return ghosts.is_element(dof)
               ? static_cast<int>(owned.n_elements() + ghosts.index_within_set(dof))
               : -1;
    }

    std::shared_ptr<const NodeLayout> make_layout(const Communicator &group) const
    {
      std::vector<HangingNode> hanging;
      for (const auto &line : constraints.get_lines())
      {
        if ((*this)(line.index) < 0)
          continue;
        HangingNode &node = hanging.emplace_back();
        node.row = (*this)(line.index);
        for (const auto &[parent, weight] : line.entries)
        {
          node.parents.push_back((*this)(parent));
          node.weights.push_back(weight);
        }
      }
      std::vector<std::int64_t> ghost_numbers;
      for (const auto dof : ghosts)
        ghost_numbers.push_back(dof);
      return std::make_shared<NodeLayout>(group, owned.n_elements(), ghost_numbers,
                                          std::move(hanging));
    }

    template <typename Cell>
    void append(const Cell &cell, const std::vector<unsigned int> &order,
                std::vector<int> &rows) const
    {
      indices.resize(order.size());
      cell->get_dof_indices(indices);
      for (const unsigned int i : order)
        rows.push_back((*this)(indices[i]));
    }

  private:
    dealii::IndexSet owned;
    dealii::IndexSet ghosts;
    dealii::AffineConstraints<double> constraints;
    mutable std::vector<dealii::types::global_dof_index> indices;
  };
} // namespace cloak
