#ifndef dealii_wavelets_forms_field_h
#define dealii_wavelets_forms_field_h

#include <deal.II/base/function.h>
#include <deal.II/base/symmetric_tensor.h>

#include <complex>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

namespace dealii::Wavelets
{
  template <int dim>
  class Form;

  /**
   * A coefficient, a load or a boundary value of a Form. Wherever one is
   * wanted, you can pass
   * - a constant: a number, a `Tensor<1, dim>` or a `Tensor<2, dim>`;
   * - a Function, whose components are those of a vector, or of a tensor row by
   * row;
   * - a lambda that takes a `Point<dim>` and returns one of those constants, or
   * a `std::complex<double>` as two components;
   * - by_material() of any of these.
   *
   * Constants are the fastest. Functions and lambdas are called from several
   * threads, and must return finite values.
   */
  template <int dim>
  class Field
  {
  public:
    /** A constant number. Zero also stands for the zero vector. */
    Field(double value);

    /** A constant vector. */
    Field(const Tensor<1, dim> &value);

    /** A constant tensor. */
    Field(const Tensor<2, dim> &value);

    /** A constant tensor. */
    Field(const SymmetricTensor<2, dim> &value);

    /**
     * A function, which must outlive all that is made from the field. The field
     * follows its set_time().
     */
    Field(const Function<dim> &function);

    /** A temporary function is refused, since it would not live long enough. */
    Field(const Function<dim> &&) = delete;

    /** A function that the field keeps alive. */
    explicit Field(std::shared_ptr<const Function<dim>> function);

    /** A lambda, which is copied. */
    template <typename Callable,
              typename Value =
                std::invoke_result_t<const Callable &, const Point<dim> &>>
    Field(const Callable &callable)
      : Field(
          std::is_arithmetic_v<Value>                  ? 1 :
          std::is_same_v<Value, std::complex<double>>  ? 2 :
          std::is_convertible_v<Value, Tensor<1, dim>> ? dim :
                                                         dim * dim,
          [callable](const Point<dim>                   &point,
                     [[maybe_unused]] const unsigned int component) -> double {
            if constexpr (std::is_arithmetic_v<Value>)
              return callable(point);
            else if constexpr (std::is_same_v<Value, std::complex<double>>)
              return component == 0 ? callable(point).real() :
                                      callable(point).imag();
            else if constexpr (std::is_convertible_v<Value, Tensor<1, dim>>)
              return callable(point)[component];
            else
              return callable(point)[component / dim][component % dim];
          })
    {}

    /**
     * Return a copy of the field whose values are checked to be positive. Error
     * messages call it by `name`.
     */
    Field
    positive(const std::string &name) const;

    /** The number of components. */
    unsigned int
    n_components() const
    {
      return functions.begin()->second->n_components;
    }

    /** The value at a point. Throws if the field has none for this material. */
    double
    value(const Point<dim>  &point,
          types::material_id material_id = 0,
          unsigned int       component   = 0) const;

  private:
    Field() = default;

    Field(unsigned int                                            n_components,
          std::function<double(const Point<dim> &, unsigned int)> evaluate);

    /** There is one function without a material, or one for each material. */
    std::map<std::optional<types::material_id>,
             std::shared_ptr<const Function<dim>>>
      functions;
    /** The name that positive() has given, or null. */
    std::shared_ptr<const std::string> name;

    friend class Form<dim>;

    template <int d>
    friend Field<d>
    by_material(const std::map<types::material_id, Field<d>> &);
  };

  /**
   * A field with a value for each material id:
   * @code
   * form.add_diffusion(Wavelets::by_material<2>({{1, 50.}, {2, tensor}}));
   * @endcode
   * The ids are those of a mesh's cells, and
   * Space::AdditionalData::material_id. Solving throws unless the list names
   * exactly the materials that the subdomains have.
   */
  template <int dim>
  Field<dim>
  by_material(const std::map<types::material_id, Field<dim>> &fields);
} // namespace dealii::Wavelets

#endif
