REFERENCE_DATA ?= ../shared/data
OUT = $(if $(STUDY),target/study,figures)
CACHE := $(or $(PENCILBEAM_CACHE),$(or $(XDG_CACHE_HOME),$(HOME)/.cache)/pencilbeam)
CACHE := $(patsubst ~/%,$(HOME)/%,$(CACHE))
# Made absolute, since tools run from other folders. $(abspath) would split it at spaces.
override PENCILBEAM_CACHE := $(if $(filter /%,$(firstword $(CACHE))),,$(CURDIR)/)$(CACHE)
export PENCILBEAM_CACHE

SETUP := sh scripts/setup.sh
TOOLS := $(PENCILBEAM_CACHE)/python/bin
# Evaluated in each recipe, after the netcdf target has run.
FEATURES = $$($(SETUP) features)
CARGO_FLAGS = --release --locked --features "$(FEATURES)"
CORE_FLAGS := --release --locked --no-default-features
RUNNER := "$(TOOLS)/python" notebooks/runner/run.py
SITE_TOOLS := sphinx myst-nb furo latex2mathml ziamath
FIRST_BUILD := $(if $(wildcard target/release/libpencilbeam.rlib target/*/release/libpencilbeam.rlib),:,echo) \
	"Building pencilbeam: 3 to 7 minutes on two cores, once."
# In reading order: the paper's sections, then the appendices.
NOTEBOOKS := $(sort $(wildcard notebooks/*.ipynb))
PAPER := $(sort $(wildcard notebooks/[1-5]_*.ipynb))

# These would send cd, or our own Python, to the user's folders.
unexport CDPATH PYTHONHOME PYTHONPATH PYTHONSAFEPATH
export CARGO_TARGET_DIR := target
# Ours, since the system's may be too old for HDF5.
export CMAKE := $(TOOLS)/cmake
export PYTHONDONTWRITEBYTECODE := 1
# Jupyter finds the kernel here, and keeps out of the user's own folders.
export JUPYTER_PATH := $(CURDIR)/target/jupyter
export JUPYTER_CONFIG_DIR := $(PENCILBEAM_CACHE)/jupyter
export JUPYTER_DATA_DIR := $(PENCILBEAM_CACHE)/jupyter

.NOTPARALLEL:
.PHONY: all paper figures notebooks test test-slow test-core test-notebooks test-runner test-html test-reference lab html bench \
	lint lint-core clean help build library rust netcdf kernel check-python check-kernel

all: ## Set up, build, and run the notebooks that are stale; they write figures/
paper: ## The same, but only the five notebooks of the paper's sections
# The notebooks write figures/, so only another study or folder needs the other route.
all paper: check-kernel $(if $(STUDY)$(filter-out figures,$(OUT)),figures) kernel
	@$(FIRST_BUILD)
	$(RUNNER) --update $(if $(filter paper,$@),$(PAPER),$(NOTEBOOKS))
	@cat figures/extra_claims.txt

figures: build ## Every table and figure into figures/, without Jupyter; STUDY=FILE puts that study's into OUT
	target/release/pencilbeam reproduce $(if $(STUDY),--study "$(STUDY)") --out "$(OUT)"

notebooks: kernel library ## Execute every notebook in place, stale or not
	$(RUNNER) $(NOTEBOOKS)

test: netcdf ## Unit, property, command-line and doc tests, and the snapshots of the paper's numbered exhibits
	cargo test $(CARGO_FLAGS) --no-fail-fast -- --skip slow::

test-slow: netcdf ## The other snapshots, and the long Monte Carlo tests
	cargo test $(CARGO_FLAGS) --test main -- slow::

test-core: rust ## Test the physics alone, without the default features
	cargo test $(CORE_FLAGS) --lib --test core --example core
	cargo run $(CORE_FLAGS) --example core

test-notebooks: kernel library ## Execute every notebook, and fail if its stored outputs are stale
	$(RUNNER) --check $(NOTEBOOKS)

test-runner: kernel library ## Check set-up, the kernel, the edits that the notebooks invite, and what make takes to be stale
	@$(SETUP) python jupyter_server
	cd notebooks/runner && "$(TOOLS)/python" -m unittest -v

test-html: html ## Check the site's links and exhibits, and its layout in Chromium or Chrome
	@$(SETUP) python playwright
	@$(SETUP) browser
	cd scripts/site && "$(TOOLS)/python" -m unittest -v

test-reference: netcdf ## Tests on the outside data in REFERENCE_DATA
	REFERENCE_DATA="$(REFERENCE_DATA)" cargo test $(CARGO_FLAGS) --test main -- --ignored

lab: kernel library ## JupyterLab, with the kernel ready
	@$(SETUP) python jupyterlab
	@echo "Stop loses every variable, and Run All goes on past an error: see the top of notebook 1."
	"$(TOOLS)/jupyter-lab" $(if $(filter 0,$(shell id -u)),--allow-root) $(LAB_FLAGS) \
		--ServerApp.root_dir="$(CURDIR)" notebooks/1_introduction.ipynb

html: ## The notebooks, exhibits and docs as a web site, from target/html/index.html; needs no Rust
	@$(SETUP) python $(SITE_TOOLS)
	"$(TOOLS)/python" scripts/site/build.py
	@echo "Open target/html/index.html."

bench: netcdf ## Measure the speed targets of docs/performance.md
	cargo bench --locked --features "$(FEATURES)" --bench targets
	sh benches/waits.sh

lint: check-python netcdf ## rustfmt, clippy, rustdoc, ruff and mypy
	@$(SETUP) python ruff mypy jupyter_client jupyter_server nbformat numpy playwright $(SITE_TOOLS)
	cargo fmt --check
	rustfmt --check --edition 2024 notebooks/library/*.rs
	cargo clippy $(CARGO_FLAGS) --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc $(CARGO_FLAGS) --no-deps --lib
	"$(TOOLS)/ruff" check && "$(TOOLS)/ruff" format --check
	"$(TOOLS)/mypy" --config-file= --strict --ignore-missing-imports --allow-untyped-calls \
		--cache-dir target/mypy notebooks/runner scripts/site data/earth

lint-core: rust ## clippy on the physics alone
	cargo clippy $(CORE_FLAGS) --lib -- -D warnings

clean: ## Remove what was built in this checkout; the kernel stays in the cache
	rm -rf target

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-16s%s\n", $$1, $$2 }' Makefile

build: netcdf
	@$(FIRST_BUILD)
	$(SETUP) build

# A kernel would build it as it starts, but out of sight.
library: netcdf ## Only the release build that the notebooks link
	@$(FIRST_BUILD)
	cargo build $(CARGO_FLAGS) --lib

rust:
	@$(SETUP) rust

netcdf: rust
	@$(SETUP) netcdf

check-python:
	@$(SETUP) check-python

check-kernel: check-python rust
	@$(SETUP) check-kernel

kernel: check-kernel netcdf ## Only the Rust kernel, for VS Code or your own Jupyter (docs/setup.md)
	@$(SETUP) python jupyter_client nbformat
	@$(SETUP) kernel
