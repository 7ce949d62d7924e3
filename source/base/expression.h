#ifndef dealii_wavelets_base_expression_h
#define dealii_wavelets_base_expression_h

#include <optional>
#include <string>

#include "base/simd_math.h"

namespace dealii::Wavelets::internal
{
  /**
   * The common part of FunctionParser's language, for evaluation on grids. On a
   * line, what does not depend on x is computed once; what depends on x alone
   * is kept for all lines; and the rest uses SIMD.
   */
  class Expression
  {
  public:
    /** x, y, z, t and the solution u. */
    using Arguments = std::array<double, 5>;

    /** Nothing if the text has anything that this class does not know. */
    static std::optional<Expression>
    parse(const std::string &text);

    double
    value(const Arguments &arguments) const;

    /** The expression on lines with the same x. It serves one thread. */
    class Lines
    {
    public:
      Lines(const Expression &expression, const std::vector<double> &abscissae);

      /** The first argument is ignored. */
      void
      evaluate(const Arguments &arguments, double *values);

    private:
      void
      compute(unsigned int i, double *dst);

      const Expression         *expression;
      std::size_t               size;
      std::vector<simd::Buffer> results;
    };

  private:
    class Parser;

    /** The first nodes are the arguments, and the last is the result. */
    struct Node
    {
      double (*function)(double, double, double) = nullptr;
      simd::Operation             operation      = simd::Operation::other;
      std::array<unsigned int, 3> operands{};
      double                      constant         = 0;
      bool                        depends_on_x     = false;
      bool                        depends_on_other = false;
    };

    static constexpr unsigned int max_nodes = 512;

    std::vector<Node> nodes;
  };
} // namespace dealii::Wavelets::internal

#endif
