#ifndef dealii_wavelets_solvers_preconditioner_type_h
#define dealii_wavelets_solvers_preconditioner_type_h

namespace dealii::Wavelets
{
  /**
   * The multilevel preconditioners. With each, the number of CG iterations is
   * bounded in the level.
   */
  enum class PreconditionerType
  {
    /** A V-cycle on the nested splines. This is the fastest. */
    v_cycle,
    /** The sum of diagonal scalings on all levels, of Bramble, Pasciak and Xu.
     */
    bpx,
    /** Diagonal scaling in the wavelet basis. */
    wavelet_scaling
  };

  /** The preconditioners on finite element meshes. */
  enum class MeshPreconditioner
  {
    /** Trilinos's AMG, or a factorisation if the meshes are small. */
    amg,
    /**
     * BPX on the levels of refinement, with the coarse cells factorised. It
     * does not suit a mesh that is the slave of an interface.
     */
    bpx
  };
} // namespace dealii::Wavelets

#endif
