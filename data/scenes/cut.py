"""Cut the three embedded scenes from an ECMWF forecast.

Usage: python cut.py ecmwf_tigge.grb    (needs eccodes, netCDF4 and numpy)
"""

import sys
from pathlib import Path

import eccodes
import netCDF4
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Field = tuple[Array, Array, Array]

NORTH_WEST_CORNERS = {"low": (34, 307), "medium": (-30, 81), "high": (-45, 172)}
STEPS = 0.25 * np.arange(60, dtype=np.float64)
SOURCE = (
    "ECMWF control forecast of 5 May 2007 00 UTC + 120 h, from the TIGGE archive, "
    "interpolated to 0.25 degrees"
)


def read_fields(path: Path) -> dict[str, Field]:
    """Latitudes, longitudes and values of the 10 m wind and the land mask."""
    fields = {}
    with path.open("rb") as file:
        while message := eccodes.codes_grib_new_from_file(file):
            name = eccodes.codes_get(message, "shortName")
            if name in ("10u", "10v", "lsm"):
                keys = ("latitudes", "longitudes", "values")
                fields[name] = tuple(eccodes.codes_get_array(message, k) for k in keys)
            eccodes.codes_release(message)
    return fields


def regrid(field: Field, latitudes: Array, longitudes: Array) -> Array:
    """Interpolate along each row of the reduced Gaussian grid, then between rows."""
    lat, lon, values = field
    rows = np.unique(lat)
    along = np.array(
        [np.interp(longitudes, lon[lat == r], values[lat == r], period=360) for r in rows]
    )
    return np.array([np.interp(latitudes, rows, column) for column in along.T]).T


def write_scene(name: str, fields: dict[str, Field]) -> None:
    north, west = NORTH_WEST_CORNERS[name]
    latitudes, longitudes = north - STEPS, west + STEPS
    if regrid(fields["lsm"], latitudes, longitudes).max() > 0.5:
        print(f"{name} touches land")
    path = Path(__file__).with_name(f"{name}.nc")
    with netCDF4.Dataset(path, "w", format="NETCDF3_CLASSIC") as scene:
        scene.source = SOURCE
        for axis, units, values in (
            ("latitude", "degrees_north", latitudes),
            ("longitude", "degrees_east", longitudes),
        ):
            scene.createDimension(axis, len(values))
            scene.createVariable(axis, "f4", (axis,))[:] = values
            scene[axis].units = units
        for key, standard_name in (("u", "eastward_wind"), ("v", "northward_wind")):
            wind = scene.createVariable(f"{key}10", "f4", ("latitude", "longitude"))
            wind.setncatts({"standard_name": standard_name, "units": "m s-1"})
            wind[:] = regrid(fields[f"10{key}"], latitudes, longitudes)


if __name__ == "__main__":
    forecast = read_fields(Path(sys.argv[1]))
    for scene_name in NORTH_WEST_CORNERS:
        write_scene(scene_name, forecast)
