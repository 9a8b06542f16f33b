#!/usr/bin/env python3
"""time_reference.py REFERENCE FILE...: the CPU seconds that decode_subimage takes on the files."""

import runpy
import sys
import time
from pathlib import Path

TURNS = 3


def main() -> None:
    reference = runpy.run_path(sys.argv[1])
    decode = reference["decode_subimage"]
    total = 0.0
    for name in sys.argv[2:]:
        for _, _, payload in reference["parse_rle_file"](Path(name).read_bytes()):
            times = []
            for _ in range(TURNS):
                start = time.process_time()
                decode(payload)
                times.append(time.process_time() - start)
            total += min(times)
    print(total)


if __name__ == "__main__":
    main()
