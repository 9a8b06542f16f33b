- id: rle-validate
  name: rle-validate
  description: Checks run-length images. It needs rle-validate on PATH.
  language: system
  entry: rle-validate --quiet
  # The names of the files follow. End your own args with "--" too, as a name can look like a flag.
  args: ["--"]
  files: '(?i)\.(bmp|cur|dib|ico|pcx|rle|tbmp|tga)$'
  types: []
  types_or: [file, symlink]
  require_serial: true

- id: rle-fix
  name: rle-convert --fix
  description: Takes harmless faults out of run-length images. It needs rle-convert on PATH.
  language: system
  entry: rle-convert --fix
  args: ["--"]
  files: '(?i)\.(bmp|cur|dib|ico|pcx|rle|tbmp|tga)$'
  require_serial: true
