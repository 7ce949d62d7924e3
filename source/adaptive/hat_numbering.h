#ifndef dealii_wavelets_adaptive_hat_numbering_h
#define dealii_wavelets_adaptive_hat_numbering_h

#include "adaptive/hat_tree.h"

namespace dealii::Wavelets::internal
{
  /** What a HatSpace is: a tree, with multiscale numbers for its wavelets. */
  class HatNumbering
  {
  public:
    explicit HatNumbering(std::unique_ptr<const HatTree> tree);

    static const HatNumbering &
    of(const HatSpace &space)
    {
      return *space.numbering;
    }

    static HatSpace
    make_space(std::unique_ptr<const HatTree> tree)
    {
      return HatSpace(std::move(tree));
    }

    /** The values at all nodes of the tree, from a user's coefficients. */
    Vector<double>
    values(const Vector<double> &coefficients) const;

    /** The reverse. */
    Vector<double>
    coefficients(Vector<double> values) const;

    std::unique_ptr<const HatTree> tree;
    /** For each number, its place in the tree's vectors. */
    std::vector<unsigned int> places;
  };

  inline const HatTree &
  tree_of(const HatSpace &space)
  {
    return *HatNumbering::of(space).tree;
  }

  /** A vector of the tree, with the given entries at their places. */
  Vector<double>
  scatter_to_tree(const HatTree                   &tree,
                  const std::vector<unsigned int> &places,
                  const Vector<double>            &entries);

  /** The reverse. */
  Vector<double>
  gather_from_tree(const std::vector<unsigned int> &places,
                   const Vector<double>            &vector);
} // namespace dealii::Wavelets::internal

#endif
