# Each target first installs what it needs and the machine lacks; see scripts/setup.
export CMAKE_GENERATOR ?= Ninja
PYTHON_IN_VENV = .venv/bin/python

.PHONY: all configure demo test lint fuzz bench reproduce clean

all: configure
	cmake --build build

configure:
	@scripts/setup build
	cmake -S . -B build --log-level=WARNING $(CMAKE_FLAGS)

demo: all
	@scripts/demo "$$RECORD"

test: all
	@scripts/setup test
	scripts/test build

lint: all
	@scripts/setup lint test
	scripts/lint

FUZZ_SECONDS ?= 600
fuzz:
	@scripts/setup build fuzz
	CC=clang cmake -S . -B build-fuzz --log-level=WARNING -DECGZ_FUZZ=ON
	cmake --build build-fuzz
	fuzz/run $(FUZZ_SECONDS) build-fuzz

bench: all
	@scripts/setup bench
	$(PYTHON_IN_VENV) bench/run.py

reproduce: all
	@scripts/setup reproduce
	$(PYTHON_IN_VENV) reproduce/run.py

clean:
	rm -rf build build-* dist
