"""Synthetic surface models whose roofs are known exactly. Places are in metres east and north of 8 E, 45 N."""

import numpy as np
from support import write_raster

CRS = "+proj=tmerc +lat_0=45 +lon_0=8 +k=1 +datum=WGS84"
GROUND_M, EAVES_M = 200, 206


def flat(width, depth, height_m=EAVES_M, at=(0, 0)):
    return lambda x, y: np.where((abs(x - at[0]) < width / 2) & (abs(y - at[1]) < depth / 2), height_m, GROUND_M)


def pitched(length, depth, tilt_deg, azimuth_deg=180, hipped=False):
    """A roof about the origin, with one long side facing the azimuth."""

    def height(x, y):
        along, across = turned(x, y, azimuth_deg)
        from_eaves = depth / 2 - abs(across)
        from_ends = length / 2 - abs(along)
        rise = (np.minimum(from_eaves, from_ends) if hipped else from_eaves) * np.tan(np.radians(tilt_deg))
        return np.where((from_eaves > 0) & (from_ends > 0), EAVES_M + rise, GROUND_M)

    return height


def turned(x, y, azimuth_deg):
    sine, cosine = np.sin(np.radians(azimuth_deg)), np.cos(np.radians(azimuth_deg))
    return x * cosine - y * sine, x * sine + y * cosine


def corners(length, depth, azimuth_deg=180):
    ends = [(-length / 2, -depth / 2), (length / 2, -depth / 2), (length / 2, depth / 2), (-length / 2, depth / 2)]
    return [tuple(map(float, turned(along, across, -azimuth_deg))) for along, across in ends]


def tree(at, radius_m, top_m):
    def height(x, y):
        leaves = np.random.default_rng(1).normal(0, 0.8, x.shape)
        return np.where(np.hypot(x - at[0], y - at[1]) < radius_m, top_m + leaves, GROUND_M)

    return height


def block(west, east, south, north, top_m, base_m=0):
    """A closed solid, with every polygon anticlockwise from outside."""
    plan = [(west, south), (east, south), (east, north), (west, north)]
    walls = [
        [(*a, base_m), (*b, base_m), (*b, top_m), (*a, top_m)] for a, b in zip(plan, plan[1:] + plan[:1], strict=True)
    ]
    rings = [[(*corner, top_m) for corner in plan], [(*corner, base_m) for corner in plan[::-1]], *walls]
    polygons = ("((" + ",".join(f"{x} {y} {z}" for x, y, z in [*ring, ring[0]]) + "))" for ring in rings)
    return f"MULTIPOLYGON Z({','.join(polygons)})"


def heights(things, cell_m=0.5, reach_m=60, noise_m=0.0):
    middles = np.arange(-reach_m + cell_m / 2, reach_m, cell_m)
    x, y = np.meshgrid(middles, -middles)
    tops = np.max([np.full(x.shape, GROUND_M), *(thing(x, y) for thing in things)], axis=0)
    return tops + np.random.default_rng(2).normal(0, noise_m, x.shape)


def write_surface(things, path="surface.tif", cell_m=0.5, reach_m=60, noise_m=0.0):
    affine = (-reach_m, cell_m, 0, reach_m, 0, -cell_m)
    return write_raster(path, heights(things, cell_m, reach_m, noise_m), affine, CRS)
