#ifndef dealii_wavelets_tests_release_structs_h
#define dealii_wavelets_tests_release_structs_h

// Users fill the public structs by position and read them by name. Members of
// one type get different values here, so that exchanging two of them shows.

#include <dealii_wavelets/io/elasticity.h>
#include <dealii_wavelets/io/flow.h>
#include <dealii_wavelets/operators/diffusion_operator.h>
#include <dealii_wavelets/problems/exterior_coupling.h>

#include "values.h"

namespace Release
{
  template <typename... Types>
  constexpr bool are_copyable = (std::is_copy_constructible_v<Types> && ...) &&
                                (std::is_copy_assignable_v<Types> && ...);

  static_assert(are_copyable<Basis,
                             RefinableFunction,
                             WaveletTransform<2>,
                             Patch<2>,
                             Space<2>,
                             Curve,
                             BoundarySpace,
                             BoundaryOperators,
                             VelocitySpace<2>,
                             Domain<2>,
                             UnfittedSpace<2>,
                             HatSpace,
                             Parameter>);

  inline void
  option_structs()
  {
    const Field<2> f = linear<2>();
    const Field<2> g = linear<2>();

    const Space<2>::AdditionalData space{2, {{3, 4, 5, 6}}};
    check(space.n_components == 2 && space.boundary_ids[3] == 6,
          "Space::AdditionalData");

    const Ends                                ends = {{End::zero, End::free}};
    const WaveletTransform<1>::AdditionalData transform{{{ends}}, 3};
    check(transform.ends[0] == ends && transform.coarsest_level == 3,
          "WaveletTransform::AdditionalData");

    const DiffusionOperator<2>::AdditionalData diffusion{&f, &g};
    check(diffusion.coefficient == &f && diffusion.reaction == &g,
          "DiffusionOperator::AdditionalData");

    const SolverOptions solver{0.5,
                               7,
                               PreconditionerType::bpx,
                               MeshPreconditioner::bpx};
    check(solver.tolerance == 0.5 && solver.max_iterations == 7 &&
            solver.preconditioner == PreconditionerType::bpx &&
            solver.mesh_preconditioner == MeshPreconditioner::bpx,
          "SolverOptions");

    const MortarCoupling<2>::AdditionalData mortar{MasterSide::first_listed,
                                                   &f,
                                                   MPI_COMM_WORLD};
    check(mortar.master_side == MasterSide::first_listed &&
            mortar.coefficient == &f && mortar.communicator == MPI_COMM_WORLD,
          "MortarCoupling::AdditionalData");

    const MortarPreconditioner<2>::AdditionalData multilevel{
      PreconditionerType::bpx, MeshPreconditioner::bpx};
    check(multilevel.preconditioner == PreconditionerType::bpx &&
            multilevel.mesh_preconditioner == MeshPreconditioner::bpx,
          "MortarPreconditioner::AdditionalData");

    const ExteriorCoupling<2>::AdditionalData exterior{
      {Curve::polygon({{0, 0}, {1, 0}, {0, 1}})},
      4,
      5,
      {Compression::first, 0.5}};
    check(exterior.curves.size() == 1 && exterior.level == 4 &&
            exterior.dual_order == 5 &&
            exterior.operators.compression == Compression::first &&
            exterior.operators.threshold_factor == 0.5,
          "ExteriorCoupling::AdditionalData");

    const StokesStepper<2>::AdditionalData stepper{0.25,
                                                   TimeScheme::implicit_euler,
                                                   solver,
                                                   StokesMethod::uzawa};
    check(stepper.time_step == 0.25 &&
            stepper.scheme == TimeScheme::implicit_euler &&
            stepper.options.max_iterations == 7 &&
            stepper.method == StokesMethod::uzawa,
          "StokesStepper::AdditionalData");

    const Thresholds thresholds{0.5, 0.25, 2};
    check(thresholds.upper == 0.5 && thresholds.lower == 0.25 &&
            thresholds.decay == 2,
          "Thresholds");

    const HatSpace::AdditionalData hats{
      2, 3, {{4, 5}}, {{6, 7, 8, 9}}, MPI_COMM_WORLD};
    check(hats.n_components == 2 && hats.coarsest_level == 3 &&
            hats.repetitions[1] == 5 && hats.boundary_ids[3] == 9 &&
            hats.communicator == MPI_COMM_WORLD,
          "HatSpace::AdditionalData");
  }

