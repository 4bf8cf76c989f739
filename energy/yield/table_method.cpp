// A yield from a table, or one that the user gives, which is like a table of one entry.

#include "energy/yield/stated_sunshine.hpp"
#include "energy/yield/yield_method.hpp"
#include "geo/ground.hpp"

namespace roofyield {
namespace {

// Assumptions.
constexpr double stated_uncertainty = 0.1;
constexpr double table_dc_ac_ratio = 1.2;

class TableSunshine final : public StatedSunshine {
 public:
  /// `tilt_deg` is the one that the yield holds for, or missing for the best.
  TableSunshine(const SunshineSource& source, const Site& site, const Statement& stated, double tilt_deg,
                const SystemOptions& system, const EnergyOptions& energy, SkyModels& models)
      : StatedSunshine(source, site, stated, system, energy, models), tilt_deg_(tilt_deg) {}

  PlaneYield plane_yield(const PvSystem& system) const override {
    const PvSystem stated = reference_on(stated_plane(system));
    const PvSystem own = reference_on(system.plane, system.horizon);
    Yield yield{.kwh_kwp = stated_kwh_kwp()};
    if (source().takes_losses) yield.kwh_kwp *= system_options().losses.factor();
    if (own != stated)
      yield.kwh_kwp *= total(sky_model().year_of(own).kwh_kwp) / total(sky_model().year_of(stated).kwh_kwp);
    if (needs_months()) yield.months = scaled_to(sky_model().year_of(own).kwh_kwp, yield.kwh_kwp);
    return adjusted(PlaneYield{yield});
  }

 private:
  double usual_tilt_deg(const PvSystem& system) const override {
    return exists(tilt_deg_) ? tilt_deg_ : StatedSunshine::usual_tilt_deg(system);
  }

  Plane stated_plane(const PvSystem& system) const {
    if (follows_plane()) return towards_equator(best_tilt_deg());
    // A given yield holds for any plane that was chosen, but a pitched face has to take the slope that the roof has.
    if (!system.follows_roof) return system.plane;
    const double given_deg = system_options().plane.tilt_deg;
    return towards_equator(exists(given_deg) ? given_deg : best_tilt_deg());
  }

  double tilt_deg_;
};

class TableMethod final : public YieldMethod {
 public:
  TableMethod(const YieldTable& table, bool with_months) : table_(table), with_months_(with_months) {}

  std::unique_ptr<Sunshine> at(const Site& site, const SystemOptions& system, const EnergyOptions& energy) override {
    const Point place{site.longitude_deg, site.climate.latitude_deg};
    SunshineSource source{.method = "table",
                          .uncertainty = stated_uncertainty,
                          .takes_losses = energy.apply_losses,
                          .own_ac_limit = static_cast<float>(1 / table_dc_ac_ratio),
                          .is_far = !table_.covers(place)};
    const std::optional<YieldTable::Entry> entry = choose_entry(place, energy.region, source);
    if (!entry) return nullptr;
    source.latitude_deg = entry->climate.latitude_deg;
    source.longitude_deg = value_or(place.x, entry->longitude_deg);
    if (entry->borrows_months) source.months_of = table_.climate_name();
    const StatedSunshine::Statement stated{entry->yield_kwh_kwp, entry->climate, energy.sky, with_months_};
    return std::make_unique<TableSunshine>(source, site, stated, table_.tilt_deg(), system, energy, models_);
  }

 private:
  /// Notes in `source` how it was chosen.
  std::optional<YieldTable::Entry> choose_entry(Point place, const std::string& region, SunshineSource& source) const {
    const YieldTable::Entry* entry = nullptr;
    if (!region.empty()) {
      entry = table_.region(region);
    } else if (table_.has_bands() && exists(place.y)) {
      return table_.at_latitude(place.y);
    } else if (entry = table_.nearest_region(place); entry != nullptr) {
      source.nearest_region = entry->name;
      source.is_far |=
          ground_distance_m(place, {entry->longitude_deg, entry->climate.latitude_deg}) > farthest_source_m;
    } else if (entry = table_.fallback(); entry != nullptr) {
      source.fallback_region = entry->name;
    }
    return entry != nullptr ? std::optional(*entry) : std::nullopt;
  }

  const YieldTable& table_;
  bool with_months_;
  SkyModels models_;
};

class GivenMethod final : public YieldMethod {
 public:
  explicit GivenMethod(bool with_months) : with_months_(with_months) {}

  std::unique_ptr<Sunshine> at(const Site& site, const SystemOptions& system, const EnergyOptions& energy) override {
    if (!exists(energy.yield_kwh_kwp)) return nullptr;
    const Climate climate{.latitude_deg = value_or(site.climate.latitude_deg, 0),
                          .pvout = std::clamp(energy.yield_kwh_kwp, 600.0, 2100.0)};
    const SunshineSource source{.method = "given",
                                .uncertainty = stated_uncertainty,
                                .latitude_deg = climate.latitude_deg,
                                .longitude_deg = site.longitude_deg,
                                .planes = PlaneEffect::roof_faces,
                                .takes_losses = energy.apply_losses};
    const StatedSunshine::Statement stated{energy.yield_kwh_kwp, climate, energy.sky, with_months_};
    return std::make_unique<TableSunshine>(source, site, stated, missing, system, energy, models_);
  }

 private:
  bool with_months_;
  SkyModels models_;
};

}  // namespace

std::unique_ptr<YieldMethod> table_method(const YieldTable& table, bool with_months) {
  return std::make_unique<TableMethod>(table, with_months);
}

std::unique_ptr<YieldMethod> given_method(bool with_months) { return std::make_unique<GivenMethod>(with_months); }

}  // namespace roofyield
