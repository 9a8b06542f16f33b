# For an OSS-Fuzz checkout: copy this folder to projects/rleguard, and put a checkout of rleguard
# beside this file, or replace the COPY of it with a `git clone` of your repository.
FROM gcr.io/oss-fuzz-base/base-builder
COPY rleguard $SRC/rleguard
WORKDIR $SRC/rleguard
COPY build.sh $SRC/
