#include "study/neighbourhood.hpp"

#include "roof/shade/model_surface.hpp"

namespace roofyield {

Neighbourhood::Prisms Neighbourhood::prisms_of(const Building& building, std::int64_t row, double default_height_m,
                                               ModelFaces* model) {
  const Shape& shape = *building.lon_lat;
  const Point middle = shape.box.centre();
  const bool is_on_earth = std::abs(middle.x) <= 540 && std::abs(middle.y) <= 90;
  if (!shape.is_polygonal() || !is_on_earth || building.tags.has_no_roof) return {};
  Prisms prisms{Prism{row, value_or(building.height_m, default_height_m), shape}, {}};
  if (model == nullptr) return prisms;
  const LocalFrame frame(middle);
  std::vector<Face> faces;
  model->read(building.roof_model, frame, faces);
  for (const Face& face : faces) prisms.model_roofs.push_back(prism_under(face, frame, row));
  return prisms;
}

bool Neighbourhood::add(const Prisms& prisms) {
  for (const Prism& prism : prisms.model_roofs) model_roofs.add(prism);
  return !prisms.footprint || footprints.add(*prisms.footprint);
}

void Neighbourhood::close() {
  footprints.close();
  model_roofs.close();
}

}  // namespace roofyield
