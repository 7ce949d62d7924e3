#include <dealii_wavelets/base/exceptions.h>

#include <boost/algorithm/string.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstring>
#include <fstream>

#include "io/files.h"

namespace dealii::Wavelets::internal
{
  std::string
  read_file(const std::filesystem::path &path, const std::string &kind)
  {
    std::error_code error;
    AssertThrow(!std::filesystem::is_directory(path, error),
                ExcInvalidInput("The ",
                                kind,
                                " ",
                                path,
                                " is a directory. Give the path of a file."));
    std::ifstream in(path, std::ios::binary);
    AssertThrow(in,
                ExcInvalidInput("The ",
                                kind,
                                " ",
                                path,
                                " cannot be opened: ",
                                std::strerror(errno),
                                ". Check its path."));
    std::ostringstream bytes;
    bytes << in.rdbuf();
    return bytes.str();
  }

  namespace
  {
    template <typename Unit>
    std::string
    to_utf8(const std::string &bytes, const bool big_endian)
    {
      std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
      for (std::size_t i = 0; i < units.size() * sizeof(Unit); ++i)
        units[i / sizeof(Unit)] |=
          Unit(static_cast<unsigned char>(bytes[i]))
          << 8 * (big_endian ? sizeof(Unit) - 1 - i % sizeof(Unit) :
                               i % sizeof(Unit));
      return boost::locale::conv::utf_to_utf<char>(units);
    }
  } // namespace

  std::string
  normalise_text(std::string bytes)
  {
    // Without a byte-order mark, the zero half of an ASCII character tells.
    using namespace std::string_literals;
    if (boost::starts_with(bytes, "\xFF\xFE\0\0"s) ||
        boost::starts_with(bytes, "\0\0\xFE\xFF"s))
      bytes = to_utf8<char32_t>(bytes, bytes[0] == 0);
    else if (bytes.size() > 1 &&
             (boost::starts_with(bytes, "\xFF\xFE") || bytes[1] == 0))
      bytes = to_utf8<char16_t>(bytes, false);
    else if (bytes.size() > 1 &&
             (boost::starts_with(bytes, "\xFE\xFF") || bytes[0] == 0))
      bytes = to_utf8<char16_t>(bytes, true);

    // The mark, line ends, the end-of-file mark of DOS, no-break and zero-width
    // spaces, and the minus sign.
    for (const auto &[from, to] : {std::pair("\xEF\xBB\xBF", ""),
                                   {"\r\n", "\n"},
                                   {"\r", "\n"},
                                   {"\x1A", ""},
                                   {"\t", " "},
                                   {"\xC2\xA0", " "},
                                   {"\xE2\x80\x8B", ""},
                                   {"\xE2\x88\x92", "-"}})
      if (bytes.find(from) != std::string::npos)
        bytes = boost::replace_all_copy(bytes, from, to);
    return bytes;
  }

  namespace
  {
    /**
     * The temporary names in use, in a form that a signal handler can read. A
     * program has about a hundred at most.
     */
    std::array<std::atomic<const char *>, 256> temporary_names;

    void
    exchange_temporary_name(const char *from, const char *to)
    {
      for (std::atomic<const char *> &slot : temporary_names)
        if (const char *expected = from;
            slot.compare_exchange_strong(expected, to))
          return;
    }

    bool
    flush_to_disk(const std::string &name)
    {
      const int descriptor = open(name.c_str(), O_RDONLY);
      // Some file systems have no such operation.
      const bool is_done =
        descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
      return close(descriptor) == 0 && is_done;
    }
  } // namespace

  PendingFile::PendingFile(const std::filesystem::path               &path,
                           const std::function<void(std::ostream &)> &write)
    : path(path)
    , target(path)
  {
    std::error_code error;
    for (unsigned int i = 0;
         i < 40 && std::filesystem::is_symlink(target, error);
         ++i)
      target = target.parent_path() / std::filesystem::read_symlink(target);
    const auto status = std::filesystem::status(target, error);

    // A device or a pipe cannot be replaced, and is written directly.
    static std::atomic<unsigned int> counter = 0;
    if (!std::filesystem::is_other(status))
      {
        temporary = target.string() + "." + std::to_string(getpid()) + "-" +
                    std::to_string(counter++) + ".part";
        exchange_temporary_name(nullptr, temporary.c_str());
      }
    try
      {
        std::ofstream out(temporary.empty() ? target.string() : temporary,
                          std::ios::binary);
        AssertThrow(out, failure());
        if (std::filesystem::is_regular_file(status))
          std::filesystem::permissions(temporary, status.permissions(), error);
        out.imbue(std::locale::classic());
        try
          {
            write(out);
          }
        catch (const std::exception &)
          {
            // deal.II's writers notice a full disk, but name neither it nor the
            // file.
            AssertThrow(out, failure());
            throw;
          }
        out.close();
        // The data must be on the disk before the name is.
        AssertThrow(out && (temporary.empty() || flush_to_disk(temporary)),
                    failure());
      }
    catch (...)
      {
        remove();
        throw;
      }
  }

  PendingFile::~PendingFile()
  {
    remove();
  }

  void
  PendingFile::commit()
  {
    AssertThrow(temporary.empty() ||
                  std::rename(temporary.c_str(), target.c_str()) == 0,
                failure());
  }

  void
  PendingFile::remove()
  {
    unlink(temporary.c_str());
    exchange_temporary_name(temporary.c_str(), nullptr);
  }

  void
  PendingFile::remove_all()
  {
    for (const char *name : temporary_names)
      if (name != nullptr)
        unlink(name);
  }

  ExcInvalidInput
  PendingFile::failure() const
  {
    return ExcInvalidInput("The file ",
                           path,
                           " cannot be written: ",
                           std::strerror(errno),
                           ". Choose another directory, or make room.");
  }

  std::string
  brief_message(const std::exception &exception)
  {
    if (const auto *ours = dynamic_cast<const ExcInvalidInput *>(&exception))
      return ours->message();

    std::ostringstream info;
    if (const auto *theirs = dynamic_cast<const ExceptionBase *>(&exception))
      theirs->print_info(info);
    else
      info << exception.what();
    std::istringstream words(info.str());
    std::string        line;
    for (std::string word; line.size() < 300 && words >> word;)
      line += (line.empty() ? "" : " ") + word;
    return line;
  }
} // namespace dealii::Wavelets::internal
