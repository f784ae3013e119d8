import warnings

import pytest

import gw_notebook as gw


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file. ``read.said`` holds the warnings."""

    def read(contents, name="net.csv", many=False, **options):
        path = tmp_path / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            network = (gw.read_many if many else gw.read)(path, **options)
        read.said = " ".join(str(each.message) for each in caught)
        return network

    return read
