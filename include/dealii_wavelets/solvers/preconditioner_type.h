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
} // namespace dealii::Wavelets

#endif
