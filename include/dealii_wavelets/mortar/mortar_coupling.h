#ifndef dealii_wavelets_mortar_mortar_coupling_h
#define dealii_wavelets_mortar_mortar_coupling_h

#include <dealii_wavelets/space/adaptive_space.h>
#include <dealii_wavelets/space/errors.h>

#include <deal.II/base/function.h>
#include <deal.II/base/index_set.h>
#include <deal.II/base/mpi.h>
#include <deal.II/fe/component_mask.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace dealii
{
  template <typename Number>
  class AffineConstraints;
  class DynamicSparsityPattern;
} // namespace dealii

namespace dealii::Wavelets
{
  /** How an interface's master is chosen. The other side is the slave. */
  enum class MasterSide
  {
    /**
     * The slave is the side with less than half the coefficient, else an
     * adaptive space, else the wavelet side against a mesh, else the finer
     * side. A mesh is the slave if it is over twice as fine as a wavelet side
     * of which it covers only a part. A side with too few unknowns on the
     * interface is passed over.
     */
    automatic,
    /** The master comes first in the order: meshes, then wavelet subdomains. */
    first_listed
  };

  /**
   * Where the boundaries of two subdomains, or two parts of one, meet or nearly
   * meet.
   */
  template <int dim>
  struct Interface
  {
    /** What the coupling does there. */
    enum class Kind
    {
      /** The sides touch, and are joined by the mortar condition. */
      coupled,
      /** Both sides belong to one mesh, and stay outer boundary. */
      slit,
      /**
       * The sides stay outer boundary, since the gap is meant or is an open
       * notch.
       */
      gap
    };

    /** The kind. */
    Kind kind;
    /**
     * The numbers of the subdomains, from zero: first the meshes, then the
     * spaces, as they were added.
     */
    std::array<unsigned int, 2> subdomains;
    /** Their names in messages, such as "mesh 1". */
    std::array<std::string, 2> names;
    /** The length, or in 3D the area. For a slit or a gap it is an estimate. */
    double measure = 0;
    /**
     * The shape: the ends of straight lines, or in 3D the corners of polygons.
     */
    std::vector<std::vector<Point<dim>>> pieces = {};
  };

  namespace internal
  {
    template <int dim>
    class CouplingState;
    template <int dim>
    class CoupledFunction;
  } // namespace internal

  template <int dim>
  class MortarCoupling;
  template <int dim>
  class SolutionFunction;

  /**
   * The value of a function, on the first subdomain that holds the point.
   * Throws if none does. It is collective. The first call builds a search tree
   * of the meshes' cells, and later ones take logarithmic time.
   */
  template <int dim, typename VectorType>
  double
  point_value(const MortarCoupling<dim> &coupling,
              const VectorType          &coefficients,
              const Point<dim>          &point,
              unsigned int               component = 0);

  /**
   * Joins wavelet subdomains and finite element meshes, in 2D or 3D, by the
   * mortar method with dual multipliers.
   *
   * Interfaces are found from the geometry: sides may meet several neighbours
   * or part of one, and need agree only to 1e-7 of the domain's diameter. On
   * each, the jump is made orthogonal to functions that are biorthogonal to the
   * slave's trace, so every slave unknown is an explicit combination of a few
   * others. The values at the ends of an interface stay free. The multipliers
   * are those of Bertoluzza, Falletta and Perrier on a wavelet side and
   * Wohlmuth's on a mesh, and all integrals are exact. In 3D, the multipliers
   * between boxes are tensor products of the former; otherwise they are
   * polynomials on each cell's face.
   *
   * An interface may be curved. The two sides must then approximate the same
   * curve or surface: each is a patch that lies on it, or a mesh whose vertices
   * do. Such sides cross or touch each other, and stay within about a cell's
   * bulge.
   *
   * The unknowns of the meshes come first, so those of the first mesh keep
   * their numbers. To assemble a system yourself:
   *
   * @code
   * Wavelets::MortarCoupling<2> coupling;
   * coupling.add_subdomain(mapping, dof_handler);
   * coupling.add_subdomain(space);
   * coupling.make_constraints(constraints);
   * coupling.interpolate_boundary_values(boundary_values, constraints);
   * constraints.close();
   * @endcode
   *
   * Wavelets::solve() does without assembly. The subdomains must outlive the
   * coupling; make a new one after changing any of them. The first use throws
   * if subdomains overlap, or if two sides face each other across less than a
   * tenth of a cell without touching. get_interfaces() shows what was found.
   *
   * With a communicator or a distributed mesh, all processes add the same
   * subdomains, and the spaces are divided among them. Then all functions are
   * collective but n_dofs(), first_index() and get_dof_indices(), and
   * throw on all processes or on none. Of a vector, of any of deal.II's types,
   * only the locally_owned_dofs() are read.
   */
  template <int dim>
  class MortarCoupling : public internal::Observable
  {
  public:
    /** The options of a coupling. */
    struct AdditionalData
    {
      /** How masters are chosen. */
      MasterSide master_side = MasterSide::automatic;

