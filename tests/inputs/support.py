"""A copy of the example that is quick to read."""

from valipop_core.inputs import properties as props


def with_one_file_each(inputs):
    """Leaves each property its earliest file, for tests to which the later years mean nothing."""
    for prop in props.PROPERTIES:
        for path in props.files_of(prop, inputs)[1:]:
            path.unlink()
    return inputs
