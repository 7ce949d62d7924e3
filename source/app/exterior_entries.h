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
    std::vector<Point<2>>
    get_directions() const;

    /** For eigenvalues, the equation is wanted without data. */
    ExteriorCoupling<2>::AdditionalData
    make_options(unsigned int             cycle,
                 const MortarCoupling<2> &interior,
                 Expressions<2>          &expressions,
                 const Field<2>          &dirichlet_values,
                 bool                     with_data);

    Sections::Boundary boundary;

  private:
    void
    add_obstacles(const MortarCoupling<2>             &interior,
                  const Field<2>                      &dirichlet_values,
                  ExteriorCoupling<2>::AdditionalData &data) const;

    ProgramNotes notes;
    Parameter    grading;
    Parameter    coefficient;
    Parameter    wave_number;
    Parameter    conditions;
    Parameter    charges;
    Parameter    net_charge;
    Parameter    incident_field;
    Parameter    value_jump;
    Parameter    flux_jump;
    Parameter    directions;
  };
} // namespace dealii::Wavelets::internal

#endif
