import pytest

from ecgz._library import ffi
from ecgz.fitting import FitOptions
from ecgz.options import CodecOptions, DecodeOptions, FileOptions

PLUMBING = {"size", "context", "progress_context", "note", "penalty_count"}
RENAMED = {"from": "start", "to": "stop"}


@pytest.mark.parametrize(
    ("struct", "keywords"),
    [
        ("ecgz_options", CodecOptions),
        ("ecgz_decode_options", DecodeOptions),
        ("ecgz_file_options", FileOptions),
        ("ecgz_fit_options", FitOptions),
    ],
)
def test_every_option_of_the_library_is_a_keyword(struct, keywords):
    fields = {RENAMED.get(name, name) for name, _ in ffi.typeof(struct).fields}
    assert fields - PLUMBING <= keywords.__annotations__.keys()
