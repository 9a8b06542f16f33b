# A run can upload only one corpus for each target, so each sanitizer has a run of its own. They
# are two hours apart, so that each can go on from the corpus of the one before.
name: Fuzz daily
on:
  schedule:
    - cron: '0 0 * * *'
    - cron: '0 2 * * *'
    - cron: '0 4 * * *'
  workflow_dispatch:
    inputs:
      sanitizer:
        type: choice
        options: [address, undefined, memory]
permissions: read-all
env:
  CHOSEN_SANITIZER: >-
    ${{ inputs.sanitizer
    || github.event.schedule == '0 0 * * *' && 'address'
    || github.event.schedule == '0 2 * * *' && 'undefined'
    || 'memory' }}
jobs:
  batch:
    runs-on: ubuntu-latest
    steps:
      - uses: google/clusterfuzzlite/actions/build_fuzzers@v1
        with:
          github-token: ${{ secrets.GITHUB_TOKEN }}
          language: c
          sanitizer: ${{ env.CHOSEN_SANITIZER }}
      - uses: google/clusterfuzzlite/actions/run_fuzzers@v1
        with:
          github-token: ${{ secrets.GITHUB_TOKEN }}
          sanitizer: ${{ env.CHOSEN_SANITIZER }}
          mode: batch
          fuzz-seconds: 3600
