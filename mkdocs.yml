site_name: dfel-kit
site_dir: build/site
use_directory_urls: false # so that the built pages also open straight from the disk
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # fetch nothing from other sites
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    - media: "(prefers-color-scheme: light)"
      primary: blue
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: blue

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: { warnings: false } # not every parameter repeats its type
            docstring_section_style: list
            members_order: __all__
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Start: index.md
  - Tutorial: tutorial.md
  - Guides:
      - guides/which-model.md
      - guides/own-data.md
      - guides/explorer.md
      - guides/reports.md
      - guides/studies.md
      - guides/research.md
      - guides/course.md
      - guides/papers.md
  - Models and methods:
      - models/modular-line.md
      - models/serial-line.md
      - models/transfer-line.md
      - models/multi-part-line.md
      - models/front-search.md
      - models/existing-lines.md
      - models/fms.md
      - models/throughput.md
      - models/gmoea.md
      - results.md
  - Reference:
      - reference/interface.md
      - reference/api.md
      - reference/glossary.md
  - Contributing:
      - development.md
      - adding-a-model.md
