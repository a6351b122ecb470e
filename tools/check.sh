# Tests, linters and formatters.

run_tests() {
  [[ $# != 0 ]] || set -- native split bindings wasm site
  run_parts test "$@"
}

run_linters() {
  [[ $# != 0 ]] || set -- rust web shell
  run_parts lint "$@"
}

cargo_test() {
  need_rust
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
  cargo_wasm test --package ten-web
}

test_wasm() {
  build_package
  cargo test --package ten --test conformance --test generated -- --ignored wasm
  npm test --silent --if-present --workspace web
}

test_site() {
  need_chromium
  need_firefox
  build_site
  # The heap views are checked against the command's JSON.
  need_rust
  cargo build --target-dir target --package ten
  npm test --silent --workspace www
}

lint_rust() {
  need_rust_component fmt rustfmt
  need_rust_component clippy clippy
  need_node
  node tools/layers.js
  cargo fmt --all --check
  cargo clippy --package ten --package ten-fuzz --all-targets -- --deny warnings
  cargo clippy --package ten --all-targets --features no-pointer-tags -- --deny warnings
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