      /**
       * The stiffness of the material, for MasterSide::automatic. If it is
       * null, MortarSystem takes its equation's coefficient.
       */
      const Function<dim> *coefficient = nullptr;

      /** The processes; by default those of the meshes, or else this one. */
      MPI_Comm communicator = MPI_COMM_SELF;

      /**
       * Sides with these boundary ids may face another across a narrow gap, and
       * then stay outer boundary. Other narrow gaps are refused, since they
       * mostly come from sides that were meant to touch.
       */
      std::set<types::boundary_id> gap_boundary_ids = {};

      /**
       * Pairs of boundary ids whose parts of the outer boundary are translates
       * of each other. They are joined like an interface, so their cells need
       * not match, and the solution is periodic.
       */
      std::vector<std::pair<types::boundary_id, types::boundary_id>>
        periodic_boundary_ids = {};
    };

    /** One of the subdomains. Exactly one member is set. */
    struct SubdomainView
    {
      /** A uniform wavelet subdomain. */
      const Space<dim> *space;
      /** An adaptive one. */
      std::optional<AdaptiveSpace<dim>> adaptive_space;
      /** A mesh. */
      const DoFHandler<dim, dim> *dof_handler;
    };

    /** A coupling without subdomains. */
    explicit MortarCoupling(const AdditionalData &data = AdditionalData());

    /** Add a wavelet subdomain. */
    void
    add_subdomain(const Space<dim> &space);

    /** A temporary would not outlive the coupling. */
    void
    add_subdomain(const Space<dim> &&) = delete;

    /**
     * Add an adaptive wavelet subdomain, which is copied. It is not divided
     * among processes: it belongs to the one that owns its first_index().
     */
    void
    add_subdomain(const AdaptiveSpace<dim> &space);

    /**
     * Add a mesh with FE_Q or FE_SimplexP elements, or an FESystem of them. All
     * subdomains have the same number of components.
     */
    void
    add_subdomain(const Mapping<dim, dim>    &mapping,
                  const DoFHandler<dim, dim> &dof_handler);

    /** The same with straight cells. */
    void
    add_subdomain(const DoFHandler<dim, dim> &dof_handler);

    /**
     * The meshes and then the spaces, as they were added. Those that adapt()
     * has made live as long as any copy of the coupling.
     */
    std::vector<SubdomainView>
    get_subdomains() const;

    /** The number of unknowns, constrained ones included. */
    types::global_dof_index
    n_dofs() const;

    /** Those of this process: a mesh's own, and a range of some spaces. */
    const IndexSet &
    locally_owned_dofs() const;

    /**
     * Those on its cells and ghost cells, and all that they are tied to across
     * interfaces. Initialise AffineConstraints with these.
     */
    const IndexSet &
    locally_relevant_dofs() const;

    /**
     * The space, with a triangulation of only the cells that this process
     * assembles. It takes the space's place in get_dof_indices().
     */
    const Space<dim> &
    local_part(const Space<dim> &space) const;

    /** Where the unknowns of a subdomain start. */
    types::global_dof_index
    first_index(const Space<dim> &space) const;

    /** Where the unknowns of an adaptive space start. */
    types::global_dof_index
    first_index(const AdaptiveSpace<dim> &space) const;

    /** Where the unknowns of a mesh start. */
    types::global_dof_index
    first_index(const DoFHandler<dim, dim> &dof_handler) const;

    /** The unknowns on a cell of a space or a DoFHandler. */
    template <typename SubdomainType, typename CellIterator>
    void
    get_dof_indices(const SubdomainType                  &subdomain,
                    const CellIterator                   &cell,
                    std::vector<types::global_dof_index> &indices) const
    {
      if constexpr (std::is_same_v<SubdomainType, Space<dim>> ||
                    std::is_same_v<SubdomainType, AdaptiveSpace<dim>>)
        subdomain.get_dof_indices(cell, indices);
      else
        {
          indices.resize(subdomain.get_fe().n_dofs_per_cell());
          cell->get_dof_indices(indices);
        }
      const auto first = first_index(subdomain);
      for (auto &index : indices)
        index += first;
    }

    /**
     * Copy a mesh's locally owned entries to a vector that is initialised for
     * them.
     */
    template <typename VectorType, typename PartType>
    void
    extract(const DoFHandler<dim, dim> &dof_handler,
            const VectorType           &vector,
            PartType                   &part) const
    {
      require_size(vector.size());
      const auto first = first_index(dof_handler);
      for (const auto i : part.locally_owned_elements())
        part[i] = static_cast<double>(vector[first + i]);
      part.compress(VectorOperation::insert);
    }

    /** The whole part of a vector that belongs to a space or a DoFHandler. */
    template <typename SubdomainType, typename VectorType>
    Vector<double>
    extract(const SubdomainType &subdomain, const VectorType &vector) const
    {
      require_size(vector.size());
      Vector<double> part(subdomain.n_dofs());
      const auto     first = first_index(subdomain);
      for (types::global_dof_index i = 0; i < part.size(); ++i)
        part[i] = vector[first + i];
      return part;
    }

