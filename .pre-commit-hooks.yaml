- id: mdspec-check
  name: mdspec check
  description: Finds faults in the staged specs, maps and mdspec.yaml, offline. Builds mdspec with Node.
  entry: mdspec check --staged
  language: node
  pass_filenames: false
  # Deleting or renaming any file can break a link or a map.
  always_run: true

- id: mdspec-check-system
  name: mdspec check
  description: The same, with the mdspec that is on PATH.
  entry: mdspec check --staged
  language: system
  pass_filenames: false
  always_run: true
