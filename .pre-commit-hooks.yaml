- id: iso286cad-check
  name: Check ISO 286 callouts and fits
  entry: iso286cad check
  language: python
  files: (?i)\.(dxf|stp|step)$
  require_serial: true
