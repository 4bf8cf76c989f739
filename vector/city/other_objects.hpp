#pragma once

#include "vector/city/city_source.hpp"

namespace roofyield::city {

/// While it lives, it adds up the objects that are not buildings in the city files that this thread opens. A pattern's
/// files are opened again later, and so give one warning between them.
class OtherObjects {
 public:
  OtherObjects();
  ~OtherObjects();
  OtherObjects(const OtherObjects&) = delete;
  OtherObjects& operator=(const OtherObjects&) = delete;

  static void add(const ObjectCounts& counts);
  /// Such as "3 objects (2 Road, 1 WaterBody)"; empty when there were none.
  std::string describe() const;

 private:
  OtherObjects* outer_;
  ObjectCounts counts_;
};

}  // namespace roofyield::city
