#include <algorithm>

#include "base/memory.h"
#include "problems/constrained_system.h"

namespace dealii::Wavelets::internal
{
  void
  ConstrainedSystem::for_each_block(
    const std::function<void(std::size_t)> &f) const
  {
    if (!blocks.empty())
      parallel_for(blocks.size(),
                   2 * std::size_t(size()) / blocks.size(),
                   [&](const std::size_t begin, const std::size_t end) {
                     for (std::size_t b = begin; b < end; ++b)
                       f(b);
                   });
  }

  template <int dim>
  void
  ConstrainedSystem::set_blocks(const Parts<dim>         &parts,
                                const SubdomainOperators &operators)
  {
    n_subdomains = parts.size();
    blocks.clear();
    for_each_part(
      parts,
      [&](const unsigned int s,
          const Part<dim>   &part,
          const unsigned int first) {
        const auto &table  = operators[s].blocks;
        const auto  offset = [&](const unsigned int c) {
          return first + c * static_cast<unsigned int>(table[0][0]->size());
        };
        for (unsigned int c = 0; c < table.size(); ++c)
          {
            Block &block = blocks.emplace_back(
              Block{s, c, offset(c), table[c][c], {}, part.own_rows});
            for (unsigned int other = 0; other < table.size(); ++other)
              if (other != c && table[c][other])
                block.couplings.emplace_back(offset(other), table[c][other]);
          }
      });
  }

  template void
  ConstrainedSystem::set_blocks(const Parts<2> &, const SubdomainOperators &);
  template void
  ConstrainedSystem::set_blocks(const Parts<3> &, const SubdomainOperators &);

  void
  ConstrainedSystem::multiply(double *dst, const double *src) const
  {
    for_each_block([&](const std::size_t b) {
      const Block &block = blocks[b];
      block.matrix->apply(dst + block.offset, src + block.offset, {});
      block.add_couplings(dst + block.offset, src);
      block.zero_other_rows(dst);
      block.add_boundary_terms(dst, 1, src);
    });
    zero_tail(dst);
  }

  void
  ConstrainedSystem::apply(double *dst, const double *src) const
  {
    multiply(dst, src);
    condense(dst);
  }

  std::vector<double>
  ConstrainedSystem::diagonal() const
  {
    std::vector<double> entries = large_zeros(size());
    for (const Block &block : blocks)
      {
        block.matrix->compute_diagonal(entries.data() + block.offset);
        block.zero_other_rows(entries.data());
      }
    return entries;
  }

  void
  ConstrainedSystem::zero_tail(double *values) const
  {
    std::fill(values + numbering->n_on_cells, values + size(), 0.);
  }

  void
  ConstrainedSystem::zero_fixed(double *values) const
  {
    for (const unsigned int i : fixed)
      values[i] = 0;
  }

  void
  ConstrainedSystem::distribute(double *function) const
  {
    numbering->exchange.update(function);
    constraints.distribute(function);
  }

  void
  ConstrainedSystem::condense(double *residual) const
  {
    constraints.condense(residual);
    numbering->exchange.add_to_originals(residual);
    zero_fixed(residual);
  }

  RepeatedRows
  ConstrainedSystem::rows(const std::vector<unsigned int> &positions) const
  {
    const auto find = [](const std::vector<unsigned int> &list,
                         const unsigned int entry) -> unsigned int {
      return std::lower_bound(list.begin(), list.end(), entry) - list.begin();
    };
    // The rows that do not count here have the first stencil, an empty one.
    SparseRows stencils(size());
    stencils.finish_row();
    std::vector<RepeatedRows::Row>   rows(positions.size(), {0, 0});
    std::vector<SparseRows::Triplet> terms;
    for (const Block &block : blocks)
      {
        const unsigned int first =
          find(positions, block.offset + block.own_rows.first);
        const unsigned int end =
          find(positions, block.offset + block.own_rows.second);
        std::vector<unsigned int> local(positions.begin() + first,
                                        positions.begin() + end);
        for (unsigned int &i : local)
          i -= block.offset;

        std::vector<unsigned int> prototypes = block.matrix->prototypes(local);
        for (const auto &coupling : block.couplings)
          if (coupling.second->prototypes(local) != prototypes)
            prototypes = local;
        std::vector<unsigned int> distinct;
        std::unique_copy(prototypes.begin(),
                         prototypes.end(),
                         std::back_inserter(distinct));
        std::sort(distinct.begin(), distinct.end());
        distinct.erase(std::unique(distinct.begin(), distinct.end()),
                       distinct.end());
        for (unsigned int k = 0; k < local.size(); ++k)
          rows[first + k] = {stencils.m() + find(distinct, prototypes[k]),
                             local[k] - prototypes[k]};
        if (block.couplings.empty())
          stencils.append(block.matrix->rows(distinct), block.offset);
        else
          {
            SparseRows sum(size());
            sum.append(block.matrix->rows(distinct), block.offset);
            for (const auto &[column, other] : block.couplings)
              {
                SparseRows part(size());
                part.append(other->rows(distinct), column);
                sum = sum.plus(1, part);
              }
            stencils.append(sum);
          }

        for (const auto &[row, column, value] : block.boundary_terms)
          if (const unsigned int i = find(positions, row);
              i < positions.size() && positions[i] == row)
            terms.push_back({i, column, value});
      }

    // A row with boundary terms gets a stencil of its own.
    const SparseRows boundary(positions.size(), size(), terms);
    SparseRows       irregular(size());
    for (unsigned int i = 0; i < rows.size(); ++i)
      if (!boundary.row(i).empty())
        {
          irregular.add(stencils.row(rows[i].stencil), 1, rows[i].shift);
          irregular.add(boundary.row(i));
          rows[i] = {stencils.m() + irregular.m(), 0};
          irregular.finish_row();
        }
    stencils.append(irregular);
    return {std::move(stencils), std::move(rows)};
  }
} // namespace dealii::Wavelets::internal
