#ifndef dealii_wavelets_subdomains_part_h
#define dealii_wavelets_subdomains_part_h

#include <deal.II/base/index_set.h>

#include "forms/weak_form.h"
#include "operators/local_operator.h"
#include "space/samples.h"

namespace dealii::Wavelets::internal
{
  /**
   * A cell for output: a cube with a grid of points, or a simplex. One with two
   * subdivisions is a quadratic one.
   */
  template <int dim>
  struct SampledCell
  {
    bool         is_simplex;
    unsigned int n_subdivisions;
    /** The points. In a cube, x runs fastest. */
    std::vector<Point<dim>> points      = {};
    Samples<dim>            samples     = {};
    types::material_id      material_id = 0;
    /**
     * The mesh's cell, as its level and index. A wavelet subdomain has none.
     */
    std::optional<std::pair<int, int>> cell = std::nullopt;
  };

  /** How a mesh finds the cell of a point. */
  template <int dim>
  struct Search
  {
    /** A point nearby that the cell must hold. It tells the sides of a slit
     * apart. */
    std::optional<Point<dim>> beside = std::nullopt;
    /** Whether a point just beyond a cell counts too. */
    bool extrapolates = false;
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
      /** The gradient, which is zero unless it was asked for. */
      Tensor<1, dim>     gradient;
      types::material_id material_id;
    };

    virtual ~Part() = default;

    /**
     * Report what the parts of a subdomain must agree on before they make their
     * operators: two numbers for each datum. Each part then gets the largest
     * that any has found.
     */
    virtual void
    survey(const WeakForm<dim> & /*form*/,
           const double * /*solution*/,
           const ArrayView<double> & /*findings*/) const
    {}

    /**
     * Make the form's operator. `solution` is where a Jacobian is taken, and
     * otherwise null.
     */
    virtual SubdomainOperator
    make_operator(const WeakForm<dim>           &form,
                  const double                  *solution,
                  const ArrayView<const double> &findings) const = 0;

    /**
     * Visit the cells on which the `own_rows` live, with the operator's
     * quadrature.
     */
    virtual void
    for_each_cell(const CellWork<dim> &work) const = 0;

    /** Add the integrals of a function against the basis. */
    virtual void
    add_load(const Datum<dim> &source, double *load) const = 0;

    /** Fill in the values of hanging nodes. */
    virtual void
    distribute(double * /*coefficients*/) const
    {}

    /** Apply the transpose of distribute() to a load. */
    virtual void
    condense(double * /*load*/) const
    {}

    /**
     * Set at least the owned coefficients so that they interpolate a function.
     */
    virtual void
    interpolate(const CheckedFunction<dim> &function,
                double                     *coefficients) const = 0;

    /** The error of a function on this process's own cells. */
    virtual Errors
    compute_errors(const double               *coefficients,
                   const CheckedFunction<dim> &exact_solution) const = 0;

    /**
     * The functions that live at a point, unless that is outside this process's
     * own cells.
     */
    virtual std::vector<Shape>
    shapes_at(const Point<dim>  &point,
              bool               with_gradients,
              const Search<dim> &search = {}) const = 0;

    /**
     * Visit a function on the own cells, in at most 2^max_level intervals along
     * a wavelet subdomain.
     */
    virtual void
    sample(
      const double                                        *coefficients,
      unsigned int                                         max_level,
      bool                                                 with_gradients,
      const std::function<void(const SampledCell<dim> &)> &visit) const = 0;

    /**
     * For each stored unknown, a number that is n_components times its node
     * plus its component. A node is a scalar basis function. By default the
     * components follow each other.
     */
    virtual std::vector<unsigned int>
    number_by_nodes(const unsigned int n_components) const
    {
      std::vector<unsigned int> numbers(stored.n_elements());
      const unsigned int        n_nodes = numbers.size() / n_components;
      for (unsigned int i = 0; i < numbers.size(); ++i)
        numbers[i] = n_components * (i % n_nodes) + i / n_nodes;
      return numbers;
    }

    /**
     * The weights by which linear elements interpolate the unknowns that only a
     * higher degree has. A wavelet subdomain has levels instead.
     */
    virtual std::vector<SparseRows::Triplet>
    linear_interpolation() const
    {
      return {};
    }

    /**
     * In the subdomain's own numbering: the unknowns on this process's cells,
     * and those that it owns.
     */
    IndexSet stored;
    IndexSet owned;
    /** The material ids of this process's own cells. */
    std::set<types::material_id> material_ids;
    /** The rows that count on this process, in each block of the operator. */
    std::pair<unsigned int, unsigned int> own_rows;
  };

  /** For each subdomain this process's part, or null. */
  template <int dim>
  using Parts = std::vector<std::shared_ptr<const Part<dim>>>;

  /**
   * Call `f(subdomain, part, offset)`. In a process's vectors the parts follow
   * each other, and each starts at its offset.
   */
  template <int dim, typename Visitor>
  void
  for_each_part(const Parts<dim> &parts, const Visitor &f)
  {
    std::size_t offset = 0;
    for (unsigned int s = 0; s < parts.size(); ++s)
      if (parts[s])
        f(s,
          *parts[s],
          std::exchange(offset, offset + parts[s]->stored.n_elements()));
  }
} // namespace dealii::Wavelets::internal

#endif
