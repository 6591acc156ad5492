# Each target first installs the Debian packages that it lacks; Rust must be there already.

GAP ?= gap
TARGET = $(abspath $(or $(CARGO_TARGET_DIR),target))
RELEASE = $(TARGET)/release/schreier
RUN_GAP = $(GAP) -A -q -b --quitonbreak
with_package = SCHREIER_BIN="$(RELEASE)" $(RUN_GAP) \
	-c 'SetPackagePath("Schreier", "$(CURDIR)/gap"); Read("$(1)");' </dev/null

.PHONY: build engine demo test test-sage test-libraries test-checks test-install lint bench bench-daemon bench-loops manual

# The optimised binary.
build:
	@.ci/setup
	cargo build --release --locked

# The library without the command's and the daemon's dependencies, and with the client's alone.
engine:
	@.ci/setup
	cargo build --locked --no-default-features
	cargo check --locked --no-default-features --features client

# GAP gets Size, IsPrimitive and `in` for a group of about 10^5 points.
demo: build
	@$(call with_package,gap/demo.g)

# The crate's tests, those in GAP included.
test:
	@.ci/setup test
	GAP="$(GAP)" cargo test --locked --all-features --no-fail-fast

# The GAP package under GAP 4.16 and inside Sage, both from PyPI.
test-sage:
	@.ci/setup sage
	root=$$(echo "$(CURDIR)"/target/sage/lib/python3*/site-packages/gap) && \
		GAP="$$root/gap -l $$root" cargo test --locked --all-features --no-fail-fast --test gap
	SCHREIER_BIN="$(TARGET)/debug/schreier" target/sage/bin/python tests/gap/in_sage.py

# Compares with GAP's transitive groups to degree 12 and primitive groups to degree 100.
test-libraries: build
	@$(call with_package,gap/tst/libraries.g)

# Compares closures, maps and more with GAP, to degree 15 and degree 250 in those libraries.
test-checks: build
	@$(call with_package,gap/tst/all-checks.g)

# Installs from git and from the crate, each into an empty home folder.
test-install:
	@.ci/setup
	GAP="$(GAP)" tests/cli/install.sh

lint:
	@.ci/setup lint
	cargo fmt --check
	cargo clippy --locked --all-features --all-targets -- -D warnings
	target/linters/bin/ruff check --cache-dir target/ruff .
	target/linters/bin/ruff format --check --cache-dir target/ruff benches docs/*.py
	target/linters/bin/mypy --strict --cache-dir target/mypy benches docs

# Races GAP, and shows how time and memory grow. ARGS selects parts: make bench ARGS=--help
bench: build
	@GAP="$(GAP)" python3 benches/run.py --binary "$(RELEASE)" $(ARGS)

# The daemon under load, and across a restart.
bench-daemon: build
	@python3 benches/daemon.py --binary "$(RELEASE)" $(ARGS)

# Loops of GAP calls on small groups, without the package and with it.
bench-loops: build
	@$(call with_package,benches/loops.g)

# Rebuilds the GAP manual, and notes for the tests what it was made from.
manual:
	@.ci/setup manual
	rm -f gap/doc/manual.pdf
	cd gap && $(RUN_GAP) makedoc.g </dev/null
	cd gap && sha256sum PackageInfo.g makedoc.g lib/*.gd doc/guide.autodoc doc/chap* \
		doc/manual.pdf doc/manual.six tst/schreier*.tst >doc/checksums
