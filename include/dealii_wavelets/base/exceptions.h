#ifndef dealii_wavelets_base_exceptions_h
#define dealii_wavelets_base_exceptions_h

#include <deal.II/base/exceptions.h>

#include <locale>
#include <sstream>
#include <string>

/**
 * Wavelet subdomains for deal.II.
 */
namespace dealii::Wavelets
{
  /**
   * What the library throws, in Release too, when it cannot work with its
   * input. The message names the offending value and the remedy.
   */
  class ExcInvalidInput : public ExceptionBase
  {
  public:
    /** The message is everything in `parts`, written one after the other. */
    template <typename... Parts>
    explicit ExcInvalidInput(const Parts &...parts)
    {
      std::ostringstream stream;
      stream.imbue(std::locale::classic());
      stream.precision(10);
      (stream << ... << parts);
      text = stream.str();
    }

    /** The message alone; what() adds the source location and a stack trace. */
    const std::string &
    message() const
    {
      return text;
    }

    /** Write the message. */
    void
    print_info(std::ostream &out) const override
    {
      out << "    " << text << '\n';
    }

  private:
    std::string text;
  };
} // namespace dealii::Wavelets

#endif
