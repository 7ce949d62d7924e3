#ifndef dealii_wavelets_tests_thesis_h
#define dealii_wavelets_tests_thesis_h

// The example of Pérez Toledo's section 3.7.

#include <dealii_wavelets/bem/mesh_tools.h>
#include <dealii_wavelets/io/read_mesh.h>

#include "curves.h"
#include "patchwork.h"

inline Jet
thesis_solution(const Jet &x, const Jet &y)
{
  const Jet shifted = x + 0.05;
  const Jet q       = 1 / 0.09 * x * x + 1 / 0.04 * y * y - 1;
  return 2 + 0.01 * (shifted + y) * inverse(shifted * shifted + y * y) +
         (q.value < 0 ? q * q * q : Jet(0));
}

/** Its mesh, with 2^level edges on the ellipse. */
inline void
add_thesis_mesh(Patchwork         &domain,
                const unsigned int level,
                const unsigned int degree = 1)
{
  Triangulation<2> &triangulation = domain.triangulations.emplace_back();
  read_mesh(SOURCE_DIR "/../../tutorials/exterior/obstacle.msh", triangulation);
  for (unsigned int l = 3; l < level; ++l)
    refine_along({thesis_ellipse()}, triangulation);
  domain.add_mesh(triangulation, FE_SimplexP<2>(degree));
}

#endif
