import subprocess
import sys

import numcodecs
import numpy as np
import pytest
import zarr

import ecgz

needs_zarr_3 = pytest.mark.skipif(zarr.__version__ < "3", reason="Zarr 3 needs Python 3.11")


def create(path, like, zarr_format, order="C", shards=None, **options):
    """Finds the codec by its name alone."""
    layout = {"shape": like.shape, "dtype": like.dtype, "chunks": (5000, 2)}
    layout["fill_value"] = np.nan if like.dtype.kind == "f" else 0
    if zarr_format == 3:
        serializer = {"name": "ecgz", "configuration": options}
        return zarr.create_array(
            path, serializer=serializer, compressors=None, shards=shards, **layout
        )
    codec = numcodecs.get_codec({"id": "ecgz", **options})
    return zarr.open_array(path, mode="w", zarr_format=2, compressor=codec, order=order, **layout)


LAYOUTS = [
    {"zarr_format": 2},
    {"zarr_format": 2, "order": "F"},
    pytest.param({"zarr_format": 3}, marks=needs_zarr_3),
    pytest.param({"zarr_format": 3, "shards": (10000, 2)}, marks=needs_zarr_3),
]


@pytest.mark.parametrize("layout", LAYOUTS, ids=str)
def test_a_store_is_lossless_by_default_and_small(steps, tmp_path, layout):
    create(tmp_path, steps, rate=360, **layout)[:] = steps
    assert np.array_equal(zarr.open_array(tmp_path, mode="r")[4000:], steps[4000:])
    stored = sum(path.stat().st_size for path in tmp_path.rglob("*") if path.is_file())
    assert stored < steps.nbytes / 2.5


@pytest.mark.parametrize("layout", LAYOUTS, ids=str)
def test_a_bound_holds_on_floats_with_gaps(millivolts, tmp_path, layout):
    values = millivolts.astype(np.float32)
    values[4990:5010, 0] = np.nan
    create(tmp_path, values, rate=360, max_error=0.03, **layout)[:] = values
    restored = zarr.open_array(tmp_path, mode="r")[:]
    assert np.array_equal(np.isnan(restored), np.isnan(values))
    assert 0.01 < np.nanmax(np.abs(restored - values)) <= 0.03


@needs_zarr_3
def test_a_program_that_never_imports_ecgz_reads_both_formats(steps, tmp_path):
    for zarr_format in 2, 3:
        create(tmp_path / str(zarr_format), steps, zarr_format)[:] = steps
    program = "import zarr; print(*(zarr.open_array(name)[:].sum() for name in '23'))"
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert output.split() == [str(steps.sum())] * 2


def test_the_codec_follows_the_numcodecs_contract(steps):
    codec = numcodecs.get_codec({"id": "ecgz", "rate": np.int64(360), "labels": ("I", "II")})
    assert codec.get_config() == {"id": "ecgz", "rate": 360, "labels": ["I", "II"]}
    assert numcodecs.get_codec(codec.get_config()) == codec
    out = np.empty_like(steps)
    codec.decode(codec.encode(steps), out)
    assert np.array_equal(out, steps)


def test_a_bad_option_fails_before_anything_is_stored():
    with pytest.raises(ecgz.ArgumentError, match="level"):
        numcodecs.get_codec({"id": "ecgz", "level": 12})
