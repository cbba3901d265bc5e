PYTHON ?= python3
BIN := .venv/bin
# The tested versions. numba's newer releases have no build for Intel Macs.
PINS := $(if $(filter Darwin-x86_64,$(shell uname -s)-$(shell uname -m)),,-c constraints.txt)

.PHONY: run test test-long lint catalogues constraints lowest

run: .venv/app
	$(BIN)/macsim app $(ARGS)

test: .venv/dev
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

test-long: .venv/dev
	$(BIN)/pytest -n 2 --dist loadfile -m thorough $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

catalogues: .venv/dev
	$(BIN)/python -m macsim.language.extraction $(ARGS)

constraints:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --upgrade --quiet --output-file constraints.txt

# The oldest versions that pyproject.toml allows, with today's test tools.
lowest:
	uv venv --clear --python $(PYTHON) build/lowest
	uv pip compile pyproject.toml --extra cluster --resolution lowest-direct --only-binary :all: \
		--python build/lowest --quiet --output-file build/lowest/versions.txt
	uv pip install --python build/lowest -c build/lowest/versions.txt --editable ".[dev]"
	build/lowest/bin/pytest $(ARGS)

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "macsim needs Python 3.11 or newer.")'
	$(PYTHON) -m venv .venv

.venv/app: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet $(PINS) --editable .
	touch $@

.venv/dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet $(PINS) --editable ".[dev]"
	touch $@ .venv/app
