#ifndef dealii_wavelets_surfaces_surface_field_h
#define dealii_wavelets_surfaces_surface_field_h

#include <dealii_wavelets/bem/surface_solution.h>

#include <mutex>

#include "clusters/cluster_field.h"
#include "potentials/given_field.h"
#include "surfaces/surface_functions.h"
#include "surfaces/surface_kernel.h"

namespace dealii::Wavelets::internal
{
  /** What a SurfaceSolution holds. */
  class SurfaceField
  {
  public:
    /** The total field starts as the scattered one. */
    SurfaceField(SurfaceSpace   space,
                 Vector<double> trace,
                 Vector<double> flux,
                 double         wave_number);

    static SurfaceSolution
    make_solution(std::shared_ptr<const SurfaceField> field)
    {
      return SurfaceSolution(std::move(field));
    }

    /**
     * A column with the scattered field's value, or three with its gradient,
     * and a row for each part.
     */
    DenseMatrix
    scattered(const Point<3> &point, bool is_gradient) const;

    std::vector<std::complex<double>>
    far_field(const std::vector<Tensor<1, 3>> &directions) const;

    const SurfaceSpace   space;
    const SurfaceMesh   &mesh = SurfaceMesh::of(space);
    const Vector<double> trace;
    const Vector<double> flux;
    const SurfaceKernels kernels;
    const unsigned int   n_parts = flux.size() / mesh.cells.size();

    Vector<double>               total_trace = trace;
    Vector<double>               total_flux  = flux;
    std::optional<GivenField<3>> incident;
    double                       coefficient = 1;

  private:
    /** The values at a cell's corners, less what has no field. */
    Barycentric
    corner_values(const Triangle &cell, unsigned int part) const;

    /** Add Laplace's share of Green's formula on cell i. */
    void
    add_exactly(unsigned int i, const Point<3> &point, DenseMatrix &sums) const;

    /** The trees are built on first use. */
    void
    prepare() const;

    mutable std::once_flag is_prepared;
    /** Without waves, a constant on each solid, which has no field outside. */
    mutable std::vector<double>           constants;
    mutable std::optional<ClusterTree<3>> tree;
    /** That of the charges, and unless they vanish, that of the dipoles. */
    mutable std::vector<ClusterField<3>> fields;
  };
} // namespace dealii::Wavelets::internal

#endif
