"""Every system of the catalogue against pyproj, across its area of use."""

import gzip
from collections import Counter

import numpy as np
import pyproj
import pytest
from pyproj.database import query_crs_info
from pyproj.enums import PJType

from builder.data.epsg import FILE, catalogue_text
from geocore import convert
from geocore.coordinates.catalogue import epsg_names, find_system
from geocore.coordinates.epsg import dataset
from geocore.coordinates.projections.methods import METHODS
from geocore.formats.units import LENGTHS
from tests.support import close, refused

ENTRIES = dataset().entries
GRIDS = [entry for entry in ENTRIES if entry.kind == "projected" and entry.is_supported]
MILLIMETRE = 0.001


def across(crs):
    """Its corners, edges and middle, as pyproj has them: degrees, with longitudes from Greenwich."""
    west, south, east, north = crs.area_of_use.bounds
    east += 360 * (east < west)
    shares = np.array([0.0001, 0.3, 0.5, 0.77, 0.9999])
    return [one.ravel() for one in np.meshgrid(south + (north - south) * shares, west + (east - west) * shares)]


def in_own_angles(crs, latitudes, longitudes):
    """Radians, with longitudes from its prime meridian."""
    meridian = crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor
    turned = np.angle(np.exp(1j * (np.radians(longitudes) - meridian)))
    return np.column_stack([np.radians(latitudes), turned, np.zeros(len(turned))])


def apart(first, second):
    turn = np.sin(first[:, 1] - second[:, 1]) * np.cos(first[:, 0])
    return 6.4e6 * np.hypot(first[:, 0] - second[:, 0], turn)


def test_the_catalogue_is_what_its_script_makes():
    assert gzip.decompress(FILE.read_bytes()).decode() == catalogue_text()
    assert FILE.stat().st_size < 220_000


def test_it_has_every_current_system_and_supports_97_percent():
    kinds = PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS, PJType.GEOGRAPHIC_3D_CRS, PJType.GEOCENTRIC_CRS
    assert {int(one.code) for one in query_crs_info("EPSG", kinds)} == {entry.code for entry in ENTRIES}
    assert len(GRIDS) / sum(entry.kind == "projected" for entry in ENTRIES) > 0.97
    assert max(Counter(datum.name for datum in dataset().datums).values()) == 1


@pytest.mark.parametrize("method", METHODS)
def test_every_grid_there_and_back(method):
    entries = [entry for entry in GRIDS if entry.method == method]
    assert entries
    for entry in entries:
        crs, name = pyproj.CRS.from_epsg(entry.code), f"EPSG:{entry.code}"
        base, geodetic = crs.geodetic_crs, in_own_angles(crs, *across(crs))
        peer = pyproj.Transformer.from_crs(base, crs, always_xy=True)
        angle, length = base.axis_info[0].unit_conversion_factor, crs.axis_info[0].unit_conversion_factor
        own = np.array(peer.transform(geodetic[:, 1] / angle, geodetic[:, 0] / angle))
        plane = np.column_stack([*(own[:: -1 if crs.axis_info[0].name == "Southing" else 1] * length), geodetic[:, 2]])
        base_name = f"EPSG:{base.to_json_dict()['id']['code']}"
        assert LENGTHS[find_system(name).unit] == pytest.approx(length, rel=1e-14), name
        assert np.abs(convert(geodetic, base_name, name) - plane).max() < MILLIMETRE, name
        back = np.array(peer.transform(*own, direction="INVERSE")).T[:, ::-1] * angle
        found = convert(plane, name, base_name)
        # PROJ's inverse of Lambert's azimuthal projection is a short series, and misses the point that it projected.
        reference = geodetic if method == 9820 else back
        assert apart(found, reference).max() < MILLIMETRE, name


def test_every_geodetic_system():
    for entry in (one for one in ENTRIES if one.kind != "projected"):
        crs, system = pyproj.CRS.from_epsg(entry.code), find_system(f"EPSG:{entry.code}")
        latitudes, longitudes = across(crs)
        shape = f"+a={crs.ellipsoid.semi_major_metre} +b={crs.ellipsoid.semi_minor_metre}"
        peer = pyproj.Transformer.from_pipeline(f"+proj=cart {shape}")
        space = np.column_stack(peer.transform(longitudes, latitudes, 0 * latitudes))
        assert (system.kind == "geocentric") == crs.is_geocentric
        given = space if crs.is_geocentric else in_own_angles(crs, latitudes, longitudes)
        close(system.to_cartesian(given), space, MILLIMETRE / 10)
        close(system.to_cartesian(system.from_cartesian(space)), space, MILLIMETRE / 10)


@pytest.mark.parametrize("method", METHODS)
def test_scales_convergences_and_proj_strings(method):
    for entry in [entry for entry in GRIDS if entry.method == method][::-9][:12]:
        projection, crs = find_system(f"EPSG:{entry.code}").projection, pyproj.CRS.from_epsg(entry.code)
        latitudes, longitudes = across(crs)
        inner = np.abs(latitudes) < 89
        geodetic, peer = np.radians([latitudes[inner], longitudes[inner]]).T, pyproj.Proj(projection.proj)
        plane = pyproj.Transformer.from_pipeline(projection.proj).transform(longitudes[inner], latitudes[inner])
        close(np.column_stack(plane), projection.forward(geodetic), MILLIMETRE / 10)
        factors, (scale, convergence) = (
            peer.get_factors(longitudes[inner], latitudes[inner]),
            projection.distortion(geodetic),
        )
        close(scale / factors.meridional_scale, 1, 2e-8)
        close(projection.parallel_scale(geodetic) / factors.parallel_scale, 1, 2e-8)
        close(np.exp(1j * convergence), np.exp(1j * np.radians(factors.meridian_convergence)), 2e-8)


def test_other_methods_are_refused_by_name():
    for entry in (one for one in ENTRIES if not one.is_supported):
        with refused(pyproj.CRS.from_epsg(entry.code).coordinate_operation.method_name):
            find_system(f"EPSG:{entry.code}")


def test_a_name_means_what_its_code_does():
    """Also where Geocore's own way of naming can read it."""
    for entry in [entry for entry in GRIDS if entry.code in epsg_names() or entry.code % 7 == 0 or " TM" in entry.name]:
        by_name, by_code = find_system(entry.name), find_system(entry.title)
        assert by_name.projection == by_code.projection and by_name.shares_datum(by_code), entry.title


def test_the_order_of_the_axes():
    for code, north_first, letters in ((2180, True, "yx"), (2193, True, ""), (2263, False, "xy"), (3912, False, "yx")):
        system = find_system(f"EPSG:{code}")
        assert (system.north_first, system.letters) == (north_first, letters)
        assert (pyproj.CRS.from_epsg(code).axis_info[0].direction == "north") == north_first
