site_name: qba-ir
site_description: A quantum Fourier transform of any size for Qiskit, Cirq and PennyLane
site_dir: build/site
theme:
  name: readthedocs
  highlightjs: false

# `make docs` turns each of these warnings into a failure.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., backends]
          options:
            heading_level: 3
            members_order: source
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            merge_init_into_class: true
            docstring_options: {warn_unknown_params: true, warn_missing_types: false}

nav:
  - index.md
  - Start here:
      - tutorial.md
      - circuits.md
      - algorithms.md
      - measured.md
      - machines.md
  - Programs:
      - methods.md
      - sampling.md
      - native-gates.md
      - transpile.md
      - lifting.md
      - parameters.md
      - examples.md
  - Machines:
      - routing.md
      - rzz.md
      - fault-tolerant.md
      - backends.md
      - hardware.md
      - decoding.md
      - sdk-traps.md
  - Command line:
      - cli.md
      - inputs.md
      - pictures.md
  - The IR:
      - ir.md
      - passes.md
      - equivalence.md
      - plugins.md
  - How it works:
      - mathematics.md
      - measured-bounds.md
      - arithmetic.md
      - synthesis.md
      - architecture.md
  - Reference:
      - api.md
      - reference.md
      - extras.md
      - limits.md
      - benchmarks.md
