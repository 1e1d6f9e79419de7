site_name: fvrptw_fast
theme:
  name: readthedocs
  highlightjs: false  # it would be loaded from the network
use_directory_urls: false  # so that the site can be opened as plain files
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - For planners:
      - walkthrough.md
      - tables.md
      - replanning.md
      - roads.md
      - traffic.md
      - page.md
  - Over HTTP:
      - server.md
      - vroom.md
  - For researchers:
      - research.md
      - sweeps.md
      - model.md
      - paper.md
      - benchmarks.md
  - Reference:
      - usage.md
      - python.md
      - reference/instances.md
      - reference/solving.md
      - reference/plans.md
      - reference/sweeps.md
      - reference/fuzzy-numbers.md
      - reference/fields.md
      - formats.md
      - glossary.md
  - For contributors:
      - architecture.md
      - search.md
