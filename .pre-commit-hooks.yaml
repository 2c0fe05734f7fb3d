- id: cdbls-check
  name: cdbls check
  description: Find index errors and other mistakes in Cadabra scripts, notebooks and LaTeX files.
  entry: cdbls check --force-exclude
  language: python
  files: (?i)\.(cdb|cnb|ipynb|tex)$
  # cdbls checks the files in parallel itself.
  require_serial: true
