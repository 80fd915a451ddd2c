site_name: OptimalCutpoints for Python
strict: true
use_directory_urls: false # so that the built site also opens from disk
exclude_docs: |
  *.py
  __pycache__/
hooks: [docs/build_site.py]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.tabs, navigation.footer]
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            # A decorator gives some calls a second form, whose arguments only the docstring shows.
            docstring_options: { warn_unknown_params: false, warn_missing_types: false }
            docstring_section_style: list
            extensions: ["docs/build_site.py:AsHelpShows"]
            filters: # the second are for the library's own reports
              - "!^_"
              - "!^(columns|conclusion|frame_.*|r_tables|writer|.*_text|pvalue_source)$"
            inherited_members: true
            members_order: source
            merge_init_into_class: false
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - Start:
      - Which call?: index.md
      - Tutorial: tutorial.md
      - Coming from R: coming-from-r.md
  - Tasks:
      - Your data:
          - your-data.md
          - reading-files.md
          - weights.md
      - One marker:
          - criteria.md
          - intervals.md
          - plots.md
          - gsympoint.md
          - grey-zone.md
      - For a paper:
          - several-markers.md
          - validation.md
          - comparing-aucs.md
          - sample-size.md
      - Other studies:
          - models.md
          - covariates.md
          - survival.md
          - non-monotone-markers.md
          - three-classes.md
          - combining-markers.md
          - npi.md
          - npi-ordinal.md
      - Other ways to work:
          - command-line.md
          - scikit-learn.md
          - simulation.md
  - Reference:
      - All names: reference.md # the hooks add a page for each part of the library
      - command-reference.md
      - datasets.md
      - architecture.md
  - Evidence:
      - parity.md
      - differences-from-r.md
      - published-tables.md
      - performance.md
      - By topic:
          - evidence/README.md
          - P-values, weights, ROC band: evidence/cutpoints.md
          - Validation: evidence/validation.md
          - Grey zones: evidence/grey-zone.md
          - Sample size: evidence/sample-size.md
          - Fitted distributions: evidence/models.md
          - Censored outcomes: evidence/survival.md
          - Generalized Symmetry point: evidence/gsympoint.md
          - Non-monotone markers: evidence/non-monotone-markers.md
          - Three classes: evidence/three-classes.md
          - Combining markers: evidence/combining-markers.md
          - Predictive inference: evidence/npi.md
          - The thesis's simulations: evidence/thesis-simulations.md
          - The papers' simulations: evidence/published-simulations.md
