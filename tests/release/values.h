#ifndef dealii_wavelets_tests_release_values_h
#define dealii_wavelets_tests_release_values_h

// The comparison with values.txt, and the data that all methods share. The data
// are polynomials, so that the values hardly depend on a quadrature rule.

#include <dealii_wavelets/solvers/solver_options.h>
#include <dealii_wavelets/space/errors.h>

#include <deal.II/base/bounding_box.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_control.h>

#include <functional>
#include <map>
#include <sstream>

#include "../tests.h"

// Within this namespace, names that the library adds later cannot collide with
// those of the test.
namespace Release
{
  using Numbers = std::vector<double>;

  /** Each run lists its values here, in the form of values.txt. */
  constexpr const char *measured_file = "measured.txt";

  inline std::map<std::string, Numbers>
  read_values(const std::string &filename)
  {
    std::map<std::string, Numbers> values;
    std::ifstream                  file(filename);
    for (std::string line; std::getline(file, line);)
      if (!line.empty() && line[0] != '#')
        {
          const std::size_t equals = line.find(" = ");
          const auto [entry, is_new] =
            values.emplace(line.substr(0, equals), Numbers());
          check(is_new, text(filename, " repeats '", entry->first, "'"));
          std::istringstream numbers(line.substr(equals + 3));
          for (double number = 0; numbers >> number;)
            entry->second.push_back(number);
        }
    return values;
  }

  /** Every name must have been measured once, by this process or a child. */
  inline void
  no_value_is_left_over()
  {
    const auto measured = read_values(measured_file);
    for (const auto &entry : read_values(SOURCE_DIR "/values.txt"))
      check(measured.count(entry.first) == 1,
            text("'", entry.first, "' was not measured"));
  }

  /** A vector without any pattern, which holds wavelets of all levels. */
  inline Vector<double>
  ripple(const std::size_t size)
  {
    Vector<double> vector(size);
    for (std::size_t i = 0; i < size; ++i)
      vector[i] = std::cos(static_cast<double>(i * i));
    return vector;
  }

  inline void
  append(Numbers &numbers, const double value)
  {
    numbers.push_back(value);
  }

  /** The norm, and a weighted sum that also depends on the entries' order. */
  inline void
  append(Numbers &numbers, const Vector<double> &vector)
  {
    numbers.push_back(vector.l2_norm());
    numbers.push_back(vector * ripple(vector.size()));
  }

  inline void
  append(Numbers &numbers, const Norms &norms)
  {
    numbers.insert(numbers.end(), {norms.l2, norms.h1, norms.max});
  }

  template <int dim>
  void
  append(Numbers &numbers, const Tensor<1, dim> &tensor)
  {
    for (unsigned int d = 0; d < dim; ++d)
      numbers.push_back(tensor[d]);
  }

  template <typename Number, std::size_t size>
  void
  append(Numbers &numbers, const std::array<Number, size> &values)
  {
    numbers.insert(numbers.end(), values.begin(), values.end());
  }

  template <typename Number>
  void
  append(Numbers &numbers, const std::vector<Number> &values)
  {
    numbers.insert(numbers.end(), values.begin(), values.end());
  }

  /** Compares values with those of the release, under a common subject. */
  class Pin
  {
  public:
    template <typename... Parts>
    explicit Pin(const Parts &...parts)
      : subject(text(parts...))
    {}

    /**
     * The tolerance is relative to the largest of the values, so those of one
     * call should be of a similar size.
     */
    template <typename... Values>
    void
    operator()(const std::string &name, const Values &...values) const
    {
      Numbers numbers;
      (append(numbers, values), ...);
      compare(text(subject, ": ", name), numbers);
    }

  private:
    static void
    compare(const std::string &name, const Numbers &numbers)
    {
      std::ostringstream line;
      line.precision(12);
      line << name << " =";
      for (const double number : numbers)
        line << ' ' << number;
      std::ofstream(measured_file, std::ios::app) << line.str() << '\n';

      static const auto stored = read_values(SOURCE_DIR "/values.txt");
      const auto        entry  = stored.find(name);
      if (entry == stored.end())
        {
          check(false, text("values.txt lacks '", name, "'"));
          return;
        }
      const Numbers &expected = entry->second;
      double         scale    = 0;
      for (const double number : expected)
        scale = std::max(scale, std::abs(number));
      check(std::equal(numbers.begin(),
                       numbers.end(),
                       expected.begin(),
                       expected.end(),
                       [scale](const double a, const double b) {
                         return std::abs(a - b) <= 1e-8 * scale;
                       }),
            text("values.txt differs from: ", line.str()));
    }

