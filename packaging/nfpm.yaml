# Read by packaging/release, in the folder where it has put these files.
name: knapsack
arch: ${ARCH}
version: ${VERSION}
section: math
maintainer: The knapsack authors
description: |
  Exact 0-1 knapsack solver
  Chooses the items of greatest total value that fit a capacity, from a
  spreadsheet or a benchmark file, and proves that no choice is better.
license: MIT
depends: [libc6]
suggests: [ocl-icd-libopencl1]
contents:
  - {src: knapsack, dst: /usr/bin/knapsack}
  - {src: man/*, dst: /usr/share/man/man1/}
  - {src: completions/knapsack.bash, dst: /usr/share/bash-completion/completions/knapsack}
  - {src: completions/knapsack.zsh, dst: /usr/share/zsh/vendor-completions/_knapsack}
  - {src: completions/knapsack.fish, dst: /usr/share/fish/vendor_completions.d/knapsack.fish}
  - {src: LICENSE, dst: /usr/share/doc/knapsack/copyright}
  - {src: THIRD-PARTY-LICENSES, dst: /usr/share/doc/knapsack/THIRD-PARTY-LICENSES}
  - {src: examples/*, dst: /usr/share/knapsack/examples/}
