#include <deal.II/base/quadrature_lib.h>

#include "forms/form_values.h"
#include "operators/character_sums.h"
#include "operators/tree_operator.h"
#include "space/leaf_values.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** A form on one leaf after the other, in the leaf's own coordinates. */
    template <int dim>
    class LeafForm
    {
    public:
      struct Term
      {
        /** The index into LeafValues::Tables for direction d. */
        unsigned int
        kind(const unsigned int d) const
        {
          return (test.direction == d ? 2 : 0) + (trial.direction == d ? 1 : 0);
        }

        bool
        is_constant() const
        {
          return weights.size() == 1;
        }

        Derivative test;
        Derivative trial;
        /**
         * The coefficient times JxW at each point, or times the measure if it
         * is constant.
         */
        std::vector<double> weights;
      };

      LeafForm(const SplineTree<dim> &tree,
               const WeakForm<dim>   &form,
               const double          *solution)
        : cell(tree, QGauss<1>(tree.order))
        , sums(form)
        , form(form)
        , values(form, solution)
        , is_mapped(!tree.control_points.empty())
        , is_constant(!is_mapped && solution == nullptr &&
                      std::all_of(form.data.begin(),
                                  form.data.end(),
                                  [&](const Datum<dim> &datum) {
                                    return !datum.acts_in(cell.material_id) ||
                                           datum.function.constant_value();
                                  }))
      {}

      void
      reinit(const unsigned int leaf)
      {

        cell.reinit(leaf);
        // With constant data on a box, all leaves of a level are alike.
        const unsigned int level = cell.tree.leaves[leaf].level;
        if (std::exchange(last_level, level) == level && is_constant)
          return;
        cell.find_geometry();
        values.reinit(cell);
        terms.clear();

        const double       h = std::pow(cell.measure, 1. / dim);
        const unsigned int n = is_constant ? 1 : cell.points.size();
        data.resize(n);
        for (unsigned int q = 0; q < n; ++q)
          data[q] = values.data_at(q);
        bool is_uniform =
          !is_mapped && std::equal(data.begin() + 1, data.end(), data.begin());
        if (is_uniform)
          data.resize(1);
        const double n_alike = is_constant ?
                                 cell.tree.levels[level].cells.size() -
                                   cell.tree.refined[level].size() :
                                 1;
        for (unsigned int q = 0; q < data.size(); ++q)
          sums.add_point(data[q],
                         is_uniform ? n_alike * cell.measure : cell.JxW[q],
                         h,
                         cell.tree.order - 1);
        for (const FormTerm &term : form.terms)
          if (std::any_of(data.begin(), data.end(), [&](const auto &at_point) {
                return at_point[term.datum] != 0;
              }))
            add_term(term);
      }

      LeafValues<dim>    cell;
      std::vector<Term>  terms;
      CharacterSums<dim> sums;

    private:
      /** On a mapped patch, a derivative has a part in each own direction. */
      void
      add_term(const FormTerm &term)
      {
        const auto has_part = [&](const Derivative  &real,
                                  const unsigned int own) {
          return own == real.direction ||
                 (is_mapped && own < dim && real.direction < dim);
        };
        const auto part = [&](const Derivative  &real,
                              const unsigned int own,
                              const unsigned int q) {
          return own == dim ? 1 : cell.inverse_jacobian(q)[own][real.direction];
        };
        for (unsigned int a = 0; a <= dim; ++a)
          for (unsigned int b = 0; b <= dim; ++b)
            if (has_part(term.test, a) && has_part(term.trial, b))
              {
                std::vector<double> &weights =
                  weights_of({term.test.component, a},
                             {term.trial.component, b});
                for (unsigned int q = 0; q < data.size(); ++q)
                  weights[q] +=
                    term.factor * data[q][term.datum] *
                    (data.size() == 1 ? cell.measure : cell.JxW[q]) *
                    part(term.test, a, q) * part(term.trial, b, q);
              }
      }

      std::vector<double> &
      weights_of(const Derivative &test, const Derivative &trial)
      {
        for (Term &term : terms)
          if (term.test == test && term.trial == trial)
            return term.weights;
        return terms
          .emplace_back(Term{test, trial, std::vector<double>(data.size())})
          .weights;
      }

      const WeakForm<dim> &form;
      FormValues<dim>      values;
      const bool           is_mapped;
      const bool           is_constant;
      unsigned int         last_level = numbers::invalid_unsigned_int;
      /** The form's data at each point, or once if they are the same at all. */
      std::vector<std::vector<double>> data;
    };

    /**
     * The matrix of the B-splines on one level's leaves, for one pair of
     * components. A row has a place for each B-spline that could overlap its
     * own, in lines along x.
     */
    template <int dim>
    class LevelStencils
    {
    public:
      LevelStencils(const SplineTree<dim> &tree, const unsigned int level)
        : tree(tree)
        , first(tree.levels[level].first_function)
        , width(2 * tree.order - 1)
        , n_lines(Utilities::pow(width, dim - 1))
        , entries(std::size_t(tree.levels[level].functions.size()) * n_lines *
                  width)
        , centres(entries.size() / width)
      {}

      /** Add a leaf's matrix, which has a pair (i, j) for each direction. */
      void
      add(const unsigned int leaf, const double *matrix)
      {
        const unsigned int n     = tree.order;
        const auto         lines = tree.lines_of(leaf);
        const unsigned int depth = dim == 3 ? n : 1;
        for (unsigned int i2 = 0; i2 < depth; ++i2)
          for (unsigned int j2 = 0; j2 < depth; ++j2)
            for (unsigned int i1 = 0; i1 < n; ++i1)
              for (unsigned int j1 = 0; j1 < n; ++j1)
                {
                  std::size_t line =
                    std::size_t(lines[i2 * n + i1] - first) * n_lines +
                    (j2 + depth - 1 - i2) * width + (j1 + n - 1 - i1);
                  for (unsigned int i = 0; i < n;
                       ++i, line += n_lines, matrix += n)
                    {
                      centres[line] = lines[j2 * n + j1] + i;
                      double *place = &entries[line * width + n - 1 - i];
                      for (unsigned int j = 0; j < n; ++j)
                        place[j] += matrix[j];
                    }
                }
      }

      /** Add a function's row, with its hanging columns expanded. */
      void
      add_row_to(const unsigned int function,
                 const unsigned int shift,
                 RowAccumulator    &sum) const
      {
        const std::size_t begin = std::size_t(function - first) * n_lines;
        for (std::size_t line = begin; line < begin + n_lines; ++line)
          for (unsigned int j = 0; j < width; ++j)
            if (const double entry = entries[line * width + j]; entry != 0)
              sum.add(tree.expansion.row(centres[line] + j + 1 - tree.order),
                      entry,
                      shift);
      }

    private:
      const SplineTree<dim> &tree;
      const unsigned int     first;
      const unsigned int     width;
      const unsigned int     n_lines;
      std::vector<double>    entries;
      /** The function in the middle of each line. */
      std::vector<unsigned int> centres;
    };

    /** C^T A C, where A is that of all B-splines, and C is the expansion. */
    template <int dim>
    SparseRows
    assemble_on_tree(LeafForm<dim> &form)
    {
      const SplineTree<dim> &tree         = form.cell.tree;
      const unsigned int     n_components = form.cell.n_components;
      const unsigned int     n_dofs       = n_components * tree.size();
      // The rows of A C, for each component.
      std::vector<SparseRows> products(n_components, SparseRows(n_dofs));
      RowAccumulator          sum(n_dofs);
      std::vector<double>     local(Utilities::pow(tree.order, 2 * dim));
      for (SparseRows &product : products)
        product.reserve(std::size_t(n_dofs) *
                        Utilities::pow(2 * tree.order - 1, dim));
      for (unsigned int l = 0, leaf = 0; l < tree.levels.size(); ++l)
        {
          std::vector<std::optional<LevelStencils<dim>>> blocks(n_components *
                                                                n_components);
          for (; leaf < tree.leaves.size() && tree.leaves[leaf].level == l;
               ++leaf)
            {
              form.reinit(leaf);
              for (unsigned int pair = 0; pair < blocks.size(); ++pair)
                {
                  simd::Store store = simd::Store::overwrite;
                  for (const auto &term : form.terms)
                    if (term.test.component * n_components +
                          term.trial.component ==
                        pair)
                      {
                        const simd::Term part{
                          1,
                          form.cell.multiply(
                            [&](const auto        &tables,
                                const unsigned int d) -> auto & {
                              return tables
                                .products[term.kind(d) +
                                          (term.is_constant() ? 4 : 0)];
                            },
                            term.weights.data())};
                        simd::combine(local.data(),
                                      local.size(),
                                      &part,
                                      1,
                                      std::exchange(store, simd::Store::add));
                      }
                  if (store == simd::Store::add)
                    (blocks[pair] ? *blocks[pair] :
                                    blocks[pair].emplace(tree, l))
                      .add(leaf, local.data());
                }
            }
          for (unsigned int c = 0; c < n_components; ++c)
            for (unsigned int k = 0; k < tree.levels[l].functions.size(); ++k)
              {
                for (unsigned int other = 0; other < n_components; ++other)
                  if (const auto &block = blocks[c * n_components + other])
                    block->add_row_to(products[c].m(),
                                      other * tree.size(),
                                      sum);
                sum.finish_row(products[c]);
              }
        }

      const SparseRows transpose = tree.expansion.transpose();
      SparseRows       matrix    = transpose * std::exchange(products[0], {});
      for (unsigned int c = 1; c < n_components; ++c)
        matrix.append(transpose * std::exchange(products[c], {}));
      return matrix;
    }

    /** An operator that stores nothing, and evaluates the data in each use. */
    template <int dim>
    class TransientTreeOperator : public LocalOperator
    {
    public:
      TransientTreeOperator(const SplineTree<dim> &tree,
                            const WeakForm<dim>   &form,
                            const double          *solution)
        : tree(tree)
        , form(form)
        , solution(solution)
        , diagonal(size())
      {
        LeafForm<dim> on_leaf(tree, form, solution);
        for (unsigned int leaf = 0; leaf < tree.leaves.size(); ++leaf)
          {
            on_leaf.reinit(leaf);
            for (const auto &term : on_leaf.terms)
              if (term.test.component == term.trial.component)
                on_leaf.cell.scatter(
                  on_leaf.cell.multiply(
                    [&](const auto &tables, const unsigned int d) -> auto & {
                      return tables
                        .squares[term.kind(d) + (term.is_constant() ? 4 : 0)];
                    },
                    term.weights.data()),
                  term.test.component,
                  diagonal.data());
          }
        // This leaves out the products of different B-splines within a
        // truncated one, and is right within a small factor.
        for (unsigned int first = 0; first < size(); first += tree.size())
          for (const unsigned int k : tree.hanging)
            {
              for (const auto &[parent, weight] : tree.expansion.row(k))
                diagonal[first + parent] +=
                  weight * weight * diagonal[first + k];
              diagonal[first + k] = 0;
            }
        character = on_leaf.sums.finish(tree.bounds());
      }

      std::size_t
      size() const override
      {
        return std::size_t(form.n_components) * tree.size();
      }

      void
      apply(double             *dst,
            const double       *src,
            const simd::Update &update) const override
      {
        std::vector<double> function(src, src + size());
        tree.distribute(function.data(), form.n_components);
        std::fill_n(dst, size(), 0.);
        LeafForm<dim>       on_leaf(tree, form, solution);
        LeafValues<dim>    &cell = on_leaf.cell;
        const std::size_t   n    = cell.points.size();
        std::vector<double> sums(form.n_components * n);
        for (unsigned int leaf = 0; leaf < tree.leaves.size(); ++leaf)
          {
            if (vanishes_on(leaf, function))
              continue;
            on_leaf.reinit(leaf);
            std::fill(sums.begin(), sums.end(), 0.);
            const double *local    = nullptr;
            unsigned int  gathered = form.n_components;
            for (const auto &term : on_leaf.terms)
              {
                if (std::exchange(gathered, term.trial.component) !=
                    term.trial.component)
                  local = cell.gather(function.data(), gathered);
                double *image = cell.multiply(
                  [&](const auto &tables, const unsigned int d) -> auto & {
                    return term.is_constant() ?
                             tables.integrals[term.kind(d)] :
                             tables.to_points[term.kind(d) % 2];
                  },
                  local);
                if (!term.is_constant())
                  {
                    simd::multiply(image, n, image, term.weights.data());
                    image = cell.multiply(
                      [&](const auto &tables, const unsigned int d) -> auto & {
                        return tables.from_points[term.kind(d) / 2];
                      },
                      image);
                  }
                const simd::Term part{term.is_constant() ? term.weights[0] : 1,
                                      image};
                simd::combine(&sums[term.test.component * n],
                              n,
                              &part,
                              1,
                              simd::Store::add);
              }
            for (unsigned int c = 0; c < form.n_components; ++c)
              cell.scatter(&sums[c * n], c, dst);
          }
        tree.condense(dst, form.n_components);
        simd::update(dst, size(), update);
      }

      SparseRows
      rows(const std::vector<unsigned int> &indices) const override
      {
        LeafForm<dim> on_leaf(tree, form, solution);
        return assemble_on_tree(on_leaf).select_rows(indices);
      }

      void
      compute_diagonal(double *entries) const override
      {
        std::copy(diagonal.begin(), diagonal.end(), entries);
      }

      Character character;

    private:
      bool
      vanishes_on(const unsigned int         leaf,
                  const std::vector<double> &function) const
      {
        for (std::size_t first = 0; first < function.size();
             first += tree.size())
          for (const unsigned int line : tree.lines_of(leaf))
            for (unsigned int i = 0; i < tree.order; ++i)
              if (function[first + line + i] != 0)
                return false;
        return true;
      }

      const SplineTree<dim> &tree;
      const WeakForm<dim>    form;
      const double          *solution;
      std::vector<double>    diagonal;
    };
  } // namespace

  template <int dim>
  SubdomainOperator
  make_tree_operator(const SplineTree<dim> &tree,
                     const WeakForm<dim>   &form,
                     const double          *solution)
  {
    if (form.is_transient)
      {
        const auto block =
          std::make_shared<TransientTreeOperator<dim>>(tree, form, solution);
        return {{{block}}, block->character};
      }
    LeafForm<dim> on_leaf(tree, form, solution);
    const auto    block =
      std::make_shared<MatrixOperator>(assemble_on_tree(on_leaf));
    return {{{block}}, on_leaf.sums.finish(tree.bounds())};
  }

  template decltype(make_tree_operator<2>) make_tree_operator<2>;
  template decltype(make_tree_operator<3>) make_tree_operator<3>;
} // namespace dealii::Wavelets::internal
