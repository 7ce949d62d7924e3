#ifndef dealii_wavelets_subdomains_part_h
#define dealii_wavelets_subdomains_part_h

#include <deal.II/base/index_set.h>

#include "forms/weak_form.h"
#include "operators/local_operator.h"
#include "space/samples.h"

namespace dealii::Wavelets::internal
{
  /** A cell for output: a cube with a grid of points, or a simplex. One with
   * two subdivisions is a quadratic one. */
  template <int dim>
  struct SampledCell
  {
    bool         is_simplex;
    unsigned int n_subdivisions;
    /** In a cube, x runs fastest. */
    std::vector<Point<dim>> points  = {};
    Samples<dim>            samples = {};
  };

  /**
   * What one process has of a subdomain, on one level. Systems, error norms,
   * probes and output see subdomains only through this interface, which wavelet
   * spaces and meshes implement. Nothing here communicates.
   *
   * Coefficients and loads are arrays with an entry for each of the `stored`
   * unknowns.
   */
  template <int dim>
  class Part
  {
  public:
    /** A basis function at a point. */
    struct Shape
    {
      unsigned int dof;
      unsigned int component;
      double       value;
    };

    virtual ~Part() = default;

    /** Numbers on which the parts of a subdomain must agree before they make
     * their operators: two for each datum. Of each, the largest counts. */
    virtual void
    survey(const WeakForm<dim> & /*form*/,
           const ArrayView<double> & /*findings*/) const
    {}

    virtual std::shared_ptr<const LocalOperator>
    make_operator(const WeakForm<dim>           &form,
                  const ArrayView<const double> &findings) const = 0;

    /** Add the integrals of a function against the basis, with hanging nodes
     * eliminated. */
    virtual void
    add_load(const CheckedFunction<dim> &function, double *load) const = 0;

    /** On this process's own cells. */
    virtual Errors
    compute_errors(const double               *coefficients,
                   const CheckedFunction<dim> &exact_solution) const = 0;

    /** The functions that live at a point, unless that is outside this
     * process's own cells. */
    virtual std::vector<Shape>
    shapes_at(const Point<dim> &point) const = 0;

    /** Visit a function on the own cells, in at most 2^max_level intervals
     * along a wavelet subdomain. */
    virtual void
    sample(
      const double                                        *coefficients,
      unsigned int                                         max_level,
      const std::function<void(const SampledCell<dim> &)> &visit) const = 0;

    /** In the subdomain's own numbering: the unknowns on this process's cells,
     * and those that it owns. */
    IndexSet stored;
    IndexSet owned;
    /** The rows of the operator and entries of the load that count on this
     * process. */
    std::pair<unsigned int, unsigned int> own_rows;
  };

  /** For each subdomain this process's part, or null. */
  template <int dim>
  using Parts = std::vector<std::shared_ptr<const Part<dim>>>;
} // namespace dealii::Wavelets::internal

#endif
