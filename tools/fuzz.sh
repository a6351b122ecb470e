# Coverage-guided fuzzing under AddressSanitizer.

# fuzz TARGET [SECONDS]
fuzz() {
  local name=${1:-} seconds=${2:-1200}
  [[ -f fuzz/src/bin/$name.rs ]] || fail "name a fuzz target: compile, json, program, prolog, template or unpack"
  need_rust
  need_program c++ g++
  local host folder=target/fuzzing
  host=$(rustc --print host-tuple)
  # Sanitizers are unstable in Rust, but the stable compiler has them.
  RUSTC_BOOTSTRAP=1 RUSTFLAGS="--cfg address_sanitizer -Zsanitizer=address -Cdebug-assertions \
    -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares" \
    cargo build --package ten-fuzz --features link --profile fuzz --target "$host"

  local corpus=$folder/corpus/$name
  [[ -d $corpus ]] || start_corpus "$name" "$corpus"
  "target/$host/fuzz/$name" "$corpus" -max_total_time="$seconds" -max_len=3000 -timeout=60 \
    -dict=fuzz/ten.dict -artifact_prefix="$folder/$name-" -print_final_stats=1
}

# start_corpus TARGET FOLDER
start_corpus() {
  mkdir -p "$2"
  if [[ $1 == unpack ]]; then
    for number in {0..6}; do
      cargo run --quiet -- fuzz/packed-samples.ten <<<"$number" >"$2/$number"
    done
  elif [[ $1 == json ]]; then
    printf '%s' '{"a": [1, -2.5e3, true, false, null], "é\n\ud83d\ude00": {}}' >"$2/sample"
  elif [[ $1 == prolog ]]; then
    # Each line is a sample: many are whole clauses, and the rest are good parts.
    cat tests/judge/prolog/*.pl | sed 's/,$//' | split -l 1 -a 3 - "$2/line-"
    cp tests/bench/logic/*.pl "$2"
  elif [[ $1 == template ]]; then
    printf '%s' '{{{:é^+012,.3e}}} {:x}' >"$2/sample"
  else
    find tests/conformance -name '*.ten' -size -3000c -exec cp {} "$2" \;
  fi
}
