"""A weather year simulated hour by hour with pvlib: the outside answer for the yield models."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pvlib

HULD_CRYSTALLINE = (-0.017237, -0.040465, -0.004702, 0.000149, 0.000170, 0.000005)
ATLAS_LOSS_FACTOR = 0.965 * 0.925


def reference_power(poa: Any, tilt: Any, incidence: Any, air_c: Any, wind_m_s: Any) -> Any:
    """kW for each kWp of the atlas's own system, from pvlib's plane-of-array components."""
    diffuse = pvlib.iam.martin_ruiz_diffuse(tilt, 0.16)
    sky, ground = (diffuse["sky"], diffuse["ground"]) if isinstance(diffuse, dict) else diffuse
    absorbed = poa["poa_direct"] * pvlib.iam.martin_ruiz(incidence, 0.16)
    absorbed += poa["poa_sky_diffuse"] * sky + poa["poa_ground_diffuse"] * ground
    module_c = pvlib.temperature.faiman(poa["poa_global"], air_c, wind_m_s, 26.9, 6.2)
    return np.fmax(pvlib.pvarray.huld(absorbed, module_c, 1.0, k=HULD_CRYSTALLINE), 0) * ATLAS_LOSS_FACTOR


@dataclass
class Year:
    """`weather` is indexed by the moment at which each hour's sun stands."""

    latitude: float
    longitude: float
    utc_offset_h: float
    weather: Any

    def __post_init__(self) -> None:
        self.sun = pvlib.solarposition.get_solarposition(self.weather.index, self.latitude, self.longitude)
        # A beam in the dead of night is a fault of the file, which a tracker would collect.
        self.weather["dni"] = self.weather.dni.where(np.cos(np.radians(self.sun.apparent_zenith)) >= -0.15, 0)
        self.extra = pvlib.irradiance.get_extra_radiation(self.weather.index)

    def close_components(self) -> None:
        """Rebuilds GHI from DNI and DIF, as the atlas's layers agree with each other."""
        height = np.cos(np.radians(self.sun.apparent_zenith)).clip(lower=0)
        for name in ("dni", "dhi"):
            self.weather[name] = self.weather[name].where(height > 0, 0)
        self.weather["ghi"] = self.weather.dni * height + self.weather.dhi

    def light(self, tilt: Any, azimuth: Any) -> Any:
        w, sun = self.weather, self.sun
        return pvlib.irradiance.get_total_irradiance(
            tilt, azimuth, sun.apparent_zenith, sun.azimuth, w.dni, w.ghi, w.dhi, self.extra, albedo=0.2, model="perez"
        ).fillna(0)

    def power(self, tilt: Any, azimuth: Any) -> Any:
        incidence = pvlib.irradiance.aoi(tilt, azimuth, self.sun.apparent_zenith, self.sun.azimuth)
        return reference_power(
            self.light(tilt, azimuth), tilt, incidence, self.weather.temp_air, self.weather.wind_speed
        )


def read_year(path: Path) -> Year:
    """An EPW, or a CSV from the NSRDB."""
    with path.open(encoding="latin-1") as file:
        if path.suffix == ".epw":
            weather, site = pvlib.iotools.read_epw(file)
            weather.index += pd.Timedelta(minutes=30)
            return Year(site["latitude"], site["longitude"], site["TZ"], weather)
        weather, site = pvlib.iotools.read_nsrdb_psm4(file)
        return Year(site["latitude"], site["longitude"], site["Time Zone"], weather)


@cache
def atlas_site(path: Path) -> dict[str, Any]:
    """What the atlas would publish for a weather file, and the yield of 25 planes."""
    year = read_year(path)
    year.close_components()
    equator = 180 if year.latitude >= 0 else 0
    best = max(range(0, 56), key=lambda tilt: year.light(tilt, equator).poa_global.sum())
    power, weather = year.power(best, equator), year.weather
    layers = {"GHI": weather.ghi.sum() / 1e3, "DNI": weather.dni.sum() / 1e3, "DIF": weather.dhi.sum() / 1e3}
    layers |= {"GTI": year.light(best, equator).poa_global.sum() / 1e3, "OPTA": best}
    layers |= {"PVOUT": power.sum(), "TEMP": weather.temp_air.mean()}
    planes = [(0, 180)] + [(tilt, azimuth) for tilt in (15, 30, 45) for azimuth in range(0, 360, 45)]
    yields = {plane: year.power(*plane).sum() for plane in planes}
    return {
        "lat": year.latitude,
        "lon": year.longitude,
        "utc_offset_h": year.utc_offset_h,
        "layers": {name: round(float(value), 2) for name, value in layers.items()},
        "monthly_pvout": power.groupby(power.index.month).sum().round(2).tolist(),
        "planes": [list(plane) for plane in planes],
        "yields": np.array(list(yields.values())),
        # Each plane with its east-west mirror image: the atlas cannot tell morning cloud from afternoon cloud.
        "averaged_yields": np.array([(yields[t, a] + yields[t, -a % 360]) / 2 for t, a in planes]),
    }
