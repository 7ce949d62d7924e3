#include <dealii_wavelets/io/sections.h>

#include "app/program_implementation.h"
#include "basis/daubechies.h"
#include "parallel/communicator.h"

namespace dealii::Wavelets::Sections
{
  namespace
  {
    template <int dim>
    Patch<dim>
    make_patch(const Parameter &box_text, const Parameter &map)
    {
      const auto corners = box_text.split(':');
      AssertThrow(corners.size() == 2,
                  box_text.invalid("Write a box as 'lower corner : upper "
                                   "corner', with ';' between boxes."));
      // BoundingBox's constructor would assert on a reversed box.
      BoundingBox<dim> bounds;
      bounds.get_boundary_points() = {corners[0].as_point<dim>(),
                                      corners[1].as_point<dim>()};
      Patch<dim> box = box_text.use([&] { return Patch<dim>(bounds); });
      if (map.text().empty() || map.text() == "none")
        return box;

      const auto images = map.split(',');
      AssertThrow(images.size() == dim &&
                    std::none_of(images.begin(),
                                 images.end(),
                                 [](const Parameter &image) {
                                   return image.text().empty();
                                 }),
                  map.invalid(
                    "Write a map as an expression for each coordinate, with "
                    "commas between them, or 'none'."));
      std::array<std::shared_ptr<const Function<dim>>, dim> functions;
      for (unsigned int d = 0; d < dim; ++d)
        functions[d] = images[d].as_function<dim>();
      return map.use([&] {
        return Patch<dim>([box, functions](const Point<dim> &unit_point) {
          const Point<dim> point = box.unit_to_real(unit_point);
          Point<dim>       image;
          for (unsigned int d = 0; d < dim; ++d)
            image[d] = functions[d]->value(point);
          return image;
        });
      });
    }

    /** `what` is the subject of the message. */
    void
    require_plain_cells(const std::initializer_list<const Parameter *> entries,
                        const std::string                             &what)
    {
      for (const Parameter *entry : entries)
        AssertThrow(entry->text() == "1",
                    entry->invalid(
                      what + " need 2^level equal cells. Leave the line out."));
    }
  } // namespace

  WaveletSubdomains::WaveletSubdomains(Program &program)
    : program(program)
    , boxes(program,
            "Wavelet subdomains/Boxes",
            "",
            "Boxes as 'lower corner : upper corner', separated by ';'.")
    , maps(program,
           "Wavelet subdomains/Maps",
           "",
           "For each box, 'none' or the image of its point (x, y), such as "
           "'x*cos(y), x*sin(y)'; separated by ';'.")
    , levels(
        program,
        "Wavelet subdomains/Levels",
        "4",
        "A box has 2^level cells in each direction; '7 x 4' gives each "
        "direction its own. One value, or one for each box, separated by ','.")
    , family(program,
             "Wavelet subdomains/Family",
             "spline",
             "The kind of wavelets: 'spline' or 'daubechies'.")
    , order(program,
            "Wavelet subdomains/Order",
            "2",
            "2 to 8, or for 'daubechies' 3 to 8. Polynomials of a lower degree "
            "are reproduced.")
    , dual_order(program,
                 "Wavelet subdomains/Dual order",
                 "0",
                 "The number of vanishing moments. 0 takes 2, 3 and 6 for the "
                 "orders 2, 3 and 4, and above those the order.")
    , boundary_ids(
        program,
        "Wavelet subdomains/Boundary ids",
        "0",
        "The ids of the sides at the lower and upper end of x, then of y, then "
        "of z. One list, or one for each box, separated by ';'.")
    , repetitions(program,
                  "Wavelet subdomains/Repetitions",
                  "1",
                  "A direction has this number times 2^level cells. It is "
                  "written as 'Levels' is.")
    , grading(program,
              "Wavelet subdomains/Grading",
              "1",
              "How many times thinner the cells are at each side than the "
              "widest, from 1 to 1e6. It is written as 'Boundary ids' is.")
  {}

  Basis
  WaveletSubdomains::get_basis() const
  {
    const unsigned int dual = dual_order.as_integer(0, 9);
    if (family.as_choice({"spline", "daubechies"}) == 0)
      {
        const unsigned int primal = order.as_integer(2, SplineBasis::max_order);
        return dual_order.use([&] { return SplineBasis(primal, dual); });
      }
    const DaubechiesBasis basis(
      order.as_integer(2, DaubechiesBasis::max_order));
    order.use([&] { internal::require_derivatives(basis, 1); });
    AssertThrow(
      dual == 0 || dual == basis.order(),
      dual_order.invalid(
        "Daubechies wavelets are their own duals. Give 0, or the order."));
    return basis;
  }

  template <int dim>
  std::vector<std::array<unsigned int, dim>>
  WaveletSubdomains::get_levels(const unsigned int cycle,
                                const double       bytes_per_unknown) const
  {
    const auto box_list   = boxes.split(';');
    const auto level_list = levels.split(',', box_list.size(), "boxes");
    const auto repetition_list =
      repetitions.split(',', box_list.size(), "boxes");

    std::vector<std::array<unsigned int, dim>> own_levels(box_list.size());
    double                                     n_dofs = 0;
    for (std::size_t b = 0; b < box_list.size(); ++b)
      {
        const auto   entries  = level_list[b].split('x', dim, "directions");
        unsigned int exponent = dim * (program.n_cycles() - 1);
        double       n_copies = 1;
        for (const Parameter &entry :
             repetition_list[b].split('x', dim, "directions"))
          n_copies *= entry.as_integer(1, 1000000000);
        for (unsigned int d = 0; d < dim; ++d)
          {
            own_levels[b][d] = entries[d].as_integer(0, 1000) + cycle;
            exponent += own_levels[b][d] - cycle;
          }
        n_dofs += n_copies * std::exp2(std::min(exponent, 900U));
      }

    levels.use([&] {
      internal::Communicator(program.get_communicator())
        .require_memory(bytes_per_unknown * n_dofs,
                        "Cycle " + std::to_string(program.n_cycles()) +
                          " of 'Cycles'");
    });

    return own_levels;
  }

