"""The usual names of columns, best first. Case, accents, punctuation and units do not matter."""


def _split(names: str) -> tuple[str, ...]:
    return tuple(names.split(", "))


_ID = _split(
    "id, item id, item, customer id, order id, user id, subscriber id, order number, order no, "
    "order, identifier, reference, ref, customer, subscriber, site id, tower id, code site, "
    "site code, code, name, customer name, site name, label"
)
_LAT = _split("lat, latitude, customer lat, customer latitude, breitengrad, latitud")
_LON = _split("lon, longitude, lng, long, customer lon, customer longitude, längengrad, longitud")
_POINT = _split(
    "lat lon, lat long, lat lng, latitude longitude, lon lat, lng lat, long lat, "
    "longitude latitude, coordinates, coords, coordonnées, geo point 2d, geo point, gps, "
    "location, position, wkt, geometry"
)
_AZIMUTH = _split("azimuth, bearing, azimut, az, angle, direction, heading")
_DEMAND = _split(
    "demand, load, speed, bandwidth, mbps, sold speed, plan speed, traffic, throughput"
)
_WEIGHT = _split("weight, gross weight, mass, kg, gewicht, poids, peso")
_AMOUNT = _split("size, volume, quantity, qty, amount")

_PLACES = {"id": _ID, "lat": _LAT, "lon": _LON, "coordinates": _POINT}
_DEMANDS = {"demand": _DEMAND + _WEIGHT + _AMOUNT}

NETWORK = _PLACES | _DEMANDS
ANTENNAS = NETWORK | {"azimuth": _AZIMUTH, "distance": _split("distance, dist, range, radius, km")}
LOADS = NETWORK | {
    "coordinates": tuple(name for name in _POINT if name != "position"),
    "position": ("position", *_AZIMUTH),
}
SITES = {
    "site_id": (*_split("site id, tower id, site, tower"), *_ID),
    "site_lat": (*_split("site lat, site latitude, tower lat, tower latitude"), *_LAT),
    "site_lon": (*_split("site lon, site longitude, tower lon, tower longitude"), *_LON),
    "site_coordinates": _POINT,
}
SHIPMENTS = {
    "id": _ID,
    "ready": _split(
        "ready, ready date, ready time, ready at, ready day, release, release date, available, "
        "available from, earliest, arrival, start, start date, order date, ordered, from, date"
    ),
    "deadline": _split(
        "deadline, due, due date, due time, due at, due by, due day, latest, ship by, deliver by, "
        "delivery date, end, end date, until"
    ),
    "patience": _split("patience, max wait, wait, max delay, slack"),
    "weight": _WEIGHT + _DEMAND + _AMOUNT,
}
ITEMS = {"id": _ID} | _DEMANDS
MEMBERS = {
    "set": _split("set, set id, set name, group"),
    "item": _split("item, item id, member, element, id"),
}
