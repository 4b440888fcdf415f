PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench image lock

run: .venv/run
	$(BIN)/braess serve

test: .venv/dev
	$(BIN)/python -m tests.support.programs
	$(BIN)/pytest $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/hadolint Dockerfile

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

.venv/run: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet -e .
	touch $@

.venv/dev: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet -e '.[dev]'
	touch $@ .venv/run
