# Builds the command, the Wasm package and the site, and runs the last two.

build() {
  [[ $# != 0 ]] || set -- command site
  run_parts build "$@"
}

build_command() {
  need_rust
  cargo build --release --target-dir target --package ten
}

# build_package [--quick]
build_package() {
  [[ -z ${TEN_SITE_IS_BUILT:-} ]] || return 0
  local profile strip=
  case ${1:-} in
    "") profile=release strip=--strip ;;
    --quick) profile=quick ;;
    *) fail "pkg takes only --quick" ;;
  esac
  need_node
  need_wasm_toolchain
  # Most of the module's build keeps only one core busy.
  together compile_module need_bindgen need_node_packages
  # Again, as PATH does not come back from `together`.
  need_bindgen
  # No wasm-opt: it saves 1% of the size, and its inlining makes the interpreter slower.
  ten-bindgen "$wasm_target_dir/$wasm_target/$profile/ten_web.wasm" web/pkg ${strip:+"$strip"}
  npm run --silent --if-present --workspace web build
}

compile_module() {
  if [[ $profile == quick ]]; then
    cargo_wasm build --package ten-web --profile quick
  else
    # Cargo leaves out link-time optimisation if it also builds the `rlib` that the tests need.
    cargo_wasm rustc --package ten-web --release --crate-type cdylib --config tools/small-module.toml
  fi
}

build_site() {
  [[ -z ${TEN_SITE_IS_BUILT:-} ]] || return 0
  build_package
  npm run --silent --workspace www build
}

# serve [--watch] [VITE OPTION]...
serve() {
  local mode=preview
  if [[ ${1:-} == --watch ]]; then
    shift
    mode=dev
    build_package --quick
  else
    build_site
  fi
  cd www || exit
  exec npx vite "$mode" --host 127.0.0.1 "$@"
}

run_on_wasm() {
  need_node
  [[ -f $root/web/pkg/ten_bg.wasm && -f $root/web/dist/index.js ]] ||
    fail "the Wasm module is not built. Run ./dev build first."
  exec node "$root/tools/wasm/main.js" "$@"
}
