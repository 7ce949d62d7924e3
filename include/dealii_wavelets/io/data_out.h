#ifndef dealii_wavelets_io_data_out_h
#define dealii_wavelets_io_data_out_h

#include <dealii_wavelets/problems/solution_function.h>

#include <deal.II/numerics/data_postprocessor.h>

namespace dealii::Wavelets
{
  /**
   * Writes functions on coupled subdomains for ParaView, as dealii::DataOut
   * does for a mesh.
   *
   * @code
   * Wavelets::DataOut<2> out(coupling);
   * out.add_data_vector(result.coefficients, "displacement");
   * out.add_data_vector(result.coefficients, stress_postprocessor);
   * out.write("solution.vtu");
   * @endcode
   *
   * All subdomains go into one file, in double precision, with a further field
   * `subdomain` that numbers them from one. A wavelet subdomain is sampled at
   * its vertices, and more finely if it has few cells. All functions are
   * collective.
   */
  template <int dim>
  class DataOut
  {
  public:
    /** The subdomains must outlive the object. */
    explicit DataOut(const MortarCoupling<dim> &coupling)
      : coupling(coupling)
    {}

    /**
     * Add a copy of a function. With `dim` components it is a vector field;
     * with another number above one, they are called `name_0`, `name_1` and so
     * on.
     */
    template <typename VectorType>
    void
    add_data_vector(const VectorType &coefficients, const std::string &name)
    {
      fields.push_back({{coupling, coefficients}, name, nullptr});
    }

    /**
     * Add what a postprocessor, which must outlive write(), makes of a
     * function. It may ask for values, gradients and points. On a wavelet
     * subdomain its `get_cell()` is a stand-in of which only the material id
     * means anything.
     */
    template <typename VectorType>
    void
    add_data_vector(const VectorType             &coefficients,
                    const DataPostprocessor<dim> &postprocessor)
    {
      fields.push_back({{coupling, coefficients}, "", &postprocessor});
    }

    /**
     * A temporary postprocessor is refused, since it would not live long
     * enough.
     */
    template <typename VectorType>
    void
    add_data_vector(const VectorType &,
                    const DataPostprocessor<dim> &&) = delete;

    /**
     * Write `NAME.vtu`. On several processes that is instead a piece
     * `NAME.RANK.vtu` from each, and `NAME.pvtu` to open. Returns the path of
     * the file to open. An earlier file is replaced only once the new one is
     * whole. Throws if it cannot be written, or two fields have one name.
     */
    std::string
    write(const std::string &filename) const;

  private:
    struct Entry
    {
      SolutionFunction<dim>         function;
      std::string                   name;
      const DataPostprocessor<dim> *postprocessor;
    };

    MortarCoupling<dim> coupling;
    std::vector<Entry>  fields;

    friend class TimeSeries;
  };

  /**
   * A series of outputs that ParaView plays as a film.
   *
   * @code
   * Wavelets::TimeSeries series("heat.pvd");
   * // In each step, with its time:
   * series.add(0.1, out);
   * @endcode
   */
  class TimeSeries
  {
  public:
    /**
     * Start a series whose list of frames is the file `NAME.pvd`. Nothing is
     * written yet.
     */
    explicit TimeSeries(const std::string &filename);

    /**
     * Write the next of `NAME-0000.vtu`, `NAME-0001.vtu` and so on, and the
     * list of all so far. Collective.
     */
    template <int dim>
    void
    add(double time, const DataOut<dim> &output);

  private:
    std::string                                 filename;
    std::vector<std::pair<double, std::string>> frames;
  };
} // namespace dealii::Wavelets

#endif
