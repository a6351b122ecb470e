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
  local profile
  case ${1:-} in
    "") profile=release ;;
    --quick) profile=quick ;;
    *) fail "pkg takes only --quick" ;;
  esac
  need_node_packages
  need_wasm_bindgen
  cargo_wasm build --package ten-web --profile "$profile"

  # No wasm-opt: it saves 1% of the size, and its inlining makes the interpreter slower.
  local strip=()
  [[ $profile == quick ]] || strip=(--remove-name-section --remove-producers-section)
  wasm-bindgen --target web --omit-default-module-path "${strip[@]}" --out-name ten --out-dir web/pkg \
    "$wasm_target_dir/$wasm_target/$profile/ten_web.wasm"
  npm run --silent --if-present --workspace web build
}

build_site() {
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
  [[ $# == 1 ]] || fail "wasm takes one argument, the script"
  need_node
  [[ -f $root/web/pkg/ten_bg.wasm && -f $root/web/dist/index.js ]] ||
    fail "the Wasm module is not built. Run ./dev build first."
  exec node "$root/tools/wasm/main.js" "$@"
}
