# Tests, linters and formatters.

run_tests() {
  if [[ $# != 0 ]]; then
    run_parts test "$@"
    return
  fi
  need_chromedriver
  need_firefox
  together build_site build_site_command
  alongside site native wasm bindings
  say "test succeeded"
}

# alongside BROWSER_PART PART...
# Browser tests wait a lot, so the other parts run meanwhile, on the processor time that is left.
# The site must have been built. Neither side builds it again under the other.
alongside() {
  local browser_part=$1 other_parts=("${@:2}") log=target/$1-tests.log
  local -x TEN_SITE_IS_BUILT=1
  together test_browser_part test_other_parts
}

test_browser_part() {
  say "test $browser_part has started; its output is in $log"
  "$root/dev" test "$browser_part" &>"$log" || {
    cat "$log"
    fail "test $browser_part failed"
  }
  cat "$log"
}

test_other_parts() {
  nice -n 15 "$root/dev" test "${other_parts[@]}"
}

run_linters() {
  if [[ $# != 0 ]]; then
    run_parts lint "$@"
    return
  fi
  # Two parts need this, and rustup cannot install two things at once.
  need_wasm_toolchain
  together lint_rust lint_web lint_shell
  say "lint succeeded"
}

cargo_test() {
  need_rust
  need_swipl
  cargo test --package ten "$@"
  cargo test --package ten "$@" --test conformance -- --ignored --skip wasm
}

test_native() {
  cargo_test
}

test_split() {
  cargo_test --features no-pointer-tags
}

test_bindings() {
  # The runner's own limits, of a few seconds, are too short for a busy machine.
  WASM_BINDGEN_TEST_TIMEOUT=300 WASM_BINDGEN_TEST_DRIVER_TIMEOUT=120 cargo_wasm test --package ten-web
}

test_wasm() {
  need_swipl
  build_package
  cargo test --package ten --test conformance --test generated -- --ignored wasm
  npm test --silent --if-present --workspace web
}

test_site() {
  need_chromium
  need_firefox
  build_site
  [[ -n ${TEN_SITE_IS_BUILT:-} ]] || build_site_command
  TEN_COMMAND=$root/target/site-tests/ten npm test --silent --workspace www
}

# The heap views are checked against the command's JSON. They get a copy, as `test split` replaces it.
build_site_command() {
  need_rust
  cargo test --quiet --no-run --target-dir target --package ten --test command
  mkdir -p target/site-tests
  cp target/debug/ten target/site-tests/ten
}

lint_rust() {
  need_rust_component fmt rustfmt
  need_rust_component clippy clippy
  need_node
  node tools/layers.js
  cargo fmt --all --check
  cargo clippy --package ten --package ten-fuzz --package ten-bindgen --all-targets -- --deny warnings
  cargo clippy --package ten --all-targets --features no-pointer-tags -- --deny warnings
  cargo clippy --package ten --no-default-features --features cli -- --deny warnings
  cargo_wasm clippy --package ten-web --all-targets -- --deny warnings
}

lint_web() {
  # The type checks read the declarations that come with the Wasm module.
  build_package
  npx biome ci --colors=off
  npx tsc --project tools
  npm run --silent --if-present --workspaces check
}

lint_shell() {
  need_program shellcheck shellcheck
  shellcheck --external-sources --check-sourced dev .ci/run
}

format() {
  need_rust_component fmt rustfmt
  need_node_packages
  cargo fmt --all
  npx biome check --write
}
