#!/bin/bash -eu
# Builds the fuzz targets as OSS-Fuzz and ClusterFuzzLite expect. Run it from the project's root,
# with CC, CXX, CFLAGS, CXXFLAGS, LIB_FUZZING_ENGINE, WORK and OUT set. Arguments name the targets
# to build; with none, it builds those that need no other library.
set -eu

# Such a target links shared libraries, which OSS-Fuzz's runners lack.
needs_packages() { grep -qs '^ \* Packages: ' "fuzz/targets/$1.c"; }

whole_tools=OFF
for name; do
    if [[ $name == tool_* ]] && needs_packages "$name"; then
        whole_tools=ON
    fi
done

build=$WORK/rleguard
cmake -S . -B "$build" --log-level=WARNING -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_C_COMPILER="$CC" -DCMAKE_C_FLAGS="$CFLAGS" \
    -DCMAKE_CXX_COMPILER="$CXX" -DCMAKE_CXX_FLAGS="$CXXFLAGS" \
    -DRLG_FUZZ=ON -DRLG_FUZZ_ENGINE="$LIB_FUZZING_ENGINE" \
    -DRLG_HARDEN=OFF -DRLG_INSTALL=OFF -DRLG_SANDBOX=OFF \
    -DRLG_{PNG,SHA256,POLICY,BASELINE}="$whole_tools"
if [ $# -eq 0 ]; then
    while read -r name; do
        needs_packages "$name" || set -- "$@" "$name"
    done <"$build/fuzz/targets.txt"
fi
cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "${@/#/fuzz_}"

# For AFL_CUSTOM_MUTATOR_LIBRARY. It runs in afl-fuzz itself, so it must not be instrumented.
if [[ $CC == *afl* ]]; then
    clang -O2 -shared -fPIC -Iinclude -Itestkit fuzz/mutators/{afl,mutate}.c testkit/layout.c \
        testkit/*/layout.c -o "$WORK/mutator.so"
    install -m 644 "$WORK/mutator.so" "$OUT"
fi

for name; do
    install "$build/fuzz/fuzz_$name" "$OUT/$name"
    # 100 is libFuzzer's default, which a custom mutator turns off.
    printf '[libfuzzer]\nmax_len = 8192\nlen_control = 100\n' >"$OUT/$name.options"

    # A line "# include NAME" brings in another target's dictionary.
    rm -f "$OUT/$name.dict"
    list=$build/fuzz/$name.dictionaries
    if grep -q . "$list"; then
        included=$(xargs sed -n 's|^# include \(.*\)|fuzz/dictionaries/\1.dict|p' <"$list")
        echo "$included" | sort -u - "$list" | xargs cat >"$OUT/$name.dict"
    fi

    # Files of one name may be in two folders, so the archive keeps their paths.
    rm -f "$OUT/${name}_seed_corpus.zip"
    if ! grep -q . "$build/fuzz/$name.inputs"; then
        echo "$name has no seeds: see docs/fuzzing.md" >&2
        exit 1
    fi
    zip -q -r -D -@ "$OUT/${name}_seed_corpus.zip" <"$build/fuzz/$name.inputs"
done
