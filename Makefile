PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-oldest check benchmarks bytecode

demo: .venv/.runtime
	$(BIN)/symred derive chain:3 --order 2
	mkdir -p build
	$(BIN)/symred derive chain:3 --order 2 --standalone -o build/chain.tex
	$(BIN)/symred derive chain:3 --order 4 -o build/chain.py
	@echo "Wrote build/chain.tex (for pdflatex) and build/chain.py (for numpy)."

test: .venv/.test bytecode
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -rs -n auto --maxprocesses 4 -m "not slow"

test-oldest:
	$(PYTHON) -m venv --clear build/oldest
	sed -n 's/^    "\(.*\)>=\(.*\)",$$/\1==\2/p' pyproject.toml > build/oldest/bounds.txt
	build/oldest/bin/python -m pip install --quiet -c build/oldest/bounds.txt --editable ".[test]"
	OPENBLAS_NUM_THREADS=1 build/oldest/bin/pytest -q -n auto --maxprocesses 4 -m "not slow"

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmarks: .venv/.benchmarks bytecode
	$(BIN)/python -m benchmarks

# As an install would have it: many tests and benchmarks start a process of their own.
bytecode: | $(BIN)/python
	$(BIN)/python -m compileall -q symred

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("symred needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# .venv/.EXTRA records that the extra of that name is installed.
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
