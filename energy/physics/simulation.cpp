#include "energy/physics/simulation.hpp"

#include <algorithm>
#include <numeric>

namespace roofyield {
namespace {

/// In long rows, a beam can light no more of a module than falls between two of them.
ROOFYIELD_VECTORISED void aim_fixed(const SunPath& at, Direction normal, double ground_cover, float* view,
                                    float* transmission) {
  const auto east = static_cast<float>(normal.east);
  const auto north = static_cast<float>(normal.north);
  const auto up = static_cast<float>(normal.up);
  const float pitch = ground_cover > 0 ? static_cast<float>(1 / ground_cover) : 0;
  const float room = ground_cover > 0 ? 0 : 1;
  const float* sun_east = at.east.data();
  const float* sun_north = at.north.data();
  const float* sun_up = at.up.data();
  const std::size_t count = at.size();
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const float cosine = most(0, sun_east[i] * east + sun_north[i] * north + sun_up[i] * up);
    view[i] = least(cosine, most(0, sun_up[i] * pitch + room));
    transmission[i] = beam_transmission(cosine);
  }
}

/// A moment stands for a stretch of time, of which the sun may clear the horizon for a part.
ROOFYIELD_VECTORISED void hide_sun(const SunPath& at, const Horizon& horizon, float* view, float* ground_view) {
  const float* heights = horizon.heights_deg.data();
  const auto last = static_cast<int>(horizon.heights_deg.size()) - 1;
  const float steps_per_deg = static_cast<float>(last + 1) / 360;
  const float* azimuth_deg = at.azimuth_deg.data();
  const float* elevation_deg = at.elevation_deg.data();
  const float* climb_deg = at.climb_deg.data();
  const float* sun_up = at.up.data();
  const std::size_t count = at.size();
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const float hidden_deg = height_between_steps(heights, last, azimuth_deg[i] * steps_per_deg);
    const float lowest = elevation_deg[i] - climb_deg[i] / 2;
    const float highest = least(90, elevation_deg[i] + climb_deg[i] / 2);
    const float open = hidden_deg > 0 ? least(1, most(0, (highest - hidden_deg) / (highest - lowest))) : 1;
    view[i] *= open;
    ground_view[i] = most(0, sun_up[i]) * open;
  }
}

/// The ground lies behind the same horizon as the modules, so it gets only a part of the GHI to reflect.
ROOFYIELD_VECTORISED void shade_ground(const SunPath& at, const SkyLight& sky, const float* sun_view, float sky_view,
                                       float* ghi) {
  const float* sun_up = at.up.data();
  const float* open_ghi = sky.ghi.data();
  const float* dni = sky.dni.data();
  const float* circumsolar = sky.circumsolar.data();
  const float* isotropic = sky.isotropic.data();
  const std::size_t count = at.size();
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const float direct = dni[i] + circumsolar[i];
    const float diffuse = most(1e-6F, isotropic[i]);
    ghi[i] = open_ghi[i] * ((direct * sun_view[i] + diffuse * sky_view) / (direct * most(0, sun_up[i]) + diffuse));
  }
}

struct Arrays {
  const float *ghi, *dni, *circumsolar, *isotropic, *horizon, *air_c, *wind_m_s, *sun_view, *sun_transmission;
  float *absorbed, *module_c, *power, *poa;
};

/// Three short loops run twice as fast as one long one, whose steps would each wait for the last.
template <class ViewAt>
void convert(const Arrays& a, std::size_t count, const PvSystem& system, float warming_c, const ViewAt view_at) {
  const Module module = system.module;
  const float albedo = system.albedo;
  const float loss_factor = system.loss_factor;
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const float beam = a.dni[i] * a.sun_view[i];
    const float sky =
        most(0, a.circumsolar[i] * a.sun_view[i] + a.isotropic[i] * view_at(i).sky + a.horizon[i] * view_at(i).horizon);
    const float ground = a.ghi[i] * (albedo * view_at(i).ground);
    const float poa = beam + sky + ground;
    a.absorbed[i] =
        beam * a.sun_transmission[i] + sky * view_at(i).sky_transmission + ground * view_at(i).ground_transmission;
    a.module_c[i] = module.temperature_c(poa, a.air_c[i] + warming_c, a.wind_m_s[i]);
    a.poa[i] = poa;
  }
  if (a.power == nullptr) return;
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) a.power[i] = Module::log_suns(a.absorbed[i]);
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i)
    a.power[i] = loss_factor * module.power(a.absorbed[i], a.power[i], a.module_c[i]);
}

ROOFYIELD_VECTORISED void convert_all(const Arrays arrays, std::size_t count, const PvSystem& system, float warming_c,
                                      std::span<const DiffuseView> views) {
  if (views.size() == 1) {
    convert(arrays, count, system, warming_c, [view = views[0]](std::size_t) -> const DiffuseView& { return view; });
  } else {
    convert(arrays, count, system, warming_c, [views](std::size_t i) -> const DiffuseView& { return views[i]; });
  }
}

DiffuseView view_under(const Horizon& horizon, const Direction& normal, double ground_cover) {
  DiffuseView view = diffuse_view(normal, ground_cover);
  if (horizon.empty()) return view;
  // A row in front and the horizon hide much the same low sky, so the larger loss stands for both.
  view.sky = std::clamp(static_cast<float>((1 + normal.up) / 2 - hidden_sky(horizon, normal)), 0.0F, view.sky);
  if (view.horizon > 0) view.horizon *= static_cast<float>(open_band(horizon, normal));
  return view;
}

}  // namespace

