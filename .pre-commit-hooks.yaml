- id: cdbls-check
  name: cdbls check
  description: Find index errors and other mistakes in Cadabra files.
  entry: cdbls check --force-exclude
  language: python
  files: \.cdb$
  # cdbls checks the files in parallel itself.
  require_serial: true
