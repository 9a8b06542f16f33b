- id: rle-validate
  name: rle-validate
  description: Checks run-length images. It needs rle-validate on PATH.
  language: system
  entry: rle-validate --quiet
  # The names of the files follow. End your own args with "--" too, as a name can look like a flag.
  args: ["--"]
  files: '(?i)\.(bmp|dib|rle|tbmp)$'
  require_serial: true
