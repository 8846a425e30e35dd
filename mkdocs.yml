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
  - tutorial.md
  - Building:
      - algorithms.md
      - methods.md
      - measured.md
      - native-gates.md
      - circuits.md
      - parameters.md
      - fault-tolerant.md
      - arithmetic.md
  - Running:
      - backends.md
      - hardware.md
      - routing.md
      - cli.md
      - inputs.md
      - pictures.md
  - Extending:
      - ir.md
      - passes.md
      - equivalence.md
      - plugins.md
      - architecture.md
  - Evidence:
      - mathematics.md
      - benchmarks.md
      - synthesis.md
  - machines.md
  - examples.md
  - limits.md
  - api.md
  - reference.md
