"""GeoJSON (RFC 7946): a feature for each person who is born at an address, drawn as the box of their street."""

import json
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.records.subjects import Couple, Person
from valipop_core.records.values import joined, known_parts


def geojson(people: Person, couples: Couple) -> Iterator[pa.Array | str]:
    separator = "\n"
    yield '{"type": "FeatureCollection", "features": ['
    for batch in people.batches("Writing GeoJSON"):
        housed = batch.street_on(batch.born).is_valid().to_numpy(zero_copy_only=False)
        if housed.any():
            features = _features(Person(batch.register, batch.ids[housed]))
            yield separator + features[0].as_py()
            yield joined(",\n", features[1:])
            separator = ",\n"
    yield "\n]}\n"


def _features(p: Person) -> pa.Array:
    streets = p.street_on(p.born).dictionary_encode()
    geometries = _geometries(p.register.annotations.streets.take(streets.dictionary))
    return known_parts(
        joined('{"type": "Feature", "geometry": ', geometries.take(streets.indices)),
        joined(', "properties": {"name": "', _escaped(p.full_name.fill_null("")), '"'),
        joined(', "birth_date": "', p.born.iso, '"'),
        joined(', "death_date": "', p.died.iso, '"'),
        joined(', "birth_place": "', _escaped(p.address_on(p.born)), '"}}'),
    )


def _geometries(streets: pa.Table) -> pa.Array:
    south, north, west, east = (streets[side].combine_chunks() for side in ("south", "north", "west", "east"))
    crosses = pc.greater(west, east)
    # RFC 7946 has a shape cut in two where it crosses the 180th meridian.
    halves = _ring(south, north, west, "180"), _ring(south, north, "-180", east)
    cut = joined('{"type": "MultiPolygon", "coordinates": [', halves[0], ", ", halves[1], "]}")
    return pc.if_else(crosses, cut, joined('{"type": "Polygon", "coordinates": ', _ring(south, north, west, east), "}"))


def _ring(south: pa.Array, north: pa.Array, west: pa.Array | str, east: pa.Array | str) -> pa.Array:
    corners = ((west, north), (west, south), (east, south), (east, north), (west, north))
    return joined("[[", joined(*(joined("[", x, ", ", y, "]") for x, y in corners), separator=", "), "]]")


def _escaped(values: pa.Array) -> pa.Array:
    special = pc.match_substring_regex(values, r'["\\\x00-\x1f]')
    escaped = [json.dumps(value, ensure_ascii=False)[1:-1] for value in values.filter(special).to_pylist()]
    return pc.replace_with_mask(values, special, pa.array(escaped, pa.string()))
