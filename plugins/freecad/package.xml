<?xml version="1.0" encoding="UTF-8"?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>iso286cad</name>
  <description>Write and check ISO 286 limit deviations on TechDraw dimensions</description>
  <version>{version}</version>
  <maintainer email="">The iso286cad project</maintainer>
  <license file="LICENSE">MIT</license>
  <freecadmin>1.0.0</freecadmin>
  <pythonmin>3.11</pythonmin>
  <content>
    <workbench>
      <subdirectory>./</subdirectory>
    </workbench>
  </content>
</package>
