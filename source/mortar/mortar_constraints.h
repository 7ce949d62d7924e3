#ifndef dealii_wavelets_mortar_mortar_constraints_h
#define dealii_wavelets_mortar_mortar_constraints_h

#include "mortar/discretisation.h"
#include "solvers/constraint_operator.h"

namespace dealii::Wavelets::internal
{
  /** For each interface, which of its two sides is the slave. */
  using SlaveChoice = std::vector<unsigned int>;

  /** Whether a side has enough unknowns within an interval to be its slave. */
  bool
  can_be_slave(const Trace &trace, const Interval &interval);

  /**
   * A stretch of one side that is a slave throughout, of one or more masters.
   */
  struct SlaveStretch
  {
    unsigned int              side;
    Interval                  interval;
    std::vector<unsigned int> interfaces;
  };

  std::vector<SlaveStretch>
  slave_stretches(const Layout &layout, const SlaveChoice &choice);

  /**
   * By how much the coefficient on the second side of each interface exceeds
   * that on the first, in the geometric mean.
   */
  std::vector<double>
  coefficient_ratios(const Discretisation     &discretisation,
                     const CheckedFunction<2> &coefficient);

  /** The choice that MasterSide::automatic describes. */
  SlaveChoice
  choose_slaves(const Discretisation      &discretisation,
                const std::vector<double> &coefficient_ratios);

  /**
   * The mortar condition: the jump is orthogonal to the slave's multipliers.
   */
  ConstraintOperator
  make_mortar_constraints(const Discretisation &discretisation,
                          const SlaveChoice    &choice);
} // namespace dealii::Wavelets::internal

#endif
