#ifndef dealii_wavelets_io_archive_h
#define dealii_wavelets_io_archive_h

#include <dealii_wavelets/space/adaptive_space.h>

#include <deal.II/lac/vector.h>

#include <string>

namespace dealii::Wavelets
{
  /**
   * Store a space and a function in it in a compressed, portable file, which is
   * replaced atomically.
   *
   * With a positive threshold, wavelet coefficients of at most that size are
   * left out. A smooth function then takes a small fraction of the room, and
   * changes by a modest multiple of the threshold. To put a space into an
   * archive of your own, use `archive << space`.
   */
  template <int dim>
  void
  save(const std::string    &filename,
       const Space<dim>     &space,
       const Vector<double> &coefficients,
       double                threshold = 0);

  /**
   * Read what save() wrote. If the file is damaged, of another dimension or of
   * a later format, this throws and leaves both arguments as they were.
   */
  template <int dim>
  void
  load(const std::string &filename,
       Space<dim>        &space,
       Vector<double>    &coefficients);

  /** Store an adaptive space and a function in it, to the last bit. */
  template <int dim>
  void
  save(const std::string        &filename,
       const AdaptiveSpace<dim> &space,
       const Vector<double>     &coefficients);

  /** Read that. If this throws, both arguments are as they were. */
  template <int dim>
  void
  load(const std::string  &filename,
       AdaptiveSpace<dim> &space,
       Vector<double>     &coefficients);
} // namespace dealii::Wavelets

#endif
