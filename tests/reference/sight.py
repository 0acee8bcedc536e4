"""Line of sight in plain Python: small even steps along the geodesic."""

from math import sqrt

from pyproj import Geod

EARTH = Geod(ellps="WGS84")
STEPS = 1500


def shortfall(ground, site, customer, mast_height, customer_height, gigahertz=None):
    """The most metres by which `ground(lat, lon)` rises into the path; negative if it is clear."""
    ends = *reversed(site), *reversed(customer)
    length = EARTH.inv(*ends)[2]
    start, end = ground(*site) + mast_height, ground(*customer) + customer_height
    worst = []
    for step, (lon, lat) in enumerate(EARTH.npts(*ends, STEPS - 1), 1):
        near, far = length * step / STEPS, length * (1 - step / STEPS)
        ray = (start * far + end * near) / length
        bulge = near * far / (2 * 6_371_000 * 4 / 3)
        zone = 17.31 * sqrt(near * far / length / 1000 / gigahertz) if gigahertz else 0
        worst.append(ground(lat, lon) + bulge + 0.6 * zone - ray)
    return max(worst)
