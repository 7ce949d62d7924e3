#ifndef dealii_wavelets_tests_mortar_cases_h
#define dealii_wavelets_tests_mortar_cases_h

// The patch test and the rates of convergence, for both choices of masters.

#include "../patchwork.h"

inline const std::vector<MasterSide> master_sides = {MasterSide::automatic,
                                                     MasterSide::first_listed};

/** Builds the domain of a refinement. Returns the lowest order in it. */
using Builder =
  std::function<unsigned int(Patchwork &, unsigned int refinement)>;
using Conditions = std::function<void(Manufactured &)>;

inline void
check_patch_test(const std::string &name,
                 const Builder     &build,
                 const Conditions  &conditions = {},
                 const Formula     &a          = {},
                 const Formula     &c          = {},
                 const double       mismatch   = 0)
{
  for (const MasterSide master : master_sides)
    {
      Patchwork domain(master);
      build(domain, 0);
      Manufactured problem(linear, a, c);
      if (conditions)
        conditions(problem);
      const Norms       errors = domain.solve(problem).errors;
      const std::string what =
        text("patch test: ", name, ", master ", int(master));
      check_at_most(errors.l2, std::max(1e-9, mismatch), what);
      // Across a mismatch in x and y, the solution itself changes by so much.
      check_at_most(errors.max,
                    std::max(1e-9, mismatch * (2 + 3) / 3),
                    what + ", maximum");
    }
}

inline void
check_rates(const std::string &name,
            const Builder     &build,
            const Conditions  &conditions = {},
            const Formula     &a          = {},
            const Formula     &c          = {})
{
  for (const MasterSide master : master_sides)
    {
      if (is_debug && master == MasterSide::first_listed)
        continue;
      std::vector<Norms> errors;
      unsigned int       order   = 0;
      const unsigned int n_steps = is_debug ? 1 : 2;
      for (const unsigned int refinement : {0U, n_steps})
        {
          Patchwork domain(master);
          order = build(domain, refinement);
          Manufactured problem(smooth, a, c);
          if (conditions)
            conditions(problem);
          errors.push_back(domain.solve(problem).errors);
        }
      check_at_most(
        worse_of(order - std::log2(errors[0].l2 / errors[1].l2) / n_steps,
                 order - 1 - std::log2(errors[0].h1 / errors[1].h1) / n_steps),
        0.2,
        text("missing rate: ", name, ", master ", int(master)));
    }
}

inline void
check_case(const std::string &name,
           const Builder     &build,
           const Conditions  &conditions = {},
           const Formula     &a          = {},
           const Formula     &c          = {})
{
  check_patch_test(name, build, conditions, a, c);
  check_rates(name, build, conditions, a, c);
}

#endif