    std::string subject;
  };

  /** For results that are free to change within a solver's tolerance. */
  inline void
  check_close(Vector<double>        vector,
              const Vector<double> &expected,
              const double          tolerance,
              const std::string    &what)
  {
    vector -= expected;
    check_at_most(vector.l2_norm() / expected.l2_norm(), tolerance, what);
  }

  inline void
  check_close(const double       value,
              const double       expected,
              const double       tolerance,
              const std::string &what)
  {
    check_at_most(std::abs(value / expected - 1), tolerance, what);
  }

  /** Iteration counts and times may change, so they need only be sensible. */
  inline void
  check_statistics(const SolverStatistics &statistics)
  {
    check(statistics.iterations <= 1000 && statistics.setup_seconds >= 0 &&
            statistics.load_seconds >= 0 && statistics.solve_seconds >= 0,
          "the statistics are sensible");
  }

  /** With these, another solver would give the same pinned digits. */
  inline const SolverOptions accurate{1e-12,
                                      1000,
                                      PreconditionerType::v_cycle,
                                      MeshPreconditioner::amg};

  /** The product of a square matrix and a vector, which must equal Tvmult(). */
  template <typename MatrixType, typename VectorType>
  VectorType
  symmetric_product(const MatrixType &matrix, const VectorType &vector)
  {
    VectorType product(vector);
    VectorType difference(vector);
    matrix.vmult(product, vector);
    matrix.Tvmult(difference, vector);
    difference -= product;
    check_at_most(difference.l2_norm() / product.l2_norm(), 1e-10, "Tvmult()");
    return product;
  }

  /** A preconditioner's values may change, so it need only work in CG. */
  template <typename MatrixType, typename VectorType, typename Preconditioner>
  VectorType
  conjugate_gradients(const MatrixType     &matrix,
                      const VectorType     &rhs,
                      const Preconditioner &preconditioner)
  {
    VectorType solution(rhs);
    solution = 0.;
    SolverControl control(1000, 1e-12 * rhs.l2_norm(), false, false);
    SolverCG<VectorType>(control).solve(matrix, solution, rhs, preconditioner);
    return solution;
  }

  /** The point with the first `dim` of these coordinates. */
  template <int dim>
  Point<dim>
  make_point(const double x, const double y, const double z)
  {
    const std::array<double, 3> coordinates = {{x, y, z}};
    Point<dim>                  point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = coordinates[d];
    return point;
  }

  /** The box from `left` to `right` in x, and from 0 to 1 otherwise. */
  template <int dim>
  BoundingBox<dim>
  make_box(const double left, const double right)
  {
    return BoundingBox<dim>(std::make_pair(make_point<dim>(left, 0, 0),
                                           make_point<dim>(right, 1, 1)));
  }

  /** A point of the unit cube that lies on no grid line. */
  template <int dim>
  inline const Point<dim> probe = make_point<dim>(0.37, 0.58, 0.29);

  /** A function with values only, as users write them. */
  template <int dim>
  class Field : public Function<dim>
  {
  public:
    using Formula = std::function<double(const Point<dim> &, unsigned int)>;

    Field(Formula formula, const unsigned int n_components)
      : Function<dim>(n_components)
      , formula(std::move(formula))
    {}

    double
    value(const Point<dim>  &point,
          const unsigned int component = 0) const override
    {
      return formula(point, component);
    }

  private:
    Formula formula;
  };

  /** It is positive on all domains here, so it can serve as a coefficient. */
  template <int dim>
  Field<dim>
  linear(const unsigned int n_components = 1)
  {
    return {[](const Point<dim> &p, const unsigned int c) {
              return 2. + c + make_point<dim>(0.5 + c, -0.25, 0.125) * p;
            },
            n_components};
  }

  template <int dim>
  Field<dim>
  quadratic(const unsigned int n_components = 1)
  {
    return {[](const Point<dim> &p, const unsigned int c) {
              return 1 + (1 + c) * p[0] * p[dim - 1] + 0.5 * p.square();
            },
            n_components};
  }
} // namespace Release

#endif
