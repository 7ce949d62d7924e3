#ifndef dealii_wavelets_space_samples_h
#define dealii_wavelets_space_samples_h

#include <dealii_wavelets/space/errors.h>

#include "base/checked_function.h"

namespace dealii::Wavelets::internal
{
  /**
   * A function at some points. Error norms, probes, output and loads all
   * consume it in this form.
   */
  template <int dim>
  struct Samples
  {
    /** Resize the arrays, and set them to zero. */
    void
    reinit(const unsigned int n_components,
           const std::size_t  n_points,
           const bool         with_gradients)
    {
      values.resize(n_components);
      gradients.resize(with_gradients ? n_components : 0);
      for (auto &component : values)
        component.assign(n_points, 0.);
      for (auto &component : gradients)
        component.assign(n_points, Tensor<1, dim>());
    }

    /**
     * The values and gradients, by component and point. The gradients may be
     * left out.
     */
    std::vector<std::vector<double>>         values;
    std::vector<std::vector<Tensor<1, dim>>> gradients;
  };

  /**
   * What FEValues is to a mesh, for a cell of any subdomain, or a tile of
   * cells. Coefficients and loads are arrays with an entry for each unknown
   * that the process stores of the subdomain.
   */
  template <int dim>
  class CellValues
  {
  public:
    virtual ~CellValues() = default;

    /** Evaluate the function with these coefficients at the cell's points. */
    virtual void
    evaluate(const double *coefficients,
             Samples<dim> &u,
             bool          with_gradients) = 0;

    /**
     * Add the integrals of `values` against the basis, and of any `gradients`
     * against its gradients.
     */
    virtual void
    integrate(const Samples<dim> &samples, double *load) = 0;

    std::vector<Point<dim>> points;
    std::vector<double>     JxW;
    unsigned int            n_components = 1;
    types::material_id      material_id  = 0;
  };

  /**
   * Work on one cell. Each thread calls a copy of its own, which may hold
   * scratch space.
   */
  template <int dim>
  using CellWork = std::function<void(CellValues<dim> &)>;

  /** The work that adds the load of a function. */
  template <int dim>
  CellWork<dim>
  integrate_function(const CheckedFunction<dim> &function, double *load)
  {
    return [function, load, f = Samples<dim>()](CellValues<dim> &cell) mutable {
      f.reinit(cell.n_components, cell.points.size(), false);
      for (unsigned int c = 0; c < cell.n_components; ++c)
        for (std::size_t q = 0; q < cell.points.size(); ++q)
          f.values[c][q] = function(cell.points[q], c);
      cell.integrate(f, load);
    };
  }

  /** Errors whose integrals are still squared. */
  class ErrorSums
  {
  public:
    template <int dim>
    void
    add_point(const double          value,
              const Tensor<1, dim> &gradient,
              const double          exact,
              const Tensor<1, dim> &exact_gradient,
              const double          weight)
    {
      add(sums.absolute,
          value - exact,
          (gradient - exact_gradient).norm_square(),
          weight);
      add(sums.exact, exact, exact_gradient.norm_square(), weight);
    }

    /**
     * Add all points of a cell of some least width. The exact gradients are
     * central differences that stay inside the cell.
     */
    template <int dim>
    void
    add_cell(CellValues<dim>            &cell,
             const double                width,
             const double               *coefficients,
             const CheckedFunction<dim> &exact)
    {
      Samples<dim> u;
      cell.evaluate(coefficients, u, true);
      for (unsigned int c = 0; c < cell.n_components; ++c)
        for (std::size_t q = 0; q < cell.points.size(); ++q)
          {
            const Point<dim> &point = cell.points[q];
            Tensor<1, dim>    gradient;
            for (unsigned int d = 0; d < dim; ++d)
              {
                const Tensor<1, dim> shift =
                  std::max(1e-4 * width, 1e-14 * std::abs(point[d])) *
                  Point<dim>::unit_vector(d);
                gradient[d] =
                  (exact(point + shift, c) - exact(point - shift, c)) /
                  ((point + shift)[d] - (point - shift)[d]);
              }
            add_point(u.values[c][q],
                      u.gradients[c][q],
                      exact(point, c),
                      gradient,
                      cell.JxW[q]);
          }
    }

    Errors
    errors() const
    {
      const auto root = [](const Norms &n) {
        return Norms{std::sqrt(n.l2), std::sqrt(n.h1), n.max};
      };
      return {root(sums.absolute), root(sums.exact)};
    }

  private:
    static void
    add(Norms       &norms,
        const double value,
        const double gradient_square,
        const double weight)
    {
      norms.l2 += weight * value * value;
      norms.h1 += weight * (value * value + gradient_square);
      norms.max = std::max(norms.max, std::abs(value));
    }

    Errors sums;
  };

} // namespace dealii::Wavelets::internal

#endif
