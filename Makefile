PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint

# Run the whole path on synthetic sentences, or on a real corpus with DATA=folder.
demo: .venv/.plugin
	$(BIN)/reorder demo -o demo-output $(if $(DATA),--data "$(DATA)")

# Tests on real corpora run when REORDER_DATA names the folder that holds them.
test: .venv/.tools
	OMP_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# fairseq comes as source. An isolated build would download a second torch, and full
# optimisation would double the time of the compile.
.venv/.fairseq: constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) torch cython numpy setuptools wheel scikit-build-core nanobind cmake ninja
	CFLAGS="-O1 -g0" CXXFLAGS="-O1 -g0" $(INSTALL) --no-build-isolation fairseq-fixed
	touch $@

.venv/.plugin: .venv/.fairseq pyproject.toml CMakeLists.txt $(wildcard native/*/*)
	$(INSTALL) --no-build-isolation --editable .
	touch $@

.venv/.tools: .venv/.plugin
	$(INSTALL) --no-build-isolation --editable ".[dev]"
	touch $@
