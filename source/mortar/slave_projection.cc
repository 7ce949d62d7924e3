// Let f be the master's trace minus the slave side's other functions. A slave
// first gets its coefficient in the least-squares fit of f on its own support.
// The moments that these values miss on a facet are then given to the nearest
// slaves, with the least norm. The result reproduces the slaves' functions and
// keeps the moments of f, so it is the projection that dual multipliers define.

#include <map>
#include <numeric>

#include "lac/small_matrix.h"
#include "mortar/slave_region.h"
#include "mortar/trace.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class SlaveProjection
    {
    public:
      SlaveProjection(const SlaveRegion &region, const unsigned int n_dofs)
        : region(region)

        , integrals(region.cells.size())
        , data(n_dofs)
      {
        for (unsigned int degree = 0; degree + 2 <= region.order; ++degree)
          for (unsigned int b = 0; b <= (region.is_line ? 0 : degree); ++b)
            powers.push_back({{degree - b, b}});
      }

      SlaveRelation
      relation(const IndexSet &wanted)
      {
        const unsigned int        n = region.functions.size();
        std::vector<unsigned int> kept;
        std::vector<unsigned int> dofs;
        std::vector<bool>         is_wanted(n, false);
        for (const unsigned int k : region.slaves)
          if (wanted.is_element(region.functions[k].dof))
            {
              is_wanted[k] = true;
              kept.push_back(k);
              dofs.push_back(region.functions[k].dof);
            }
        if (kept.empty())
          return {{}, SparseRows()};

        // The defects are `selection` data - `moments` fits.
        std::vector<bool>                needs_fit = is_wanted;
        std::vector<SparseRows::Triplet> corrections;
        std::vector<unsigned int>        selection;
        SparseRows                       moments(n);
        for (unsigned int c = 0; c < region.cells.size(); ++c)
          {
            const auto &own = region.cells[c].functions;
            if (is_interior(c) &&
                std::none_of(own.begin(), own.end(), [&](const unsigned int k) {
                  return is_wanted[k];
                }))
              continue;
            const auto [near, weights] = correction(c);
            const Integrals &cell      = integrals_on(c);
            for (unsigned int p = 0; p < weights.m(); ++p)
              {
                for (unsigned int i = 0; i < near.size(); ++i)
                  corrections.push_back({near[i], moments.m(), weights(p, i)});
                selection.push_back(cell.first_row + own.size() + p);
                for (unsigned int j = 0; j < own.size(); ++j)
                  if (region.functions[own[j]].is_slave)
                    {
                      moments.add(own[j], cell.gram(j, own.size() + p));
                      needs_fit[own[j]] = true;
                    }
                moments.finish_row();
              }
          }

        std::vector<SparseRows::Triplet> fit_weights;
        for (unsigned int k = 0; k < n; ++k)
          if (needs_fit[k])
            add_fit(k, fit_weights);
        const SlaveRelation compact({}, std::exchange(data, SparseRows()));
        const SparseRows   &all = compact.factors[0];
        const SparseRows    fits =
          SparseRows(n, all.m(), std::exchange(fit_weights, {})) * all;
        const SparseRows defects =
          all.select_rows(selection).plus(-1, moments * fits);
        const SparseRows sums = fits.select_rows(kept).plus(
          1,
          SparseRows(n, defects.m(), corrections).select_rows(kept) * defects);

        SparseRows rows(wanted.size());
        for (unsigned int i = 0; i < sums.m(); ++i)
          {
            for (const auto &[column, value] : sums.row(i))
              if (std::abs(value) > 1e-13)
                rows.add(compact.inputs[column], value);
            rows.finish_row();
          }
        return {std::move(dofs), rows};
      }

    private:
      using Matrix = SmallMatrix<double>;

      /** The position of x^a y^b among the `powers`. */
      unsigned int
      number_of(const unsigned int a, const unsigned int b) const
      {
        return region.is_line ? a : (a + b) * (a + b + 1) / 2 + b;
      }

      /** Each monomial but the first is an earlier() one times this coordinate.
       */
      unsigned int
      last_direction(const unsigned int p) const
      {
        return powers[p][0] > 0 ? 0 : 1;
      }

      unsigned int
      earlier(const unsigned int p) const
      {
        return number_of(powers[p][0] - (1 - last_direction(p)),
                         powers[p][1] - last_direction(p));
      }

      /** Over a cell's part of the region, of its functions and monomials. */
      struct Integrals : SlaveRegion::Frame
      {
        Matrix gram;
        /** Where their integrals against f are in `data`. */
        unsigned int first_row;
      };

      bool
      is_interior(const unsigned int c) const
      {
        const auto &own = region.cells[c].functions;
        return std::all_of(own.begin(), own.end(), [&](const unsigned int k) {
          return region.functions[k].is_slave;
        });
      }

      unsigned int
      place_of(const unsigned int k, const unsigned int c) const
      {
        const auto &own = region.cells[c].functions;
        return std::find(own.begin(), own.end(), k) - own.begin();
      }

      const Integrals &
      integrals_on(const unsigned int c)
      {
        if (!integrals[c])
          integrals[c] = integrate(c);
        return *integrals[c];
      }

      Integrals
      integrate(const unsigned int c)
      {
        const SlaveRegion::Cell &cell  = region.cells[c];
        const unsigned int       n_own = cell.functions.size();
        const unsigned int       n     = n_own + powers.size();
        Integrals result{region.frame(c), Matrix(n, n), data.m()};

        ShapeTerms terms = region.terms(c);
        for (auto &term : terms)
          term.dof = std::find_if(cell.functions.begin(),
                                  cell.functions.end(),
                                  [&](const unsigned int k) {
                                    return region.functions[k].dof == term.dof;
                                  }) -
                     cell.functions.begin();

        std::vector<Matrix>     products;
        std::vector<ShapeTerms> masters;
        // For each point, the values of the functions, the monomials and the
        // master's shapes.
        std::vector<double> table;
        region.for_each_overlap(c, [&](const SlaveRegion::Overlap &overlap) {
          masters.push_back(overlap.master_terms);
          const std::size_t n_points = overlap.points.size();
          const std::size_t n_shapes = overlap.master_values.size() / n_points;
          Matrix           &product  = products.emplace_back(n, n_shapes);
          const std::size_t width    = n + n_shapes;
          table.assign(n_points * width, 0.);
          for (std::size_t q = 0; q < n_points; ++q)
            {
              double       *row = &table[q * width];
              const double *own =
                &overlap.values[q * overlap.values.size() / n_points];
              for (const auto &term : terms)
                row[term.dof] += term.weight * own[term.shape];
              for (unsigned int p = 0; p < powers.size(); ++p)
                row[n_own + p] = p == 0 ?
                                   1 :
                                   row[n_own + earlier(p)] *
                                     overlap.points[q][last_direction(p)];
              std::copy_n(&overlap.master_values[q * n_shapes],
                          n_shapes,
                          row + n);
            }
          for (unsigned int i = 0; i < n; ++i)
            {
              simd::Combination own(&result.gram(i, 0), n, simd::Store::add);
              simd::Combination opposite(&product(i, 0), n_shapes);
              for (std::size_t q = 0; q < n_points; ++q)
                {
                  const double test = overlap.weights[q] * table[q * width + i];
                  own.add(test, &table[q * width]);
                  opposite.add(test, &table[q * width + n]);
                }
              own.finish();
              opposite.finish();
            }
        });

        // The fit of the side's other functions has no part in a slave.
        for (unsigned int i = 0; i < n; ++i)
          {
            for (unsigned int m = 0; m < masters.size(); ++m)
              for (const auto &[shape, dof, weight] : masters[m])
                data.add(dof, weight * products[m](i, shape));
            for (unsigned int j = 0; j < n_own && i >= n_own; ++j)
              if (const auto &function = region.functions[cell.functions[j]];
                  !function.is_slave)
                data.add(function.dof, -result.gram(i, j));
            data.finish_row();
          }
        return result;
      }

      /** The weights of the rows of `data` in the fit of slave k. */
      void
      add_fit(const unsigned int k, std::vector<SparseRows::Triplet> &weights)
      {
        std::vector<unsigned int> support;
        std::vector<unsigned int> places;
        for (const unsigned int c : region.functions[k].cells)
          for (const unsigned int l : region.cells[c].functions)
            {
              places.push_back(std::find(support.begin(), support.end(), l) -
                               support.begin());
              if (places.back() == support.size())
                support.push_back(l);
            }

        Matrix              gram(support.size(), support.size());
        const unsigned int *place = places.data();
        for (const unsigned int c : region.functions[k].cells)
          {
            const Matrix      &local = integrals_on(c).gram;
            const unsigned int n     = region.cells[c].functions.size();
            for (unsigned int i = 0; i < n; ++i)
              for (unsigned int j = 0; j < n; ++j)
                gram(place[i], place[j]) += local(i, j);
            place += n;
          }
        // Chains of hanging nodes can make the functions dependent here.
        Matrix unit(support.size(), 1);
        for (unsigned int i = 0; i < support.size(); ++i)
          {
            gram(i, i) *= 1 + 1e-15;
            unit(i, 0) = support[i] == k ? 1 : 0;
          }
        const Matrix dual = gram.solve(unit);

        place = places.data();
        for (const unsigned int c : region.functions[k].cells)
          for (unsigned int i = 0; i < region.cells[c].functions.size(); ++i)
            weights.push_back(
              {k, integrals_on(c).first_row + i, dual(*place++, 0)});
      }

      /** The monomials of a target cell (rows) in terms of another cell's. */
      Matrix
      expand_monomials(const unsigned int target_cell, const unsigned int c)
      {
        const Integrals &target = integrals_on(target_cell);
        const Integrals &cell   = integrals_on(c);
        // The target's coordinates are affine in the cell's.
        const PlaneMap     map    = region.transition(c, target_cell);
        const Tensor<1, 2> centre = map(cell.centre) - target.centre;
        Matrix             expansion(powers.size(), powers.size());
        expansion(0, 0) = 1;
        for (unsigned int p = 1; p < powers.size(); ++p)
          for (unsigned int q = 0, d = last_direction(p);
               powers[q][0] + powers[q][1] < powers[p][0] + powers[p][1];
               ++q)
            {
              const double term = expansion(earlier(p), q) / target.scale[d];
              expansion(p, q) += term * centre[d];
              expansion(p, number_of(powers[q][0] + 1, powers[q][1])) +=
                term * map.matrix[d][0] * cell.scale[0];
              expansion(p, number_of(powers[q][0], powers[q][1] + 1)) +=
                term * map.matrix[d][1] * cell.scale[1];
            }
        return expansion;
      }

      /**
       * For the first moments of a cell (rows), the values of some slaves that
       * have just that moment, and the square of how much these magnify it.
       */
      std::pair<Matrix, double>
      least_norm_weights(const unsigned int               c,
                         const std::vector<unsigned int> &near,
                         const unsigned int               n_moments)
      {
        const Integrals               &cell = integrals_on(c);
        Matrix                         moments(n_moments, near.size());
        Matrix                         scaled(n_moments, near.size());
        std::map<unsigned int, Matrix> expansions;
        for (unsigned int i = 0; i < near.size(); ++i)
          {
            double norm = 0;
            for (const unsigned int other : region.functions[near[i]].cells)
              {
                Matrix &expansion = expansions[other];
                if (expansion.m() == 0)
                  expansion = expand_monomials(c, other);
                const Matrix      &gram  = integrals_on(other).gram;
                const unsigned int place = place_of(near[i], other);
                const double      *own =
                  &gram(place, region.cells[other].functions.size());
                norm += gram(place, place);
                for (unsigned int p = 0; p < n_moments; ++p)
                  moments(p, i) += std::inner_product(own,
                                                      own + powers.size(),
                                                      &expansion(p, 0),
                                                      0.);
              }
            for (unsigned int p = 0; p < n_moments; ++p)
              scaled(p, i) = moments(p, i) / norm;
          }
        Matrix gram = scaled * moments.transpose();
        for (unsigned int p = 0; p < n_moments; ++p)
          gram(p, p) += 1e-15 * (gram(p, p) + 1e-3 * cell.area);
        const Matrix inverse       = gram.solve(Matrix::identity(n_moments));
        double       magnification = 0;
        for (unsigned int p = 0; p < n_moments; ++p)
          magnification += std::abs(inverse(p, p)) * cell.area / n_moments;
        return {inverse * scaled, magnification};
      }

      /** The slaves that take over a cell's defects, and their weights. */
      std::pair<std::vector<unsigned int>, Matrix>
      correction(const unsigned int c)
      {
        std::vector<unsigned int> cells = {c};
        std::vector<unsigned int> near;
        for (unsigned int n_attempts = 0; n_attempts < 3;)
          {
            near.clear();
            for (const unsigned int other : cells)
              for (const unsigned int k : region.cells[other].functions)
                if (region.functions[k].is_slave)
                  near.push_back(k);
            std::sort(near.begin(), near.end());
            near.erase(std::unique(near.begin(), near.end()), near.end());
            if (!near.empty())
              {
                ++n_attempts;
                if (const auto [weights, magnification] =
                      least_norm_weights(c, near, powers.size());
                    is_interior(c) || magnification < 10.3)
                  return {near, weights};
              }
            const std::size_t before = cells.size();
            region.widen(cells);
            if (cells.size() == before)
              break;
          }

        // A narrow region cannot keep all moments.
        for (unsigned int n = region.order - 1; n > 0 && !near.empty(); --n)
          if (const auto [weights, magnification] =
                least_norm_weights(c, near, number_of(n, 0));
              magnification < 1e5)
            return {near, weights};
        return {near, Matrix()};
      }

      const SlaveRegion &region;

      std::vector<Index<2>>                 powers;
      std::vector<std::optional<Integrals>> integrals;
      /** With a column for each unknown of the coupled system. */
      SparseRows data;
    };
  } // namespace

  SlaveRelation
  project_onto_slaves(const SlaveRegion &region, const IndexSet &wanted)
  {
    return SlaveProjection(region, wanted.size()).relation(wanted);
  }
} // namespace dealii::Wavelets::internal
