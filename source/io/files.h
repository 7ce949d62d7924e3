#ifndef dealii_wavelets_io_files_h
#define dealii_wavelets_io_files_h

#include <dealii_wavelets/base/exceptions.h>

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

  /**
   * A file that is written under a temporary name, and gets its own in
   * commit(). So readers see the old file or the whole new one, whatever goes
   * wrong. If the name is a symbolic link, its target is replaced, and a file
   * keeps its permissions.
   */
  class PendingFile
  {
  public:
    /** Throws, with the name and the cause, if the file cannot be written. */
    PendingFile(const std::filesystem::path               &path,
                const std::function<void(std::ostream &)> &write);

    PendingFile(const PendingFile &) = delete;

    PendingFile &
    operator=(const PendingFile &) = delete;

    /** Removes the file unless it was committed. */
    ~PendingFile();

    void
    commit();

    /** Remove all that exist now. It may be called from a signal handler. */
    static void
    remove_all();

  private:
    ExcInvalidInput
    failure() const;

    void
    remove();

    std::filesystem::path path;
    std::filesystem::path target;
    std::string           temporary;
  };

  inline void
  write_atomically(const std::filesystem::path               &path,
                   const std::function<void(std::ostream &)> &write)
  {
    PendingFile(path, write).commit();
  }

  /** What an exception says, in one short line without a stack trace. */
  std::string
  brief_message(const std::exception &exception);
} // namespace dealii::Wavelets::internal

#endif
