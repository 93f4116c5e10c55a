site_name: mec
use_directory_urls: false  # So that the site opens from a folder, with no server.
theme:
  name: readthedocs
  highlightjs: false  # It would be fetched from the network.
hooks: [scripts/site_hooks.py]
markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: null
            extensions: [scripts/site_hooks.py:FencedExamples]
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Start:
      - Overview: index.md
      - tutorial.md
      - glossary.md
  - What you want to do:
      - use.md
      - input.md
      - algorithms.md
      - claims.md
      - records.md
      - causal.md
      - runs.md
      - papers.md
  - Why to believe it:
      - mathematics.md
      - certificates.md
      - coq.md
  - Look up:
      - reference.md
      - commands.md
      - limits.md
      - performance.md
      - architecture.md
