# The manual as a site: `make docs`. It works from disk, and fetches nothing from other hosts.
site_name: seqauction
site_description: Simulate repeated sequential auctions
site_dir: build/manual
use_directory_urls: false # links must name files, to work from disk
strict: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: null
  custom_dir: docs/website/theme
  search_index_only: true

plugins: [search]
hooks: [docs/website/hooks.py]

markdown_extensions:
  - toc:
      permalink: "#"
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } } # as on GitHub
  - attr_list
  - def_list
  - pymdownx.superfences
  - pymdownx.highlight:
      pygments_lang_class: true
      extend_pygments_lang: [{ name: console, lang: sh }]

not_in_nav: /examples/
exclude_docs: |
  /website/
  *.py
  __pycache__/

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - For researchers:
      - simulate.md
      - Read a file: files.md
      - convergence.md
      - sweeps.md
      - compare.md
      - private-values.md
      - Approach an equilibrium: history.md
      - Train a bidder: environments.md
      - Write your own: extending.md
      - seeing.md
      - dashboard.md
      - notebooks.md
  - For bidders:
      - Learn prices: fit.md
      - Plan your bids: advise.md
      - play.md
  - For sellers:
      - arrange.md
      - designs.md
  - Gallery: gallery.md
  - Reference:
      - glossary.md
      - scenarios.md
      - commands.md
      - tables.md
      - Python:
          - Overview: reference.md
          - reference/scenarios.md
          - reference/runs.md
          - reference/studies.md
          - reference/theory.md
          - reference/sales.md
          - reference/plots.md
          - reference/planning.md
          - reference/learning.md
          - reference/extending.md
  - Background:
      - learners.md
      - Exploitability: exploitability.md
      - Intervals: intervals.md
      - methods.md
      - results.md
      - performance.md
  - Project:
      - upgrading.md
      - architecture.md
      - contributing.md
