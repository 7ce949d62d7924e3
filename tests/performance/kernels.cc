// The wavelet transform and the Laplacian on 2048 x 2048 cells, on one core,
// beside a copy of the array and PyWavelets.

#include <dealii_wavelets/operators/diffusion_operator.h>
#include <dealii_wavelets/space/wavelet_transform.h>

#include <deal.II/base/multithread_info.h>

#include <cstdio>
#include <cstring>

#include "../tests.h"
#include "measurement.h"

/** Those of the forward and the inverse transform. */
std::array<double, 2>
pywavelets_seconds(const std::string &wavelet, const unsigned int n_steps)
{
  const std::string command =
    text("/usr/bin/python3 " SOURCE_DIR "/pywavelets_peer.py ",
         wavelet,
         " ",
         n_steps);
  std::istringstream    output(output_of(command));
  std::array<double, 2> seconds{};
  output >> seconds[0] >> seconds[1];
  return seconds;
}

int
main()
{
  MultithreadInfo::set_thread_limit(1);
  constexpr unsigned int level = 11;
  const Space<2> space(create_unit_bounding_box<2>(), SplineBasis(3), level);
  Vector<double> src    = random_vector(space.n_dofs());
  Vector<double> dst    = src;
  const double   copy   = shortest_time(20, [&] {
    std::memcpy(dst.data(), src.data(), src.size() * sizeof(double));
  });
  const auto print_time = [&](const std::string &what, const double seconds) {
    std::cout << boost::format("%-44s %7.2f ms %6.1f copies") % what %
                   (1e3 * seconds) % (seconds / copy)
              << std::endl;
  };
  print_time("a copy", copy);

  const DiffusionOperator<2> laplacian(space);
  print_time("the Laplacian of order 3",
             shortest_time(20, [&] { laplacian.vmult(dst, src); }));

  for (const auto &[name, basis] :
       {std::pair<std::string, Basis>("bior2.2", SplineBasis(2, 2)),
        {"bior3.3", SplineBasis(3, 3)},
        {"db3", DaubechiesBasis(3)}})
    {
      const WaveletTransform<2> transform(basis, {{level, level}});
      src = dst                        = random_vector(transform.size());
      const std::array<double, 2> ours = {
        {shortest_time(20, [&] { transform.forward(dst, src); }),
         shortest_time(20, [&] { transform.inverse(dst, src); })}};
      const std::array<double, 2> peer =
        pywavelets_seconds(name, transform.n_steps());
      for (unsigned int k = 0; k < 2; ++k)
        {
          const std::string what = name + (k == 0 ? ", forward" : ", inverse");
          print_time(what, ours[k]);
          print_time(text(boost::format("  PyWavelets, %.1f times as long") %
                          (peer[k] / ours[k])),
                     peer[k]);
        }
    }
  return 0;
}
