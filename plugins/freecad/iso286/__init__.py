"""ISO 286 classes and fits on the dimensions of FreeCAD's TechDraw."""
