#!/bin/bash -eu
exec fuzz/oss-fuzz/build.sh
