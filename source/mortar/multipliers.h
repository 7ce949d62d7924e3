#ifndef dealii_wavelets_mortar_multipliers_h
#define dealii_wavelets_mortar_multipliers_h

#include "mortar/trace.h"

// With duals mu_i of all functions phi_i on a slave side, the multipliers are
//   lambda_k = mu_k + sum_i c_ki mu_i,
// for the slaves k, where i runs over the other functions and the c_ki keep the
// reproduction of polynomials. They are biorthogonal to the slaves, so that
//   u_k = integral of lambda_k (u_master - sum_i u_i phi_i).
//
// Without such duals, the multipliers are the side's own splines, less as many
// as there are other functions: near an end of the slaves they are polynomials
// of the degree order - 2. On a whole side that lowers the degree on the two
// end cells, as Brivadis, Buffa, Wohlmuth and Wunderlich do.

namespace dealii::Wavelets::internal
{
  /**
   * From the moments against DualTrace::duals() to the slaves: the matrix (I,
   * c) above. Only the `others` get entries.
   */
  SparseRows
  multipliers(const DualTrace                 &trace,
              const Trace::Range              &slaves,
              const std::vector<unsigned int> &others);

  /** Collects the integrals of a slave side's multipliers against functions. */
  class MultiplierIntegrals
  {
  public:
    /** The slaves are the functions within `stretch`. */
    MultiplierIntegrals(const DualTrace &slave, const Interval &stretch);

    /** Add the functions of the master, which is side `which` of a contact. */
    void
    add_master(const Trace &master, const Contact &contact, unsigned int which);

    /** Subtract the slave side's own functions, except the slaves. */
    void
    subtract_own();

    /** The integrals against DualTrace::duals(), to which multipliers()
     * applies. */
    struct Moments
    {
      /** The unknowns that occur, and the matrix with a column for each. */
      std::vector<unsigned int> dofs;
      SparseRows                matrix;
      /** The rows that have entries and are not those of slaves. */
      std::vector<unsigned int> others;
    };

    Moments
    finish_moments();

    /** The unknowns that occur, and the matrix that takes them to the slaves.
     */
    std::pair<std::vector<unsigned int>, SparseRows>
    finish();

    const Trace::Range slaves;

  private:
    /** Call `f(generator cell, x0, x1)` for the parts of an interval. */
    template <typename Function>
    void
    for_each_part(const Interval &interval, const Function &f) const;

    void
    store(unsigned int      generator_cell,
          const LongMatrix &integrals,
          const ShapeTerms &terms);

    const DualTrace &slave;
    Interval         stretch;

    /** Against the slave's generators. */
    std::vector<SparseRows::Triplet> triplets;
  };
} // namespace dealii::Wavelets::internal

#endif
