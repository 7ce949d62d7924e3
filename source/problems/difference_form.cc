#include "problems/difference_form.h"

namespace dealii::Wavelets::internal
{
  DifferenceForm::DifferenceForm(
    std::shared_ptr<const ConstrainedSystem> system,
    std::vector<double>                      one,
    std::vector<double>                      reaction)
    : system(std::move(system))
    , rows(this->system->rows(index_range(0, one.size())))
    , one(std::move(one))
    , image_of_one(std::move(reaction))
  {
    for (const ConstrainedSystem::Block &block : this->system->blocks)
      block.add_boundary_terms(image_of_one.data(), 1, this->one.data());
  }

  void
  DifferenceForm::apply(double *dst, const double *src) const
  {
    std::vector<double> v(one.size());
    std::transform(
      src, src + v.size(), one.begin(), v.begin(), std::divides<>());
    parallel_for(
      v.size(), 30, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t i = begin; i < end; ++i)
          {
            double sum = 0;
            rows.for_each_entry(i,
                                [&](const unsigned int j, const double entry) {
                                  sum += entry * one[j] * (v[j] - v[i]);
                                });
            dst[i] = sum + image_of_one[i] * v[i];
          }
      });
    system->condense(dst);
  }
} // namespace dealii::Wavelets::internal
