"""The sphere on which distances are measured."""

EARTH_RADIUS_KM = 6371.0088
