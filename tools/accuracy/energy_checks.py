"""The yield methods beside hourly simulations, real layers, PVWatts and PVGIS."""

import json
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import rasterio
from PySAM import Pvwattsv8

from .product import Product, settings
from .pvlib_year import atlas_site, read_year

STEPS = {
    "atlas": None,
    "atlas-yearly": ["GHI", "DNI", "DIF", "GTI", "PVOUT", "OPTA", "TEMP"],
    "atlas-pvout-months": ["PVOUT", "months", "OPTA", "TEMP"],
    "atlas-pvout": ["PVOUT"],
    "atlas-irradiation": ["GHI", "DNI", "DIF"],
    "atlas-ghi": ["GHI"],
}


def error_summary(errors: Any) -> str:
    """The mean, 95th percentile and largest of their sizes."""
    sizes = np.abs(errors)
    return f"{sizes.mean():7.2f}{np.percentile(sizes, 95):7.2f}{sizes.max():7.2f}"


def orientation(product: Product, sites: dict[str, Any], chart: Path | None) -> None:
    plain = np.array([site["yields"] for site in sites.values()])
    averaged = np.array([site["averaged_yields"] for site in sites.values()])
    print(f"\nError in % over {plain.shape[1]} planes at {len(sites)} sites: mean, 95th percentile and largest")
    print(f"  {'':22}{'plain pvlib':>21}  {'east-west averaged':>21}  a month's mean")
    errors = {}

    def report(name: str, yields: Any, month: str = "") -> None:
        errors[name] = 100 * (yields / plain - 1)
        print(f"  {name:22}{error_summary(errors[name])}  {error_summary(100 * (yields / averaged - 1))}{month}")

    for step, names in STEPS.items():
        found, months = [], []
        for site in sites.values():
            best = [site["layers"]["OPTA"], 180 if site["lat"] >= 0 else 0]
            rows = product.planes(
                site["lat"], site["lon"], [*site["planes"], best], "--monthly", *product.atlas(site, names)
            )
            found.append(rows.yield_kwh_kwp[:-1])
            off = rows.filter(regex=r"energy_\d\d").iloc[-1].to_numpy() - site["monthly_pvout"]
            months.append(100 * np.abs(off).sum() / site["layers"]["PVOUT"])
        report(step, np.array(found), f"{np.mean(months):9.1f}")
    report("PVOUT for every plane", np.array([[site["layers"]["PVOUT"]] for site in sites.values()]))
    print(
        f"  A plane and its mirror image differ by up to {200 * np.abs(plain / averaged - 1).max():.1f}% of their mean"
    )
    if chart:
        draw(list(sites), errors, chart)


def draw(names: list[str], errors: dict[str, Any], path: Path) -> None:
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.4), sharey=True, layout="constrained")
    for panel, key, title in zip(
        axes, ("PVOUT for every plane", "atlas"), ("PVOUT used for every plane", "roofyield"), strict=True
    ):
        panel.axvline(0, color="0.6", linewidth=0.8)
        panel.scatter(
            errors[key],
            np.repeat(names, errors[key].shape[1]),
            s=16,
            alpha=0.6,
            color="#1b6ca8" if key == "atlas" else "#c8553d",
        )
        panel.set(
            title=f"{title}: mean error {np.abs(errors[key]).mean():.1f}%",
            xlabel="Error in yearly yield against pvlib (%)",
        )
        panel.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110)


def withheld_layers(product: Product, atlas: Path) -> None:
    with rasterio.open(atlas / "GTI.tif") as raster:
        rows, columns = np.argwhere(np.isfinite(raster.read(1)))[::97].T
        lon, lat = raster.xy(rows, columns)
        gti = raster.read(1)[rows, columns] * 365.25
    with rasterio.open(atlas / "GHI.tif") as raster:
        ghi = raster.read(1)[rows, columns] * 365.25
    layers = [
        part for path in atlas.rglob("*.tif") if path.stem != "GTI" for part in ("--raster", f"{path.stem}={path}")
    ]
    error = 100 * (product.run("estimate", {"lat": lat, "lon": lon}, *layers).poa_kwh_m2 / gti - 1)
    print(f"\nGTI withheld, {len(gti):,} cells: mean error {error.abs().mean():.2f}%, bias {error.mean():+.2f}%")
    print(f"  GHI taken for GTI: mean error {100 * np.nanmean(np.abs(ghi / gti - 1)):.2f}%")


