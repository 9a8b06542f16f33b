"""Pillow as a decoder command for scripts/test-decoder. An exception refuses the file."""
import sys

from PIL import Image

sys.stdout.buffer.write(Image.open(sys.argv[1]).convert("RGBA").tobytes())
