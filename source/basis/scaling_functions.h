#ifndef dealii_wavelets_basis_scaling_functions_h
#define dealii_wavelets_basis_scaling_functions_h

#include <boost/container/static_vector.hpp>

#include <variant>

#include "basis/b_splines.h"
#include "basis/daubechies_interval.h"

namespace dealii::Wavelets::internal
{
  /**
   * The scaling functions of either family on [0, n_cells()]:
   * the basis on the interval, or else the translates that meet it.
   */
  class ScalingFunctions
  {
  public:
    /** Half-open. */
    using Range = std::pair<unsigned int, unsigned int>;

    ScalingFunctions(const BSplines &splines)
      : functions(splines)
    {}

    ScalingFunctions(const Basis &basis,
                     const Knots &knots,
                     bool         are_translates = false);

    unsigned int
    n_cells() const
    {
      return std::visit([](const auto &f) -> unsigned int { return f.n_cells; },
                        functions);
    }

    unsigned int
    size() const
    {
      return std::visit([](const auto &f) -> unsigned int { return f.size(); },
                        functions);
    }

    Knots
    knots() const
    {
      return splines() != nullptr ? splines()->knots : Knots(n_cells());
    }

    Range
    functions_on(unsigned int cell) const;

    /** The cells on which function k lives. */
    Range
    support(unsigned int k) const;

    /** The functions that share a cell with function k. */
    Range
    neighbours(unsigned int k) const;

    /** Up to 3 N + 1 of Daubechies's functions live on a cell. */
    using Values =
      boost::container::static_vector<double, 4UL * DaubechiesBasis::max_order>;

    /** The functions on a cell at x in [0, 1], or their derivatives by x. */
    Values
    values(unsigned int cell, double x, unsigned int derivative = 0) const;

    /**
     * The weights of a rule for data at the Gauss points of a part of a cell: a
     * row for each function or pair, and a column for each point. The data's
     * interpolant is integrated exactly for Daubechies's functions; for splines
     * this is Gauss's rule.
     */
    LongMatrix
    weights(Product      product,
            unsigned int cell,
            unsigned int n_points,
            double       begin = 0,
            double       end   = 1) const;

    /** Maps coefficients to those of the same function on the next level. */
    SparseRows
    refinement_matrix() const;

    /** `factor` times the integrals of products of values or derivatives. */
    SparseRows
    gram_matrix(unsigned int derivative, double factor = 1) const;

    /** Null for Daubechies's functions. */
    const BSplines *
    splines() const
    {
      return std::get_if<BSplines>(&functions);
    }

  private:
    const DaubechiesInterval &
    daubechies() const
    {
      return std::get<DaubechiesInterval>(functions);
    }

    std::variant<BSplines, DaubechiesInterval> functions;
  };
} // namespace dealii::Wavelets::internal

#endif