    /**
     * Add the mortar conditions, and those of hanging nodes unless they are
     * there. Throws if an unknown within an interface is already constrained,
     * as it is after VectorTools::interpolate_boundary_values() with an id that
     * the interface shares.
     */
    void
    make_constraints(AffineConstraints<double> &constraints) const;

    /** Add Dirichlet conditions on all of the boundary that is no interface. */
    void
    interpolate_boundary_values(const Function<dim>       &values,
                                AffineConstraints<double> &constraints) const;

    /** The same for one boundary id, and some of the components. */
    void
    interpolate_boundary_values(
      types::boundary_id         boundary_id,
      const Function<dim>       &values,
      AffineConstraints<double> &constraints,
      const ComponentMask       &mask = ComponentMask()) const;

    /**
     * Add to `load` the integrals of a flux or traction against the basis, on
     * the outer boundary with this id. A face may be only partly outside.
     */
    template <typename VectorType>
    void
    add_boundary_load(const types::boundary_id boundary_id,
                      const Function<dim>     &flux,
                      VectorType              &load) const
    {
      require_size(load.size());
      for (const auto &[index, value] : boundary_load(boundary_id, flux))
        load[index] += value;
      load.compress(VectorOperation::add);
    }

    /**
     * Resize a pattern to n_dofs(), and add the entries of all subdomains. On
     * several processes it is cleared first, and the owned rows are complete.
     */
    void
    make_sparsity_pattern(DynamicSparsityPattern          &pattern,
                          const AffineConstraints<double> &constraints) const;

    /**
     * The mortar conditions as an operator: compute the slave entries from the
     * others. Between matching wavelet sides this is a wavelet transform. It
     * works on one process only.
     */
    void
    distribute(Vector<double> &vector) const;

    /** The transpose of distribute(). The slave entries become zero. */
    void
    condense(Vector<double> &vector) const;

    /** The largest jump of a function across an interface. */
    template <typename VectorType>
    double
    max_jump(const VectorType &vector) const
    {
      return jump_from_owned(owned_part(vector));
    }

    /** Whether a point lies in one of the subdomains. */
    bool
    contains(const Point<dim> &point) const;

    /**
     * What was found between the subdomains, with one entry for each pair and
     * kind.
     */
    std::vector<Interface<dim>>
    get_interfaces() const;

  private:
    void
    require_size(std::size_t size) const;

    template <typename VectorType>
    Vector<double>
    owned_part(const VectorType &vector) const
    {
      require_size(vector.size());
      const IndexSet &owned = locally_owned_dofs();
      Vector<double>  part(owned.n_elements());
      auto            entry = part.begin();
      for (auto run = owned.begin_intervals(); run != owned.end_intervals();
           ++run)
        for (auto i = *run->begin(), last = run->last(); i <= last; ++i)
          *entry++ = vector[i];
      return part;
    }

    std::map<types::global_dof_index, double>
    boundary_load(types::boundary_id   boundary_id,
                  const Function<dim> &flux) const;

    double
    jump_from_owned(Vector<double> owned) const;

    Errors
    errors_from_owned(Vector<double>       owned,
                      const Function<dim> &exact_solution) const;

    /** It asks `coefficient` only for a few locally owned unknowns. */
    double
    value_at(const std::function<double(types::global_dof_index)> &coefficient,
             const Point<dim>                                     &point,
             unsigned int component) const;

    /** Replaced, not changed, by add_subdomain(), so that it can be shared. */
    std::shared_ptr<const internal::CouplingState<dim>> state;

    friend class internal::CouplingState<dim>;
    friend class internal::CoupledFunction<dim>;
    friend class SolutionFunction<dim>;

    template <int d, typename VectorType>
    friend Errors
    compute_errors(const MortarCoupling<d> &,
                   const VectorType &,
                   const Function<d> &);

    template <int d, typename VectorType>
    friend double
    point_value(const MortarCoupling<d> &,
                const VectorType &,
                const Point<d> &,
                unsigned int);
  };

  template <int dim, typename VectorType>
  double
  point_value(const MortarCoupling<dim> &coupling,
              const VectorType          &coefficients,
              const Point<dim>          &point,
              const unsigned int         component)
  {
    coupling.require_size(coefficients.size());
    return coupling.value_at([&](const types::global_dof_index i)
                               -> double { return coefficients[i]; },
                             point,
                             component);
  }

  /** The error of a function on all subdomains together. It is collective. */
  template <int dim, typename VectorType>
  Errors
  compute_errors(const MortarCoupling<dim> &coupling,
                 const VectorType          &coefficients,
                 const Function<dim>       &exact_solution)
  {
    return coupling.errors_from_owned(coupling.owned_part(coefficients),
                                      exact_solution);
  }
} // namespace dealii::Wavelets

#endif
