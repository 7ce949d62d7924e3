#ifndef dealii_wavelets_problems_coarsening_h
#define dealii_wavelets_problems_coarsening_h

#include "mortar/discretisation.h"

namespace dealii::Wavelets::internal
{
  /**
   * The same subdomains, numbered anew, with other grids where those are not
   * null.
   */
  template <int dim>
  std::unique_ptr<Discretisation<dim>>
  with_grids(const Discretisation<dim> &discretisation,
             const std::vector<std::shared_ptr<const WaveletGrid<dim>>> &grids);

  /**
   * Halves the cells of coupled wavelet subdomains step by step. The smallest
   * cells go first, in every subdomain and direction, so that cells become
   * square and neighbours alike, which point smoothers need.
   */
  template <int dim>
  class Coarsening
  {
  public:
    Coarsening(const Discretisation<dim> &finest,
               SlaveChoice                finest_choice,
               std::vector<double>        coefficient_ratios);

    /** Go to the next level. Returns false if this one is the coarsest. */
    bool
    step();

    const Discretisation<dim> &
    discretisation() const
    {
      return level ? *level : finest;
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
    void
    find_fewest_cells();

    /** Whether one side of an interface is not much stiffer than the other. */
    bool
    may_become_slave(unsigned int interface, unsigned int which) const;

    /**
     * A slave that is a small part of a side would stop its subdomain's
     * coarsening early, which in 3D leaves too much to the coarse solver. If
     * its master is a whole side or a mesh, the two change roles.
     */
    void
    swap_blocking_slaves();

    /** Of a subdomain, in each direction. */
    std::array<double, dim>
    cell_sizes(unsigned int s) const;

    bool
    can_coarsen(unsigned int s, unsigned int d) const;

    bool
    is_stuck(unsigned int s) const;

    /** Null if nothing can be coarsened. */
    std::unique_ptr<Discretisation<dim>>
    next_level() const;

    const Discretisation<dim>           &finest;
    SlaveChoice                          choice;
    std::vector<double>                  ratios;
    std::unique_ptr<Discretisation<dim>> level;

    /** For each subdomain and direction. */
    std::vector<Index<dim>>              fewest;
    std::vector<std::array<double, dim>> lengths;
  };
} // namespace dealii::Wavelets::internal

#endif
