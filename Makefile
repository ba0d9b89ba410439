# Needs only Python 3.11 or newer, make and a C compiler. Every target sets up what it needs in .venv.
PYTHON ?= python3
DATA ?= data
# A folder in which `make bench` keeps its runs, so that it resumes after a stop.
STORES ?=

BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
KERNELS := $(shell find ext -name '*.pyx' -o -name '*.pxd')

.PHONY: demo web dev test lint installs bench docs reference clean

demo: .venv/kernels
	$(BIN)/makebuy example shop build/shop.xlsx --force
	$(BIN)/makebuy solve build/shop.xlsx -o build/plan.html -o build/plan.xlsx

web: .venv/kernels .venv/with-web
	$(BIN)/makebuy web

dev: .venv/kernels .venv/with-test .venv/with-lint

test: .venv/with-test
	$(BIN)/pytest -n auto --maxprocesses 4 $(TESTS)

lint: .venv/with-test .venv/with-lint .venv/with-bench
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(KERNELS) core/makebuy/kernels.pxd
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

installs: .venv/with-test
	$(BIN)/pytest -n 2 -m installs tests/release/test_installs.py tests/core/scaffold

bench: .venv/kernels .venv/with-bench
	$(BIN)/python -m benchmarks --data $(DATA) $(if $(STORES),--stores $(STORES))

docs: .venv/with-docs
	$(BIN)/python -m docs.stage_site
	$(BIN)/zensical build --strict --config-file build/docs/zensical.toml
	@echo "To read it: $(BIN)/python -m http.server --bind 127.0.0.1 --directory build/docs/site"

reference: .venv/kernels
	$(BIN)/python -m docs.reference > docs/reference.md

clean:
	rm -rf .venv build dist
	find ext -name '*.so' -delete

# An editable install, so a change to a Python file needs no step at all.
.venv/installed: pyproject.toml
	@echo "Installing into .venv; the first time, compiling takes a minute or two."
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(PIP) "setuptools>=77" "Cython>=3.1"
	$(PIP) --no-build-isolation --editable .
	touch $@

# The optimised kernels, beside their sources. The tests build a copy with bounds checks for themselves.
.venv/kernels: .venv/installed setup.py $(KERNELS)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

.venv/with-%: .venv/installed
	$(PIP) --no-build-isolation --editable ".[$*]"
	touch $@
