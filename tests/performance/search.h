#ifndef dealii_wavelets_tests_performance_search_h
#define dealii_wavelets_tests_performance_search_h

// Methods are compared at their best: each on its fewest cells for an error,
// with its fastest degree.

#include <map>
#include <optional>

#include "../tests.h"
#include "measurement.h"

struct Contender
{
  std::string name;
  /** The lowest and the highest polynomial degree. */
  std::pair<unsigned int, unsigned int> degrees;
  /** The cells in a direction from which the search starts. */
  unsigned int                                                   first_size;
  std::function<bool(unsigned int degree, unsigned int n_cells)> is_good_size;
  std::function<
    Measurement(unsigned int degree, unsigned int n_cells, bool with_error)>
    run;
};

struct Choice
{
  unsigned int degree;
  unsigned int n_cells;
  Measurement  result;
};

/** Nothing if that takes longer than `limit`. */
inline std::optional<Choice>
fewest_cells(const Contender   &method,
             const unsigned int degree,
             unsigned int       n,
             const double       error,
             const double       limit)
{
  std::map<unsigned int, Measurement> runs;
  std::optional<unsigned int>         fewest;
  // Each run predicts the next size from the rate. The errors of finite
  // elements jump with the cells' phase in the waves, so the prediction is
  // hopeful once there is an accurate run.
  for (unsigned int too_few = 0;;)
    {
      for (n = std::max(n, too_few + 1); !method.is_good_size(degree, n);)
        ++n;
      // Before the search ends, it tries the next smaller size.
      if (fewest && n >= *fewest)
        for (n = *fewest - 1; n > too_few && !method.is_good_size(degree, n);)
          --n;
      if (n == too_few)
        break;
      const Measurement &run = runs[n] = method.run(degree, n, true);

      AssertThrow(std::isfinite(run.l2_error) && runs.size() < 20,
                  ExcMessage(method.name + ": the error does not fall."));
      if (run.l2_error <= error)
        fewest = n;
      else if (run.seconds() > limit)
        return std::nullopt;
      else
        too_few = n;
      const double factor =
        std::pow(run.l2_error / error / (fewest ? 1.5 : 1), 1. / (degree + 1));
      n = static_cast<unsigned int>(std::ceil(n * std::min(factor, 3.)));
    }

  Choice choice{degree, *fewest, runs[*fewest]};
  if (const double seconds = choice.result.seconds(); seconds < 5)
    choice.result =
      fastest({choice.result, fastest_of(seconds < 0.5 ? 5 : 2, [&] {
                 return method.run(degree, *fewest, false);
               })});
  choice.result.l2_error = runs[*fewest].l2_error;
  return choice;
}

/** The search goes down until a degree is clearly slower. */
inline Choice
fastest_choice(const Contender &method, const double error)
{
  Choice best = *fewest_cells(
    method, method.degrees.second, method.first_size, error, HUGE_VAL);
  for (Choice last = best;
       last.degree > method.degrees.first &&
       last.result.seconds() <= 1.2 * best.result.seconds();)
    {
      const auto next = fewest_cells(method,
                                     last.degree - 1,
                                     last.n_cells * 5 / 4,
                                     error,
                                     best.result.seconds());
      if (!next)
        break;
      last = *next;
      if (last.result.seconds() < best.result.seconds())
        best = last;
    }
  return best;
}

/**
 * The first method is the peer. The others must be as accurate as it turns out
 * to be.
 */
inline std::vector<Choice>
compare(const std::vector<Contender> &methods, const double error)
{
  std::cout << "Below an error of " << error << ":\n";
  std::vector<Choice> choices;
  for (const Contender &method : methods)
    {
      const Choice choice =
        fastest_choice(method,
                       choices.empty() ? error : choices[0].result.l2_error);
      print(text(method.name, " ", choice.degree, ", ", choice.n_cells),
            choice.result,
            choices.empty() ? "" : speedup(choices[0].result, choice.result));
      choices.push_back(choice);
    }
  return choices;
}

#endif
