PYTHON ?= python3
BIN := .venv/bin
CORE_TESTS := tests/grid tests/network
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal
NOT_SLOW := -m "not slow"

.PHONY: run quick test lint scripts bench image lock

run: .venv/run
	$(BIN)/braess serve

# The two solvers, without a server or a browser.
quick: .venv/dev
	$(PYTEST) $(NOT_SLOW) $(CORE_TESTS) $(ARGS)

# The tests start many processes, and each would compile the package if bytecode is turned off.
test: .venv/dev
	$(BIN)/python -m compileall -q braess_core
	$(BIN)/python -m tests.support.programs
	$(if $(SLOW),,@echo "The slow tests are left out. make test SLOW=1 runs them too.")
	$(PYTEST) $(if $(SLOW),,$(NOT_SLOW)) $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile

# The linter, type check and unit tests of assets/. Only this needs Node.js.
scripts: node_modules/.package-lock.json
	npm run --silent lint
	npm test --silent

bench: .venv/dev
	$(BIN)/python -m tests.support.programs
	$(BIN)/python -m benchmarks $(ARGS)

# Builds the image and smoke-tests it, with Docker or else with buildah.
image:
	sh .ci/image

# Pins the image's dependencies at their newest versions.
lock: .venv/dev
	$(BIN)/uv pip compile --quiet --upgrade --no-header --no-annotate --python-version 3.11 \
		--python-platform linux --extra server pyproject.toml -o requirements.lock

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/run: pyproject.toml setup.py requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet -e .
	touch $@

# The tests run on the versions that the image ships.
.venv/dev: pyproject.toml setup.py requirements.txt requirements.lock | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint requirements.lock -e '.[dev]'
	touch $@ .venv/run

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund
