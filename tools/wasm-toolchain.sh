# A Rust compiler for wasm32, by one of two routes:
#
#   rustup  the usual compiler, with its target added
#   debian  Debian's compiler, with a standard library built once from its source
#
# The first that works is taken. TEN_WASM_TOOLCHAIN names one outright.

wasm_target=wasm32-unknown-unknown

# cargo_wasm COMMAND [ARG]...
cargo_wasm() {
  local command=${1:?name a cargo command}
  shift
  need_wasm_toolchain
  if [[ $command == test ]]; then
    need_wasm_test_runner
    need_chromedriver
  fi
  if [[ $wasm_toolchain == rustup ]]; then
    [[ $command != clippy ]] || need_rust_component clippy clippy
    cargo "$command" --target "$wasm_target" --target-dir "$wasm_target_dir" "$@"
  else
    [[ $command != clippy ]] || need_program /usr/bin/cargo-clippy rust-web-clippy
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="--sysroot $(debian_sysroot) -Clinker=wasm-ld-22" \
      debian_cargo "$command" --target "$wasm_target" --target-dir "$wasm_target_dir" "$@"
  fi
}

# Sets `wasm_toolchain` to the route and `wasm_target_dir` to where it builds.
need_wasm_toolchain() {
  need_rust
  wasm_toolchain=${wasm_toolchain:-${TEN_WASM_TOOLCHAIN:-$(choose_wasm_toolchain)}}
  case $wasm_toolchain in
    rustup)
      wasm_target_dir=target
      need_rust_target "$wasm_target"
      ;;
    debian)
      # Two compilers in one folder would each discard the other's work.
      wasm_target_dir=target/debian
      has_debian_toolchain || exclusively install_debian_toolchain
      ;;
    *) fail "TEN_WASM_TOOLCHAIN must be rustup or debian" ;;
  esac
}

choose_wasm_toolchain() {
  if has_rust_target "$wasm_target"; then
    echo rustup
  elif has_debian_toolchain; then
    echo debian
  elif add_rust_target "$wasm_target"; then
    echo rustup
  else
    has apt-get || fail "Rust has no $wasm_target target. Add it the way you installed Rust and try again."
    say "rustup cannot add the target here, so Debian's Rust will build the Wasm module"
    echo debian
  fi
}

debian_cargo() {
  PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc /usr/bin/cargo "$@"
}

# A library serves only the compiler that built it, so the version is in the name.
debian_sysroot() {
  echo "$cache/sysroot-$(/usr/bin/rustc --version | cut -d' ' -f2)"
}

has_debian_toolchain() {
  has /usr/bin/cargo && has /usr/bin/rustc && has wasm-ld-22 && [[ -d $(debian_sysroot) ]]
}

install_debian_toolchain() {
  has_debian_toolchain && return
  local packages=(rustc-web cargo-web rust-web-src lld-22)
  if [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "${packages[@]}" 2>&1 | sort -u) != installed ]]; then
    install_system_packages "${packages[@]}"
  fi
  [[ -d $(debian_sysroot) ]] || build_debian_sysroot
}

build_debian_sysroot() {
  say "building Rust's standard library for $wasm_target, into $cache (about a minute, once)"
  local work=$cache/sysroot-build
  local libraries=$work/sysroot/lib/rustlib/$wasm_target/lib
  rm -rf "$work"
  mkdir -p "$work/src" "$libraries"
  printf '[package]\nname = "empty"\nedition = "2021"\n[workspace]\n' >"$work/Cargo.toml"
  touch "$work/src/lib.rs"
  (
    cd "$work" || exit
    RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" \
      debian_cargo build --quiet --release --target "$wasm_target" --target-dir target \
      -Zbuild-std=std,panic_abort,test
  )
  cp "$work/target/$wasm_target/release/deps/"*.{rlib,rmeta} "$libraries"
  # Moved into place last, so that an interrupted build is never taken for a whole one.
  mv "$work/sysroot" "$(debian_sysroot)"
  rm -rf "$work"
}
