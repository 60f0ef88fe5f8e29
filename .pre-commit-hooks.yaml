- id: iso286cad-check
  name: Check ISO 286 callouts and fits
  entry: iso286cad check --commit
  language: python
  additional_dependencies: [".[dwg]"]
  files: (?i)(\.(dxf|dwg|stp|step|csv|tsv)|(^|/)(iso286cad|pyproject)\.toml)$
  require_serial: true
