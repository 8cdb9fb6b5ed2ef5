#!/usr/bin/env python3
"""Fills the volumes of a .msh file from Locule with tetrahedra: fill.py IN.msh OUT.msh"""

import sys

import gmsh


def fill() -> None:
    """Meshes the volumes of the open model, and keeps its triangles as they are."""
    model = gmsh.model
    volumes = {tag: [abs(face) for _, face in model.getBoundary([(3, tag)])] for _, tag in model.getEntities(3)}
    groups = [
        (tag, model.getPhysicalName(3, tag), model.getEntitiesForPhysicalGroup(3, tag))
        for _, tag in model.getPhysicalGroups(3)
    ]
    # Gmsh takes a volume that it read from a mesh file as finished, so each is declared again.
    model.removePhysicalGroups(model.getPhysicalGroups(3))
    model.geo.remove(model.getEntities(3))
    model.geo.synchronize()
    model.removeEntities(model.getEntities(3))
    for tag, faces in volumes.items():
        model.geo.addVolume([model.geo.addSurfaceLoop(faces)], tag)
    model.geo.synchronize()
    for tag, name, members in groups:
        model.addPhysicalGroup(3, members, tag, name)
    model.mesh.generate(3)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    gmsh.initialize()
    gmsh.open(sys.argv[1])
    fill()
    gmsh.write(sys.argv[2])