def pvwatts(path: Path, tilt: float, azimuth: float) -> Any:
    model = Pvwattsv8.default("PVWattsNone")
    model.SolarResource.assign({"solar_resource_file": str(path), "use_wf_albedo": 0, "albedo": [0.2] * 12})
    design = {
        "system_capacity": 1000,
        "tilt": tilt,
        "azimuth": azimuth,
        "array_type": 0,
        "gcr": 0.01,
        "dc_ac_ratio": 1.2,
    }
    model.SystemDesign.assign(design | {"losses": 10, "inv_eff": 96})
    model.execute()
    return model.Outputs.export()


def hourly(product: Product, data: Path, files: dict[str, Path]) -> None:
    print("\nThe hourly method, in % above: pvlib (worst of four planes); PVWatts' irradiation, and its energy")
    like_pvwatts = settings(
        {
            "system.technology": "linear",
            "system.dc_ac_ratio": 1.2,
            "losses.soiling": 0,
            "losses.other": 0.1,
            "losses.inverter": 0.04,
        }
    )
    for name, path in files.items():
        year = read_year(path)
        planes: list[list[float]] = [[20, 180 if year.latitude > 0 else 0], [45, 90], [45, 270], [0, 180]]
        ours = product.planes(year.latitude, year.longitude, planes, "--weather", path).yield_kwh_kwp
        worst = max((100 * (ours[i] / year.power(*plane).sum() - 1) for i, plane in enumerate(planes)), key=abs)
        row = product.planes(year.latitude, year.longitude, planes[:1], "--weather", path, *like_pvwatts).iloc[0]
        theirs = pvwatts(path, *planes[0])
        irradiation = row.poa_kwh_m2 * 1e3 / sum(theirs["poa"])
        energy = row.yield_kwh_kwp * 1e3 / theirs["ac_annual"]
        print(f"  {name:26}{worst:+7.2f}{100 * irradiation - 100:+7.2f}{100 * energy - 100:+7.2f}")

    path = data / "pvgis/seriescalc_berlin_sarah2_2020_s35.json"
    series = pd.DataFrame(json.loads(path.read_text())["outputs"]["hourly"])
    theirs = series[~series.time.str.startswith("20200229")].P.to_numpy() / 1000
    # Its values are for 11 minutes past the hour; a clock 19 minutes ahead puts each in the middle of an hour.
    like_pvgis = settings({"losses.soiling": 0, "losses.other": 0.1, "site.utc_offset_h": 19 / 60})
    ours = product.hours(52.52, 13.4, [35, 180], "--weather", path, *like_pvgis)
    spread = np.sqrt(np.mean((ours - theirs)[theirs > 0] ** 2))
    print(f"  PVGIS, Berlin: {100 * (ours.sum() / theirs.sum() - 1):+.2f}% a year, {1e3 * spread:.1f} W/kWp RMS")


def metered_loads(data: Path) -> dict[str, Any]:
    """Hourly kWh from 1 January."""
    home = pd.read_csv(next(data.glob("load/ausgrid*")), index_col=0, parse_dates=True).GC.resample("h").sum()
    home = home[(home.index.month != 2) | (home.index.day != 29)]
    steel = pd.read_csv(next(data.glob("load/steel*"))).Usage_kWh.to_numpy()
    return {"home": np.roll(home.to_numpy(), 181 * 24), "steel plant": steel.reshape(-1, 4).sum(axis=1)}


def self_consumption(product: Product, data: Path, files: dict[str, Path]) -> None:
    print("\nSelf-consumption, synthetic less real, in points, for PV of 25, 50 and 100% of each load")
    loads = metered_loads(data)
    gaps: dict[str, list[float]] = {"synthetic": [], "smooth": []}
    for name, path in files.items():
        site = atlas_site(path)
        plane = [site["layers"]["OPTA"], 180 if site["lat"] >= 0 else 0]
        real = product.hours(site["lat"], site["lon"], plane, "--weather", path)
        time_zone = settings({"site.utc_offset_h": site["utc_offset_h"]})
        made = product.hours(site["lat"], site["lon"], plane, *product.atlas(site), *time_zone)
        clock = pd.date_range("2019", periods=8760, freq="h")
        smooth = pd.Series(real).groupby([clock.month, clock.hour]).transform("mean").to_numpy()
        for load in loads.values():
            for size in (0.25, 0.5, 1):
                shares = [
                    np.minimum(pv / pv.sum() * size, load / load.sum()).sum() / size for pv in (real, made, smooth)
                ]
                gaps["synthetic"].append(100 * (shares[1] - shares[0]))
                gaps["smooth"].append(100 * (shares[2] - shares[0]))
        print(f"  {name:26}" + "".join(f"{gap:+6.1f}" for gap in gaps["synthetic"][-6:]))
    for name, values in gaps.items():
        print(f"  {name} days: mean {np.mean(np.abs(values)):.1f}, largest {np.max(np.abs(values)):.1f}")
