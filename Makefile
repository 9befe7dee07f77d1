# Every target sets up what it needs, in .venv.
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11 python3.14 python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.lock -e
OUT := runs/airport-$(shell date +%Y%m%d-%H%M%S)

.PHONY: run test lint docs pictures bench serve lock

run: $(VENV)/.has-base
	@$(BIN)/seqauction run airport --out $(OUT)
	@$(BIN)/seqauction report $(OUT)

# Without bytecode, every process that a test starts would compile the source again.
test: $(VENV)/.has-dev
	PYTHONDONTWRITEBYTECODE= OMP_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.has-dev
	$(BIN)/python -m mkdocs build --config-file .mkdocs.yml
	@echo "Open build/manual/index.html"

pictures: $(VENV)/.has-dev
	$(BIN)/python -m docs.website.pictures $(ONLY)

bench: $(VENV)/.has-dev
	$(BIN)/python -m benchmarks $(ONLY)

serve: $(VENV)/.has-viz
	$(BIN)/seqauction serve

lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.lock

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Python 3.11 or later is needed; name it with PYTHON=..."; exit 1; }
	$(PYTHON) -m venv $(VENV)

# uv installs the many development packages much faster. If it fails, pip takes over.
$(VENV)/.has-dev: TRY_UV = $(BIN)/python -m pip install --quiet -c requirements.lock uv && \
	$(BIN)/uv pip install --quiet -p $(VENV) -c requirements.lock -e '.[dev]' ||

$(VENV)/.has-%: pyproject.toml requirements.lock | $(BIN)/pip
	@echo "Installing into $(VENV); the first time takes a minute or two."
	@$(TRY_UV) $(INSTALL) '.$(if $(filter base,$*),,[$*])'
	@touch $@
