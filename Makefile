# Needs only Python 3.11 or newer, make and a C compiler. Each target sets up its own environment.
PYTHON ?= python3
DATA ?= data

SOURCES := pyproject.toml setup.py $(shell find core plugins ext -type f -not -name '*.pyc' -not -name '*.so' -not -path '*.egg-info/*')
CHECKED := build/checked/venv

# $(call install,ENVIRONMENT,EXTRAS). Without build isolation, a second install compiles only the kernels that changed.
define install
	test -x $(1)/bin/pip || $(PYTHON) -m venv $(1)
	$(1)/bin/pip install --quiet --disable-pip-version-check "setuptools>=77" "Cython>=3.1"
	rm -rf build/*/lib.*/makebuy build/*/lib.*/makebuy_[!e]*
	$(1)/bin/pip install --quiet --disable-pip-version-check --no-build-isolation ".$(2)"
	touch $@
endef

.PHONY: demo test lint installs bench reference clean

demo: .venv/installed
	.venv/bin/makebuy example due-dates build/orders.csv --force
	.venv/bin/makebuy solve build/orders.csv -o build/plan.html

test: $(CHECKED)/installed
	$(CHECKED)/bin/pytest -n auto --maxprocesses 4 $(TESTS)

lint: $(CHECKED)/installed
	$(CHECKED)/bin/pip install --quiet --disable-pip-version-check --no-build-isolation ".[lint,bench]"
	$(CHECKED)/bin/ruff check .
	$(CHECKED)/bin/ruff format --check .
	PATH="$(CURDIR)/$(CHECKED)/bin:$$PATH" cython-lint $$(find ext -name '*.pyx' -o -name '*.pxd')
	$(CHECKED)/bin/mypy --strict
	$(CHECKED)/bin/lint-imports

installs: $(CHECKED)/installed
	$(CHECKED)/bin/pytest -n 2 -m installs tests/release/test_installs.py

bench: .venv/installed-bench
	.venv/bin/python -m benchmarks --data $(DATA)

reference: .venv/installed
	.venv/bin/python docs/reference.py > docs/reference.md

clean:
	rm -rf .venv build dist

.venv/installed: $(SOURCES)
	@echo "Installing into .venv; the first time, compiling takes a minute or two."
	$(call install,.venv,)

.venv/installed-bench: .venv/installed
	$(call install,.venv,[bench])

$(CHECKED)/installed lint: export MAKEBUY_CHECKED = 1
$(CHECKED)/installed: $(SOURCES)
	@echo "Installing into $(CHECKED), with bounds checks; the first time, this takes a few minutes."
	$(call install,$(CHECKED),[test])
