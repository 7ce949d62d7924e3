// The format is described in docs/files.md.

#include <dealii_wavelets/io/archive.h>
#include <dealii_wavelets/space/wavelet_transform.h>

#include <deal.II/base/utilities.h>

#include <boost/archive/text_iarchive.hpp>
#include <boost/archive/text_oarchive.hpp>
#include <boost/crc.hpp>

#include "base/checks.h"
#include "io/files.h"
#include "lac/tensor_product.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    constexpr const char *signature = "dealii-wavelets";
    /** The formats differ in the kind of space alone. */
    constexpr unsigned int uniform_format  = 1;
    constexpr unsigned int adaptive_format = 2;

    unsigned int
    checksum(const std::string &bytes)
    {
      boost::crc_32_type crc;
      crc.process_bytes(bytes.data(), bytes.size());
      return crc.checksum();
    }

    /** Call `f(transform, coefficients)` on each component, to change it. */
    template <int dim, typename Function>
    void
    transform_components(const Space<dim> &space,
                         Vector<double>   &coefficients,
                         const Function   &f)
    {
      const WaveletTransform<dim> transform(
        space.get_basis(),
        space.get_levels(),
        {{}, 0, space.get_additional_data().repetitions});
      Vector<double> component(transform.size());
      for (double *first = coefficients.begin(); first != coefficients.end();
           first += component.size())
        {
          std::copy_n(first, component.size(), component.begin());
          f(transform, component);
          std::copy_n(component.begin(), component.size(), first);
        }
    }

    void
    require_finite(const std::string    &filename,
                   const Vector<double> &coefficients)
    {
      AssertThrow(std::all_of(coefficients.begin(),
                              coefficients.end(),
                              [](const double value) {
                                return std::isfinite(value);
                              }),
                  ExcInvalidInput("A coefficient is not a finite number, so \"",
                                  filename,
                                  "\" was not written."));
    }

    template <typename SpaceType>
    void
    write_archive(const std::string    &filename,
                  const unsigned int    version,
                  const SpaceType      &space,
                  const Vector<double> &stored,
                  const bool            as_wavelets)
    {
      std::vector<unsigned int> gaps;
      std::vector<double>       values;
      unsigned int              gap = 0;
      for (const double value : stored)
        if (value == 0)
          ++gap;
        else
          {
            gaps.push_back(std::exchange(gap, 0));
            values.push_back(value);
          }

      std::ostringstream text;
      text.imbue(std::locale::classic());
      {
        // No header, or older versions of Boost would refuse the file.
        boost::archive::text_oarchive archive(text, boost::archive::no_header);
        archive << space << as_wavelets;
        serialize_array(archive, gaps);
        serialize_array(archive, values);
      }
      const std::string payload = Utilities::compress(text.str());
      write_atomically(filename, [&](std::ostream &out) {
        out << signature << ' ' << version << ' ' << checksum(payload) << '\n'
            << payload;
      });
    }

    /** Returns whether the coefficients are those of wavelets. */
    template <typename SpaceType>
    bool
    read_archive(const std::string &filename,
                 const unsigned int expected_version,
                 SpaceType         &new_space,
                 Vector<double>    &result)
    {
      const std::string  bytes = read_file(filename, "archive");
      std::istringstream header(bytes.substr(0, bytes.find('\n')));
      header.imbue(std::locale::classic());
      std::string  name;
      unsigned int version           = 0;
      unsigned int expected_checksum = 0;
      header >> name >> version >> expected_checksum;
      AssertThrow(name == signature,
                  ExcInvalidInput("The file \"",
                                  filename,
                                  "\" is no archive of a wavelet subdomain, or "
                                  "is truncated. Give one that save() wrote."));
      AssertThrow(version <= adaptive_format,
                  ExcInvalidInput("The archive \"",
                                  filename,
                                  "\" has format ",
                                  version,
                                  ", but this library reads only up to ",
                                  adaptive_format,
                                  ". Use a newer release."));
      AssertThrow(
        (version == adaptive_format) == (expected_version == adaptive_format),
        ExcInvalidInput(
          "The archive \"",
          filename,
          version == adaptive_format ?
            "\" holds an adaptive space. Load it into an AdaptiveSpace." :
            "\" holds a uniform space, or is damaged. Load it into a Space."));
      const std::string     payload = bytes.substr(bytes.find('\n') + 1);
      const ExcInvalidInput damaged(
        "The archive \"",
        filename,
        "\" is truncated or damaged. Restore it from a copy.");
      AssertThrow(header && checksum(payload) == expected_checksum, damaged);

      bool                      as_wavelets = false;
      std::vector<unsigned int> gaps;
      std::vector<double>       values;
      try
        {
          std::istringstream text(Utilities::decompress(payload));
          text.imbue(std::locale::classic());
          boost::archive::text_iarchive archive(text,
                                                boost::archive::no_header);
          archive >> new_space >> as_wavelets;
          serialize_array(archive, gaps);
          serialize_array(archive, values);
        }
      catch (const std::exception &error)
        {
          AssertThrow(false,
                      ExcInvalidInput("The archive \"",
                                      filename,
                                      "\" cannot be read. ",
                                      brief_message(error)));
        }

      result.reinit(new_space.n_dofs());
      AssertThrow(gaps.size() == values.size(), damaged);
      for (std::size_t i = 0, position = 0; i < gaps.size(); ++i, ++position)
        {
          position += gaps[i];
          AssertThrow(position < result.size(), damaged);
          result[position] = values[i];
        }
      return as_wavelets;
    }
  } // namespace

  template <int dim>
  void
  save(const std::string    &filename,
       const Space<dim>     &space,
       const Vector<double> &coefficients,
       const double          threshold)
  {
    require_size(coefficients.size(), space.n_dofs());
    AssertThrow(threshold >= 0,
                ExcInvalidInput("The threshold is ",
                                threshold,
                                ". It must be zero or positive."));
    require_finite(filename, coefficients);

    const bool     as_wavelets = threshold > 0;
    Vector<double> stored      = coefficients;
    if (as_wavelets)
      transform_components(
        space,
        stored,
        [&](const WaveletTransform<dim> &transform, Vector<double> &values) {
          transform.forward(values, values);
          const Index<dim> coarsest = transform.extents(transform.n_steps());
          double          *value    = values.data();
          for_each_index(transform.extents(), [&](const Index<dim> &index) {
            if (std::abs(*value) <= threshold && !std::equal(index.begin(),
                                                             index.end(),
                                                             coarsest.begin(),
                                                             std::less<>()))
              *value = 0;
            ++value;
          });
        });

    write_archive(filename, uniform_format, space, stored, as_wavelets);
  }

  template <int dim>
  void
  load(const std::string &filename,
       Space<dim>        &space,
       Vector<double>    &coefficients)
  {
    Space<dim>     new_space;
    Vector<double> result;
    if (read_archive(filename, uniform_format, new_space, result))
      transform_components(new_space,
                           result,
                           [](const WaveletTransform<dim> &transform,
                              Vector<double>              &component) {
                             transform.inverse(component, component);
                           });
    space = new_space;
    coefficients.swap(result);
  }

  template <int dim>
  void
  save(const std::string        &filename,
       const AdaptiveSpace<dim> &space,
       const Vector<double>     &coefficients)
  {
    require_size(coefficients.size(), space.n_dofs());
    require_finite(filename, coefficients);
    write_archive(filename, adaptive_format, space, coefficients, false);
  }

  template <int dim>
  void
  load(const std::string  &filename,
       AdaptiveSpace<dim> &space,
       Vector<double>     &coefficients)
  {
    AdaptiveSpace<dim> new_space;
    Vector<double>     result;
    read_archive(filename, adaptive_format, new_space, result);
    space = new_space;
    coefficients.swap(result);
  }

  template void
  save(const std::string &, const AdaptiveSpace<2> &, const Vector<double> &);
  template void
  save(const std::string &, const AdaptiveSpace<3> &, const Vector<double> &);
  template void
  load(const std::string &, AdaptiveSpace<2> &, Vector<double> &);
  template void
  load(const std::string &, AdaptiveSpace<3> &, Vector<double> &);

#define INSTANTIATE(dim)                     \
  template void save(const std::string &,    \
                     const Space<dim> &,     \
                     const Vector<double> &, \
                     double);                \
  template void load(const std::string &, Space<dim> &, Vector<double> &)
  INSTANTIATE(1);
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets
