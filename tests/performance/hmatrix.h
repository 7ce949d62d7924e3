#ifndef dealii_wavelets_tests_performance_hmatrix_h
#define dealii_wavelets_tests_performance_hmatrix_h

#include <deal.II/base/point.h>

#include <hmat/hmat.h>

#include <functional>
#include <vector>

struct HMatrixOptions
{
  int leaf_size;
  /**
   * A block is compressed if its clusters' diameter is at most eta times their
   * distance. Zero compresses all blocks off the diagonal (HODLR).
   */
  double eta;
  /** The accuracy of a block, and the cross approximation that reaches it. */
  double epsilon;
  hmat_compression_algorithm_t *(*compression)(double);
};

/** A positive definite matrix of hmat-oss, of which one triangle is stored. */
template <typename Number>
class HMatrix
{
public:
  /** `set_entries` gives hmat-oss the callbacks that compute the entries. */
  template <int dim>
  HMatrix(const std::vector<dealii::Point<dim>>                &points,
          const HMatrixOptions                                 &options,
          const std::function<void(hmat_assemble_context_t &)> &set_entries)
    : is_hodlr(options.eta == 0)
  {
    // By default, blocks under 100 rows are computed whole and compressed by
    // the SVD, which is several times slower.
    hmat_settings_t settings;
    hmat_get_parameters(&settings);
    settings.compressionMinLeafSize = 0;
    hmat_set_parameters(&settings);
    hmat_init_default_interface(&hmat,
                                std::is_same_v<Number, float> ?
                                  HMAT_SIMPLE_PRECISION :
                                  HMAT_DOUBLE_PRECISION);
    hmat.init();

    std::vector<double> coordinates;
    for (const auto &point : points)
      for (unsigned int d = 0; d < dim; ++d)
        coordinates.push_back(point[d]);
    auto *median = hmat_create_clustering_median();
    auto *leaves = hmat_create_clustering_max_dof(median, options.leaf_size);
    tree         = hmat_create_cluster_tree(coordinates.data(),
                                    dim,
                                    static_cast<int>(points.size()),
                                    leaves);
    hmat_delete_clustering(leaves);
    hmat_delete_clustering(median);
    admissibility = is_hodlr ? hmat_create_admissibility_hodlr() :
                               hmat_create_admissibility_standard(options.eta);
    matrix =
      hmat.create_empty_hmatrix_admissibility(tree, tree, 1, admissibility);
    hmat.set_low_rank_epsilon(matrix, options.epsilon);

    hmat_assemble_context_t assembly;
    hmat_assemble_context_init(&assembly);
    assembly.compression     = options.compression(options.epsilon);
    assembly.lower_symmetric = 1;
    assembly.progress        = nullptr;
    set_entries(assembly);
    hmat.assemble_generic(matrix, &assembly);
    hmat_delete_compression(assembly.compression);
  }

  HMatrix(const HMatrix &) = delete;

  HMatrix &
  operator=(const HMatrix &) = delete;

  ~HMatrix()
  {
    hmat.destroy(matrix);
    hmat_delete_admissibility(admissibility);
    hmat_delete_cluster_tree(tree);
    hmat.finalize();
  }

  std::vector<Number>
  operator*(std::vector<Number> x) const
  {
    std::vector<Number> y(x.size());
    Number              one  = 1;
    Number              zero = 0;
    hmat.gemv('N', &one, matrix, x.data(), &zero, y.data(), 1);
    return y;
  }

  /** Factorise, and replace some right-hand sides by the solutions. */
  void
  solve(std::vector<Number> &sides, const int n_sides)
  {
    hmat_factorization_context_t factorisation;
    hmat_factorization_context_init(&factorisation);
    factorisation.factorization =
      is_hodlr ? hmat_factorization_hodlrsym : hmat_factorization_llt;
    factorisation.progress = nullptr;
    hmat.factorize_generic(matrix, &factorisation);
    hmat.solve_systems(matrix, sides.data(), n_sides);
  }

private:
  bool                  is_hodlr;
  hmat_interface_t      hmat{};
  hmat_cluster_tree_t  *tree;
  hmat_admissibility_t *admissibility;
  hmat_matrix_t        *matrix;
};

#endif
