site_name: qgibbs-circuits
site_dir: build/site
strict: true
use_directory_urls: false  # so that the pages open from the disk
hooks: [website/hooks.py]
watch: [README.md, CONTRIBUTING.md, notebooks, qgibbs_circuits]
theme:
  name: readthedocs
  custom_dir: website/theme
  highlightjs: false  # it would come from a CDN, and Pygments does its work
  navigation_depth: 2
extra_css: [pygments.css, manual.css]

# website/hooks.py adds the README as index.md, CONTRIBUTING.md, the notebooks and reference/.
nav:
  - Home: index.md
  - Begin here:
      - routes.md
      - method.md
      - conventions.md
      - glossary.md
  - Compile:
      - hamiltonians.md
      - file-formats.md
      - warm-starts.md
      - shallow.md
      - samplers.md
      - large-systems.md
  - Use the state:
      - simulation.md
      - observables.md
      - particles.md
      - thermodynamics.md
      - dynamics.md
      - ibm.md
      - export.md
      - sweeps.md
  - Count:
      - resources.md
      - fault-tolerance.md
      - benchmarks.md
  - Study the algorithm:
      - paper.md
      - blocks.md
      - gap.md
  - Notebooks:
      - Overview: notebooks/README.md
      - notebooks/first_tfd.md
      - notebooks/thermal_observables.md
      - notebooks/molecule.md
      - notebooks/specific_heat_and_spectrum.md
      - notebooks/wormhole_teleportation.md
      - notebooks/ibm_backend.md
      - notebooks/resource_counts.md
      - Blocks by hand: notebooks/blocks_by_hand.md
      - The gap ratio: notebooks/gap_ratio.md
      - notebooks/auxiliary_dynamics.md
  - Reference:
      - api.md
      - reference/qg.md
      - reference/models.md
      - reference/exact.md
      - reference/plots.md
      - compatibility.md
      - CONTRIBUTING.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc:
      permalink: "#"
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as on GitHub
  - pymdownx.highlight:
      guess_lang: false
  - pymdownx.superfences:
      custom_fences:
        - {name: math, class: math}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [website/docstrings.py]
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
              warn_missing_types: false
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_full_path: false
            show_source: false
