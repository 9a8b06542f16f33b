# OSS-Fuzz also wants homepage, main_repo and primary_contact: add those of your own copy.
language: c
sanitizers:
  - address
  - undefined
  - memory
fuzzing_engines:
  - libfuzzer
  - afl
architectures:
  - x86_64