  inline void
  problem_structs()
  {
    std::array<std::shared_ptr<Function<2>>, 7> owners;
    std::array<const Function<2> *, 7>          f = {};
    for (unsigned int i = 0; i < f.size(); ++i)
      {
        owners[i] = std::make_shared<Field<2>>(linear<2>());
        f[i]      = owners[i].get();
      }

    const DiffusionEquation<2>::FluxCondition flux{f[4], f[5]};
    const DiffusionEquation<2> diffusion{f[0], f[1], f[2], f[3], {{1, flux}}};
    check(diffusion.right_hand_side == f[0] &&
            diffusion.dirichlet_values == f[1] &&
            diffusion.coefficient == f[2] && diffusion.reaction == f[3] &&
            diffusion.flux_conditions.at(1).values == f[4] &&
            diffusion.flux_conditions.at(1).robin_coefficient == f[5],
          "DiffusionEquation");

    const StokesEquation<2> stokes{f[0], f[1], 0.5};
    check(stokes.right_hand_side == f[0] && stokes.dirichlet_values == f[1] &&
            stokes.viscosity == 0.5,
          "StokesEquation");

    const FlowData<2> flow{owners[0], owners[1], 0.5, owners[2], owners[3]};
    check(flow.right_hand_side == owners[0] &&
            flow.dirichlet_values == owners[1] && flow.viscosity == 0.5 &&
            flow.initial_values == owners[2] &&
            flow.exact_solution == owners[3],
          "FlowData");

    const Material material{2, 0.25, Material::Model::plane_strain};
    check(material.youngs_modulus == 2 && material.poissons_ratio == 0.25 &&
            material.model == Material::Model::plane_strain,
          "Material");

    const ElasticityEquation::Support   support{ComponentMask(2, true), f[3]};
    const ElasticityEquation::PointLoad load{Point<2>(1, 2), Point<2>(3, 4)};
    const ElasticityEquation            elasticity{material,
                                        f[0],
                                        f[1],
                                        f[2],
                                        {{1, support}},
                                        {{2, f[4]}},
                                        {{3, f[5]}},
                                        {load}};
    check(elasticity.material.youngs_modulus == 2 &&
            elasticity.coefficient == f[0] &&
            elasticity.right_hand_side == f[1] &&
            elasticity.dirichlet_values == f[2] &&
            elasticity.supports.at(1).components.size() == 2 &&
            elasticity.supports.at(1).values == f[3] &&
            elasticity.tractions.at(2) == f[4] &&
            elasticity.pressures.at(3) == f[5] &&
            elasticity.point_loads.at(0).point[0] == 1 &&
            elasticity.point_loads.at(0).force[0] == 3,
          "ElasticityEquation");

    const Body           body{Domain<2>(make_box<2>(0, 1)), 0.5};
    const ElasticProblem problem{body, elasticity, f[6], {owners[6]}};
    check(problem.body.domain.has_value() && problem.body.softness == 0.5 &&
            problem.equation.coefficient == f[0] &&
            problem.exact_solution == f[6] &&
            problem.functions.at(0) == owners[6],
          "Body and ElasticProblem");
  }

  inline void
  result_structs()
  {
    const Vector<double> one(1);
    const Vector<double> four(4);

    const Mask mask{-1, {0.5, 1, 0.25}};
    check(mask.first == -1 && mask.values.size() == 3 && mask.last() == 1 &&
            mask[1] == 0.25 && mask[2] == 0,
          "Mask");

    const Errors errors{{1, 2, 3}, {4, 5, 6}};
    check(errors.absolute.l2 == 1 && errors.absolute.h1 == 2 &&
            errors.absolute.max == 3 && errors.exact.l2 == 4,
          "Norms and Errors");

    const BoundaryErrors on_curves{errors, 7, 8};
    check(on_curves.function.exact.l2 == 4 && on_curves.flux == 7 &&
            on_curves.exact_flux == 8,
          "BoundaryErrors");

    const EnergyErrors in_body{errors, 7};
    check(in_body.exact.l2 == 4 && in_body.relative_energy == 7,
          "EnergyErrors");

    const SolverStatistics statistics{1, 2, 3, 4};
    check(statistics.iterations == 1 && statistics.setup_seconds == 2 &&
            statistics.load_seconds == 3 && statistics.solve_seconds == 4,
          "SolverStatistics");

    const Result<> result{four, statistics};
    check(result.coefficients.size() == 4 && result.statistics.iterations == 1,
          "Result");

    const BoundarySpace square(
      {Curve::polygon({{0, 0}, {1, 0}, {1, 1}, {0, 1}})}, 2);
    const ExteriorResult<> exterior{one,
                                    ExteriorSolution(square, four, four, 5),
                                    statistics,
                                    6};
    check(exterior.inside.size() == 1 &&
            exterior.outside.value_at_infinity() == 5 &&
            exterior.statistics.iterations == 1 &&
            exterior.boundary_seconds == 6,
          "ExteriorResult");

    const StokesResult flow{four, one, statistics};
    check(flow.velocity.size() == 4 && flow.pressure.size() == 1 &&
            flow.statistics.iterations == 1,
          "StokesResult");

    const Eigenpair eigenpair{2, four};
    check(eigenpair.value == 2 && eigenpair.function.size() == 4, "Eigenpair");

    const HatResult hats{HatSpace(make_box<2>(0, 1), 1), four, statistics, {5}};
    check(hats.space.n_dofs() == 9 && hats.coefficients.size() == 4 &&
            hats.statistics.iterations == 1 && hats.history.at(0) == 5,
          "HatResult");

    const HatSpace::Wavelet wavelet{
      1, HatSpace::Kind::vertical, Point<2>(2, 3), 4, true};
    check(wavelet.level == 1 && wavelet.kind == HatSpace::Kind::vertical &&
            wavelet.node[0] == 2 && wavelet.component == 4 &&
            wavelet.is_locally_owned,
          "HatSpace::Wavelet");
  }

  /** These are the defaults that define a problem or its accuracy. */
  inline void
  defaults()
  {
    const Pin pin("defaults");
    pin("tolerance", SolverOptions().tolerance);
    pin("viscosity", StokesEquation<2>().viscosity);
    pin("material", Material().youngs_modulus, Material().poissons_ratio);
    pin("softness", Body().softness);
    pin("thresholds",
        Thresholds().upper,
        Thresholds().lower,
        Thresholds().decay);
    pin("threshold factor",
        BoundaryOperators::AdditionalData().threshold_factor);
    check(Material().model == Material::Model::plane_stress &&
            StokesStepper<2>::AdditionalData().scheme == TimeScheme::bdf2 &&
            MortarCoupling<2>::AdditionalData().master_side ==
              MasterSide::automatic,
          "the default choices");
  }

  inline void
  structs()
  {
    option_structs();
    problem_structs();
    result_structs();
    defaults();
  }
} // namespace Release

#endif
