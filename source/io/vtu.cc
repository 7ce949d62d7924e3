#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filter/zlib.hpp>
#include <boost/iostreams/filtering_stream.hpp>
#include <boost/predef/other/endian.h>

#include "io/files.h"
#include "io/vtu.h"
#include "lac/tensor_product.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    void
    begin_vtk_file(const char *type, std::ostream &out)
    {
      out
        << "<?xml version=\"1.0\"?>\n<VTKFile type=\"" << type
        << R"(" version="1.0" header_type="UInt64" compressor="vtkZLibDataCompressor" byte_order=")"
        << (BOOST_ENDIAN_BIG_BYTE ? "BigEndian" : "LittleEndian") << "\">\n";
    }

    /** ParaView wants three components in a vector, and nine in a tensor. */
    std::string
    array_attributes(const char        *type,
                     const std::string &name,
                     const unsigned int n_components = 1)
    {
      return std::string("type=\"") + type + "\" Name=\"" + name +
             (n_components > 3 ? R"(" NumberOfComponents="9")" :
              n_components > 1 ? R"(" NumberOfComponents="3")" :
                                 "\"");
    }

    /** As one compressed block, after a header with its sizes. */
    template <typename Number>
    void
    write_array(const std::string         &attributes,
                const std::vector<Number> &values,
                std::ostream              &out)
    {
      const std::uint64_t n_bytes = values.size() * sizeof(Number);
      std::string         compressed;
      {
        boost::iostreams::filtering_ostream stream;
        stream.push(boost::iostreams::zlib_compressor(
          boost::iostreams::zlib::best_speed));
        stream.push(boost::iostreams::back_inserter(compressed));
        stream.write(reinterpret_cast<const char *>(values.data()), n_bytes);
      }
      const std::array<std::uint64_t, 4> header = {
        {1, n_bytes, n_bytes, compressed.size()}};
      const auto *first =
        reinterpret_cast<const unsigned char *>(header.data());
      out << "<DataArray " << attributes << " format=\"binary\">\n"
          << Utilities::encode_base64({first, first + sizeof(header)})
          << Utilities::encode_base64({compressed.begin(), compressed.end()})
          << "\n</DataArray>\n";
    }

    /**
     * Some rows of all patches, point by point, and filled up with zeros to
     * `width` entries.
     */
    template <int dim>
    std::vector<double>
    interleave_rows(const FieldPatches<dim> &patches,
                    const unsigned int       first,
                    const unsigned int       n_rows,
                    const unsigned int       width)
    {
      std::vector<double> values;
      for (const FieldPatch<dim> &patch : patches)
        for (std::size_t i = 0; i < patch.data.n_cols(); ++i)
          for (unsigned int k = 0; k < width; ++k)
            {
              const unsigned int c = k / 3 * dim + k % 3;
              values.push_back(
                k % 3 < dim && c < n_rows ? patch.data(first + c, i) : 0);
            }
      return values;
    }
  } // namespace

  template <int dim>
  void
  write_vtu(const FieldPatches<dim> &patches,
            const FieldNames        &names,
            std::ostream            &out)
  {
    // VTK's numbers of cubes, simplices and quadratic simplices.
    constexpr std::uint8_t    cell_types[3][3] = {{3, 3, 21},
                                                  {9, 5, 22},
                                                  {12, 10, 24}};
    std::vector<std::int64_t> connectivity;
    std::vector<std::int64_t> offsets;
    std::vector<std::uint8_t> types;
    std::size_t               n_points = 0;
    for (const FieldPatch<dim> &patch : patches)
      {
        const unsigned int n = patch.n_subdivisions;
        for_each_index(
          uniform_index<dim>(patch.is_simplex ? 1 : n),
          [&](const Index<dim> &cell) {
            for (unsigned int v = 0;
                 v < (patch.is_simplex ? patch.data.n_cols() : 1U << dim);
                 ++v)
              {
                // VTK goes round each square of a cube.
                Index<dim> point = cell;
                for (unsigned int d = 0; d < dim; ++d)
                  point[d] += ((v ^ (v / 2 % 2)) >> d) % 2;
                connectivity.push_back(
                  n_points + (patch.is_simplex ?
                                v :
                                flatten(point, uniform_index<dim>(n + 1))));
              }
            offsets.push_back(connectivity.size());
            const bool is_flat = dim == 3 && patch.data.n_cols() == 3;
            types.push_back(
              cell_types[is_flat ? 1 : dim - 1][patch.is_simplex ? n : 0]);
          });
        n_points += patch.data.n_cols();
      }

    begin_vtk_file("UnstructuredGrid", out);
    out << "<UnstructuredGrid>\n<Piece NumberOfPoints=\"" << n_points
        << "\" NumberOfCells=\"" << types.size() << "\">\n<PointData>\n";
    unsigned int row = 0;
    for (const auto &[name, n_components] : names)
      write_array(array_attributes("Float64", name, n_components),
                  interleave_rows(patches,
                                  std::exchange(row, row + n_components),
                                  n_components,
                                  n_components > 3 ? 9 :
                                  n_components > 1 ? 3 :
                                                     1),
                  out);
    out << "</PointData>\n<Points>\n";
    write_array(array_attributes("Float64", "points", 3),
                interleave_rows(patches, row, dim, 3),
                out);
    out << "</Points>\n<Cells>\n";
    write_array(array_attributes("Int64", "connectivity"), connectivity, out);
    write_array(array_attributes("Int64", "offsets"), offsets, out);
    write_array(array_attributes("UInt8", "types"), types, out);
    out << "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  }

  /** The file that joins the files of several processes. */
  static void
  write_pvtu(const std::vector<std::string> &pieces,
             const FieldNames               &names,
             std::ostream                   &out)
  {
    begin_vtk_file("PUnstructuredGrid", out);
    out << "<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData>\n";
    for (const auto &[name, n_components] : names)
      out << "<PDataArray " << array_attributes("Float64", name, n_components)
          << "/>\n";
    out << "</PPointData>\n<PPoints>\n<PDataArray "
        << array_attributes("Float64", "points", 3) << "/>\n</PPoints>\n";
    for (const std::string &piece : pieces)
      out << "<Piece Source=\"" << piece << "\"/>\n";
    out << "</PUnstructuredGrid>\n</VTKFile>\n";
  }

  template <int dim>
  std::filesystem::path
  write_vtu_files(const std::filesystem::path &path,
                  const FieldPatches<dim>     &patches,
                  const FieldNames            &names,
                  const Communicator          &processes,
                  std::list<PendingFile>      *aside)
  {
    const auto with_extension = [&](const std::string &extension) {
      return processes.is_serial() ?
               path :
               std::filesystem::path(path).replace_extension(extension);
    };
    const auto piece_of = [&](const unsigned int rank) {
      return with_extension(std::to_string(rank) + ".vtu");
    };

    // Some readers fail on an empty piece.
    const bool has_piece = processes.is_serial() || !patches.empty();
    std::vector<std::string> pieces;
    for (const unsigned int rank : processes.gather(
           std::vector<unsigned int>(has_piece ? 1 : 0, processes.rank)))
      pieces.push_back(piece_of(rank).filename());

    // No file replaces an earlier one until all have been written.
    std::list<PendingFile> files;
    processes.together([&] {
      if (has_piece)
        files.emplace_back(piece_of(processes.rank), [&](std::ostream &stream) {
          write_vtu(patches, names, stream);
        });
      if (processes.rank == 0 && !processes.is_serial())
        files.emplace_back(with_extension("pvtu"), [&](std::ostream &stream) {
          write_pvtu(pieces, names, stream);
        });
    });
    if (aside != nullptr)
      aside->splice(aside->end(), files);
    else
      processes.together([&] {
        if (std::error_code ignored; !has_piece)
          std::filesystem::remove(piece_of(processes.rank), ignored);
        for (PendingFile &file : files)
          file.commit();
      });
    return with_extension("pvtu");
  }

  template std::filesystem::path
  write_vtu_files(const std::filesystem::path &,
                  const FieldPatches<2> &,
                  const FieldNames &,
                  const Communicator &,
                  std::list<PendingFile> *);
  template std::filesystem::path
  write_vtu_files(const std::filesystem::path &,
                  const FieldPatches<3> &,
                  const FieldNames &,
                  const Communicator &,
                  std::list<PendingFile> *);
  template void
  write_vtu(const FieldPatches<1> &, const FieldNames &, std::ostream &);
  template void
  write_vtu(const FieldPatches<2> &, const FieldNames &, std::ostream &);
  template void
  write_vtu(const FieldPatches<3> &, const FieldNames &, std::ostream &);
} // namespace dealii::Wavelets::internal
