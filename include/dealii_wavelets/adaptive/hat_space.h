#ifndef dealii_wavelets_adaptive_hat_space_h
#define dealii_wavelets_adaptive_hat_space_h

#include <dealii_wavelets/base/compatibility.h>
#include <dealii_wavelets/base/complete_function.h>
#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>
#include <deal.II/lac/vector.h>

#include <array>
#include <memory>

namespace dealii::Wavelets
{
  namespace internal
  {
    class HatTree;
    class HatNumbering;
  } // namespace internal

  /** When the size of a wavelet makes it gain children, or be dropped. */
  struct Thresholds
  {
    /**
     * A larger wavelet gains children. Zero stands for \f$2^{-J}/48\f$ with the
     * finest level \f$J\f$, or with 13 if that is higher.
     */
    double upper = 0;
    /** A smaller wavelet is dropped. Zero stands for `upper / 100`. */
    double lower = 0;
    /**
     * Each further level divides the thresholds by this, and by its square for
     * diagonal wavelets. 1 gives the least energy error for the number of
     * unknowns. 2 is the rule of Seo et al., which evens out the gradient's.
     */
    double decay = 1;
  };

  /**
   * The span of some hat interpolation wavelets on a rectangle. With the hat
   * \f$\phi\f$ and \f$\psi = \phi(2\cdot{} - 1)\f$, the functions are the
   * products \f$\phi\phi\f$ on the coarsest level, and \f$\psi\phi\f$,
   * \f$\phi\psi\f$ and \f$\psi\psi\f$ on that and the following ones.
   *
   * Each component has its own active wavelets. They span the continuous
   * bilinear functions on a quadtree whose levels differ by at most one around
   * a vertex. Time and memory are in proportion to their number.
   *
   * They are numbered by level, then by kind, then row by row, and last by
   * component. A space never changes, and its copies share their data.
   *
   * With a communicator, p4est distributes the tree and rebalances it at each
   * adaptation. A process then numbers only its local functions: those of its
   * own cells and of their ancestors. Vectors have an entry for each of them,
   * and processes that share a function must have the same. Whatever makes a
   * space, solves or measures must be called on all processes, and throws on
   * all of them.
   *
   * @code
   * const Wavelets::HatSpace start(box, 12);
   * Wavelets::interpolate(start, function, coefficients);
   * const Wavelets::HatSpace next = start.adapt(coefficients, {1e-4});
   * @endcode
   */
  class HatSpace
  {
  public:
    /** The options of a space. */
    struct AdditionalData
    {
      /** From 1 to 8. */
      unsigned int n_components = 1;
      /** That of the scaling functions, unless the finest level is lower. */
      unsigned int coarsest_level = 4;
      /** The grid of level j has `repetitions[d]` times 2^j cells. */
      std::array<unsigned int, 2> repetitions = {{1, 1}};
      /** Those of the left, right, lower and upper side. */
      std::array<types::boundary_id, 4> boundary_ids = {{0, 0, 0, 0}};
      /** With the default, neither p4est nor MPI is used. */
      MPI_Comm communicator = MPI_COMM_SELF;
    };

    /** The kinds of functions, in the order of their numbers. */
    enum class Kind
    {
      /** \f$\phi\phi\f$ */
      scaling,
      /** \f$\psi\phi\f$ */
      horizontal,
      /** \f$\phi\psi\f$ */
      vertical,
      /** \f$\psi\psi\f$ */
      diagonal
    };

    /** One function of the basis. */
    struct Wavelet
    {
      /** The wavelets of level j add to the grid of level j. */
      unsigned int level;
      /** The kind. */
      Kind kind;
      /** Where it has the value one. */
      Point<2> node;
      /** The component in which it is not zero. */
      unsigned int component;
      /** Of the processes that share it, this holds on exactly one. */
      bool is_locally_owned;
    };

    /** The scaling functions, and the wavelets of the coarsest level. */
    HatSpace(const BoundingBox<2> &box,
             unsigned int          finest_level,
             const AdditionalData &data);

    /** The same with the default options. */
    HatSpace(const BoundingBox<2> &box, unsigned int finest_level);

    /** The space of all wavelets. Throws if it cannot fit in memory. */
    HatSpace
    complete() const;

    /**
     * The space after a step of adaptation, by the absolute values of `sizes`,
     * which has an entry for each function. The children of a wavelet are those
     * of the next level in the four cells around its node. Small wavelets are
     * dropped cell by cell and one level in a step, unless the tree needs them
     * for larger ones. `coefficients`, if given, become those of their
     * function's interpolant in the new space.
     */
    HatSpace
    adapt(const Vector<double> &sizes,
          const Thresholds     &thresholds,
          Vector<double>       *coefficients = nullptr) const;

    /** The number of active functions. */
    types::global_dof_index
    n_dofs() const;

    /** The number of local functions, which is the size of vectors. */
    unsigned int
    n_local_dofs() const;

    /** Whether a point is in or on a cell that this process owns. */
    bool
    is_local(const Point<2> &point) const;

    /** The local function with a number. */
    Wavelet
    get_wavelet(unsigned int index) const;

    /**
     * The union of the components' quadtrees, from the coarsest level on. It
     * lives as long as a copy of this space. With a communicator it is a
     * parallel::distributed::Triangulation.
     */
    const Triangulation<2, 2> &
    get_triangulation() const;

  private:
    explicit HatSpace(std::unique_ptr<const internal::HatTree> tree);

    std::shared_ptr<const internal::HatNumbering> numbering;

    friend class internal::HatNumbering;
  };

  /** The coefficients that reproduce a function at the active nodes. */
  void
  interpolate(const HatSpace    &space,
              const Function<2> &function,
              Vector<double>    &coefficients);

  /**
   * The transform \f$T\f$ from the coefficients of a HatSpace to the values at
   * its active nodes, level by level in linear time. Values are numbered row by
   * row, and then by component. A result is resized, and may be the argument.
   */
  class HatTransform
  {
  public:
    /** Number the nodes. */
    explicit HatTransform(const HatSpace &space);

    /** Apply \f$T^{-1}\f$. */
    void
    forward(Vector<double> &coefficients, const Vector<double> &values) const;

    /** Apply \f$T\f$. */
    void
    inverse(Vector<double> &values, const Vector<double> &coefficients) const;

    /** Apply \f$T^T\f$, which takes a nodal load vector to the wavelets'. */
    void
    inverse_transpose(Vector<double> &dst, const Vector<double> &src) const;

  private:
    HatSpace space;
    /** For each value, its place among those at all vertices of the tree. */
    std::vector<unsigned int> places;
  };

  /**
   * A member of a HatSpace, for VectorTools::interpolate() and the like. A
   * value takes time in proportion to the levels. Throws unless the point is
   * local.
   */
  class HatFunction : public internal::CompleteFunction<2>
  {
  public:
    /** It keeps what it needs of both arguments. */
    HatFunction(const HatSpace &space, const Vector<double> &coefficients);

    /** The value of a component. */
    double
    value(const Point<2> &point, unsigned int component = 0) const override;

    /** Its gradient; on an edge, that of the cell above or to the right. */
    Tensor<1, 2>
    gradient(const Point<2> &point, unsigned int component = 0) const override;

    /** Its second derivatives within that cell. */
    SymmetricTensor<2, 2>
    hessian(const Point<2> &point, unsigned int component = 0) const override;

  private:
    HatSpace       space;
    Vector<double> vertex_values;
  };
} // namespace dealii::Wavelets

#endif
