#pragma once

#include <span>
#include <vector>

#include "geo/shape.hpp"

namespace roofyield {

/// Rectangles of longitude and latitude that tile the plane, as a k-d tree.
class Places {
 public:
  /// The centre of a row, which stands for `rows` rows.
  struct Sample {
    Point centre;
    double rows;
  };
  /// Parts a run of places in two. Those before the split have the centres that come before `at` along the axis, or
  /// level with it and before it on the other axis.
  struct Split {
    bool along_x = true;
    Point at{0, 0};
  };

  /// Places that hold about the same number of rows, and are as square as that allows.
  static Places balanced(std::vector<Sample> samples, std::size_t count);
  /// Split i lies between places i and i + 1.
  explicit Places(std::vector<Split> splits) : splits_(std::move(splits)) {}

  const std::vector<Split>& splits() const { return splits_; }
  std::size_t size() const { return splits_.size() + 1; }
  std::size_t owner_of(Point centre) const;

  /// Takes for each place the box in which its rows look for neighbours.
  void set_reaches(std::span<const Box> reaches);
  /// Appends the places whose reach touches `box`.
  void find_reaching(const Box& box, std::vector<std::size_t>& found) const;

 private:
  void divide(std::span<Sample> samples, std::size_t first, std::size_t end);
  Box gather_reaches(std::size_t first, std::size_t end);
  void find_reaching(const Box& box, std::size_t first, std::size_t end, std::vector<std::size_t>& found) const;

  std::vector<Split> splits_;
  std::vector<Box> reaches_;
  std::vector<Box> split_reaches_;  ///< Of all the places that each split parts.
};

}  // namespace roofyield
