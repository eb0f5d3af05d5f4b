PYTHON ?= python3
VENV ?= .venv
PYTEST_OPTIONS ?= -n 2 --dist worksteal
BIN := $(VENV)/bin

# The reference runs: every config but the demonstrations. Those of figures also get small images.
CONFIGS ?= $(filter-out example parcel_study %_demo,$(basename $(notdir $(wildcard configs/*.yaml))))
CURVES := alibeyg_figure6 alumur_figure4_2 cab_figure4 parcel_carrier uncertain_figure1 uncertain_figure2 uncertain_figure3
# Maps of AP would show its coordinates, which are not ours to pass on.
MAPS := $(filter-out $(CURVES),$(filter cab_figure% alibeyg_figure%,$(CONFIGS)))
CHAPTER_3 := cab_table2 cab_table3 cab_table4 ap_table6 ap_table7
draw = $(if $(2),$(BIN)/hubctl plot $(addprefix results/reference/,$(2)) --kind $(1) --dpi 80)

.PHONY: run test lint accept-versions smoke lowest bench reference certify setup

run: setup
	$(BIN)/hubctl run configs/cab_table2.yaml

test: setup
	$(BIN)/pytest $(PYTEST_OPTIONS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python scripts/check_versions.py

accept-versions: setup
	$(BIN)/python scripts/check_versions.py --accept

smoke: setup
	out=$$(mktemp -d) && trap 'rm -rf "$$out"' EXIT && \
	$(BIN)/hubctl run configs/example.yaml configs/models_demo.yaml --out "$$out" && \
	$(BIN)/hubctl table "$$out/example" --format latex && \
	$(BIN)/hubctl table "$$out" && \
	$(BIN)/hubctl verify "$$out" && \
	$(BIN)/hubctl plot "$$out" --kind sweep && \
	$(BIN)/hubctl report "$$out"
	$(BIN)/hubctl table results/ >/dev/null
	$(BIN)/hubctl verify results/reference >/dev/null

# The smoke run and the tests, with each dependency at the lowest version that pyproject.toml allows.
lowest:
	venv=$$(mktemp -d) && trap 'rm -rf "$$venv"' EXIT && \
	sed -nE 's/.*"([a-z0-9]+)(\[[a-z]+\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml >"$$venv/lowest.txt" && \
	$(MAKE) smoke test VENV="$$venv" PIP_OPTIONS="--constraint $$venv/lowest.txt"

# For some of them: make bench SUITES="profit startup"
bench: setup
	$(BIN)/python -m benchmarks $(SUITES)

# Stop it at any time, and it goes on from there. For some: make reference CONFIGS="cab_table2 cab_figure1"
# Status 1 is let pass: Table 4.1 records that the larger MILPs do not fit in memory.
reference: setup
	$(BIN)/hubctl run $(CONFIGS:%=configs/%.yaml) --out results/reference || [ $$? = 1 ]
	$(call draw,sweep,$(filter $(CURVES),$(CONFIGS)))
	$(call draw,map,$(MAPS))

# Solves the 312 cases of chapter 3 of Taherkhani's thesis, proves each optimum, and checks the proofs.
certify: setup
	$(BIN)/hubctl run $(CHAPTER_3:%=configs/%.yaml) --out results/certified --certify
	$(BIN)/hubctl verify results/certified

setup: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check $(PIP_OPTIONS) --editable '.[dev]'
	touch $@
