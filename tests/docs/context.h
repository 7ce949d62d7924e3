#ifndef dealii_wavelets_tests_docs_context_h
#define dealii_wavelets_tests_docs_context_h

// What the fragments of code in the manual take for granted.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/linear_operator.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

using namespace dealii;

extern int    argc;
extern char **argv;
void
work(double);

extern BoundingBox<2>                       box;
extern Mapping<2>                          &mapping;
extern DoFHandler<2>                        dof_handler;
extern QGauss<2>                            gauss;
extern UpdateFlags                          flags;
extern std::vector<types::global_dof_index> local_dof_indices;
extern AffineConstraints<double>            constraints;
extern SparseMatrix<double>                 matrix;
extern PreconditionIdentity                 preconditioner;
extern SolverControl                        control;
extern Vector<double> solution, rhs, flux, coefficients, wavelet_coefficients,
  initial_velocity;
extern Function<2> &right_hand_side, &boundary_values, &force, &lid, &pressure,
  &function;
extern Point<2>              point;
extern Tensor<1, 2>          wind;
extern Tensor<2, 2>          tensor;
extern Triangulation<2>      triangulation;
extern SparsityPattern       pattern;
extern Function<2>          &heating;
extern Vector<double>        initial_values;
extern DataPostprocessor<2> &stress_postprocessor;

extern Wavelets::SplineBasis basis;
extern Wavelets::Space<2>    space;

extern Wavelets::Domain<2>            disc, domain;
extern Wavelets::Curve                ellipse;
extern Wavelets::SurfaceSpace         surface;
extern Wavelets::MortarCoupling<2>    coupling;
extern Wavelets::DiffusionEquation<2> equation;
extern Wavelets::Form<2>              form;
extern Wavelets::Result<>             result;
extern Wavelets::DataOut<2>           out;

// On a page, or in a folder of headers, a name may mean something else.
namespace about_unfitted
{
  extern Wavelets::UnfittedSpace<2> space;
}

namespace about_adaptive
{
  extern Wavelets::HatSpace space;
  extern Wavelets::Body     body;
} // namespace about_adaptive

namespace about_parallel
{
  extern Wavelets::Space<3>             space;
  extern Wavelets::DiffusionEquation<3> equation;
} // namespace about_parallel

namespace about_stokes
{
  extern Wavelets::VelocitySpace<2> space;
}

#endif
