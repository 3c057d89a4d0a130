"""The sphere on which distances are measured."""

import numpy as np

from valipop_core.numerics.arrays import Array

EARTH_RADIUS_KM = 6371.0088


def points_at(latitude: Array, longitude: Array) -> Array:
    """In three dimensions, in kilometres from the Earth's centre, which makes no place on it a special case."""
    north, east = np.radians(latitude), np.radians(longitude)
    return EARTH_RADIUS_KM * np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], 1)


def along_the_ground(chords: Array) -> Array:
    """The kilometres by the great circle between points that are so far apart in a straight line."""
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / (2 * EARTH_RADIUS_KM), 1)))
