#ifndef dealii_wavelets_space_tiled_rule_h
#define dealii_wavelets_space_tiled_rule_h

#include <bitset>

#include "lac/blocked_matrix.h"
#include "space/line_rule.h"

namespace dealii::Wavelets::internal
{
  /**
   * The tensor product of rules, cut into tiles of points that fit in the
   * cache. Sum factorisation on a tile costs a few operations for each point
   * and order, however many functions live on a cell.
   */
  template <int dim>
  class TiledRule
  {
  public:
    /** What the rule is prepared for. */
    enum Use
    {
      values,
      derivatives,
      test_values,
      test_derivatives,
      differentiation,
      details
    };

    /**
     * An array at a tile's points for the derivative in each direction of the
     * unit cube, and the last for the values.
     */
    using Arrays = std::array<simd::Buffer, dim + 1>;

    /** Which of those are meant. */
    using Kinds                        = std::bitset<dim + 1>;
    static constexpr Kinds only_values = 1U << dim;
    static constexpr Kinds all_kinds   = (2U << dim) - 1;

    TiledRule(LineRules<dim> rules, std::initializer_list<Use> uses);

    class Tile
    {
    public:
      Tile(const TiledRule &rule, const Index<dim> &number);

      /**
       * Call `f(first point in the tile, its index in the rule)` for each line
       * of `extents[0]` points.
       */
      template <typename Function>
      void
      for_each_line(const Function &f) const
      {
        walk(first_point, extents, f);
      }

      /** The same for the functions that live on the tile. */
      template <typename Function>
      void
      for_each_line_of_functions(const Function &f) const
      {
        walk(first_function, n_functions, f);
      }

      void
      evaluate(const double *coefficients, Kinds kinds, Arrays &arrays) const;

      /**
       * The same for the tile's own coefficients, which are given in the last
       * array.
       */
      void
      evaluate(Kinds kinds, Arrays &arrays) const;

      /**
       * Add the integrals of the arrays against the functions and their
       * derivatives. This spoils the arrays.
       */
      void
      integrate(Kinds kinds, Arrays &arrays, double *load) const;

      /** Apply the `differentiation` or `details` of a direction to values. */
      void
      apply(Use                 use,
            unsigned int        d,
            simd::Buffer       &dst,
            const simd::Buffer &src) const;

      const TiledRule &rule;
      Index<dim>       number;
      Index<dim>       first_point;
      Index<dim>       extents;
      Index<dim>       first_function;
      Index<dim>       n_functions;
      std::size_t      size;

    private:
      template <typename Function>
      static void
      walk(const Index<dim> &first, Index<dim> lines, const Function &f)
      {
        const unsigned int length   = std::exchange(lines[0], 1);
        std::size_t        position = 0;
        for_each_index(lines, [&](Index<dim> index) {
          for (unsigned int d = 0; d < dim; ++d)
            index[d] += first[d];
          f(std::exchange(position, position + length), index);
        });
      }

      /**
       * Multiply in direction d, where the directions below have points and
       * those above have `n_above` entries.
       */
      void
      multiply(Use                 use,
               unsigned int        d,
               std::size_t         n_above,
               simd::Buffer       &dst,
               const simd::Buffer &src,
               simd::Store         store = simd::Store::overwrite) const;
    };

    /**
     * Visit all tiles, on several threads, such that tiles with a function in
     * common are never treated at the same time. Each thread calls a copy of
     * `work`, which may hold scratch space. The tiles of a layer in the last
     * direction are visited in order.
     */
    void
    for_each_tile(const std::function<void(const Tile &)> &work) const;

    LineRules<dim> rules;
    /** The numbers of tiles, points and functions. */
    Index<dim> n_tiles;
    Index<dim> n_points;
    Index<dim> n_functions;
    /** The matrices of the uses on whole lines, except for the `details`. */
    std::array<std::array<SparseRows, details>, dim> matrices;

  private:
    /** The part of a line's rule that a tile has. */
    struct Segment
    {
      LineRule::Range                        points;
      LineRule::Range                        functions;
      std::array<BlockedMatrix, details + 1> blocks;
    };

    std::array<std::vector<Segment>, dim> segments;
  };
} // namespace dealii::Wavelets::internal

#endif
