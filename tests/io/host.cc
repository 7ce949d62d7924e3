// The library leaves the program around it as it was, and works whatever that
// has set.

#include <dealii_wavelets/io/archive.h>
#include <dealii_wavelets/io/read_mesh.h>
#include <dealii_wavelets/unfitted/unfitted_system.h>

#include <deal.II/grid/tria.h>

#include <dlfcn.h>
#include <sys/resource.h>

#include <filesystem>
#include <future>

#include "../tests.h"
#include "../unit_square.h"
#include "base/memory.h"

namespace
{
  namespace fs = std::filesystem;

  /** The unit square's lower half, in each kind of reader. */
  const std::map<std::string, std::string> meshes = {
    {"half.msh",
     "$Comments\nfirst\n$EndComments\n$MeshFormat\n2.2 0 "
     "8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 0.5 0\n4 0 0.5 "
     "0\n$EndNodes\n$Elements\n1\n1 3 2 1 1 1 2 3 4\n$EndElements\n"},
    {"half.vtk",
     "# vtk DataFile Version 2.0\nhalf\nASCII\nDATASET "
     "UNSTRUCTURED_GRID\nPOINTS 4 double\n0 0 0 1 0 0 1 0.5 0 0 0.5 0\nCELLS 1 "
     "5\n4 0 1 2 3\nCELL_TYPES 1\n9\n"},
    {"half.inp",
     "*Node\n1, 0, 0\n2, 1, 0\n3, 1, 0.5\n4, 0, 0.5\n*Element, type=CPS4\n1, "
     "1, 2, 3, 4\n"},
    {"half.ucd",
     "4 1 0 0 0\n1 0 0 0\n2 1 0 0\n3 1 0.5 0\n4 0 0.5 0\n1 0 quad 1 2 3 4\n"}};

  void
  read_meshes()
  {
    for (const auto &[name, content] : meshes)
      {
        std::ofstream(name) << content;
        Triangulation<2> triangulation;
        read_mesh(name, triangulation);
        check(triangulation.begin_active()->measure() == 0.5,
              "the area in " + name);
      }
  }

  void
  settings()
  {
    const auto state = [] {
      rlimit stack{};
      getrlimit(RLIMIT_STACK, &stack);
      void *n_threads = dlsym(RTLD_DEFAULT, "omp_get_max_threads");
      return text(std::getenv("PATH"),
                  ' ',
                  std::getenv("PYTHONPATH") == nullptr,
                  ' ',
                  stack.rlim_cur,
                  ' ',
                  n_threads == nullptr ?
                    0 :
                    reinterpret_cast<int (*)()>(n_threads)());
    };
    unsetenv("PYTHONPATH");
    const std::string before = state();
    read_meshes();
    check(state() == before,
          "reading meshes has changed " + before + " to " + state());
  }

  void
  decimal_commas()
  {
    struct Commas : std::numpunct<char>
    {
      char
      do_decimal_point() const override
      {
        return ',';
      }
    };
    std::locale::global(std::locale(std::locale::classic(), new Commas));
    read_meshes();
    check(text(0.5) == "0,5", "the program keeps its locale");
    std::locale::global(std::locale::classic());
  }

  void
  replaced_files()
  {
    const Space<1>      space(create_unit_bounding_box<1>(), SplineBasis(2), 3);
    constexpr fs::perms private_file =
      fs::perms::owner_read | fs::perms::owner_write;
    std::ofstream("target.dat").close();
    fs::permissions("target.dat", private_file);
    fs::remove("link.dat");
    fs::create_symlink("target.dat", "link.dat");
    save("link.dat", space, Vector<double>(space.n_dofs()));
    check(fs::is_symlink("link.dat") && fs::file_size("target.dat") > 0,
          "a link stays, and its target is written");
    check(fs::status("target.dat").permissions() == private_file,
          "a file keeps its mode");
    check_refuses(
      [&] { save("/dev/full", space, Vector<double>(space.n_dofs())); },
      "No space left");
  }

  void
  memory_limits()
  {
    const auto limit = [](const std::string &groups) {
      std::istringstream in(groups);
      return Wavelets::internal::control_group_limit(in, "groups");
    };
    for (const auto &[file, value] :
         {std::pair("groups/job/memory.max", "3000"),
          {"groups/job/step/memory.max", "max"},
          {"groups/memory/job/memory.limit_in_bytes", "2000"}})
      {
        fs::create_directories(fs::path(file).parent_path());
        std::ofstream(file) << value << '\n';
      }
    check(limit("0::/job/step\n") == 3000, "the limit of a parent group");
    check(limit("5:cpu:/\n4:memory:/job/step\n") == 2000,
          "the limit in version 1");
    check(std::isinf(limit("0::/other\n")), "a group without a limit");

    // The address space is each process's own. Nothing is allocated here, and
    // the sanitizers reserve terabytes.
#ifndef __SANITIZE_ADDRESS__
    rlimit before{};
    getrlimit(RLIMIT_AS, &before);
    Wavelets::internal::require_memory(6e7, "This", 40);
    const rlimit lower{2000000000, before.rlim_max};
    setrlimit(RLIMIT_AS, &lower);
    Wavelets::internal::require_memory(6e7, "This", 40);
    check_refuses([] { Wavelets::internal::require_memory(2.1e9, "This"); },
                  "only 2 GB");
    setrlimit(RLIMIT_AS, &before);
#endif
  }

  void
  eigenvalues_in_threads()
  {
    std::vector<std::future<double>> errors;
    for (const double width : {0.5, 0.6, 0.7, 0.8})
      errors.push_back(std::async(std::launch::async, [width] {
        const UnfittedSpace<2> space(Domain<2>(BoundingBox<2>(
                                       {{0.1, 0.1}, {0.1 + width, 0.9}})),
                                     unit_square,
                                     SplineBasis(3),
                                     4);
        const double           exact =
          numbers::PI * numbers::PI * (1 / (width * width) + 1 / 0.64);
        return std::abs(compute_eigenpairs(space, {}, 4)[0].value / exact - 1);
      }));
    for (std::future<double> &error : errors)
      check_at_most(error.get(),
                    1e-3,
                    "the error of a rectangle's first eigenvalue");
  }
} // namespace

int
main()
{
  return run_checks({{"settings", settings},
                     {"decimal commas", decimal_commas},
                     {"replaced files", replaced_files},
                     {"memory limits", memory_limits},
                     {"eigenvalues in threads", eigenvalues_in_threads}});
}
