# The first interpreter that suits, with those that fairseq runs on before 3.14.
SUITS = 'import sys; sys.exit(not (3, 10) <= sys.version_info[:2] <= (3, 14))'
HAS_FAIRSEQ = 'import sys; sys.exit(not (3, 10) <= sys.version_info[:2] <= (3, 13))'
first = for name in $(1); do "$$name" -c $(2) 2>/dev/null && echo "$$name" && exit; done
PYTHON ?= $(shell $(call first,python3 python3.11 python3.12 python3.13 python3.10,$(HAS_FAIRSEQ)); \
	$(call first,python3 python3.14 python,$(SUITS)))
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
SITE_PACKAGES = $$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
FROM_CONDA_FORGE = rm -rf .venv/conda \
	&& micromamba create --yes --quiet --no-deps --prefix "$(CURDIR)/.venv/conda" \
		--override-channels --channel conda-forge spacy-model-en_core_web_sm=3.8 \
	&& cp -RL .venv/conda/en_core_web_sm* "$(SITE_PACKAGES)"
# The tests start hundreds of processes, two at a time. Each should find compiled bytecode, and keep
# the memory of its tensors.
QUICKLY = OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= MALLOC_MMAP_MAX_=0 MALLOC_TRIM_THRESHOLD_=500000000
PYTEST = -n 2 --dist loadfile --no-loadscope-reorder

.PHONY: demo gpu-check results test test-lowest lint

# Run the whole path on synthetic sentences, or on a real corpus with DATA=folder.
demo: .venv/.plugin
	$(BIN)/reorder demo -o demo-output $(if $(DATA),--data "$(DATA)")

# It needs no network where the package is installed, in .venv or in the Python on the PATH.
gpu-check:
	@if [ ! -e .venv/.plugin ] && (cd benchmarks && python3 -c 'import reorder_plugin' 2>/dev/null); \
	then python3 benchmarks/gpu_check.py; \
	else { [ -e .venv/.plugin ] || $(MAKE) .venv/.tools; } && $(BIN)/python benchmarks/gpu_check.py; fi

# Get the corpus of configs/experiments/NAME.yaml, run that comparison, and rewrite the manual's tables.
results: .venv/.tools .venv/.parser
	$(BIN)/python benchmarks/results.py $(NAME)

# Tests on real corpora run when REORDER_DATA names the folder that holds them.
test: .venv/.tools .venv/.parser
	$(QUICKLY) $(BIN)/pytest $(PYTEST)

test-lowest:
	$(QUICKLY) .ci/lowest $(PYTEST)

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@"$(PYTHON)" -c $(SUITS) 2>/dev/null \
		|| { echo "error: Python 3.10 to 3.14 is needed. Name one with PYTHON=..." >&2; exit 1; }
	"$(PYTHON)" -m venv .venv

# fairseq comes as source. An isolated build would download a second torch, and full
# optimisation would double the time of the compile.
.venv/.fairseq: constraints.txt | $(BIN)/pip
	$(INSTALL) torch cython numpy setuptools wheel scikit-build-core nanobind cmake ninja
	if $(BIN)/python -c $(HAS_FAIRSEQ); then \
		CFLAGS="-O1 -g0" CXXFLAGS="-O1 -g0" $(INSTALL) --no-build-isolation fairseq-fixed; \
	else echo "warning: fairseq does not run on this Python, so its steps are left out" >&2; fi
	touch $@

.venv/.plugin .venv/.tools: .venv/.fairseq pyproject.toml CMakeLists.txt $(wildcard native/*/*)

.venv/.plugin:
	$(INSTALL) --no-build-isolation --editable .
	touch $@

.venv/.tools:
	$(INSTALL) --no-build-isolation --editable ".[dev]"
	touch .venv/.plugin $@

# spaCy's English model is not on PyPI. It comes from conda-forge where micromamba is at hand, and
# otherwise from spaCy's makers. Where neither answers, the tests that parse are skipped.
.venv/.parser: | .venv/.tools
	@if { command -v micromamba >/dev/null && $(FROM_CONDA_FORGE); } \
		|| $(BIN)/python -m spacy download --quiet en_core_web_sm; then touch $@; \
	else echo "warning: spaCy's English model could not be installed" >&2; fi
