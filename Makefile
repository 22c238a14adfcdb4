# Each target first installs what it needs and the machine lacks; see scripts/setup.
# CMAKE_ARGS reaches every build, the Python package's too.
export CMAKE_GENERATOR ?= Ninja
export CMAKE_ARGS
# Python would call the same compiler by another name, which a compiler cache takes for another.
export CC
CONFIGURE = cmake -S . --log-level=WARNING $(CMAKE_ARGS)
VENV = .venv/bin
PREFIX ?= /usr/local
FUZZ_SECONDS ?= 600

.PHONY: all everything configure demo install deb wheel python test test-sanitized test-portable \
        test-install lint fuzz build-sanitized bench sizes reproduce clean

all: configure
	cmake --build build --target ecgz_command ecgz_shared ecgz-synth

everything: configure
	cmake --build build

configure:
	@scripts/setup build
	$(CONFIGURE) -B build

demo: all
	@scripts/demo "$$RECORD"

# ---- Packages

install: all
	cmake --install build --prefix "$(PREFIX)"
	@if [ "$$(id -u)" = 0 ] && [ -z "$(DESTDIR)" ]; then ldconfig; fi

deb: all
	@scripts/setup deb
	cpack --config build/CPackConfig.cmake -B dist

wheel:
	@scripts/setup build wheel
	scripts/wheel dist

python:
	@scripts/setup build test
	$(VENV)/pip install --quiet --no-build-isolation --no-deps -C build-dir=build-python .

# ---- Checks

test: everything python
	scripts/test build

build-sanitized:
	@scripts/setup build fuzz
	CC=clang $(CONFIGURE) -B build-sanitized -DECGZ_FUZZ=ON
	cmake --build build-sanitized

test-sanitized: build-sanitized
	@scripts/setup test
	scripts/test build-sanitized -m 'not plain_build' --ignore tests/python --ignore tests/docs

test-portable:
	@scripts/setup build fuzz cross
	scripts/test-portable

test-install: all
	@scripts/setup test deb wheel install
	$(VENV)/pytest --quiet tests/install

lint: all
	@scripts/setup lint test
	scripts/lint

fuzz: build-sanitized
	fuzz/run $(FUZZ_SECONDS) build-sanitized

# ---- Measurements

bench: all
	@scripts/setup bench
	$(VENV)/python bench/run.py $(BENCH)

sizes: all
	@scripts/setup python
	python3 bench/sizes.py write

reproduce: everything
	@scripts/setup reproduce
	PYTHONPATH=bench $(VENV)/python reproduce/run.py $(REPRODUCE)

clean:
	rm -rf build build-* dist
