"""The atlas method with all layers given, in NumPy, so that the constants of the sky states can be varied.

It follows sky_states.cpp, sky_mix.cpp and climate_model.cpp, without their rounding of the layers.
"""

from typing import Any, NamedTuple

import numpy as np
import pvlib

from .pvlib_year import reference_power

# The columns of `states` in sky_states.cpp.
SUNSHINE = np.array([0, 0, 0.15, 0.40, 1, 1, 1, 1])
DEPTH = np.array([0, 0, 0.31, 0.23, 0.58, 0.385, 0.28, 0.20])
DIFFUSE = np.array([0.10, 0.25, 0.38, 0.30, 0.25, 0.17, 0.11, 0.06])
SHAPE = np.array([1.25, 1.25, 1.20, 1.10, 0.98, 0.88, 0.73, 0.63])
LOG_PRIOR = np.array([-0.30, -0.15, -0.06, -0.01, -0.01, -0.06, -0.15, -0.30])

MIDDLE_DAYS = np.array([17, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344])
DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
STEPS_PER_DAY = 16
WIND_M_S = 2.5


class Factors(NamedTuple):
    """What the eight states have in common. The defaults give the shipped constants."""

    depth_scale: float = 1
    diffuse_scale: float = 1
    shape_shift: float = 0
    sunshine_exponent: float = 0.6
    seasonal_depth: float = 0.35
    seasonal_diffuse: float = 0.6


class TypicalDays:
    """The middle day of each month at a site. Arrays are indexed by step, month and sky state."""

    def __init__(self, latitude_deg: float, mean_air_c: float) -> None:
        day = MIDDLE_DAYS[:, None]
        latitude = np.radians(latitude_deg)
        declination = pvlib.solarposition.declination_spencer71(day + 0.5)
        sunset = np.arccos(np.clip(-np.tan(latitude) * np.tan(declination), -1, 1))
        hour_angle = sunset * ((np.arange(STEPS_PER_DAY)[:, None, None] + 0.5) * 2 / STEPS_PER_DAY - 1)
        zenith = pvlib.solarposition.solar_zenith_analytical(latitude, hour_angle, declination)
        self.azimuth_deg = np.degrees(
            pvlib.solarposition.solar_azimuth_analytical(latitude, hour_angle, declination, zenith)
        )
        elevation_deg = 90 - np.degrees(zenith)
        refraction_deg = 1.02 / 60 / np.tan(np.radians(elevation_deg + 10.3 / (elevation_deg + 5.11)))
        self.zenith_deg = 90 - elevation_deg - refraction_deg.clip(min=0)
        self.cos_zenith = np.cos(np.radians(self.zenith_deg))
        self.air_mass = pvlib.atmosphere.get_relative_airmass(self.zenith_deg)
        self.extraterrestrial = pvlib.irradiance.get_extra_radiation(day)
        self.season = np.cos(latitude - declination) - 0.96 * np.cos(latitude)
        self.hours_per_step = 2 * np.degrees(sunset) / 15 / STEPS_PER_DAY * DAYS_IN_MONTH[:, None]
        yearly_swing_c = np.clip(0.25 * latitude_deg, -11, 11) * np.cos(2 * np.pi * (day - 200) / 365)
        self.air_c = mean_air_c + yearly_swing_c + 4 * np.cos(hour_angle - np.radians(15 * 2.5))

    def monthly(self, rates: Any) -> Any:
        return rates.sum(axis=-3) * self.hours_per_step

    def irradiance(self, factors: Factors) -> tuple[Any, Any, Any]:
        """GHI, DNI and DIF in W/m2."""
        sunny_share = np.minimum(1, SUNSHINE / self.cos_zenith**factors.sunshine_exponent)
        depth = factors.depth_scale * DEPTH * (1 - factors.seasonal_depth * self.season)
        dni = self.extraterrestrial * sunny_share * np.exp(-depth * self.air_mass)
        diffuse = factors.diffuse_scale * DIFFUSE * (1 + factors.seasonal_diffuse * self.season)
        dif = self.extraterrestrial * diffuse * self.cos_zenith ** (SHAPE + factors.shape_shift)
        return dni * self.cos_zenith + dif, dni, dif

    def response(self, planes: list[list[float]], ghi: Any, dni: Any, dif: Any) -> tuple[Any, Any]:
        """Irradiation in kWh/m2 and output in kWh/kWp, by plane, month and state."""
        tilt, azimuth = np.array(planes, float).T[:, :, None, None, None]
        geometry = (tilt, azimuth, self.zenith_deg, self.azimuth_deg)
        poa = pvlib.irradiance.get_total_irradiance(
            *geometry, dni, ghi, dif, self.extraterrestrial, self.air_mass, albedo=0.2, model="perez"
        )
        power = reference_power(poa, tilt, pvlib.irradiance.aoi(*geometry), self.air_c, WIND_M_S)
        return self.monthly(poa["poa_global"]) / 1e3, self.monthly(power)


