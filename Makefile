# Each target makes the virtual environment that it needs, and remakes it when pyproject.toml changes.
PYTHON ?= python3
PYTEST_FLAGS ?= -q -n 2 --dist loadfile
BIOME = npx --yes @biomejs/biome@2.6.11

.PHONY: demo test lint bench wheel-test docs site

demo: .venv/installed
	.venv/bin/transitnet demo

test: .venv-dev/installed
	.venv-dev/bin/pytest $(PYTEST_FLAGS)

lint: .venv-dev/installed
	.venv-dev/bin/ruff check .
	.venv-dev/bin/ruff format --check .
	.venv-dev/bin/mypy
	$(BIOME) check --error-on-warnings

bench: .venv-bench/installed
	.venv-bench/bin/python -m benchmarks $(BENCH_FLAGS)

docs: .venv-dev/installed
	.venv-dev/bin/python -m docs.commands

site: .venv-dev/installed
	.venv-dev/bin/sphinx-build --quiet --fail-on-warning --keep-going docs build/site

wheel-test:
	PYTHON=$(PYTHON) bash .ci/wheel

.venv/installed: EXTRAS = [osm,web]
.venv-dev/installed: EXTRAS = [dev]
.venv-bench/installed: EXTRAS = [bench]

.venv/installed .venv-dev/installed .venv-bench/installed: pyproject.toml
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)"
	touch $@
