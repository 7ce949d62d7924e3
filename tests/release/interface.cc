// A program that was written for the release 20d4c1d. It calls all of that
// release's public functions, and must keep compiling and giving the values in
// values.txt. A failure here would break a user's program too, so change the
// library and not this test.

#include <dealii_wavelets/adaptive/adaptive_solver.h>
#include <dealii_wavelets/adaptive/elasticity_equation.h>
#include <dealii_wavelets/adaptive/hat_space.h>
#include <dealii_wavelets/adaptive/multiscale_system.h>
#include <dealii_wavelets/base/compatibility.h>
#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/base/serialization.h>
#include <dealii_wavelets/basis/basis.h>
#include <dealii_wavelets/basis/mask.h>
#include <dealii_wavelets/basis/refinable_function.h>
#include <dealii_wavelets/bem/boundary_operators.h>
#include <dealii_wavelets/bem/boundary_space.h>
#include <dealii_wavelets/bem/curve.h>
#include <dealii_wavelets/bem/exterior_solution.h>
#include <dealii_wavelets/bem/mesh_tools.h>
#include <dealii_wavelets/geometry/domain.h>
#include <dealii_wavelets/io/archive.h>
#include <dealii_wavelets/io/elasticity.h>
#include <dealii_wavelets/io/flow.h>
#include <dealii_wavelets/io/geometry.h>
#include <dealii_wavelets/io/program.h>
#include <dealii_wavelets/io/read_mesh.h>
#include <dealii_wavelets/io/report.h>
#include <dealii_wavelets/io/sections.h>
#include <dealii_wavelets/mortar/mortar_coupling.h>
#include <dealii_wavelets/operators/diffusion_equation.h>
#include <dealii_wavelets/operators/diffusion_operator.h>
#include <dealii_wavelets/problems/exterior_coupling.h>
#include <dealii_wavelets/problems/mortar_system.h>
#include <dealii_wavelets/solvers/solver_options.h>
#include <dealii_wavelets/space/errors.h>
#include <dealii_wavelets/space/patch.h>
#include <dealii_wavelets/space/space.h>
#include <dealii_wavelets/space/tools.h>
#include <dealii_wavelets/space/wavelet_transform.h>
#include <dealii_wavelets/stokes/stokes_solver.h>
#include <dealii_wavelets/stokes/velocity_space.h>
#include <dealii_wavelets/unfitted/unfitted_space.h>
#include <dealii_wavelets/unfitted/unfitted_system.h>

#include "adaptive.h"
#include "archives.h"
#include "exterior.h"
#include "mortar.h"
#include "programs.h"
#include "spaces.h"
#include "stokes.h"
#include "structs.h"
#include "unfitted.h"
#include "values.h"

int
main(int argc, char **argv)
{
  // The group "programs" starts this executable with the name of a file.
  if (argc == 2)
    {
      Release::children.at(argv[1])(argv[1]);
      return n_failures == 0 ? 0 : 1;
    }

  // This process must not initialise MPI, or its children would inherit the
  // settings of its job.
  Release::executable = argv[0];
  std::filesystem::remove(Release::measured_file);
  return run_checks(
    {{"structs", Release::structs},
     {"exceptions", Release::exceptions},
     {"bases", Release::bases},
     {"transforms", Release::transforms},
     {"spaces", Release::spaces},
     {"archives", Release::archives},
     {"mortar", Release::mortar},
     {"exterior", Release::exterior},
     {"Stokes", Release::stokes},
     {"unfitted", Release::unfitted},
     {"adaptive", Release::adaptive},
     {"programs", Release::programs},
     {"no value is left over", Release::no_value_is_left_over}});
}
