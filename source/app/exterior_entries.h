#ifndef dealii_wavelets_app_exterior_entries_h
#define dealii_wavelets_app_exterior_entries_h

#include <dealii_wavelets/io/sections.h>

#include "app/expressions.h"
#include "app/program_implementation.h"

namespace dealii::Wavelets::internal
{
  /** The boundary elements of a parameter file, and its ExteriorEquation. */
  class ExteriorEntries
  {
  public:
    explicit ExteriorEntries(Program &program);

    double
    get_wave_number() const;

    /** The directions in which the far field is wanted. */
    template <int dim>
    std::vector<Point<dim>>
    get_directions() const;

    /** For eigenvalues, the equation is wanted without data. */
    template <int dim>
    typename ExteriorCoupling<dim>::AdditionalData
    make_options(unsigned int               cycle,
                 const MortarCoupling<dim> &interior,
                 Expressions<dim>          &expressions,
                 const Field<dim>          &dirichlet_values,
                 bool                       with_data);

    Sections::Boundary boundary;

  private:
    /** Set the bodies, and return for each whether it lies apart from the
     * subdomains. */
    std::vector<bool>
    set_bodies(unsigned int                         cycle,
               const MortarCoupling<2>             &interior,
               ExteriorCoupling<2>::AdditionalData &data);

    std::vector<bool>
    set_bodies(unsigned int                         cycle,
               const MortarCoupling<3>             &interior,
               ExteriorCoupling<3>::AdditionalData &data);

    /** Without `dirichlet_values`, solve() takes those of the form. */
    template <int dim>
    void
    add_obstacles(const std::vector<bool> &are_apart,
                  const Field<dim>        *dirichlet_values,
                  ExteriorEquation<dim>   &equation) const;

    const Program &program;
    ProgramNotes   notes;
    Parameter      surface_files;
    Parameter      open_cavities;
    Parameter      grading;
    Parameter      coefficient;
    Parameter      wave_number;
    Parameter      conditions;
    Parameter      charges;
    Parameter      net_charge;
    Parameter      incident_field;
    Parameter      value_jump;
    Parameter      flux_jump;
    Parameter      directions;

    /** As the files have them. */
    std::optional<SurfaceSpace> surfaces;
  };
} // namespace dealii::Wavelets::internal

#endif
