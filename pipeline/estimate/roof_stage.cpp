#include "pipeline/estimate/roof_stage.hpp"

#include "core/error.hpp"
#include "geo/ground.hpp"
#include "pipeline/engine/result_fields.hpp"

namespace roofyield {

namespace {

/// Past these a polygon is a district, and a layout would take long and mean little.
bool can_be_laid_out(const Shape& lon_lat) { return can_be_building(lon_lat) && lon_lat.points.size() <= 20000; }

}  // namespace

struct RoofStage::State {
  RowParameters parameters;
  Footprints::Frame lon_lat;
};

RoofStage::RoofStage(Plan& plan, const EstimateSpec& spec, const RowSettingsStage& settings)
    : classes_(plan.settings.parameters().roof),
      tags_(plan.schema),
      settings_(settings),
      has_geometry_(plan.schema.has_geometry),
      needs_size_(!spec.find_size),
      ignore_roofs_(spec.ignore_roofs) {
  if (has_geometry_ && !plan.crs.on_earth()) {
    throw DataError("{} has no CRS that places it on the Earth. Give one, such as --input-crs EPSG:32633",
                    plan.input_name);
  }
  const RoofOptions roof = plan.settings.parameters().roof;
  const bool asks_for_layout =
      roof.shape == RoofShape::gable || roof.layout.racks == Racks::east_west || !spec.modules_path.empty();
  for (const char* key :
       {"system.capacity_kwp", "roof.usable_fraction", "roof.area_m2", "roof.shares_by_use", "roof.shares_by_size"}) {
    if (asks_for_layout && plan.settings.is_set(key))
      warn(fmt::format("{} replaces the layout, so its roofs have no gable, east-west racks or module polygons", key));
  }
  Schema& schema = plan.schema;
  columns_ = {add_result(schema, "area_m2"), add_result(schema, "usable_m2"), add_result(schema, "capacity_kwp"),
              schema.add_internal("latitude"), schema.add_internal("longitude")};
  method_ = add_result(schema, "roof_method");
}

Stage::Step RoofStage::step(Work& work) {
  return step_with(*this,
                   std::make_shared<State>(State{RowParameters(settings_), work.footprints.frame(Crs::wgs84())}));
}

void RoofStage::run(Work& work, State& state) {
  Batch& batch = work.batch;
  const std::span<double> area = batch.fill(columns_.area);
  batch.fill(columns_.usable);
  batch.fill(columns_.capacity);
  Column& method = batch.columns[method_];
  work.arrangements.assign(batch.size(), {});
  const std::span<double> latitude = batch.fill(columns_.latitude);
  const std::span<double> longitude = batch.fill(columns_.longitude);
  const std::span<const Shape> shapes = work.footprints.in(state.lon_lat);

  for (std::size_t row = 0; row < batch.size(); ++row) {
    if (method.size() < row) method.push_null();
    if (batch.status[row] >= Status::no_geometry) continue;
    const Parameters& parameters = state.parameters.of(batch, row);
    latitude[row] = parameters.site.latitude_deg;
    longitude[row] = parameters.site.longitude_deg;
    if (has_geometry_) {
      const Shape& shape = shapes[row];
      if (shape.empty() || shape.box.min_y < -90 || shape.box.max_y > 90 || shape.box.min_x < -540 ||
          shape.box.max_x > 540) {
        batch.status[row] = Status::invalid;
        off_earth_.add(batch.row_numbers[row], [&] { return describe(work.footprints.as_given()[row].box); });
        continue;
      }
      const Point place = location_of(shape);
      longitude[row] = place.x;
      latitude[row] = place.y;
      if (shape.is_polygonal() && !ignore_roofs_) area[row] = ground_area_m2(shape);
    }
    area[row] = value_or(parameters.roof.area_m2, area[row]);
    if (exists(area[row]) || exists(parameters.system.capacity_kwp)) {
      static const Shape no_shape;
      method.push_bytes(find_capacity(work, row, has_geometry_ ? shapes[row] : no_shape, parameters));
    } else if (needs_size_) {
      without_area_.add(batch.row_numbers[row]);
    }
  }
  if (method.size() < batch.size()) method.push_null();
}

std::string_view RoofStage::find_capacity(Work& work, std::size_t row, const Shape& shape,
                                          const Parameters& parameters) {
  std::vector<Column>& columns = work.batch.columns;
  const SystemOptions& system = parameters.system;
  const RoofOptions& roof = parameters.roof;
  const double area_m2 = columns[columns_.area].real(row);
  const auto settle = [&](double usable_m2, std::string_view method) {
    columns[columns_.usable].set_real(row, usable_m2);
    columns[columns_.capacity].set_real(row, value_or(system.capacity_kwp, capacity_kwp(usable_m2, system.efficiency)));
    return method;
  };
  if (exists(system.capacity_kwp)) return settle(system.capacity_kwp / system.efficiency, "given");
  if (!ignore_roofs_ && tags_.read(work.batch, row).has_no_roof) {
    without_roof_.add(work.batch.row_numbers[row]);
    return settle(0, "none");
  }
  if (const double share = classes_.share_of(roof.use, area_m2); exists(share))
    return settle(area_m2 * share, "classes");
  if (exists(roof.usable_fraction)) return settle(area_m2 * roof.usable_fraction, "share");
  if (!exists(roof.area_m2)) {
    work.arrangements[row].wants_layout = can_be_laid_out(shape);
    if (work.arrangements[row].wants_layout) return "layout";
    too_large_.add(work.batch.row_numbers[row]);
  }
  return settle(area_m2 * share_without_outline, "share");
}

void RoofStage::finish() {
  without_roof_.report("underground or in ruins, so without modules or a shadow");
  too_large_.report("too large for a layout, so half covered with modules; set roof.usable_fraction");
  off_earth_.report("invalid, for coordinates that are not on the Earth");
  without_area_.report(
      "no area, so no capacity or energy; give --set roof.area_m2=@COLUMN or --set system.capacity_kwp=N");
}

}  // namespace roofyield
