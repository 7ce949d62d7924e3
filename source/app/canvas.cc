#include <deal.II/base/utilities.h>

#include <boost/crc.hpp>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filter/zlib.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include "app/canvas.h"
#include "base/format.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    std::string
    big_endian(const std::uint32_t value)
    {
      return {char(value >> 24),
              char(value >> 16),
              char(value >> 8),
              char(value)};
    }

    std::string
    png_chunk(const std::string &type, const std::string &data)
    {
      const std::string  body = type + data;
      boost::crc_32_type crc;
      crc.process_bytes(body.data(), body.size());
      return big_endian(data.size()) + body + big_endian(crc.checksum());
    }

    /**
     * Entry 0 is transparent; the rest run from dark blue over green to yellow.
     */
    std::string
    palette()
    {
      constexpr double stops[5][3] = {{50, 20, 100},
                                      {50, 90, 150},
                                      {30, 150, 140},
                                      {110, 200, 90},
                                      {250, 230, 50}};
      std::string      colours(3, '\0');
      for (unsigned int i = 0; i < 255; ++i)
        {
          const unsigned int stop  = i * 4 / 255;
          const double       share = i * 4 / 255. - stop;
          for (unsigned int c = 0; c < 3; ++c)
            colours += static_cast<char>(static_cast<unsigned char>(
              (1 - share) * stops[stop][c] + share * stops[stop + 1][c]));
        }
      return colours;
    }

    std::string
    png(const Table<2, float> &values,
        const double           lowest,
        const double           highest)
    {
      std::string rows;
      for (unsigned int i = 0; i < values.n_rows(); ++i)
        {
          rows += '\0';
          for (unsigned int j = 0; j < values.n_cols(); ++j)
            {
              const double share =
                highest > lowest ?
                  std::clamp((values(i, j) - lowest) / (highest - lowest),
                             0.,
                             1.) :
                  0.5;
              rows += static_cast<char>(static_cast<unsigned char>(
                std::isnan(values(i, j)) || std::isnan(share) ?
                  0 :
                  1 + 254 * share));
            }
        }
      std::string compressed;
      {
        boost::iostreams::filtering_ostream stream;
        stream.push(boost::iostreams::zlib_compressor(3));
        stream.push(boost::iostreams::back_inserter(compressed));
        stream << rows;
      }
      // Eight bits for each pixel, with a palette.
      const std::string header = big_endian(values.n_cols()) +
                                 big_endian(values.n_rows()) +
                                 std::string{8, 3, 0, 0, 0};
      return "\x89PNG\r\n\x1A\n" + png_chunk("IHDR", header) +
             png_chunk("PLTE", palette()) +
             png_chunk("tRNS", std::string(1, '\0')) +
             png_chunk("IDAT", compressed) + png_chunk("IEND", "");
    }
  } // namespace

  Canvas::Canvas(std::ostream &out, const double width, const double height)
    : out(out)
  {
    out.precision(5);
    out << "<svg xmlns='http://www.w3.org/2000/svg' width='" << width
        << "' height='" << height
        << "' font-family='sans-serif' font-size='14'>\n<rect width='100%' "
           "height='100%' fill='white'/>\n";
  }

  Canvas::~Canvas()
  {
    out << "</svg>\n";
  }

  void
  Canvas::text(const Point<2>    &position,
               const std::string &text,
               const char        *anchor,
               const char        *colour)
  {
    out << "<text x='" << position[0] << "' y='" << position[1] + 5
        << "' text-anchor='" << anchor << "' fill='" << colour << "'>" << text
        << "</text>\n";
  }

  void
  Canvas::line(const std::vector<Point<2>> &points,
               const char                  *colour,
               const double                 width)
  {
    out << "<polyline fill='none' stroke='" << colour << "' stroke-width='"
        << width << "' points='";
    for (const Point<2> &point : points)
      out << point[0] << ',' << point[1] << ' ';
    out << "'/>\n";
  }

  void
  Canvas::dot(const Point<2> &position, const char *colour)
  {
    out << "<circle cx='" << position[0] << "' cy='" << position[1]
        << "' r='4' fill='" << colour << "'/>\n";
  }

  void
  Canvas::image(const Table<2, float> &values,
                const Point<2>        &corner,
                const Tensor<1, 2>    &size,
                const double           lowest,
                const double           highest)
  {
    const std::string bytes = png(values, lowest, highest);
    out << "<image x='" << corner[0] << "' y='" << corner[1] << "' width='"
        << size[0] << "' height='" << size[1]
        << "' preserveAspectRatio='none' style='image-rendering:pixelated' "
           "href='data:image/png;base64,"
        << Utilities::encode_base64({bytes.begin(), bytes.end()}) << "'/>\n";
  }

  void
  Canvas::heat_map(const Table<2, float> &values,
                   const Point<2>        &corner,
                   const Tensor<1, 2>    &size,
                   const double           lowest,
                   const double           highest)
  {
    image(values, corner, size, lowest, highest);

    Table<2, float> bar(255, 1);
    for (unsigned int i = 0; i < bar.n_rows(); ++i)
      bar(i, 0) = static_cast<float>(254 - i);
    const double   height = std::max(size[1], 120.);
    const Point<2> top    = corner + Point<2>(size[0] + 20, 0);
    image(bar, top, Point<2>(16, height), 0, 254);
    for (const double share : {0., 0.25, 0.5, 0.75, 1.})
      text(top + Point<2>(22, share * height),
           label(highest + share * (lowest - highest)));
  }

  std::string
  Canvas::label(const double value)
  {
    return sentence(value);
  }
} // namespace dealii::Wavelets::internal
