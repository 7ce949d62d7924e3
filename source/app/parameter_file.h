#ifndef dealii_wavelets_app_parameter_file_h
#define dealii_wavelets_app_parameter_file_h

#include <deal.II/base/parameter_handler.h>

#include <filesystem>

namespace dealii::Wavelets::internal
{
  /** A ParameterHandler for files as people save them. Paths use slashes. */
  class ParameterFile
  {
  public:
    void
    declare(const std::string &path,
            const std::string &default_value,
            const std::string &description);

    void
    read(const std::filesystem::path &path);

    std::string
    get(const std::string &path) const;

    void
    print(std::ostream &out) const;

    /** False too if the entry is not declared. */
    bool
    differs_from_default(const std::string &path) const;

    /** Unless it is there already. */
    void
    add_note(const std::string &note);

    std::filesystem::path    folder;
    std::vector<std::string> notes;

  private:
    /** Report an unknown name better than ParameterHandler would. */
    void
    check_name(const std::string &section,
               const std::string &name,
               bool               is_section,
               const std::string &place) const;

    ParameterHandler                   handler;
    std::vector<std::string>           paths;
    std::map<std::string, std::string> defaults;
  };

  /** The number of typing errors between two words, letter case aside. */
  unsigned int
  edit_distance(const std::string &a, const std::string &b);
} // namespace dealii::Wavelets::internal

#endif
