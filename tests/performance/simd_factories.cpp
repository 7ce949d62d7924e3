// What MatrixFree's set-up needs of deal.II's precompiled kernels, at the wider
// vectors of multigrid_peer.h.

#define FE_EVAL_FACTORY_DEGREE_MAX 1
#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
// In deal.II 9.4 the two headers share a guard.
#undef dealii_matrix_free_evaluation_template_factory_templates_h
#include <deal.II/matrix_free/evaluation_template_face_factory.templates.h>

namespace dealii::internal
{
  template struct FEEvaluationFactory<2, VectorizedArray<double>>;
  template struct FEEvaluationFactory<3, VectorizedArray<double>>;
  template struct FEFaceEvaluationFactory<2, VectorizedArray<double>>;
  template struct FEFaceEvaluationFactory<3, VectorizedArray<double>>;
} // namespace dealii::internal
