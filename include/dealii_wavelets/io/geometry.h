#ifndef dealii_wavelets_io_geometry_h
#define dealii_wavelets_io_geometry_h

#include <dealii_wavelets/geometry/domain.h>
#include <dealii_wavelets/io/program.h>

#include <optional>

namespace dealii::Wavelets::Sections
{
  /** The level set or polygon of `subsection Domain` */
  class Geometry
  {
  public:
    /** Declare the entries. */
    explicit Geometry(Program &program);

    /** The domain, if one is given. */
    template <int dim>
    std::optional<Domain<dim>>
    get_domain() const;

  private:
    Parameter level_set;
    Parameter polygon;
    Parameter boundary_ids;
  };
} // namespace dealii::Wavelets::Sections

#endif
