#ifndef dealii_wavelets_tests_tests_h
#define dealii_wavelets_tests_tests_h

// What all tests share. A test asserts in code, against exact or published
// values; its output only lists the groups of checks that it got through.

#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <random>

using namespace dealii;
using namespace dealii::Wavelets;

#ifdef DEBUG
/** The largest cases would take many minutes with assertions on. */
constexpr bool is_debug = true;
#else
constexpr bool is_debug = false;
#endif

template <typename... Parts>
std::string
text(const Parts &...parts)
{
  std::ostringstream stream;
  (stream << ... << parts);
  return stream.str();
}

inline unsigned int n_failures = 0;

inline void
check(const bool condition, const std::string &what)
{
  if (!condition)
    {
      std::cout << "FAILED: " << what << std::endl;
      ++n_failures;
    }
}

/** The measured value goes to the standard output, which is not compared. */
inline void
check_at_most(const double value, const double bound, const std::string &what)
{
  std::cout << what << ": " << value << std::endl;
  check(value <= bound, text(what, " is ", value, ", above ", bound));
}

/** The call must throw ExcInvalidInput with a message that holds `part`. */
template <typename Function>
void
check_refuses(const Function &call, const std::string &part)
{
  try
    {
      call();
      check(false, "nothing was thrown, but '" + part + "' was expected");
    }
  catch (const ExcInvalidInput &error)
    {
      check(error.message().find(part) != std::string::npos,
            "'" + part + "' is missing from: " + error.message());
    }
}

/** Seeded, and the same with every standard library. */
inline std::mt19937 random_generator; // NOLINT(cert-msc32-c,cert-msc51-cpp)

/**
 * Run named groups of checks, or the one that the environment variable
 * DEALII_WAVELETS_GROUP names, and return the exit status.
 */
inline int
run_checks(const std::vector<std::pair<std::string, void (*)()>> &groups)
{
  const char *const only = std::getenv("DEALII_WAVELETS_GROUP");
  std::ofstream     output("output");
  std::string       others;
  unsigned int      n_run = 0;
  for (const auto &[name, group] : groups)
    {
      if (only != nullptr && name != only)
        {
          others += "\n  " + name;
          continue;
        }
      // A group draws the same numbers whether or not it runs alone.
      random_generator.seed(2006); // NOLINT(cert-msc32-c,cert-msc51-cpp)
      const unsigned int before = n_failures;
      try
        {
          group();
        }
      catch (const std::exception &error)
        {
          check(false, error.what());
        }
      output << name << (n_failures == before ? ": OK" : ": FAILED")
             << std::endl;
      ++n_run;
    }
  check(n_run > 0, "there is no such group. The groups are:" + others);
  return n_failures == 0 ? 0 : 1;
}

inline double
random_number(const double lowest = -1, const double highest = 1)
{

  return lowest + (highest - lowest) *
                    (static_cast<double>(random_generator()) / 4294967296.);
}

inline unsigned int
random_integer(const unsigned int lowest, const unsigned int highest)
{
  return static_cast<unsigned int>(random_number(lowest, highest + 1));
}

inline Vector<double>
random_vector(const std::size_t size)
{
  Vector<double> vector(size);
  for (double &entry : vector)
    entry = random_number();
  return vector;
}

/** For the worst of some errors: std::max would drop a NaN. */
inline double
worse_of(const double a, const double b)
{
  return std::isnan(a) || a > b ? a : b;
}

inline double
worse_of(const std::initializer_list<double> errors)
{
  double worst = *errors.begin();
  for (const double error : errors)
    worst = worse_of(worst, error);
  return worst;
}

/** Vector::linfty_norm() would drop a NaN, and all entries before it. */
template <typename VectorType>
double
max_norm(const VectorType &vector)
{
  double norm = 0;
  for (const double entry : vector)
    norm = worse_of(norm, std::abs(entry));
  return norm;
}

inline double
max_difference(Vector<double> a, const Vector<double> &b)
{
  a -= b;
  return max_norm(a);
}

template <int dim>
using Lambda = ScalarFunctionFromFunctionObject<dim>;

/** The pairs of orders that every property is tested for. */
inline const std::vector<std::pair<unsigned int, unsigned int>> spline_pairs =
  {{2, 2}, {2, 4}, {3, 3}, {3, 5}, {4, 6}};

#endif