def fit_mix(totals: Any, wanted: Any, covariance: Any, month_sizes: Any) -> Any:
    """The share of each state in each month, of greatest entropy. `totals` is by target, month and state."""
    sizes = (month_sizes / month_sizes.mean())[:, None]

    def dual(multipliers: Any) -> tuple[float, Any]:
        logits = LOG_PRIOR + np.tensordot(multipliers, totals, 1) / sizes
        log_sums = np.logaddexp.reduce(logits, axis=1, keepdims=True)
        value = (log_sums * sizes).sum() + multipliers @ (covariance @ multipliers / 2 - wanted)
        return value, np.exp(logits - log_sums)

    multipliers = np.zeros(len(wanted))
    for _ in range(100):
        value, mix = dual(multipliers)
        means = (totals * mix).sum(axis=2, keepdims=True)
        gradient = means.sum(axis=(1, 2)) + covariance @ multipliers - wanted
        hessian = np.tensordot((totals - means) * mix / sizes, totals - means, ([1, 2], [1, 2])) + covariance
        step = np.linalg.solve(hessian, gradient)
        if step @ gradient < 1e-11:
            return dual(multipliers - step)[1]
        while dual(multipliers - step)[0] > value:
            step /= 2
        multipliers -= step
    raise RuntimeError("the mix of sky states did not converge")


def plane_yields(site: dict[str, Any], factors: Factors) -> Any:
    """Yearly kWh/kWp of each plane of an `atlas_site`, from its layers alone."""
    layers, months = site["layers"], np.array(site["monthly_pvout"])
    days = TypicalDays(site["lat"], layers["TEMP"])
    irradiance = days.irradiance(factors)
    ghi, dni, dif = (days.monthly(component) / 1e3 for component in irradiance)
    equator = 180 if site["lat"] >= 0 else 0
    around_best = [[layers["OPTA"] + change, equator] for change in (0, 1, -1)]
    poa, power = days.response(around_best + site["planes"], *irradiance)

    # Each target's totals, its value, and how far the mix may miss it as a share of GHI.
    yearly = [
        (ghi, layers["GHI"], 0.002),
        (dif, layers["DIF"], 0.004),
        (dni, layers["DNI"], 0.01),
        (poa[0] - layers["GTI"] / layers["GHI"] * ghi, 0, 0.004),
    ]
    if layers["OPTA"] >= 1:
        yearly.append((poa[1] - poa[2], 0, np.radians(2) * np.radians(1.5)))
    monthly = [(power[0] * (np.arange(12) == month)[:, None], months[month], 0.003 / 12) for month in range(12)]
    totals, wanted, errors = map(np.array, zip(*monthly, *yearly, strict=True))
    covariance = np.diag((errors * layers["GHI"]) ** 2)
    covariance[:12, :12] += np.outer(months, months) * 0.02**2
    mix = fit_mix(totals, wanted, covariance, ghi[:, -1] + dif[:, 2])

    output = (power * mix).sum(axis=2)
    return (output[len(around_best) :] * months / output[0]).sum(axis=1)
