FROM gcr.io/oss-fuzz-base/base-builder:v1
COPY . $SRC/rleguard
WORKDIR $SRC/rleguard
COPY .clusterfuzzlite/build.sh $SRC/
