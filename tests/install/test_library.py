import re
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).parent
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]


@pytest.fixture(scope="module")
def prefix(run, checkout, tmp_path_factory):
    """An installation that was moved afterwards, so that no path in it can be absolute."""
    folder = tmp_path_factory.mktemp("installed")
    run("make", "-C", checkout, "install", f"DESTDIR={folder}", "PREFIX=/first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="module")
def version(ecgz):
    return re.search(r"\d+\.\d+\.\d+", ecgz("--version").stdout)[0]


def find(prefix, name):
    (path,) = prefix.rglob(name)
    return path


def pkg_config(run, prefix, name, *options):
    return run("pkg-config", *options, name, PKG_CONFIG_PATH=find(prefix, "pkgconfig")).split()


def needed_libraries(run, binary):
    return set(re.findall(r"NEEDED +lib([-\w]+)", run("objdump", "-p", binary)))


def test_the_command_comes_with_its_manual_and_completions(run, prefix, version):
    assert version in run(prefix / "bin" / "ecgz", "--version")
    assert ".TH" in (prefix / "share/man/man1/ecgz.1").read_text()
    for path in "bash-completion/completions/ecgz", "_ecgz", "ecgz.fish":
        assert "decompress" in find(prefix, path).read_text()


def test_the_command_loads_no_large_library(run, prefix):
    allowed = {"c", "m", "gcc_s", "kissfft-float"}
    assert needed_libraries(run, prefix / "bin" / "ecgz") <= allowed


@pytest.mark.parametrize(("library", "scope"), [("libecgz.so", "-D"), ("libecgz.a", "-g")])
def test_a_library_exports_what_the_headers_declare_and_no_more(run, prefix, library, scope):
    headers = "".join(path.read_text() for path in prefix.glob("include/ecgz/*.h"))
    declared = set(re.findall(r"^ECGZ_API [^(]*?(\w+)\(", headers, re.MULTILINE))
    symbols = run("nm", scope, "--defined-only", find(prefix, library))
    assert "ecgz_encode" in declared
    assert set(re.findall(r"^\w+ \w (\S+)$", symbols, re.MULTILINE)) == declared


@pytest.mark.parametrize("compiler", [("cc", "-xc", "-std=c99"), ("c++", "-xc++", "-std=c++11")])
def test_each_header_stands_alone(run, prefix, compiler):
    headers = sorted(prefix.glob("include/ecgz/*.h"))
    run(*compiler, *STRICT, "-fsyntax-only", "-I", prefix / "include", *headers)


def test_a_program_builds_with_pkg_config(run, prefix, version, tmp_path):
    flags = pkg_config(run, prefix, "ecgz", "--cflags", "--libs")
    run("cc", *STRICT, HERE / "program.c", "-o", tmp_path / "program", *flags)
    assert "libecgz.so.1\n" in run("objdump", "-p", tmp_path / "program")
    output = run(tmp_path / "program", LD_LIBRARY_PATH=find(prefix, "libecgz.so").parent)
    assert output.split() == [version] == pkg_config(run, prefix, "ecgz", "--modversion")


def test_a_program_links_the_static_library_with_pkg_config(run, prefix, version, tmp_path):
    flags = pkg_config(run, prefix, "ecgz", "--cflags", "--libs", "--static")
    flags[flags.index("-lecgz")] = "-l:libecgz.a"
    run("cc", HERE / "program.c", "-o", tmp_path / "program", *flags)
    assert run(tmp_path / "program").strip() == version


def test_a_program_builds_with_cmake_against_either_library(run, prefix, version, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.16)
        project(user C)
        find_package(ecgz 1.0 REQUIRED)
        foreach(kind ecgz static)
          add_executable(${{kind}} "{HERE}/program.c")
          target_link_libraries(${{kind}} ecgz::${{kind}})
        endforeach()
    """)
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path / "build")
    for kind in "ecgz", "static":
        assert run(tmp_path / "build" / kind).strip() == version
        assert ("ecgz" in needed_libraries(run, tmp_path / "build" / kind)) == (kind == "ecgz")


def test_the_debian_package_holds_a_working_command(run, ecgz_path, record, tmp_path):
    run("cpack", "--config", ecgz_path.parent / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("ecgz_*.deb")
    assert "libzstd" in run("dpkg-deb", "--field", package, "Depends")
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    assert find(tmp_path / "root/usr/lib", "libecgz.so.1").is_file()
    run(tmp_path / "root/usr/bin/ecgz", "compress", record)
    run(tmp_path / "root/usr/bin/ecgz", "test", record.with_suffix(".ecgz"))


def test_the_decoder_needs_only_libc_and_agrees_with_the_command(
    run, checkout, ecgz, record, tmp_path
):
    build, prefix, viewer = tmp_path / "build", tmp_path / "prefix", tmp_path / "viewer"
    options = "-DECGZ_DECODER_ONLY=ON", "-DECGZ_TESTS=OFF"
    run("cmake", "-S", checkout, "-B", build, *options, PKG_CONFIG_LIBDIR=tmp_path)
    run("cmake", "--build", build)
    run("cmake", "--install", build, "--prefix", prefix)
    library = find(prefix, "libecgz-decoder.so")
    assert needed_libraries(run, library) <= {"c", "m"}
    assert " ecgz_encode\n" not in run("nm", "-D", library)

    flags = pkg_config(run, prefix, "ecgz-decoder", "--cflags", "--libs")
    run("cc", *STRICT, HERE / "viewer.c", "-o", viewer, *flags)
    ecgz("compress", record)
    ecgz("decompress", record.with_suffix(".ecgz"), "-o", f"{tmp_path}/restored/")
    shown = run(viewer, record.with_suffix(".ecgz"), LD_LIBRARY_PATH=library.parent).split()
    assert list(map(int, shown)) == np.fromfile(tmp_path / "restored/ecg.dat", "<i2").tolist()


def test_every_missing_library_is_named_by_its_package(run, checkout, tmp_path):
    output = run("cmake", "-S", checkout, "-B", tmp_path, fails=True, PKG_CONFIG_LIBDIR=tmp_path)
    listed = (checkout / "scripts/debian-packages.txt").read_text()
    packages = {word for line in re.findall("^build .*", listed, re.M) for word in line.split()}
    # pkg-config finds neither of these two.
    libraries = {name for name in packages if name.startswith("lib")} - {
        "libc6-dev",
        "libxxhash-dev",
    }
    assert libraries
    assert {name for name in libraries if name not in output} == set()
