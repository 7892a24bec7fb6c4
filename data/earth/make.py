"""Make the embedded global wind and land mask, and the example wind file.

Usage: python make.py gfs.t12z.pgrb2.1p00.f000
Needs eccodes, global-land-mask, netCDF4 and numpy. data/README.md says where the GRIB file is.
"""

import sys
from pathlib import Path

import eccodes
import netCDF4
import numpy as np
from global_land_mask import globe
from numpy.typing import NDArray

Array = NDArray[np.float64]
HERE = Path(__file__).parent


def read_wind(path: Path) -> Array:
    """u and v at 10 m, from 90°N and 0°E in steps of 1°."""
    fields = {}
    with path.open("rb") as file:
        while message := eccodes.codes_grib_new_from_file(file):
            fields[eccodes.codes_get(message, "shortName")] = eccodes.codes_get_values(message)
            eccodes.codes_release(message)
    return np.stack([fields["10u"], fields["10v"]], axis=-1).reshape(181, 360, 2)


def write_wind(wind: Array) -> None:
    millimetres = np.round(wind * 1000)
    if np.abs(millimetres).max() >= 2**15:
        sys.exit("a wind is too strong for 16 bits")
    millimetres.astype("<i2").tofile(HERE / "wind.i16")


def write_land() -> None:
    """A 0.25° cell is land if most of its 30 × 30 GLOBE points are."""
    longitudes = -180 + (np.arange(43200) + 0.5) / 120
    rows = []
    for row in range(720):
        latitudes = 90 - (30 * row + np.arange(30) + 0.5) / 120
        land = globe.is_land(latitudes[:, None], longitudes[None, :])
        rows.append(land.reshape(30, 1440, 30).mean(axis=(0, 2)) > 0.5)
    np.packbits(np.array(rows)).tofile(HERE / "land.bits")


def write_example(wind: Array) -> None:
    """The southern Indian Ocean, from 25°S to 55°S and 60°E to 100°E."""
    with netCDF4.Dataset(HERE / "../../examples/wind.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.source = "NOAA GFS analysis of 1 June 2023, 12 UTC"
        for axis, units, values in (
            ("time", "hours since 2023-06-01", np.array([12])),
            ("latitude", "degrees_north", np.arange(-25, -56, -1)),
            ("longitude", "degrees_east", np.arange(60, 101)),
        ):
            file.createDimension(axis, len(values))
            file.createVariable(axis, "f4", (axis,))[:] = values
            file[axis].units = units
        for part, (name, point) in enumerate((("u10", "eastward"), ("v10", "northward"))):
            variable = file.createVariable(name, "f4", tuple(file.dimensions))
            variable.setncatts({"standard_name": f"{point}_wind", "units": "m s-1"})
            variable[0] = wind[115:146, 60:101, part]


if __name__ == "__main__":
    analysis = read_wind(Path(sys.argv[1]))
    write_wind(analysis)
    write_example(analysis)
    write_land()
