#!/bin/bash -eu
# Builds the fuzz targets as OSS-Fuzz and ClusterFuzzLite expect. Run it from the project's root,
# with CC, CXX, CFLAGS, CXXFLAGS, LIB_FUZZING_ENGINE, WORK and OUT set. Arguments name the targets
# to build; with none, it builds all but ffmpeg.
set -eu

build=$WORK/rleguard
cmake -S . -B "$build" --log-level=WARNING -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_C_COMPILER="$CC" -DCMAKE_C_FLAGS="$CFLAGS" \
    -DCMAKE_CXX_COMPILER="$CXX" -DCMAKE_CXX_FLAGS="$CXXFLAGS" \
    -DRLG_FUZZ=ON -DRLG_FUZZ_ENGINE="$LIB_FUZZING_ENGINE" \
    -DRLG_HARDEN=OFF -DRLG_INSTALL=OFF -DRLG_PNG=OFF -DRLG_SANDBOX=OFF -DRLG_SHA256=OFF \
    -DRLG_POLICY=OFF -DRLG_BASELINE=OFF

if [ $# -eq 0 ]; then
    for source in fuzz/targets/*.c; do
        name=$(basename "$source" .c)
        # It links FFmpeg's shared libraries, which OSS-Fuzz's runners lack.
        [ "$name" = ffmpeg ] || set -- "$@" "$name"
    done
fi
cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "${@/#/fuzz_}"

# For AFL_CUSTOM_MUTATOR_LIBRARY. It runs in afl-fuzz itself, so it must not be instrumented.
if [[ $CC == *afl* ]]; then
    clang -O2 -shared -fPIC fuzz/mutators/{afl,archives,layout,mutate,pictures}.c \
        -o "$WORK/mutator.so"
    install -m 644 "$WORK/mutator.so" "$OUT"
fi

for name; do
    install "$build/fuzz/fuzz_$name" "$OUT/$name"
    # 100 is libFuzzer's default, which a custom mutator turns off.
    printf '[libfuzzer]\nmax_len = 8192\nlen_control = 100\n' >"$OUT/$name.options"

    # A line "# include NAME" brings in another target's dictionary.
    dictionary=fuzz/dictionaries/$name.dict
    if [ -e "$dictionary" ]; then
        sed -n 's|^# include \(.*\)|fuzz/dictionaries/\1.dict|p' "$dictionary" |
            xargs cat "$dictionary" >"$OUT/$name.dict"
    fi

    # Files of one name may be in two folders, so the archive keeps their paths.
    rm -f "$OUT/${name}_seed_corpus.zip"
    if ! grep -q . "$build/fuzz/$name.inputs"; then
        echo "$name has no seeds: see docs/fuzzing.md" >&2
        exit 1
    fi
    zip -q -r -D -@ "$OUT/${name}_seed_corpus.zip" <"$build/fuzz/$name.inputs"
done
