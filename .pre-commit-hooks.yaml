- id: iso286cad-check
  name: Check ISO 286 callouts and fits
  entry: iso286cad check --commit
  language: python
  files: (?i)(\.(dxf|stp|step|csv|tsv)|(^|/)(iso286cad|pyproject)\.toml)$
  require_serial: true
