PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -rsfE -n auto --maxprocesses 4

.PHONY: demo test test-slow test-oldest check docs benchmarks bytecode

demo: $(VENV)/.runtime
	$(BIN)/symred derive chain:3 --order 2
	mkdir -p build
	$(BIN)/symred derive chain:3 --order 2 --standalone -o build/chain.tex
	$(BIN)/symred derive chain:3 --order 4 -o build/chain.py
	@echo "Wrote build/chain.tex (for pdflatex) and build/chain.py (for numpy)."

test: $(VENV)/.test bytecode
	$(PYTEST) -m "not slow"

test-slow: $(VENV)/.dev $(VENV)/.recipes bytecode
	$(PYTEST) -m slow

test-oldest:
	$(PYTHON) -m venv --clear build/oldest
	sed -n 's/^    "\(.*\)>=\(.*\)",$$/\1==\2/p' pyproject.toml > build/oldest/bounds.txt
	build/oldest/bin/python -m pip install --quiet -c build/oldest/bounds.txt --editable ".[test]"
	OPENBLAS_NUM_THREADS=1 build/oldest/bin/pytest -q -n auto --maxprocesses 4 -m "not slow"

check: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/.docs
	$(BIN)/sphinx-build -q -W --keep-going -E -c docs -b html . build/html
	@echo "Open build/html/index.html in a browser."

benchmarks: $(VENV)/.benchmarks bytecode
	$(BIN)/python -m benchmarks

# An installed package comes compiled, and many tests and benchmarks start a process of their own.
bytecode: | $(BIN)/python
	$(BIN)/python -m compileall -q symred

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("symred needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# The file .EXTRA records that the extra of that name is installed.
$(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