ROOFYIELD_VECTORISED double sum_of(std::span<const float> values) {
  std::array<double, 16> sums{};
  std::size_t i = 0;
  for (; i + sums.size() <= values.size(); i += sums.size()) {
#pragma omp simd
    for (std::size_t lane = 0; lane < 16; ++lane) sums[lane] += values[i + lane];
  }
  for (; i < values.size(); ++i) sums[0] += values[i];
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

ROOFYIELD_VECTORISED float peak_of(std::span<const float> values) {
  float peak = 0;
#pragma omp simd reduction(max : peak)
  for (std::size_t i = 0; i < values.size(); ++i) peak = most(peak, values[i]);
  return peak;
}

PvSystem atlas_system(double tilt_deg, double azimuth_deg) {
  static const Module module = module_of(Technology::crystalline, Mounting::free);
  static const double loss_factor = Losses{.soiling = 0.035, .other = 0.075}.factor();
  return {.plane = {tilt_deg, azimuth_deg}, .module = module, .loss_factor = static_cast<float>(loss_factor)};
}

void SunPath::add(const Direction& sun, double its_climb_deg, double its_air_c, double its_wind_m_s) {
  for (const auto& [list, value] : {std::pair(&east, sun.east),
                                    {&north, sun.north},
                                    {&up, sun.up},
                                    {&azimuth_deg, roofyield::azimuth_deg(sun)},
                                    {&elevation_deg, roofyield::elevation_deg(sun)},
                                    {&climb_deg, std::max(std::abs(its_climb_deg), 1.0)},
                                    {&air_c, its_air_c},
                                    {&wind_m_s, its_wind_m_s}}) {
    list->push_back(static_cast<float>(value));
  }
}

void SkyLight::add_to(std::size_t moment, const SkyLight& other, std::size_t its_moment, float weight) {
  for (const auto part :
       {&SkyLight::ghi, &SkyLight::dni, &SkyLight::circumsolar, &SkyLight::isotropic, &SkyLight::horizon}) {
    if ((this->*part).size() <= moment) (this->*part).resize(moment + 1);
    (this->*part)[moment] += weight * (other.*part)[its_moment];
  }
}

void SkyLight::add(SkyModel model, const Irradiance& light, double sun_up, double normal_w_m2) {
  const DiffuseParts parts = diffuse_parts(model, light, sun_up, normal_w_m2);
  for (const auto& [list, value] : {std::pair(&ghi, light.ghi),
                                    {&dni, light.dni},
                                    {&circumsolar, parts.circumsolar},
                                    {&isotropic, parts.isotropic},
                                    {&horizon, parts.horizon}}) {
    list->push_back(static_cast<float>(value));
  }
}

void Simulation::aim(const SunPath& moments, const PvSystem& system) {
  moments_ = &moments;
  system_ = &system;
  for (auto* list : {&sun_view_, &sun_transmission_, &absorbed_, &module_c_, &power_, &poa_}) {
    list->resize(moments.size());
  }
  if (system.plane.tracking == Tracking::fixed) {
    const Direction normal = normal_of(system.plane, {});
    aim_fixed(moments, normal, system.plane.ground_cover, sun_view_.data(), sun_transmission_.data());
    views_.assign(1, view_under(system.horizon, normal, system.plane.ground_cover));
  } else {
    aim_tracker();
  }
  if (system.horizon.empty()) return;
  ground_sun_view_.resize(moments.size());
  ground_ghi_.resize(moments.size());
  hide_sun(moments, system.horizon, sun_view_.data(), ground_sun_view_.data());
  ground_sky_view_ = most(0, static_cast<float>(1 - hidden_sky(system.horizon, {0, 0, 1})));
}

void Simulation::aim_tracker() {
  views_.clear();
  for (std::size_t i = 0; i < moments_->size(); ++i) {
    const Direction sun{moments_->east[i], moments_->north[i], moments_->up[i]};
    const Direction normal = normal_of(system_->plane, sun);
    const double ground_cover = system_->plane.ground_cover;
    views_.push_back(view_under(system_->horizon, normal, ground_cover));
    sun_view_[i] = most(0, static_cast<float>(dot(sun, normal)));
    sun_transmission_[i] = beam_transmission(sun_view_[i]);
    // However they turn, modules can catch no more of the beam than falls on their share of the ground.
    if (ground_cover > 0) sun_view_[i] = least(sun_view_[i], most(0, static_cast<float>(sun.up / ground_cover)));
  }
}

double Simulation::irradiation(const YearlySky& sky, const PvSystem& system) {
  aim(sky.moments, system);
  convert(sky.light, 0, false);
  return sum_of(poa_);
}

void Simulation::convert(const SkyLight& sky, float warming_c, bool with_power) {
  const float* ghi = sky.ghi.data();
  if (!system_->horizon.empty()) {
    shade_ground(*moments_, sky, ground_sun_view_.data(), ground_sky_view_, ground_ghi_.data());
    ghi = ground_ghi_.data();
  }
  convert_all({ghi, sky.dni.data(), sky.circumsolar.data(), sky.isotropic.data(), sky.horizon.data(),
               moments_->air_c.data(), moments_->wind_m_s.data(), sun_view_.data(), sun_transmission_.data(),
               absorbed_.data(), module_c_.data(), with_power ? power_.data() : nullptr, poa_.data()},
              moments_->size(), *system_, warming_c, views_);
}

}  // namespace roofyield
