#ifndef dealii_wavelets_app_entries_h
#define dealii_wavelets_app_entries_h

#include <dealii_wavelets/forms/material.h>
#include <dealii_wavelets/io/program.h>
#include <dealii_wavelets/solvers/solver_options.h>

#include <deal.II/fe/component_mask.h>

#include <map>

// Groups of entries that the sections of several programs have in common.

namespace dealii::Wavelets::internal
{
  /** An expression for each of some boundary ids. */
  using ValuesById = std::map<types::boundary_id, Parameter>;

  /** Neumann's and Robin's conditions in `subsection Problem`. */
  struct FluxEntries
  {
    explicit FluxEntries(Program &program);

    /** The right-hand sides g of both conditions. */
    ValuesById
    get_values() const;

    ValuesById
    get_robin_coefficients() const;

    Parameter neumann_ids;
    Parameter neumann_values;
    Parameter robin_ids;
    Parameter robin_coefficient;
    Parameter robin_values;
  };

  /** The subsections `Material`, `Supports` and `Loads`. */
  struct ElasticEntries
  {
    explicit ElasticEntries(Program &program);

    /**
     * The material's constants, with the variable `material` set to `id` if
     * there is one.
     */
    Material
    get_material(unsigned int                      dimension,
                 std::optional<types::material_id> id = std::nullopt) const;

    /** For each id, the fixed components and the displacement. */
    std::map<types::boundary_id, std::pair<ComponentMask, Parameter>>
    get_supports(unsigned int dimension) const;

    ValuesById
    get_tractions() const;

    ValuesById
    get_pressures() const;

    /** The point loads, each as its point and its force. */
    template <int dim>
    std::vector<std::pair<Point<dim>, Tensor<1, dim>>>
    get_point_loads() const;

    Parameter model;
    Parameter youngs_modulus;
    Parameter poissons_ratio;
    Parameter support_ids;
    Parameter support_components;
    Parameter support_values;
    Parameter traction_ids;
    Parameter tractions;
    Parameter pressure_ids;
    Parameter pressures;
    Parameter point_loads;
  };

  /** The entries of `subsection Time`. */
  struct TimeEntries
  {
    explicit TimeEntries(Program &program);

    /**
     * The number of steps, which doubles with each cycle. It is zero for a
     * stationary problem.
     */
    unsigned int
    n_steps(unsigned int cycle) const;

    /** The length of a step, or zero for a stationary problem. */
    double
    time_step(unsigned int cycle) const;

    TimeScheme
    get_scheme() const;

    Parameter final_time;
    Parameter steps;
    Parameter scheme;
  };
} // namespace dealii::Wavelets::internal

#endif
