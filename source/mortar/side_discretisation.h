#ifndef dealii_wavelets_mortar_side_discretisation_h
#define dealii_wavelets_mortar_side_discretisation_h

#include "mortar/discretisation.h"
#include "mortar/layout.h"
#include "mortar/trace.h"

namespace dealii::Wavelets::internal
{
  /** The Discretisation of subdomains in the plane. */
  class SideDiscretisation final : public Discretisation<2>
  {
  public:
    SideDiscretisation(std::shared_ptr<const Layout> shared_layout,
                       std::vector<Subdomain<2>>     new_subdomains,
                       unsigned int                  component = 0);

    static const SideDiscretisation &
    of(const Discretisation<2> &discretisation)
    {
      return static_cast<const SideDiscretisation &>(discretisation);
    }

    std::unique_ptr<Discretisation<2>>
    variant(std::vector<Subdomain<2>> others,
            unsigned int              other_component) const override;

    bool
    can_be_slave(unsigned int interface, unsigned int which) const override;

    Index<2>
    fewest_slave_cells(unsigned int interface,
                       unsigned int which) const override;

    std::vector<Point<2>>
    points_behind(unsigned int interface, unsigned int which) const override;

    std::vector<std::pair<unsigned int, Point<2>>>
    dofs_within(unsigned int interface, unsigned int which) const override;

    ConstraintOperator
    make_constraints(const SlaveChoice &choice,
                     const IndexSet    &wanted) const override;

    std::vector<unsigned int>
    boundary_dofs(const IdFilter &selected,
                  const IndexSet &wanted) const override;

    std::map<unsigned int, double>
    boundary_values(const IdFilter           &selected,
                    const CheckedFunction<2> &function,
                    const IndexSet           &wanted) const override;

    void
    for_each_boundary_cell(
      types::boundary_id                               id,
      const IndexSet                                  &wanted,
      const std::function<void(const BoundaryCell &)> &visit) const override;

    double
    max_jump(
      const std::function<double(unsigned int)> &coefficient) const override;

    const Openings<2> &
    get_openings() const override
    {
      return layout->openings;
    }

    std::vector<std::vector<Point<2>>>
    shape_of_interface(unsigned int interface) const override;

    /** The trace on a side of anything but an adaptive space. */
    const DualTrace &
    dual_trace(const unsigned int side) const
    {
      return dynamic_cast<const DualTrace &>(*traces[side]);
    }

    std::shared_ptr<const Layout> layout;
    /** One for each side. */
    std::vector<std::unique_ptr<Trace>> traces;

  private:
    /** The side of an interface, with its cells on this level. */
    InterfaceSide
    describe_side(const Layout::Interface &interface, unsigned int which) const;

    /** Call `f(trace, interval, piece)`. */
    template <typename Function>
    void
    for_each_outer_part(const IdFilter &selected,
                        const IndexSet &wanted,
                        const Function &f) const;

    /** For each side. */
    std::vector<unsigned int> piece_numbers;
  };
} // namespace dealii::Wavelets::internal

#endif
