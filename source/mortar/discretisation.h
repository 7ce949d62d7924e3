#ifndef dealii_wavelets_mortar_discretisation_h
#define dealii_wavelets_mortar_discretisation_h

#include <map>

#include "base/checked_function.h"
#include "mortar/layout.h"
#include "mortar/trace.h"

namespace dealii::Wavelets::internal
{
  /**
   * One component of the subdomains of a layout, at particular levels, as seen
   * from their sides.
   */
  struct Discretisation
  {
    /** Whether a boundary id is meant. */
    using IdFilter = std::function<bool(types::boundary_id)>;

    Discretisation(const Layout                    &layout,
                   const std::vector<Subdomain<2>> &subdomains,
                   unsigned int                     component = 0);

    /** The unknowns that live on these outer parts, and their values. */
    std::map<unsigned int, double>
    boundary_values(const IdFilter           &selected,
                    const CheckedFunction<2> &function) const;

    /** Add the integrals of a function against the basis on an outer part. */
    void
    add_boundary_load(types::boundary_id        id,
                      const CheckedFunction<2> &function,
                      double                   *load) const;

    /** The mass matrix there of one side, with a weight. */
    std::vector<SparseRows::Triplet>
    boundary_mass(unsigned int              side,
                  types::boundary_id        id,
                  const CheckedFunction<2> &function) const;

    /** The largest jump across an interface, sampled several times a cell. */
    double
    max_jump(const double *coefficients) const;

    /** The mean length of the cells of one side of an interface. */
    double
    cell_size(const Layout::Interface &interface, unsigned int which) const;

    const Layout             &layout;
    std::vector<Subdomain<2>> subdomains;
    unsigned int              component;
    unsigned int              n_dofs = 0;
    /** One for each side. */
    std::vector<std::unique_ptr<Trace>> traces;
  };

  /** Throws unless an outer part has this boundary id. */
  void
  require_boundary_id(const Layout &layout, types::boundary_id id);
} // namespace dealii::Wavelets::internal

#endif
