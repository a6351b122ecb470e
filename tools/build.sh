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

  # wasm-opt is slow, so an unchanged module is not processed again.
  local module=$wasm_target_dir/$wasm_target/$profile/ten_web.wasm stamp=target/pkg.stamp source
  source=$(cat "$module" tools/build.sh tools/split/* www/src/examples/shared-index.ten | cksum)
  if [[ ! -f web/pkg/ten_bg.wasm || ! -f $stamp || $(<"$stamp") != "$source" ]]; then
    rm -f "$stamp"
    wasm-bindgen --target web --omit-default-module-path --out-name ten --out-dir web/pkg "$module"
    if [[ $profile == release ]]; then
      say "optimising the Wasm module"
      npx wasm-opt -O3 --strip-debug --strip-producers web/pkg/ten_bg.wasm -o web/pkg/ten_bg.wasm
      node tools/split/main.js web/pkg
    else
      node tools/split/main.js web/pkg --whole
    fi
    echo "$source" >"$stamp"
  fi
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
