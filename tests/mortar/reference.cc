// Every row of the mortar paper's tables, against the independent values in
// reference.txt.

#include <dealii_wavelets/io/read_mesh.h>

#include <deal.II/base/mpi.h>

#include <gmsh.h>

#include "../patchwork.h"

Jet
bump(const Jet &t)
{
  return exp(-20 * (t - 0.5) * (t - 0.5)) - std::exp(-5);
}

const std::map<std::string, Formula> cases = {
  {"case1",
   [](const Jet &x, const Jet &y) { return sin(pi * x) * sin(pi * y); }},
  {"case2", [](const Jet &x, const Jet &y) { return bump(x) * bump(y); }},
  {"case3",
   [](const Jet &x, const Jet &y) {
     return y * (1 - y) *
            (x.value <= 0.5 ? bump(x) * (1 / (1 - std::exp(-5))) : sin(pi * x));
   }},
  {"ellipse",
   [](const Jet &x, const Jet &y) {
     return sin(pi * x) * sin(pi * y) *
            (4 * (x - 0.25) * (x - 0.25) + (y - 0.5) * (y - 0.5) - 0.0625);
   }},
  {"exp(x)*cos(2*y)",
   [](const Jet &x, const Jet &y) { return exp(x) * sin(2 * y + pi / 2); }}};

void
mesh_the_plate(const double size, Triangulation<2> &triangulation)
{
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::open(SOURCE_DIR "/../../tutorials/mortar/hole.geo");
  gmsh::option::setNumber("Mesh.MeshSizeFactor", 16 * size);
  gmsh::model::mesh::generate(2);
  gmsh::write("hole.msh");
  gmsh::finalize();
  read_mesh("hole.msh", triangulation);
}

void
tables()
{
  std::ifstream file(SOURCE_DIR "/reference.txt");
  unsigned int  n_rows = 0;
  for (std::string line; std::getline(file, line);)
    if (line[0] != '#')
      {
        std::istringstream row(line);
        unsigned int       table = 0;
        unsigned int       order = 0;
        unsigned int       dual  = 0;
        unsigned int       nx    = 0;
        unsigned int       ny    = 0;
        std::string        name;
        Norms              expected;
        row >> table >> name >> order >> dual >> expected.l2 >> expected.h1 >>
          nx >> ny;
        const std::vector<unsigned int> levels(
          std::istream_iterator<unsigned int>(row), {});
        ++n_rows;
        if (is_debug && *std::max_element(levels.begin(), levels.end()) > 5)
          continue;

        // The master is on the left or above, or the mesh.
        Patchwork domain(MasterSide::first_listed);
        if (table == 19)
          {
            mesh_the_plate(1. / nx, domain.triangulations.emplace_back());
            domain.add_mesh(domain.triangulations.back(), FE_SimplexP<2>(1));
            domain.add_space(box(0.5, 0, 1, 1),
                             SplineBasis(order, dual),
                             levels[0]);
          }
        else
          for (unsigned int j = ny; j-- > 0;)
            for (unsigned int i = 0; i < nx; ++i)
              domain.add_space(
                box(1. * i / nx, 1. * j / ny, (i + 1.) / nx, (j + 1.) / ny),
                SplineBasis(order, dual),
                levels[j * nx + i]);

        const Norms  errors = domain.solve(Manufactured(cases.at(name))).errors;
        const double tolerance = table == 19 ? 0.03 :
                                 order == 2  ? 0.005 :
                                 order == 3  ? 0.05 :
                                               0.1;
        check_at_most(worse_of(std::abs(errors.l2 / expected.l2 - 1),
                               std::abs(errors.h1 / expected.h1 - 1)),
                      tolerance,
                      line);
      }
  check(n_rows == 79, "all rows were read");
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  return run_checks({{"tables", tables}});
}
