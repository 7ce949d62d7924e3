#ifndef dealii_wavelets_io_files_h
#define dealii_wavelets_io_files_h

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>

namespace dealii::Wavelets::internal
{
  /** The bytes of a file. `kind` says in messages what it should be. */
  std::string
  read_file(const std::filesystem::path &path, const std::string &kind);

  /**
   * Text as an editor may have saved it, in UTF-8 with plain spaces and line
   * feeds. Bytes of other 8-bit encodings pass through.
   */
  std::string
  normalise_text(std::string bytes);

  /** Readers see the old file or the whole new one, whatever goes wrong. */
  void
  write_atomically(const std::filesystem::path               &path,
                   const std::function<void(std::ostream &)> &write);

  /** What an exception says, in one short line without a stack trace. */
  std::string
  brief_message(const std::exception &exception);
} // namespace dealii::Wavelets::internal

#endif
