import re
import sys

ROUND_TRIP = """
import sys, numpy, ecgz
record = ecgz.open(sys.argv[1]).read()
restored = ecgz.decompress(ecgz.compress(record.physical(), rate=record.rates[0], max_error=0.02))
assert numpy.abs(restored - record.physical()).max() <= 0.02
assert ecgz.fit(record[0][:200], "hermite").rank > 0
"""


def install_and_use(run, requirement, record, **environment):
    """Gives the new virtual environment."""
    venv = record.with_name("venv")
    run(sys.executable, "-m", "venv", "--without-pip", venv)
    pip = sys.executable, "-m", "pip", "--python", venv / "bin/python"
    run(*pip, "install", "--no-compile", requirement, **environment)

    run(venv / "bin/python", "-c", ROUND_TRIP, record)
    run(venv / "bin/ecgz", "compress", record, "--lossless")
    run(venv / "bin/ecgz", "decompress", record.with_suffix(".ecgz"), "-o", f"{venv}/restored/")
    assert (venv / "restored/ecg.dat").read_bytes() == record.with_suffix(".dat").read_bytes()
    return venv


def test_the_wheel_works_with_its_own_libraries(run, checkout, record, tmp_path):
    run(checkout / "scripts/wheel", tmp_path)
    (wheel,) = tmp_path.glob("ecgz-*-py3-none-manylinux*.whl")
    venv = install_and_use(run, wheel, record)

    (library,) = venv.rglob("ecgz/libecgz.so")
    assert library.with_name("py.typed").exists()
    loaded = re.findall(r"lib([-\w]+)\.so\S* => (\S+)", run("ldd", library))
    from_system = {name for name, path in loaded if not path.startswith(str(venv))}
    assert {"c"} <= from_system <= {"c", "m", "gcc_s", "z"}

    missing_extra = run(venv / "bin/ecgz-dask", tmp_path, "-o", tmp_path / "out", fails=True)
    assert "install ecgz[dask]" in missing_extra


def test_pip_installs_from_the_git_repository(run, checkout, record, tmp_path):
    # With pip's clone and build laid out as ours, a compiler cache can serve it.
    layout = {"TMPDIR": tmp_path, "CCACHE_BASEDIR": tmp_path, "SKBUILD_BUILD_DIR": "build"}
    install_and_use(run, f"git+{checkout.as_uri()}", record, **layout)