  template <int dim>
  std::vector<Space<dim>>
  WaveletSubdomains::make_spaces(const unsigned int cycle,
                                 const double       bytes_per_unknown) const
  {
    return make_spaces<dim>(cycle, bytes_per_unknown, 1, nullptr);
  }

  template <int dim>
  std::vector<Space<dim>>
  WaveletSubdomains::make_spaces(const unsigned int cycle,
                                 const double       bytes_per_unknown,
                                 const unsigned int n_components,
                                 const Parameter   *material_ids) const
  {
    const Basis basis      = get_basis();
    const auto  box_list   = boxes.split(';');
    const auto  level_list = levels.split(',', box_list.size(), "boxes");
    const auto  id_list    = boundary_ids.split(';', box_list.size(), "boxes");
    const auto  map_list   = maps.split(';', box_list.size(), "boxes");
    const auto  own_levels =
      get_levels<dim>(cycle, n_components * bytes_per_unknown);

    if (box_list.empty())
      internal::ProgramNotes(program).ignore(
        {"Wavelet subdomains/Maps",
         "Wavelet subdomains/Levels",
         "Wavelet subdomains/Repetitions",
         "Wavelet subdomains/Grading",
         "Wavelet subdomains/Family",
         "Wavelet subdomains/Order",
         "Wavelet subdomains/Dual order",
         "Wavelet subdomains/Boundary ids",
         "Wavelet subdomains/Material ids"},
        "there is no box");

    std::vector<Space<dim>> spaces;
    for (std::size_t b = 0; b < box_list.size(); ++b)
      {
        typename Space<dim>::AdditionalData data;
        data.n_components = n_components;
        if (material_ids != nullptr)
          data.material_id =
            material_ids->split(',', box_list.size(), "boxes")[b].as_integer(
              0, 1000000000);
        const auto ids = id_list[b].split(',', 2UL * dim, "sides");
        const auto ratios =
          grading.split(';', box_list.size(), "boxes")[b].split(',',
                                                                2UL * dim,
                                                                "sides");
        const auto counts =
          repetitions.split(',', box_list.size(), "boxes")[b].split(
            'x', dim, "directions");
        for (unsigned int side = 0; side < 2 * dim; ++side)
          {
            data.boundary_ids[side] = ids[side].as_boundary_id();
            data.repetitions[side / 2] =
              counts[side / 2].as_integer(1, 1000000000);
            data.grading[side] = ratios[side].as_number();
            AssertThrow(data.grading[side] >= 1 && data.grading[side] <= 1e6,
                        ratios[side].invalid(
                          "Give a number from 1, for equal cells, to 1e6."));
          }
        if (basis.family() != Family::spline)
          require_plain_cells({&repetitions, &grading}, "Daubechies functions");
        const Patch<dim> patch = make_patch<dim>(box_list[b], map_list[b]);
        spaces.push_back(level_list[b].use(
          [&] { return Space<dim>(patch, basis, own_levels[b], data); }));
      }
    return spaces;
  }

  template <int dim>
  UnfittedSpace<dim>
  WaveletSubdomains::make_unfitted_space(
    const std::optional<Domain<dim>> &domain,
    const unsigned int                cycle) const
  {
    const auto box_list = boxes.split(';');
    AssertThrow(box_list.size() == 1,
                boxes.invalid("Give exactly one box, which holds the domain."));
    const auto box = make_patch<dim>(box_list[0], maps).get_box();
    AssertThrow(
      box,
      maps.invalid(
        "The box around a domain cannot be mapped. Leave the line out."));
    std::vector<types::boundary_id> ids;
    for (const Parameter &id : boundary_ids.split(',', 2UL * dim, "sides"))
      ids.push_back(id.as_boundary_id());
    AssertThrow(!domain || boundary_ids.text() == "0",
                boundary_ids.invalid(
                  "These are the ids of the box. Give those of the domain in "
                  "'Domain/Boundary ids'."));

    require_plain_cells({&repetitions, &grading}, "Unfitted domains");
    const Basis basis      = get_basis();
    const auto  own_levels = get_levels<dim>(cycle, 100)[0];
    try
      {
        return {domain ? *domain : Domain<dim>(*box, ids),
                *box,
                basis,
                own_levels};
      }
    catch (const ExcInvalidInput &error)
      {
        throw ExcInvalidInput(
          "With this 'Domain/Level set' or 'Domain/Polygon' and 'Wavelet "
          "subdomains/Boxes': ",
          error.message());
      }
  }

  template UnfittedSpace<1>
  WaveletSubdomains::make_unfitted_space(const std::optional<Domain<1>> &,
                                         unsigned int) const;
  template UnfittedSpace<2>
  WaveletSubdomains::make_unfitted_space(const std::optional<Domain<2>> &,
                                         unsigned int) const;
  template std::vector<Space<2>>
  WaveletSubdomains::make_spaces(unsigned int, double) const;
  template std::vector<Space<3>>
  WaveletSubdomains::make_spaces(unsigned int, double) const;
  template std::vector<Space<2>>
  WaveletSubdomains::make_spaces(unsigned int,
                                 double,
                                 unsigned int,
                                 const Parameter *) const;
  template std::vector<Space<3>>
  WaveletSubdomains::make_spaces(unsigned int,
                                 double,
                                 unsigned int,
                                 const Parameter *) const;
} // namespace dealii::Wavelets::Sections
