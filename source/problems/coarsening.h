#ifndef dealii_wavelets_problems_coarsening_h
#define dealii_wavelets_problems_coarsening_h

#include "mortar/mortar_constraints.h"

namespace dealii::Wavelets::internal
{
  /**
   * Lowers the levels of coupled wavelet subdomains step by step. The smallest
   * cells go first, in every subdomain and direction, so that cells become
   * square and neighbours alike, which point smoothers need.
   */
  class Coarsening
  {
  public:
    Coarsening(const Discretisation &finest,
               SlaveChoice           choice,
               std::vector<double>   coefficient_ratios);

    /** Go to the next level. Returns false if this one is the coarsest. */
    bool
    step();

    const Discretisation &
    discretisation() const
    {
      return level ? *level->discretisation : finest;
    }

    /** Whether a subdomain is left with flat cells. */
    bool
    is_thin(unsigned int s) const;

    const SlaveChoice &
    slave_choice() const
    {
      return choice;
    }

  private:
    using Levels = std::vector<std::array<unsigned int, 2>>;

    struct Level
    {
      Level(const Discretisation &finest, const Levels &levels);

      std::vector<std::unique_ptr<Space<2>>> spaces;
      std::optional<Discretisation>          discretisation;
    };

    /** Of a subdomain in a direction. */
    double
    cell_size(unsigned int s, unsigned int d) const;

    bool
    can_coarsen(unsigned int s, unsigned int d) const;

    Levels
    next_levels() const;

    const Discretisation  &finest;
    SlaveChoice            choice;
    std::vector<double>    ratios;
    std::unique_ptr<Level> level;

    /** For each subdomain and direction. */
    Levels                             levels;
    Levels                             lowest_levels;
    std::vector<std::array<double, 2>> lengths;
  };
} // namespace dealii::Wavelets::internal

#endif
