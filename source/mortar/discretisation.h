#ifndef dealii_wavelets_mortar_discretisation_h
#define dealii_wavelets_mortar_discretisation_h

#include <set>

#include "forms/weak_form.h"
#include "lac/tensor_product.h"
#include "mortar/constraint_operator.h"
#include "mortar/surroundings.h"
#include "subdomains/subdomain.h"

namespace dealii::Wavelets::internal
{
  /** For each interface, which of its two sides is the slave. */
  using SlaveChoice = std::vector<unsigned int>;

  /**
   * One component of the subdomains, at particular levels, as seen from their
   * boundaries. Every process knows all boundaries, so nothing here
   * communicates; `wanted` says which unknowns the caller needs.
   */
  template <int dim>
  class Discretisation
  {
  public:
    /** Whether a boundary id is meant. */
    using IdFilter = std::function<bool(types::boundary_id)>;

    /** A connected part of a subdomain. */
    struct Piece
    {
      unsigned int subdomain;
      Point<dim>   position;
      /** Those of its outer boundary. */
      std::set<types::boundary_id> boundary_ids;
    };

    struct InterfaceSide
    {
      unsigned int piece;
      unsigned int subdomain;
      double       cell_size;
      /** The distance of neighbouring unknowns. */
      double spacing;
      /** Whether the interface covers a whole side of the subdomain. */
      bool is_whole;
      /** The material behind the interface, or one of them. */
      types::material_id material_id;
      /** A number for the side or face, if interfaces cover all of it. */
      std::optional<unsigned int> covered_side;
    };

    /** A quadrature rule on a cell's outer boundary. */
    struct BoundaryCell
    {
      unsigned int piece;
      /** They may repeat. */
      std::vector<unsigned int> dofs;
      std::vector<Point<dim>>   points;
      std::vector<double>       weights;
      /** For each point, those of `dofs`. */
      std::vector<double> values;
      /** The outer unit normals at the points. */
      std::vector<Tensor<1, dim>> normals = {};
    };

    Discretisation(std::vector<Subdomain<dim>> subdomains,
                   unsigned int                component);

    virtual ~Discretisation() = default;

    /** The same shapes with other levels or another component. */
    virtual std::unique_ptr<Discretisation>
    variant(std::vector<Subdomain<dim>> others,
            unsigned int                other_component) const = 0;

    /** Whether a side has enough unknowns within the interface. */
    virtual bool
    can_be_slave(unsigned int interface, unsigned int which) const = 0;

    /**
     * With fewer cells in these directions, a wavelet side would have too few.
     */
    virtual Index<dim>
    fewest_slave_cells(unsigned int interface, unsigned int which) const = 0;

    /** Some points just inside one side. */
    virtual std::vector<Point<dim>>
    points_behind(unsigned int interface, unsigned int which) const = 0;

    /** The unknowns that vanish outside an interface, and points near them. */
    virtual std::vector<std::pair<unsigned int, Point<dim>>>
    dofs_within(unsigned int interface, unsigned int which) const = 0;

    /**
     * The mortar condition: the jump is orthogonal to the slave's multipliers.
     */
    virtual ConstraintOperator
    make_constraints(const SlaveChoice &choice,
                     const IndexSet    &wanted) const = 0;

    /** The unknowns that live on these outer parts. They may repeat. */
    virtual std::vector<unsigned int>
    boundary_dofs(const IdFilter &selected, const IndexSet &wanted) const = 0;

    /** The same unknowns with their values. */
    virtual std::map<unsigned int, double>
    boundary_values(const IdFilter             &selected,
                    const CheckedFunction<dim> &function,
                    const IndexSet             &wanted) const = 0;

    /**
     * Visit at least those cells of an outer part that have wanted unknowns.
     */
    virtual void
    for_each_boundary_cell(
      types::boundary_id                               id,
      const IndexSet                                  &wanted,
      const std::function<void(const BoundaryCell &)> &visit) const = 0;

    /** The largest jump across an interface, sampled several times a cell. */
    virtual double
    max_jump(const std::function<double(unsigned int)> &coefficient) const = 0;

    /** The slits and gaps, which are not coupled. */
    virtual const Openings<dim> &
    get_openings() const = 0;

    /** An interface as straight lines, or in 3D as polygons. */
    virtual std::vector<std::vector<Point<dim>>>
    shape_of_interface(unsigned int interface) const = 0;

    /** What MortarCoupling::get_interfaces() returns. */
    std::vector<Interface<dim>>
    list_interfaces() const;

    /**
     * The refusal of an interface on which the slave has no unknown of its own.
     */
    ExcInvalidInput
    without_slaves(unsigned int       interface,
                   unsigned int       slave,
                   const std::string &place) const;

    /**
     * Call `add(unknown, integral)` with parts of the load of function -
     * pressure n there.
     */
    void
    add_boundary_load(
      types::boundary_id                               id,
      const CheckedFunction<dim>                      &function,
      const IndexSet                                  &wanted,
      const std::function<void(unsigned int, double)> &add,
      const CheckedFunction<dim> &pressure = {nullptr, "Pressure"}) const;

    /**
     * For each piece, rows of the mass matrix there, with a weight. Its columns
     * may be those of another component.
     */
    std::map<unsigned int, std::vector<SparseRows::Triplet>>
    boundary_mass(types::boundary_id          id,
                  const CheckedFunction<dim> &function,
                  const IndexSet             &wanted,
                  const Discretisation       *of_columns = nullptr) const;

    /** Throws unless an outer part has this boundary id. */
    void
    require_boundary_id(types::boundary_id id) const;

    /** Whether a subdomain has any of these unknowns. */
    bool
    has_any(unsigned int subdomain, const IndexSet &dofs) const;

    std::vector<Subdomain<dim>> subdomains;
    unsigned int                component;
    unsigned int                n_dofs = 0;

    BoundingBox<dim>   bounding_box;
    std::vector<Piece> pieces;
    /**
     * The translation between the sides of each periodic interface, with the
     * piece of the first.
     */
    std::vector<std::pair<unsigned int, Tensor<1, dim>>> periods;
    /** The first side belongs to the subdomain that was listed first. */
    std::vector<std::array<InterfaceSide, 2>> interfaces;
  };

  /**
   * By how much a form's stiffness on the second side of each interface exceeds
   * that on the first, in the geometric mean.
   */
  template <int dim>
  std::vector<double>
  coefficient_ratios(const Discretisation<dim> &discretisation,
                     const WeakForm<dim>       &form);

  /** The choice that MasterSide::automatic describes. */
  template <int dim>
  SlaveChoice
  choose_slaves(const Discretisation<dim> &discretisation,
                const std::vector<double> &ratios);
} // namespace dealii::Wavelets::internal

#endif
