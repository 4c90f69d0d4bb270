#include <cloak/wave/operator_term.h>

namespace cloak
{
  SparseMatrix HarmonicMatrix::at(const int harmonic) const
  {
    SparseMatrix matrix = plain;
    if (harmonic > 0)
      matrix.add(harmonic * harmonic, around);
    return matrix;
  }

  MultiVector HarmonicMatrix::apply(const int harmonic, const MultiVector &field) const
  {
    return harmonic > 0 && around.pattern ? at(harmonic) * field : plain * field;
  }

  void radiate_from_nodes(const Discretization &space, MultiVector flux,
                          const EmitterVisitor &visit)
  {
    space.layout()->collect(flux);
    const std::vector<Point> positions = space.node_positions();
    for (int row = 0; row < space.layout()->owned_rows(); ++row)
      visit({positions[row], 1}, flux.row_data(row));
  }
} // namespace cloak
