#include <dealii_wavelets/io/data_out.h>

#include <deal.II/base/data_out_base.h>

#include "io/fields.h"
#include "io/files.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    void
    require_extension(const std::string &filename, const std::string &extension)
    {
      AssertThrow(std::filesystem::path(filename).extension() == extension,
                  ExcInvalidInput("The file \"",
                                  filename,
                                  "\" would be written in another format than "
                                  "its name says. End the name with ",
                                  extension,
                                  "."));
    }
  } // namespace

  template <int dim>
  std::string
  DataOut<dim>::write(const std::string &filename) const
  {
    require_extension(filename, ".vtu");
    AssertThrow(!fields.empty(),
                ExcInvalidInput(
                  "There is nothing to write. Call add_data_vector() first."));
    std::vector<OutputField<dim>> list;
    for (const auto &[function, name, postprocessor] : fields)
      list.push_back(
        {&CoupledFunction<dim>::of(function), name, postprocessor});
    const FieldNames    names        = names_of(list);
    const Communicator &communicator = list[0].function->state.communicator;
    FieldPatches<dim>   patches;
    communicator.together([&] { patches = sample_fields(list, 30); });
    return write_vtu_files(filename, patches, names, communicator);
  }

  TimeSeries::TimeSeries(const std::string &filename)
    : filename(filename)
  {
    require_extension(filename, ".pvd");
  }

  template <int dim>
  void
  TimeSeries::add(const double time, const DataOut<dim> &output)
  {
    AssertThrow(
      std::isfinite(time) && (frames.empty() || time > frames.back().first),
      ExcInvalidInput(
        "A frame has the time ",
        time,
        ". It must be finite, and later than that of the frame before."));
    const std::filesystem::path frame = output.write(
      filename.substr(0, filename.size() - 4) + "-" +
      Utilities::int_to_string(
        frames.size(),
        std::max<std::size_t>(4, std::to_string(frames.size()).size())) +
      ".vtu");
    frames.emplace_back(time, frame.filename());
    const Communicator &communicator =
      CouplingState<dim>::of(output.coupling)->communicator;
    communicator.together([&] {
      if (communicator.rank == 0)
        write_atomically(filename, [&](std::ostream &out) {
          DataOutBase::write_pvd_record(out, frames);
        });
    });
  }

  template class DataOut<2>;
  template class DataOut<3>;
  template void
  TimeSeries::add(double, const DataOut<2> &);
  template void
  TimeSeries::add(double, const DataOut<3> &);
} // namespace dealii::Wavelets
